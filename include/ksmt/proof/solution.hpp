// Writes the steps for `sat`: the values of a model, and a proof of each comparison that enclosures leave open.
#pragma once

#include "ksmt/function/evaluate.hpp"
#include "ksmt/graph/definitions.hpp"
#include "ksmt/model/model.hpp"
#include "ksmt/proof/reprove/lemma_prover.hpp"
#include "ksmt/proof/write/translation.hpp"
#include "ksmt/system/matrix.hpp"
#include "ksmt/term/quantifiers.hpp"

namespace ksmt::detail::proof {

class SolutionWriter {
 public:
  /// Unless it `uses_closed_forms`, every irrational value is a coordinate of a box.
  SolutionWriter(StepWriter& writer, Translation& translate, const Model& model, int bits, bool uses_closed_forms)
      : writer_(writer),
        linear_(writer),
        translate_(translate),
        model_(model),
        bits_(bits),
        uses_closed_forms_(uses_closed_forms),
        near_(bits) {}

  /// Returns false if the checker is not convinced. The defined variables are given by their definitions, which spares
  /// writing out their values.
  [[gnu::cold]] bool write(const Substitution& definitions) {
    if (bits_ > checker::Facts::usual_bits) writer_.say(Line("precision") << std::to_string(2 * bits_));
    TermSet defined;
    for (const auto& [x, value] : definitions) defined.insert(x);
    for (const Expression source : translate_.sources) defined.contains(source) ? void() : give_value(source);
    for (const auto& [x, value] : definitions) {
      if (!writer_.say(Line("let", {translate_(x), translate_(value)}))) return false;
      if (x.is_term()) branch_.definitions.emplace_back(translate_(x), translate_(value));
    }
    if (unknowns_.empty() && writer_.say(Line("end"))) return true;
    for (const Term t : model_.unspecified()) unspecified_.emplace(translate_(t), t);
    std::vector<Formula> parts = translate_.setting.assertions;
    for (const Instance& instance : translate_.instances) {
      if (!instance.is_new_point || model_.decide(instance.quantified) != false) continue;
      for (const Expression x : instance.point) give_value(x);
      parts.push_back(translate_(witnesses_.emplace(translate_(instance.quantified), &instance)->lemma));
    }
    const Formula all = writer_.context().all_of(parts);
    walk(all, [&](Expression e) {
      if (is_uninterpreted(e) && !Builder::has_bound_variable(e) && !translate_.source_of(e).is_null())
        unspecified_.emplace(e, translate_.source_of(e).as_term());
    });
    if (!unknowns_.empty() && !solve(all)) return false;
    std::vector<Formula> quantified;
    walk(all, [&](Expression e) {
      if (e.kind() == Kind::forall && !Builder::has_bound_variable(e) && is_decided(e))
        quantified.push_back(e.as_formula());
      if (Builder::has_bound_variable(e)) return;
      if (e.kind() >= Kind::less && !writer_.truth(e.as_formula()))
        show(e.kind() == Kind::less ? !e.as_formula() : e.as_formula());
      if (e.kind() == Kind::application) settle(e.as_term());
    });
    std::for_each(quantified.rbegin(), quantified.rend(), [&](Formula f) { settle(f); });
    return writer_.say(Line("end"));
  }

 private:
  static constexpr std::uint64_t work_of_a_comparison = 20'000'000;

  struct Unknown {
    Term variable;
    Value value;
  };

  /// Null if it has none that the script can spell.
  Term closed_form(const Value& value) {
    const std::optional<Term> form = uses_closed_forms_ || value.rational() ? value.term() : std::nullopt;
    Images images;
    return form ? transform(writer_.context(), *form, images).as_term() : Term();
  }

  void give_value(Expression source) {
    const Expression x = translate_(source);
    if (!x.is_term()) {
      const bool truth = model_[source.as_formula()];
      near_.set(x.as_formula(), truth);
      writer_.say(Line("let", {x, writer_.context().truth(truth)}));
      return;
    }
    const Value value = model_[source.as_term()];
    const Term form = closed_form(value);
    if (!form.is_null() && !writer_.let(x.as_term(), form).is_null()) {
      branch_.definitions.emplace_back(x, form);
    } else {
      unknowns_.push_back({x.as_term(), value});
    }
    near_.set(x.as_term(), value.enclosure(bits_));
  }

  /// Whether the sides of a comparison seem equal.
  bool is_tight(Expression e) {
    return e.kind() >= Kind::less && !Builder::has_bound_variable(e) &&
           (near_(smooth_form(e.term(0))) - near_(smooth_form(e.term(1)))).contains(0);
  }

