// Writes the steps for `unsat`: the clauses on which the last resolvent rests, each with its proof.
#pragma once

#include <set>
#include "ksmt/proof/log/search_log.hpp"
#include "ksmt/proof/reprove/bounds_proof.hpp"
#include "ksmt/proof/write/translation.hpp"

namespace ksmt::detail::proof {

class RefutationWriter {
  using Id = PropagationChecker::Id;

 public:
  RefutationWriter(StepWriter& writer, Translation& translate, const SearchLog& search_log, bool strict_domains)
      : writer_(writer), linear_(writer), translate_(translate), log_(search_log) {
    for (const auto& [own, scripted] : translate.statements) {
      scripted_.emplace(translate(own), scripted);
      if (strict_domains && !own.is_total()) scripted_.emplace(translate(defined(own)), scripted);
    }
  }

  /// The conclusion denies some formulas of the check.
  [[gnu::cold]] void write(Id conclusion) {
    const std::vector<PropagationChecker::Entry>& entries = log_.clauses().entries();
    std::vector<bool> needed(conclusion + 1);
    needed[conclusion] = true;
    for (Id id = conclusion + 1; id-- > 0;) {
      for (std::size_t k = 0; needed[id] && k < entries[id].hints.size(); ++k) needed[entries[id].hints[k]] = true;
    }
    numbers_.resize(conclusion + 1);
    write_instances(entries[conclusion]);
    for (Id id = 0; id <= conclusion; ++id) {
      if (needed[id]) numbers_[id] = write(entries[id]);
    }
    if (entries[conclusion].literals.empty() && numbers_[conclusion] + 1 == writer_.clauses()) return;
    std::vector<std::size_t> hints;
    for (const PropagationChecker::Lit l : entries[conclusion].literals) hints.push_back(state(!formula(l)));
    hints.push_back(numbers_[conclusion]);
    derive({}, hints);
  }

  /// Of a method that refuted the formulas of the check as they stand.
  [[gnu::cold]] void write(std::string_view author, const Justification& why) {
    std::vector<Formula> formulas;
    std::vector<std::size_t> numbers;
    for (const auto& statement : translate_.statements)
      numbers.push_back(state(translate_(formulas.emplace_back(statement.own))));
    writer_.lemma({}, author, [&] {
      if (why.rule() == Justification::Rule::none) return false;
      for (std::size_t k = 0; k < formulas.size(); ++k)
        writer_.suppose(!translate_(formulas[k]),
                        [&] { return writer_.say(Line("propagate") << std::to_string(numbers[k])); });
      return writer_.within(work_of_a_lemma, [&] { return BoundsProof(linear_, translate_, formulas).refute(why); });
    });
  }

 private:
  /// A method's refutation may have taken the whole check, and the checker's arithmetic is far slower. After n
  /// failures a lemma gets 1 / (1 + n^2) of this, so all that fail take about twice as much together.
  static constexpr std::uint64_t work_of_a_local_lemma = 30'000'000;
  static constexpr std::uint64_t work_of_a_lemma = 2'000'000'000;

  /// In place of the number of a clause that has a literal beside its negation.
  static constexpr std::size_t needless = ~std::size_t{0};

  Formula formula(PropagationChecker::Lit l) {
    if (formulas_.size() <= l / 2) formulas_.resize(l / 2 + 1);
    Formula& atom = formulas_[l / 2];
    if (atom.is_null()) atom = formula(log_.clauses().constraint(l & ~1U));
    return l % 2 == 0 ? atom : !atom;
  }

  /// With whole coefficients, so that the checker sees which forms are integers.
  Formula formula(const Constraint& c) {
    if (c.is_boolean()) {
      const Variable b = c.expression.entries()[0].variable;
      return b.number() == 0 ? writer_.context().truth(true) : translate_(log_.formula(b));
    }
    const Scaled scaled(c.expression);
    std::vector<Term> parts;
    for (const auto& [x, factor] : scaled.linear.entries()) parts.push_back(factor * translate_(log_.term(x)));
    return compared(writer_.context().sum(parts), c.relation, -c.expression.constant() / scaled.scale);
  }

  /// These return the number of the clause.
  std::size_t write(const PropagationChecker::Entry& entry) {
    const Source& source = log_.source(entry.source);
    if (source.type == Source::Type::assertion) return state(translate_(source.formula));
    std::vector<Formula> literals;
    std::set<std::size_t> content;
    for (const PropagationChecker::Lit l : entry.literals) {
      if (content.contains(writer_.identity(!formula(l)))) return needless;
      if (content.insert(writer_.identity(formula(l))).second) literals.push_back(formula(l));
    }
    if (const auto known = written_.find(content); known != written_.end()) return known->second;
    return written_[content] = write(literals, entry, source);
  }

  std::size_t write(const std::vector<Formula>& literals, const PropagationChecker::Entry& entry,
                    const Source& source) {
    std::vector<std::size_t> hints;
    for (const Id id : entry.hints) hints.push_back(numbers_[id]);
    if (!hints.empty()) return derive(literals, hints);
    if (source.type == Source::Type::connective) {
      writer_.lemma(literals, source.author,
                    [&] { return writer_.say(Line("logic", {translate_(source.formula)}), false); });
      return writer_.clauses() - 1;
    }
    const Justification why = mapped(source.justification, [&](Expression e) { return translate_(e); });
    return prove(literals, source.author, {source.type == Source::Type::local, why}, definitions_for(literals));
  }

  std::size_t derive(const std::vector<Formula>& literals, std::vector<std::size_t> hints) {
    std::erase(hints, needless);
    hints.erase(std::unique(hints.begin(), hints.end()), hints.end());
    Line line("propagate");
    for (const std::size_t number : hints) line << std::to_string(number);
    writer_.lemma(literals, "search", [&] { return writer_.say(line, false); });
    return writer_.clauses() - 1;
  }

