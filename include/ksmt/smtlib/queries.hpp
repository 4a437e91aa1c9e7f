// The commands that check, and those that ask about the last answer. Each returns its response.
#pragma once

#include <unordered_set>

#include "ksmt/smtlib/backend.hpp"
#include "ksmt/smtlib/model_text.hpp"
#include "ksmt/smtlib/objectives.hpp"
#include "ksmt/smtlib/options.hpp"
#include "ksmt/support/version.hpp"

namespace ksmt::detail::script {

/// Gives the solver the new assertions, but for those that a core may have to name. Returns whether there were any.
inline bool pass_on_assertions(Stack& stack, smtlib::Backend& solver) {
  const std::span<const Assertion> added = stack.take_new_assertions();
  for (const Assertion& assertion : added) {
    if (!assertion.tracked) solver.add(assertion.formula);
  }
  return !added.empty();
}

class Queries {
 public:
  Queries(smtlib::Backend& solver, Stack& stack, const smtlib::Settings& settings, const NumberStyle& numbers)
      : solver_(solver),
        stack_(stack),
        settings_(settings),
        numbers_(numbers),
        printer_(solver, numbers, stack.declarations()) {}

  void forget_answer() { answer_.reset(); }

  bool take_rounded() { return printer_.take_rounded(); }

  /// Whether there is a solution, and not just a guess.
  [[nodiscard]] bool has_model() const {
    if (answer_ != Result::unknown || optima_.empty()) return answer_ == Result::sat || answer_ == Result::delta_sat;
    if (const SolverData* data = solver_.solver_data()) return data->answer.model.has_value();
    return (direction_of(stack_.objectives()[optima_.size() - 1].objective) * optima_.back().bounds).upper.finite;
  }

  /// The answer is `unknown` unless the assertions are `complete`.
  std::string check(const Sexp& s, bool complete) {
    forget_answer();
    assumed_.clear();
    std::vector<Formula> assumptions;
    if (s[0].text == "check-sat-assuming") {
      assumptions = stack_.formulas(s[1]);
      for (const Sexp* part = s[1].first(); part != s[1].next(); part = part->next()) {
        assumed_.emplace_back(assumptions[assumed_.size()], text_of(*part));
      }
    }
    std::vector<Formula> equations;
    for (const Assertion& assertion : stack_.assertions()) {
      if (assertion.tracked) (assertion.is_recursion ? equations : assumptions).push_back(assertion.formula);
    }
    pass_on_assertions(stack_, solver_);
    optima_.clear();
    printer_.guess().reset();
    own_reason_ = complete ? nullptr : "refused-assertion";
    answer_ = complete ? decide(assumptions, equations) : Result::unknown;
    assumptions_ = std::move(assumptions);
    return std::string(to_string(*answer_));
  }

  std::string model(const Sexp& s) {
    require_values(s);
    return printer_.model(s, stack_.declared_sorts());
  }

  std::string values(const Sexp& s) {
    require_values(s);
    Substitution numbers;  // for the variables that stand for abstract values, so that sorts are checked
    const auto element = [&](std::string_view name) -> Term {
      for (const Sort& sort : name.starts_with('@') ? stack_.declared_sorts() : std::vector<Sort>()) {
        if (const Term number = printer_.element(name, sort); !number.is_null())
          return numbers.emplace_back(builder_of(solver_.context()).fresh(sort, "element"), number).first.as_term();
      }
      return {};
    };
    List list;
    stack_.with_terms(s[1], element, [&](const Sexp& term, Spelt e) {
      const Sort sort = e.is_real ? Sort::real() : Builder::sort_of(e.value);
      const Expression known = numbers.empty() ? e.value : detail::replace(e.value, numbers);
      list.add_pair(text_of(term), printer_.value(term, known, sort, text_of(term)));
    });
    return list.text();
  }