  /// With the branches that the model takes, and its values for floors and for what is unspecified.
  Term smooth_form(Term root) {
    post_order(
        root, [&](Expression e) { return forms_.contains(e); },
        [&](Expression e) {
          std::vector<Expression> x;
          if (e.kind() == Kind::forall || Builder::has_bound_variable(e)) return void(forms_.emplace(e, e));
          for (const Expression child : e.children()) x.push_back(forms_.at(child));
          Expression form = rebuild(writer_.context(), e, x);
          if (e.kind() == Kind::boolean || e.kind() >= Kind::less)
            form = writer_.context().truth(near_(form.as_formula()).value_or(e.kind() != Kind::less));
          if (e.kind() == Kind::ite && form.kind() == Kind::ite) form = x[near_(x[0].as_formula()) == true ? 1 : 2];
          if (builtin_of(form) == Builtin::floor && near_(form.as_term()).bounded())
            form = writer_.context().constant(near_(form.as_term()).upper.value);
          if (const Term* own = unspecified_.find(e); own != nullptr && !closed_form(model_[*own]).is_null())
            form = closed_form(model_[*own]);
          forms_.emplace(e, form);
        });
    return forms_.at(root).as_term();
  }

  /// Picks equations with independent gradients among the tight comparisons. Variables that they leave free are
  /// given rational values.
  [[gnu::cold]] bool solve(Formula all) {
    std::vector<Term> gaps;
    walk(all, [&](Expression e) {
      if (is_tight(e)) gaps.push_back(smooth_form(e.term(0)) - smooth_form(e.term(1)));
    });
    Echelon echelon;
    std::vector<Term> equations(unknowns_.size());
    std::vector<Term> inputs;
    std::vector<double> point;
    for (const auto& [x, value] : unknowns_) inputs.push_back(x);
    for (const auto& [x, value] : branch_.definitions) inputs.push_back(x.as_term());
    for (const Term x : inputs) point.push_back(near_(x).bounded() ? near_(x).midpoint().to_double() : 0);
    const Tape tape(gaps, inputs, &writer_.effort());
    TapeRun<double> run(tape);
    run.evaluate(point);
    for (std::size_t i = 0; i < gaps.size(); ++i) {
      std::vector<double> row(unknowns_.size());
      const std::span<const double> gradient = run.gradient(i);
      for (std::size_t k = 0; k < gradient.size() && tape.support(i)[k] < row.size(); ++k)
        row[tape.support(i)[k]] = gradient[k];
      const double length = std::sqrt(dot(row, row));
      row = echelon.reduced(std::move(row), writer_.effort());
      const auto pivot =
          std::max_element(row.begin(), row.end(), [](double a, double b) { return std::abs(a) < std::abs(b); });
      if (!(std::abs(*pivot) > 1e-12 * length)) continue;
      const auto column = static_cast<std::size_t>(pivot - row.begin());
      equations[column] = gaps[i];
      echelon.add(std::move(row), column);
    }
    Line line("solve");
    for (std::size_t k = 0; k < unknowns_.size(); ++k) {
      const Term x = unknowns_[k].variable;
      if (!near_(x).bounded()) return false;
      const Rational centre = smallest_dyadic(near_(x));
      if (equations[k].is_null()) {
        branch_.definitions.emplace_back(x, writer_.context().constant(centre));
        writer_.let(x, branch_.definitions.back().second.as_term());
        continue;
      }
      const Rational radius = power_of_two((centre.is_zero() ? 0 : magnitude(centre)) - 3 * bits_ / 4);
      line << "(" << x << centre.to_string() << radius.to_string() << equations[k] << ")";
      branch_.facts.push_back(Fact::of(equations[k] == 0));
    }
    return echelon.rank() == 0 || writer_.say(line, false);
  }

  bool show(Formula f) {
    return writer_.within(work_of_a_comparison, [&] {
      const Formula denial = !f;
      return writer_.suppose(denial, [&] {
        const Fact goal = Fact::of(denial);
        if (linear_.combine({{goal.term}}, branch_.definitions)) return true;
        for (const Fact& equation : branch_.facts) {
          if (variables_of(equation.term).size() == variables_of(goal.term).size() &&
              linear_.by_proportion(goal.term, {equation.term}, branch_.definitions))
            return true;
        }
        return refute(denial);
      });
    });
  }

