// The commands `set-option` and `get-option`.
#pragma once

#include "ksmt/smtlib/command.hpp"
#include "ksmt/smtlib/numbers.hpp"
#include "ksmt/smtlib/proofs.hpp"
#include "ksmt/smtlib/stack.hpp"
#include "ksmt/solver/options.hpp"

namespace ksmt::detail::script {

inline constexpr const char* unsupported = "unsupported";

class ScriptOptions {
 public:
  ScriptOptions(Options& solver, Stack& stack, const smtlib::Settings& settings, ProofSource* proofs)
      : proofs_(proofs), solver_(solver), initial_(solver), stack_(stack), settings_(settings) {
    reset();
  }

  [[nodiscard]] bool print_success() const { return flags_.print_success; }
  [[nodiscard]] bool produce_assertions() const { return flags_.assertions; }
  [[nodiscard]] bool produce_cores() const { return flags_.cores; }
  [[nodiscard]] bool diagnostics_on_stdout() const { return flags_.diagnostics_on_stdout; }
  [[nodiscard]] bool produce_proofs() const { return flags_.proofs; }

  [[nodiscard]] const NumberStyle& numbers() const { return numbers_; }

  void reset() {
    flags_ = {};
    numbers_ = {settings_.numbers};
    solver_ = initial_;
    resources_ = 0;
    for (const std::string& name : settings_.enabled) {
      if (flag(name) == nullptr) throw Error("run: the option " + name + " cannot be enabled");
      *flag(name) = true;
    }
    if (flags_.proofs) proofs_->record();
  }

  /// A logic only announces what is to come: whatever we lack is refused where it is used.
  void set_logic(std::string_view name) {
    const auto has = [&](std::string_view part) { return name.find(part) != std::string_view::npos; };
    numbers_.numerals_are_integers = has("ALL") || has("IA") || has("IRA") || has("IDL");
  }

  /// Returns whether the option is supported, with that value.
  bool set(const Sexp& s) {
    const std::string_view name = keyword_of(s[1]);
    if (bool* const option = flag(name)) {
      const bool value = flag_of(option_value(s));
      const bool records = option == &flags_.assertions || option == &flags_.cores || option == &flags_.proofs;
      const auto is_stated = [](const Assertion& a) { return !a.is_recursion; };
      if (records && value && !*option &&
          std::any_of(stack_.assertions().begin(), stack_.assertions().end(), is_stated)) {
        refuse(s[1], shown(name) + " must be set before the first assertion");
      }
      *option = value;
      if (flags_.proofs) proofs_->record();
    } else if (name == ":precision") {
      solver_.delta = positive_number_of(option_value(s));
    } else if (name == ":random-seed") {
      solver_.seed = count_of(option_value(s));
    } else if (name == ":timeout") {
      const std::size_t milliseconds = count_of(option_value(s));
      solver_.timeout = std::chrono::duration<double>(static_cast<double>(milliseconds) / 1000);
      if (milliseconds == 0) solver_.timeout = initial_.timeout;
    } else if (is_resource_limit(name)) {
      resources_ = count_of(option_value(s));
      solver_.work_limit = resources_ == 0 ? initial_.work_limit : work_for(resources_);
    } else if (name == ":diagnostic-output-channel") {
      const std::string channel = text_of(option_value(s));
      if (channel != "\"stdout\"" && channel != "\"stderr\"") return false;
      flags_.diagnostics_on_stdout = channel == "\"stdout\"";
    } else if (name == ":pp.decimal") {
      using enum smtlib::NumberFormat;
      numbers_.format = flag_of(option_value(s)) ? decimal : settings_.numbers == decimal ? exact : settings_.numbers;
    } else if (is_decimal_precision(name)) {
      const std::size_t digits = count_of(option_value(s));
      if (digits == 0 || digits > NumberStyle::most_digits) refuse(s[2], "expected from 1 to 2000 digits");
      numbers_.digits = digits;
    } else if (!is_tuning(name) || !fixed(name).empty()) {
      return s.size == 3 && !fixed(name).empty() && fixed(name) == text_of(s[2]);
    }
    return true;
  }