  std::string objectives(const Sexp& s) {
    require_answer(s, answer_.has_value(), "of a check");
    List list;
    list.add("objectives");
    for (std::size_t i = 0; i < stack_.objectives().size(); ++i) {
      const auto& [objective, text] = stack_.objectives()[i];
      const Optimum best = i < optima_.size() ? optima_[i] : not_reached(objective);
      list.add_pair(text,
                    optimum_text(objective, best, numbers_, !objective.term.is_integer() && printer_.uses_points()));
    }
    return list.text();
  }

  std::string assignment(const Sexp& s) {
    require_values(s);
    List list;
    for (const Declaration& d : stack_.declarations()) {
      if (d.origin == Declaration::Origin::annotation && !d.body.is_term() && !stack_.lacks_value(d.body)) {
        list.add_pair(symbol_text(d.name), printer_.value(s, d.body, Sort::boolean(), d.name));
      }
    }
    return list.text();
  }

  std::string core(const Sexp& s) {
    std::unordered_set<Formula> used = refuted(s);
    List list;
    for (const Assertion& assertion : stack_.assertions()) {
      if (assertion.tracked && assertion.name && used.erase(assertion.formula) > 0)
        list.add(symbol_text(*assertion.name));
    }
    return list.text();
  }

  /// The part of a certificate for the last check, which has this number.
  void write_proof(std::ostream& out, std::size_t number) {
    if (answer_ != Result::sat && answer_ != Result::unsat) {
      out << "(check " << number << " unknown)\n";
      return;
    }
    ScriptedCheck check{number, {}, stack_.objectives().size()};
    for (const Declaration& d : stack_.declarations()) {
      const bool is_constant_recursion = d.origin == Declaration::Origin::recursion && !d.function;
      if (d.origin == Declaration::Origin::variable || is_constant_recursion)
        check.variables.emplace_back(d.body, d.name);
    }
    solver_.proof_source()->write_part(out, check);
  }

  std::string proof(const Sexp& s, std::size_t number) {
    require_answer(s, answer_ == Result::sat || answer_ == Result::unsat, "sat or unsat");
    std::ostringstream out;
    write_proof(out << certificate_heading, number);
    std::string text = std::move(out).str();
    text.pop_back();
    return text;
  }

  std::string unsat_assumptions(const Sexp& s) {
    std::unordered_set<Formula> used = refuted(s);
    List list;
    for (const auto& [formula, text] : assumed_) {
      if (used.erase(formula) > 0) list.add(text);
    }
    return list.text();
  }

  [[nodiscard]] std::string assertions() const {
    List list;
    for (const Assertion& assertion : stack_.assertions()) {
      if (!assertion.is_recursion) list.add(assertion.text.empty() ? to_string(assertion.formula) : assertion.text);
    }
    return list.text();
  }

  std::string info(const Sexp& s) {
    const std::string_view key = keyword_of(s[1]);
    if (key == ":all-statistics") return statistics();
    std::string value;
    if (key == ":name") value = string_text("ksmt");
    if (key == ":version") value = string_text(version);
    if (key == ":authors") value = string_text("The ksmt contributors");
    if (key == ":error-behavior") value = settings_.interactive ? "continued-execution" : "immediate-exit";
    if (key == ":assertion-stack-levels") value = std::to_string(stack_.depth());
    if (key == ":rlimit")
      value = std::to_string((solver_.statistics().work + work_of_a_resource - 1) / work_of_a_resource);
    if (key == ":reason-unknown") value = reason(s);
    return value.empty() ? unsupported : List().add(key).add(value).text();
  }

 private:
  class List {
   public:
    List& add(std::string_view element) {
      text_.append(text_.size() > 1 ? " " : "").append(element);
      return *this;
    }
    void add_pair(std::string_view first, std::string_view second) { add(List().add(first).add(second).text()); }
    [[nodiscard]] std::string text() const { return text_ + ')'; }

   private:
    std::string text_ = "(";
  };