  /// Shows on which side of its domain's border an application is, or at which step of `floor`, and gives it its value.
  void settle(Term t) {
    if (builtin_of(t) == Builtin::floor && !writer_.range(t).is_point()) show(t.term(0) == smooth_form(t));
    if (t.symbol().is_total() || (builtin_of(t) == Builtin::none && !is_opaque(t))) return;
    if (!writer_.is_inside(t)) {
      walk(domain_of(t), [&](Expression e) {
        if (e.kind() >= Kind::less && !writer_.truth(e.as_formula()))
          show(e.child(0).as_term() == e.child(1).as_term());
      });
    }
    if (writer_.is_inside(t) != false) return;
    const Term* const own = unspecified_.find(t);
    const Term value = own != nullptr ? closed_form(model_[*own]) : writer_.context().constant(0);
    if (value.is_null() || (!writer_.say(Line("specify", {t, value})) && !show(t == value))) return;
    branch_.facts.push_back(Fact::of(t == value));
  }

  [[nodiscard]] bool is_decided(Expression e) const {
    const Expression own = translate_.source_of(e);
    return !own.is_null() && model_.decide(own.as_formula()).has_value();
  }

  /// A universal formula fails at its witness, or holds since no new point can be one.
  void settle(Formula quantified) {
    const Instance* const* const witness = witnesses_.find(quantified);
    std::vector<Expression> point;
    for (const Expression x : witness != nullptr ? (*witness)->point : variables_bound_by(quantified))
      point.push_back(witness != nullptr ? translate_(x) : builder_of(x.context()).fresh_like(x));
    Line line(witness != nullptr ? "instance" : "skolem", {quantified});
    for (const Expression x : point) line << x;
    const Formula body = instance_of(quantified, point, false);
    const Formula claim = witness != nullptr ? body : !body;
    const Formula denial = witness != nullptr ? quantified : !quantified;
    writer_.within(50 * work_of_a_comparison, [&] {
      return writer_.suppose(denial, [&] {
        return writer_.say(line) &&
               writer_.suppose(!claim, [&] { return writer_.say(Line("logic", {implies(denial, claim)})); }) &&
               ((witness != nullptr && close(claim)) || refute(claim));
      });
    });
  }

  /// The formula is assumed, though the ranges under it say otherwise.
  bool close(Formula f) {
    const bool truth = f.kind() != Kind::negation;
    for (const Expression part : (truth ? f : f.formula(0)).children()) {
      if (part.is_term() || !writer_.truth(part.as_formula())) continue;
      const Formula wrong = writer_.truth(part.as_formula()) == true ? !part.as_formula() : part.as_formula();
      if (!writer_.is_assumed(!wrong)) writer_.suppose(wrong, [&] { return close(wrong); });
    }
    return writer_.say(Line("logic", {f})) || writer_.say(Line("enclose", {f}));
  }

  /// Of an assumed formula, given the values.
  bool refute(Formula f) {
    Branch branch = branch_;
    for (const auto& [x, value] : std::exchange(branch.definitions, {}))
      branch.facts.push_back(Fact::of(x.as_term() == value.as_term()));
    return LemmaProver(linear_, {}).refute({&f, 1}, branch);
  }

  StepWriter& writer_;
  LinearProver linear_;
  Translation& translate_;
  const Model& model_;
  int bits_;
  bool uses_closed_forms_;
  Evaluator near_;
  Branch branch_;
  std::vector<Unknown> unknowns_;
  TermMap<Term> unspecified_;           // the solver's own term for each
  TermMap<const Instance*> witnesses_;  // of the quantified formulas that are false
  Images forms_;
};

/// Tries closed forms and boxes, with ever more precision. If all fail, the model is trusted.
[[gnu::cold]] inline void write_solution(std::ostream& out, Translation& translate, const Model& model,
                                         bool follows_definitions, const checker::GivenFunctions& given,
                                         Effort& effort) {
  const auto write = [&](int bits, bool uses_closed_forms, bool by_definitions) {
    return succeeds([&] {
      effort.spend(0);
      std::vector<Formula> formulas;
      for (std::size_t k = 0; by_definitions && k < translate.statements.size(); ++k)
        formulas.push_back(translate.statements[k].own);
      Context scratch;
      const graph::Definitions read(formulas, scratch, effort);
      StepWriter writer(out, translate.setting, true, given, effort);
      if (!SolutionWriter(writer, translate, model, bits, uses_closed_forms).write(read.in_order())) return false;
      writer.flush();
      return true;
    });
  };
  if (follows_definitions && write(128, true, true)) return;
  for (const int bits : {128, 512, 4096}) {
    if (write(bits, true, false) || write(bits, false, false)) return;
  }
  out << "(trust model)\n";
}

}  // namespace ksmt::detail::proof
