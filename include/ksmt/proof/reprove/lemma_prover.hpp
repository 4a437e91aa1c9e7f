// Looks for a proof that some formulas contradict each other. The solver has found that they do, by means that the
// checker lacks: so this goes the same way again, from the Boolean structure through presolve to boxes.
#pragma once

#include "ksmt/proof/reprove/box_proof.hpp"
#include "ksmt/proof/reprove/integer_proof.hpp"
#include "ksmt/proof/reprove/operands.hpp"

namespace ksmt::detail::proof {

class LemmaProver {
 public:
  struct Task {
    bool is_local = false;  ///< as in `Source::Type`
    Justification justification = Justification::automatic();
    std::vector<Term> defined{};  ///< applications that strict domains keep inside
  };

  LemmaProver(LinearProver& linear_prover, Task task)
      : linear_(linear_prover),
        writer_(linear_prover.writer()),
        task_(std::move(task)),
        cases_(
            writer_, [this](Branch& b) { return quickly(b); }, [this](Branch& b) { return fully(b); }) {}

  LemmaProver(const LemmaProver&) = delete;
  LemmaProver& operator=(const LemmaProver&) = delete;

  /// The checker has assumed the formulas, and knows what the branch does.
  bool refute(std::span<const Formula> formulas, Branch branch = {}) {
    for (const Formula f : formulas) {
      if (const Progress progress = cases_.enter(f, branch); progress != Progress::going)
        return progress == Progress::refuted;
    }
    return fully(branch);
  }

 private:
  static constexpr std::size_t most_multiplied = 10;  // facts
  static constexpr std::size_t most_compared = 16;    // applications

  /// Boxes may count their way through unbounded integers for ever, and cases on remainders multiply.
  static constexpr std::uint64_t work_on_integers = 100'000'000;

  [[nodiscard]] bool is_automatic() const { return task_.justification.rule() == Justification::Rule::automatic; }

  bool quickly(const Branch& branch) {
    const auto is_outside = [&](Term t) { return writer_.is_inside(t) == false && writer_.say(Line("outside", {t})); };
    return std::any_of(task_.defined.begin(), task_.defined.end(), is_outside) ||
           linear_.quickly(branch.facts, branch.definitions);
  }

  [[gnu::cold]] bool fully(Branch& branch) {
    for (Progress progress = Progress::going;; progress = simplify(branch)) {
      if (progress != Progress::going || !writer_.has_time()) return progress == Progress::refuted;
      if (quickly(branch)) return true;
      if (branch.choices.empty() && std::exchange(branch.is_whole, false) && by_shape(branch)) return true;
    }
  }

  /// What the lemmas of linearisations have in common.
  bool by_shape(const Branch& branch) {
    if (!task_.is_local || !is_automatic()) return false;
    const auto is_polynomial = [&](const Fact& fact) {
      const Polynomial p = linear_.polynomial(fact.term);
      return std::none_of(p.summands().begin(), p.summands().end(),
                          [](const Summand& s) { return s.monomial.kind() == Kind::application; });
    };
    if (branch.facts.size() <= most_multiplied &&
        std::all_of(branch.facts.begin(), branch.facts.end(), is_polynomial) && linear_.by_products(branch.facts, {}))
      return true;
    OperandsAsVariables operands(linear_, branch);
    return operands.is_of_use() &&
           writer_.attempt([&] { return LemmaProver(linear_, {}).refute({}, operands.restated()); });
  }

  /// Takes one step towards a system that is free of choices, and inside its domains; or else attacks that.
  Progress simplify(Branch& branch) {
    if (!branch.choices.empty()) return cases_.choose(branch);
    Images taken;
    if (const Formula condition = open_condition(branch, taken); !condition.is_null())
      return cases_.split(condition, branch);
    if (taken.size() > 0) restate(linear_, branch, taken, branch.definitions);
    const std::vector<Term> applications = applications_in(branch);
    if (const std::optional<Progress> progress = add_laws(applications, branch)) return *progress;
    for (const Term t : applications) {
      if (t.symbol().is_total() || builtin_of(t) == Builtin::none || writer_.is_inside(t) == true) continue;
      linear_.show_inside(t, branch);
      if (!writer_.is_inside(t) && branch.split_on.insert(t)) return cases_.split(!domain_of(t), branch);
    }
    hide(linear_, branch, [&](Term t) {  // those that may be outside their domains
      return (builtin_of(t) != Builtin::none || is_opaque(t)) && writer_.is_inside(t) != true;
    });
    return attack(branch) ? Progress::refuted : Progress::stuck;
  }

  /// The condition of an outermost `ite` whose branch is not known. If there is none, `taken` has all the branches.
  Formula open_condition(const Branch& branch, Images& taken) {
    std::vector<Expression> open;
    for (const Fact& fact : branch.facts) open.push_back(fact.term);
    std::vector<Expression> choices;
    for (TermSet seen; !open.empty();) {
      const Expression e = open.back();
      open.pop_back();
      if (!seen.insert(e)) continue;
      if (e.kind() != Kind::ite) {
        for (const Expression child : e.children()) open.push_back(child);
        continue;
      }
      const std::optional<bool> first = writer_.truth(e.formula(0));
      if (!first) return e.formula(0);
      open.push_back(e.child(*first ? 1 : 2));
      choices.push_back(e);
    }
    std::sort(choices.begin(), choices.end(), Less());
    for (const Expression e : choices)
      taken.emplace(e, transform(writer_.context(), e.child(writer_.truth(e.formula(0)) == true ? 1 : 2), taken));
    return {};
  }