  /// The equations of recursions may yield instances for ever. So unless a limit is set they get some seconds' work,
  /// and after that only a refutation without them counts.
  Result decide(const std::vector<Formula>& assumptions, std::vector<Formula> equations) {
    constexpr std::uint64_t work_on_recursions = 300'000'000;
    if (equations.empty()) return decide(assumptions);
    equations.insert(equations.begin(), assumptions.begin(), assumptions.end());
    Options& options = solver_.options();
    if (options.timeout || options.work_limit) return decide(equations);
    {
      const KeptOptions kept(options);
      options.work_limit = work_on_recursions;
      const Result result = decide(equations);
      if (solver_.reason_unknown() != Reason::work_limit) return result;
    }
    optima_.clear();
    if (check_exactly_if_needed(assumptions) == Result::unsat) return Result::unsat;
    own_reason_ = "incomplete";
    return Result::unknown;
  }

  Result decide(const std::vector<Formula>& assumptions) {
    if (!stack_.objectives().empty() && !stack_.has_set_aside()) {
      optima_ = optimise_in_order(solver_, stack_.objectives(), assumptions);
      return optima_.back().result;
    }
    const Result result = check_exactly_if_needed(assumptions);
    if (result == Result::unsat || result == Result::unknown || !stack_.has_set_aside()) return result;
    own_reason_ = "incomplete";
    return Result::unknown;
  }

  Result check_exactly_if_needed(const std::vector<Formula>& assumptions) {
    if (!solver_.options().delta || !stack_.has_roots()) return solver_.check(assumptions);
    const KeptOptions kept(solver_.options());
    solver_.options().delta.reset();
    return solver_.check(assumptions);
  }

  /// Of an objective whose turn did not come.
  Optimum not_reached(const Objective& objective) {
    SolverData* const data = answer_ == Result::unknown ? solver_.solver_data() : nullptr;
    if (data != nullptr) return {Result::unknown, data->quick_range(objective.term, assumptions_)};
    return {answer_ == Result::unsat ? Result::unsat : Result::unknown};
  }

  /// After `unknown` they are a guess.
  void require_values(const Sexp& s) {
    SolverData* const data = answer_ == Result::unknown && !has_model() ? solver_.solver_data() : nullptr;
    if (data != nullptr && !printer_.guess()) printer_.guess() = data->best_guess();
    require_answer(s, has_model() || data != nullptr, "sat");
  }

  void require_answer(const Sexp& s, bool holds, const char* wanted) const {
    if (holds) return;
    const std::string found = answer_ ? "the last answer was " + std::string(to_string(*answer_))
                                      : "the current assertions have not been checked";
    refuse(s, std::string(s[0].text) + " needs the answer " + wanted + ", but " + found);
  }

  std::unordered_set<Formula> refuted(const Sexp& s) {
    require_answer(s, answer_ == Result::unsat, "unsat");
    const std::vector<Formula> core = solver_.unsat_core();
    return {core.begin(), core.end()};
  }

  std::string reason(const Sexp& s) {
    require_answer(s, answer_ == Result::unknown, "unknown");
    if (own_reason_ != nullptr) return own_reason_;
    const Reason reason = solver_.reason_unknown();
    if (reason == Reason::work_limit) return "resourceout";
    return std::string(reason == Reason::memory_limit ? "memout" : to_string(reason));
  }

  std::string statistics() {
    std::ostringstream text;
    text << solver_.statistics();
    return text.str();
  }

  smtlib::Backend& solver_;
  Stack& stack_;
  const smtlib::Settings& settings_;
  const NumberStyle& numbers_;
  ModelPrinter printer_;
  std::vector<Optimum> optima_;  // of the first objectives
  std::optional<Result> answer_;
  std::vector<Formula> assumptions_;                      // of the last check
  const char* own_reason_ = nullptr;                      // for an `unknown` that is not the solver's
  std::vector<std::pair<Formula, std::string>> assumed_;  // with their texts
};

}  // namespace ksmt::detail::script
