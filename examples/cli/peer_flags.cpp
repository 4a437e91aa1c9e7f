// Translates the flags of Z3, cvc5 and dReal, by one table.
#include "peer_flags.hpp"

#include <filesystem>

#include "ksmt/number/literal.hpp"

namespace cli {
namespace {

/// What becomes of a flag.
enum class Use : std::uint8_t {
  drop,
  rename,  ///< it is our flag `own`
  enable,  ///< it turns on the script's option `own`
  // These take a value, after `=` or `:` or as the next word.
  drop_value,
  rename_value,
  limit,         ///< likewise, but 0 is none
  milliseconds,  ///< a limit, where ours is in seconds
  resources,     ///< a limit as `:rlimit` has it
  language,
  verbosity,  ///< dropped; the next word is its value only if that is a level
};

struct Flag {
  std::string_view names;  ///< with spaces between
  Use use;
  std::string_view own{};
};

constexpr auto flags = std::to_array<Flag>({
    // Z3
    {"-in -smt2 -nw -nc", Use::drop},
    {"-version", Use::rename, "--version"},
    {"-st", Use::rename, "--stats"},
    {"-model dump_models=true", Use::rename, "--model"},
    {"smtlib2_compliant=true", Use::enable, ":print-success"},
    {"unsat_core=true", Use::enable, ":produce-unsat-cores"},
    {"-v", Use::verbosity},
    {"-file", Use::rename_value},
    {"-T", Use::limit, "--total-timeout"},
    {"-t timeout", Use::milliseconds, "--timeout"},
    {"-memory memory_max_size", Use::limit, "--memory"},
    {"rlimit", Use::resources, "--work-limit"},
    // cvc5
    {"--lang -L --input-language --output-lang --output-language --format", Use::language},
    {"--incremental -i --no-incremental --produce-models -m --produce-assignments --produce-unsat-assumptions "
     "--interactive --no-interactive --no-interactive-prompt --quiet -q --strict-parsing --no-strict-parsing --nl-cov "
     "--nl-ext-tplanes --full-saturate-quant --enum-inst --finite-model-find --strings-exp --fp-exp --arrays-exp",
     Use::drop},
    {"--dump-models", Use::rename, "--model"},
    {"--print-success", Use::enable, ":print-success"},
    {"--produce-unsat-cores", Use::enable, ":produce-unsat-cores"},
    {"--produce-assertions", Use::enable, ":produce-assertions"},
    {"--produce-proofs", Use::enable, ":produce-proofs"},
    {"--force-logic --nl-ext --verbosity", Use::drop_value},
    {"--tlimit", Use::milliseconds, "--total-timeout"},
    {"--tlimit-per", Use::milliseconds, "--timeout"},
    {"--rlimit --rlimit-per", Use::resources, "--work-limit"},
    // dReal
    {"--in --polytope --forall-polytope --worklist-fixpoint --local-optimization --smtlib2-compliant", Use::drop},
    {"--precision", Use::rename_value, "--delta"},
    {"--random-seed -r", Use::rename_value, "--seed"},
    {"--verbose", Use::verbosity},
    {"--jobs -j --sat-default-phase --nlopt-ftol-rel --nlopt-ftol-abs --nlopt-maxeval --nlopt-maxtime",
     Use::drop_value},
});

/// Z3's flags come first in the table.
bool is_z3s(const Flag& flag) {
  return &flag <= &*std::find_if(flags.begin(), flags.end(), [](const Flag& f) { return f.names == "rlimit"; });
}

const Flag* find_flag(const std::string& name, bool takes_value) {
  for (const Flag& flag : flags) {
    const std::string names = std::string(" ").append(flag.names).append(" ");
    const bool is_named = name.find(' ') == std::string::npos && names.find(' ' + name + ' ') != std::string::npos;
    if (is_named && takes_value == (flag.use >= Use::drop_value)) return &flag;
  }
  return nullptr;
}

/// Z3's `name=value`, unless it is a file.
bool is_parameter(const std::string& word) {
  std::error_code ignored;
  const std::size_t sign = word.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-");
  return sign != std::string::npos && sign > 0 && word[sign] == '=' && word[0] != '-' &&
         word.find(".smt", sign) == std::string::npos && !std::filesystem::exists(word, ignored);
}

/// As dReal names them.
bool is_level(const std::string& word) {
  constexpr auto levels =
      std::to_array<std::string_view>({"trace", "debug", "info", "warning", "error", "critical", "off"});
  return std::find(levels.begin(), levels.end(), word) != levels.end();
}

/// Our own word for a flag with a value; empty if there is none.
std::string with_value(const Flag& flag, const std::string& name, const std::string& value) {
  const std::string own = std::string(flag.own).append("=");
  if (flag.use == Use::language && !value.starts_with("smt") && value != "auto")
    throw ksmt::Error(name + ": only SMT-LIB 2 is spoken, not '" + value + "'");
  if (flag.use == Use::rename_value) return flag.own.empty() ? value : own + value;
  if (flag.own.empty()) return "";
  const ksmt::Rational limit = ksmt::rational(value);
  if (limit < 0) throw ksmt::Error(name + ": '" + value + "' is negative");
  if (limit.is_zero()) return "";
  if (flag.use != Use::resources) return own + (flag.use == Use::milliseconds ? limit / 1000 : limit).to_string();
  const auto resources = static_cast<std::uint64_t>(ceil(limit).to_long().value_or(std::numeric_limits<long>::max()));
  return own + std::to_string(ksmt::detail::script::work_for(resources));
}

}  // namespace

std::vector<std::string> translate_peer_flags(const std::vector<std::string>& words,
                                              const std::function<bool(const std::string&)>& takes_value,
                                              Arguments& arguments) {
  std::vector<std::string> ours;
  std::map<std::string_view, std::string> translated;  // by our flag: of two that mean the same, the last counts
  std::size_t i = 0;
  for (; i < words.size() && words[i] != "--"; ++i) {
    const std::string& word = words[i];
    const std::string name = word.substr(0, word.find_first_of("=:"));
    const bool may_be_flag = word.starts_with('-') || is_parameter(word);
    const Flag* flag = may_be_flag ? find_flag(word, false) : nullptr;
    if (flag == nullptr && may_be_flag) flag = find_flag(name, true);
    if (flag != nullptr ? is_z3s(*flag) : is_parameter(word)) arguments.numbers = ksmt::smtlib::NumberFormat::z3;
    if (flag == nullptr) {
      if (!is_parameter(word)) ours.push_back(word);
      if (takes_value(word) && i + 1 < words.size()) ours.push_back(words[++i]);
    } else if (flag->use == Use::enable) {
      arguments.enabled.emplace_back(flag->own);
    } else if (flag->use == Use::verbosity) {
      if (name == word && i + 1 < words.size() && is_level(words[i + 1])) ++i;
    } else if (flag->use < Use::drop_value) {
      if (flag->use == Use::rename) translated[flag->own] = flag->own;
    } else if (name == word && i + 1 == words.size()) {
      throw ksmt::Error(name + ": a value is missing");
    } else {
      const std::string own = with_value(*flag, name, name == word ? words[++i] : word.substr(name.size() + 1));
      if (!own.empty() || !flag->own.empty()) translated[flag->own] = own;
    }
  }
  for (const auto& [own, word] : translated) {
    const auto is_it = [&, &own = own](const std::string& given) { return given.substr(0, given.find('=')) == own; };
    if (!word.empty() && std::none_of(ours.begin(), ours.end(), is_it)) ours.insert(ours.begin(), word);  // ours count
  }
  ours.insert(ours.end(), words.begin() + static_cast<long>(i), words.end());
  return ours;
}

}  // namespace cli