  /// The checker's axiom for an application, if that is likely to matter; else null.
  static Formula axiom_for(Term t, bool has_pi) {
    const Builtin f = builtin_of(t);
    if (f == Builtin::floor) return floor_axiom(t);
    if (!has_pi || (f != Builtin::asin && f != Builtin::acos && f != Builtin::atan)) return {};
    const Term pi = t.context().pi();
    if (f == Builtin::atan) return -2 * t < pi && 2 * t < pi;
    return implies(-1 <= t.term(0) && t.term(0) <= 1,
                   f == Builtin::asin ? -2 * t <= pi && 2 * t <= pi : 0 <= t && t <= pi);
  }

  /// Adds an axiom or a congruence that the branch lacks, if there is one.
  std::optional<Progress> add_laws(const std::vector<Term>& applications, Branch& branch) {
    const bool has_pi =
        std::any_of(applications.begin(), applications.end(), [](Term t) { return builtin_of(t) == Builtin::pi; });
    for (const Term t : applications) {
      const Formula axiom = axiom_for(t, has_pi);
      if (axiom.is_null() || !branch.handled.insert(t)) continue;
      if (writer_.say(Line("axiom") << t.symbol().name() << t.term(0))) return cases_.enter(axiom, branch);
    }
    for (std::size_t i = 0; i < applications.size() && applications.size() <= most_compared; ++i) {
      for (const Term b : std::span(applications).first(i)) {
        const Term a = applications[i];
        if (!same_function(a.symbol(), b.symbol()) || (!task_.is_local && writer_.is_inside(a) == true) ||
            !branch.handled.insert(a == b))
          continue;
        bool agree = true;
        for (std::size_t k = 0; k < a.size() && agree; ++k)
          agree =
              same(a.child(k), b.child(k)) || linear_.show(a.term(k) == b.term(k), branch.facts, branch.definitions);
        if (agree && writer_.say(Line("congruence", {a, b}))) {
          branch.facts.push_back(Fact::of(a == b));
          return Progress::going;
        }
      }
    }
    return std::nullopt;
  }

  [[gnu::cold]] bool attack(Branch& branch) {
    for (const Fact& fact : branch.facts) linear_.show_inside(fact.term, branch);
    if (is_automatic() && branch.facts.size() <= most_multiplied &&
        linear_.by_products(branch.facts, branch.definitions))
      return true;
    if (is_automatic() &&
        writer_.within(work_on_integers, [&] { return IntegerProof(linear_, cases_).refute(branch); }))
      return true;
    const std::size_t defined = branch.definitions.size();
    Conjunction shown(linear_.workspace());
    if (const Progress progress = presolve(linear_, branch, shown); progress != Progress::going)
      return progress == Progress::refuted;
    if (!is_automatic()) return follow(task_.justification, branch);
    if (quickly(branch) || (branch.definitions.size() > defined && branch.facts.size() <= most_multiplied &&
                            linear_.by_products(branch.facts, {})))
      return true;
    const MethodHints none;
    const System system(shown, none);
    const auto by_boxes = [&] { return BoxProof(linear_, branch, system).refute(); };
    const std::vector<Term> variables = shown.variables();
    const auto is_endless = [&](Term x) { return x.is_integer() && !writer_.range(x).bounded(); };
    return std::any_of(variables.begin(), variables.end(), is_endless) ? writer_.within(work_on_integers, by_boxes)
                                                                       : by_boxes();
  }

  /// Gives the checker the sign that the facts give a term, however they spell it.
  void show_sign(Term t, Branch& branch) {
    linear_.show_inside(t, branch);
    for (const Formula f : {t == 0, t > 0, t < 0, t >= 0, t <= 0, t != 0}) {
      if (writer_.truth(f) == true ||
          (t.kind() != Kind::power && !is_constant(t) && linear_.show(f, branch.facts, branch.definitions)))
        return;
    }
  }

  [[gnu::cold]] bool follow(const Justification& why, Branch& branch) {
    using enum Justification::Rule;
    if (why.rule() <= automatic) return why.rule() == automatic && LemmaProver(linear_, {}).refute({}, branch);
    const Justification::Operands& x = operands_of(why);
    if (why.rule() == split) {
      const Formula condition = x[0][0].as_formula();
      if (!cases_.refutes(condition, branch, [&](Branch& inner) { return follow(case_of(why, true), inner); }))
        return false;
      const Progress progress = cases_.enter(!condition, branch);
      return progress == Progress::going ? follow(case_of(why, false), branch) : progress == Progress::refuted;
    }
    TermSet signed_terms;
    LinearProver::Products products;
    Line line(why.rule() == taylor ? "taylor" : why.rule() == roots ? "roots" : "enclose");
    for (const std::vector<Expression>& some : x) {
      products.emplace_back();
      for (const Expression e : some) {
        if (signed_terms.insert(e)) show_sign(e.as_term(), branch);
        products.back().push_back(e.as_term());
        if (why.rule() != taylor) line << e;
      }
      if (why.rule() == taylor) line << "(" << some[0].value().to_string() << some[1] << ")";
    }
    return why.rule() == combine ? linear_.combine(products, branch.definitions) : writer_.say(line);
  }

  LinearProver& linear_;
  StepWriter& writer_;
  Task task_;
  Cases cases_;
};

}  // namespace ksmt::detail::proof
