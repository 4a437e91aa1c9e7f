// Asks whether a universal formula holds in a model, and else for a point where it fails badly.
#pragma once

#include "ksmt/number/simplest.hpp"
#include "ksmt/solver/quantifiers/interpretation.hpp"
#include "ksmt/solver/quantifiers/margins.hpp"
#include "ksmt/solver/query.hpp"
#include "ksmt/support/tuning.hpp"

namespace ksmt::detail {

/// For one formula.
class Counterexamples {
 public:
  enum class Verdict : std::uint8_t { holds, holds_within_delta, fails, paused, unknown };

  Counterexamples(Formula quantified, const Options& options) : options_(options) {
    for (const Expression x : variables_bound_by(quantified))
      variables_.push_back(builder_of(x.context()).fresh_like(x));
    body_ = instance_of(quantified, variables_, options.strict_domains);
  }

  /// The body, over variables of its own.
  [[nodiscard]] Formula body() const { return body_; }
  [[nodiscard]] const std::vector<Expression>& variables() const { return variables_; }

  /// After `fails`: closed terms and truth values.
  [[nodiscard]] const std::vector<Expression>& point() const { return point_; }

  /// Whether a comparison has a variable that the model gives.
  [[nodiscard]] bool has_parameter(Formula atom) const {
    bool found = false;
    walk(atom, [&](Expression e) {
      const auto is_it = [&](Expression x) { return same(x, e); };
      found = found || (e.kind() == Kind::real && !Builder::has_bound_variable(e) &&
                        std::none_of(variables_.begin(), variables_.end(), is_it));
    });
    return found;
  }

  [[gnu::cold]] Verdict find(const Model& model, const Decide& decide, std::uint64_t work) {
    const auto is_curved = [](Formula atom) { return !atom.is_linear(); };
    const Formula claim =
        options_.delta ? loosened(body_, body_.context().constant(*options_.delta), is_curved, true) : body_;
    const Verdict verdict = refute(claim, model, decide, work);
    return verdict == Verdict::holds && !same(claim, body_) ? Verdict::holds_within_delta : verdict;
  }

  /// Looks for a point that fails by about half as much as any does. With points that only just fail, candidates and
  /// counterexamples would creep towards each other for ever.
  [[gnu::cold]] void worsen(const Model& model, const Decide& decide, std::uint64_t work) {
    bool has_failed = false;
    bool has_held = false;
    for (int attempt = 0; attempt < tuning::attempts_to_worsen && !(has_failed && has_held); ++attempt) {
      const Formula weaker =
          loosened(body_, body_.context().constant(room_), [&](Formula atom) { return has_parameter(atom); });
      if (same(weaker, body_) || (options_.delta && room_ <= *options_.delta)) return;
      const bool fails = refute(weaker, model, decide, work) == Verdict::fails;
      (fails ? has_failed : has_held) = true;
      room_ = std::min<Rational>(fails ? 2 * room_ : room_ / 4, 1024);
    }
  }

 private:
  Verdict refute(Formula claim, const Model& model, const Decide& decide, std::uint64_t work) {
    Interpretation in_model(model, variables_, options_.strict_domains);
    const Formula denial = !in_model(claim);
    Options exact = options_;
    exact.delta.reset();
    const Answer answer = decide({in_model.conditions(), {}, {}, exact, {&denial, 1}, work});
    if (!answer.model)
      return answer.result == Result::unsat ? Verdict::holds : answer.is_paused() ? Verdict::paused : Verdict::unknown;
    point_.clear();
    for (const Expression x : variables_) {
      if (!x.is_term()) {
        point_.push_back(x.context().truth((*answer.model)[x.as_formula()]));
        continue;
      }
      const Value value = (*answer.model)[in_model.image(x).as_term()];
      const std::optional<Term> closed = value.term();
      point_.push_back(closed ? *closed : x.context().constant(simplest_rational(value.enclosure(60))));
    }
    return Verdict::fails;
  }

  const Options& options_;
  std::vector<Expression> variables_;
  Formula body_;
  std::vector<Expression> point_;
  Rational room_ = 1;
};

}  // namespace ksmt::detail