  std::size_t assertion(Formula f) {
    if (const auto known = written_.find({writer_.identity(f)}); known != written_.end()) return known->second;
    if (!writer_.say(Line("assertion", {f}), false)) writer_.lemma({&f, 1}, "assertions", [] { return false; });
    writer_.flush();
    return written_[{writer_.identity(f)}] = writer_.clauses() - 1;
  }

  /// Those that the conclusion rests on. They come first, while the variables of new points are fresh.
  void write_instances(const PropagationChecker::Entry& conclusion) {
    TermSet used;
    for (const PropagationChecker::Lit l :
         translate_.instances.empty() ? PropagationChecker::Literals() : conclusion.literals)
      used.insert(!formula(l));
    for (const Instance& instance : translate_.instances) {
      const Formula lemma = translate_(instance.lemma);
      if (!used.contains(lemma)) continue;
      Line line(instance.is_new_point ? "skolem" : "instance", {translate_(instance.quantified)});
      for (const Expression x : instance.point) line << translate_(x);
      if (!writer_.say(line, false) || !writer_.has_just_added(lemma))
        writer_.lemma({&lemma, 1}, "instances", [] { return false; });
      writer_.flush();
      written_[{writer_.identity(lemma)}] = writer_.clauses() - 1;
    }
  }

  /// A formula of the check, or the condition that it is defined.
  std::size_t state(Formula f) {
    const Formula* const scripted = scripted_.find(f);
    if (scripted == nullptr || writer_.identity(f) == writer_.identity(*scripted)) return assertion(f);
    LemmaProver::Task task;
    walk(*scripted, [&](Expression e) {
      if (translate_.setting.strict_domains && e.kind() == Kind::application && !e.symbol().is_total())
        task.defined.push_back(e.as_term());
    });
    return prove({f}, "assertions", task, task.defined.empty() ? std::vector{*scripted} : std::vector<Formula>());
  }

  /// Those of the roots in the literals, and of the roots in those.
  std::vector<Formula> definitions_for(const std::vector<Formula>& literals) {
    std::vector<Formula> found;
    TermSet wanted;
    const auto meet = [&](Formula f) { walk(f, [&](Expression e) { wanted.insert(e); }); };
    if (!translate_.definitions.empty()) std::for_each(literals.begin(), literals.end(), meet);
    for (auto definition = translate_.definitions.rbegin(); definition != translate_.definitions.rend(); ++definition) {
      Expression newest;
      walk(*definition,
           [&](Expression e) { newest = translate_.roots.contains(e) && e.id() >= newest.id() ? e : newest; });
      if (wanted.contains(newest)) meet(found.emplace_back(*definition));
    }
    return found;
  }

  /// With the help of some of the script's assertions.
  std::size_t prove(const std::vector<Formula>& literals, std::string_view author, const LemmaProver::Task& task,
                    const std::vector<Formula>& given) {
    for (const Formula f : given) assertion(f);
    writer_.lemma(literals, author, [&] {
      if (task.justification.rule() == Justification::Rule::none) return false;
      std::vector<Formula> hypotheses;
      for (const Formula f : literals) hypotheses.push_back(!f);
      for (const Formula f : given) {
        const Line line = Line("propagate") << std::to_string(assertion(f));
        if (writer_.suppose(!f, [&] { return writer_.say(line); })) hypotheses.push_back(f);
      }
      const std::uint64_t work =
          (task.is_local ? work_of_a_local_lemma : work_of_a_lemma) / (1 + failures_ * failures_);
      const bool is_proved = writer_.within(work, [&] { return LemmaProver(linear_, task).refute(hypotheses); });
      failures_ += is_proved ? 0 : 1;
      return is_proved;
    });
    return writer_.clauses() - 1;
  }

  StepWriter& writer_;
  LinearProver linear_;
  Translation& translate_;
  const SearchLog& log_;
  TermMap<Formula> scripted_;
  std::map<std::set<std::size_t>, std::size_t> written_;  // the numbers of clauses, by their literals
  std::vector<Formula> formulas_;                         // by atom
  std::vector<std::size_t> numbers_;                      // of the entries' clauses in the certificate
  std::uint64_t failures_ = 0;
};

/// Without a log, or past the checker's limits, the whole search is trusted.
[[gnu::cold]] inline void write_refutation(std::ostream& out, Translation& translate, SearchLog* search_log,
                                           bool strict_domains, const checker::GivenFunctions& given, Effort& effort) {
  const bool written = succeeds([&] {
    const PropagationChecker::Id conclusion =
        search_log != nullptr ? search_log->conclusion(effort) : PropagationChecker::none;
    if (conclusion == PropagationChecker::none) return false;
    StepWriter writer(out, translate.setting, false, given, effort);
    RefutationWriter(writer, translate, *search_log, strict_domains).write(conclusion);
    return true;
  });
  out << (written ? "" : "(lemma)\n(trust search)\n") << "(end)\n";
}

[[gnu::cold]] inline void write_refutation(std::ostream& out, Translation& translate, std::string_view method,
                                           const Justification& why, bool strict_domains,
                                           const checker::GivenFunctions& given, Effort& effort) {
  const bool written = succeeds([&] {
    const SearchLog none;
    StepWriter writer(out, translate.setting, false, given, effort);
    RefutationWriter(writer, translate, none, strict_domains).write(method, why);
    return true;
  });
  out << (written ? "" : "(lemma)\n(trust " + symbol_text(method) + ")\n") << "(end)\n";
}

}  // namespace ksmt::detail::proof