  std::string get(std::string_view name) {
    if (const bool* const option = flag(name)) return *option ? "true" : "false";
    if (name == ":precision") return number_text(solver_.delta.value_or(0));
    if (name == ":random-seed") return std::to_string(solver_.seed);
    if (name == ":timeout") return std::to_string(solver_.timeout ? std::llround(solver_.timeout->count() * 1000) : 0);
    if (name == ":diagnostic-output-channel") return flags_.diagnostics_on_stdout ? "\"stdout\"" : "\"stderr\"";
    if (is_resource_limit(name)) return std::to_string(resources_);
    if (name == ":pp.decimal") return numbers_.format == smtlib::NumberFormat::decimal ? "true" : "false";
    if (is_decimal_precision(name)) return std::to_string(numbers_.digits);
    return std::string(fixed(name).empty() ? unsupported : fixed(name));
  }

 private:
  /// Models, assignments and the assumptions in a refutation are there whatever their flags say.
  struct Flags {
    bool print_success = false;
    bool assertions = false;
    bool cores = false;
    bool proofs = false;
    bool models = false;
    bool assignments = false;
    bool assumptions = false;
    bool diagnostics_on_stdout = false;
  };

  bool* flag(std::string_view name) {
    if (name == ":print-success") return &flags_.print_success;
    if (name == ":produce-assertions" || name == ":interactive-mode") return &flags_.assertions;
    if (name == ":produce-unsat-cores") return &flags_.cores;
    if (name == ":produce-proofs" && proofs_ != nullptr) return &flags_.proofs;
    if (name == ":produce-models") return &flags_.models;
    if (name == ":produce-assignments") return &flags_.assignments;
    if (name == ":produce-unsat-assumptions") return &flags_.assumptions;
    if (name == ":global-declarations") return &stack_.global_declarations();
    return name == ":strict-domains" ? &solver_.strict_domains : nullptr;
  }

  static bool is_decimal_precision(std::string_view name) {
    return name == ":pp.decimal_precision" || name == ":pp.decimal-precision";
  }

  static bool is_resource_limit(std::string_view name) {
    return name == ":rlimit" || name == ":reproducible-resource-limit";
  }

  /// Options of Z3 and dReal that change no answer: those of Z3's modules, as in `:smt.relevancy`, and some others.
  static bool is_tuning(std::string_view name) {
    constexpr auto global = std::to_array<std::string_view>(
        {":auto_config", ":encoding", ":memory_high_watermark", ":memory_max_alloc_count", ":memory_max_size", ":model",
         ":model_compress", ":model_validate", ":smtlib2_compliant", ":type_check", ":unsat_core", ":verbose",
         ":warning", ":well_sorted_check", ":polytope", ":forall_polytope", ":local_optimization",
         ":worklist_fixpoint"});
    std::string spelling(name);
    std::replace(spelling.begin(), spelling.end(), '-', '_');
    return name.find('.') != std::string_view::npos ||
           std::find(global.begin(), global.end(), spelling) != global.end();
  }

  /// The value of an option that has only one. So a script cannot name a file to write to.
  static std::string_view fixed(std::string_view name) {
    if (name == ":regular-output-channel") return "\"stdout\"";
    if (name == ":opt.priority") return "lex";
    if (name == ":produce-proofs") return "false";
    if (name == ":incremental") return "true";
    return name == ":verbosity" ? "0" : "";
  }

  ProofSource* proofs_;
  Options& solver_;
  Options initial_;
  Stack& stack_;
  const smtlib::Settings& settings_;
  Flags flags_;
  NumberStyle numbers_{};
  std::uint64_t resources_ = 0;
};

}  // namespace ksmt::detail::script
