// Exact real numbers, as closed terms over unknowns: their enclosures and their signs.
#pragma once

#include "ksmt/function/evaluate.hpp"
#include "ksmt/model/zero.hpp"

namespace ksmt::detail {

/// A rational, or else a term of some `Reals`.
struct Real {
  Real(Rational value = 0) : rational(std::move(value)) {}
  explicit Real(int value) : rational(value) {}
  explicit Real(Term value)
      : rational(is_constant(value) ? value.value() : 0), term(is_constant(value) ? Term() : value) {}

  [[nodiscard]] bool is_rational() const { return term.empty(); }

  Rational rational;
  Term term;
};

/// The first convergent of x that is within the tolerance, unless its parts outgrow a double.
inline std::optional<Rational> nearby_fraction(double x, double tolerance) {
  std::array<double, 2> top{1, 0};
  std::array<double, 2> bottom{0, 1};
  for (double rest = std::abs(x);;) {
    const double digit = std::floor(rest);
    top = {digit * top[0] + top[1], top[0]};
    bottom = {digit * bottom[0] + bottom[1], bottom[0]};
    if (!(top[0] < 0x1p53 && bottom[0] < 0x1p53)) return std::nullopt;
    if (std::abs(top[0] / bottom[0] - std::abs(x)) <= tolerance) {
      return Rational(static_cast<long>(std::copysign(top[0], x)), static_cast<long>(bottom[0]));
    }
    rest = 1 / (rest - digit);
  }
}

/// Owns the terms, so that the user's context does not grow. Every function in them is applied inside its domain.
class Reals {
 public:
  static constexpr int first_bits = 128;

  explicit Reals(Budget& budget) : budget_(&budget) {}

  [[nodiscard]] Budget& budget() const { return *budget_; }

  /// For a model that outlives its check: nothing stops the work from now on.
  void release_budget() {
    zero_test_.reset();
    learnt_ = 0;
    budget_ = &unlimited_;
  }

  /// Made on first use, so that rational models do without.
  Context& context() {
    if (!context_) context_ = std::make_unique<Context>();
    return *context_;
  }
  Term term(const Real& x) { return x.is_rational() ? context().constant(x.rational) : x.term; }

  Real sum(const Real& a, const Real& b) {
    return a.is_rational() && b.is_rational() ? Real(a.rational + b.rational) : Real(term(a) + term(b));
  }
  Real product(const Real& a, const Real& b) {
    if (a.is_rational() && b.is_rational()) return a.rational * b.rational;
    const auto is_nought = [](const Real& x) { return x.is_rational() && x.rational.is_zero(); };
    return is_nought(a) || is_nought(b) ? Real() : Real(term(a) * term(b));
  }

  /// With square factors taken out, so that equal roots look alike. `q` is not negative.
  Term square_root(const Rational& q) { return Normaliser(context(), *budget_).normal(sqrt(term(q))); }

  /// Near the number, and no bound.
  double to_double(const Real& x) {
    return x.is_rational() ? x.rational.to_double() : ball(x.term, first_bits).to_double();
  }

  [[nodiscard]] const Unknowns& unknowns() const { return unknowns_; }
  Term add(std::shared_ptr<Unknown> unknown) {
    return unknowns_.emplace(context().fresh_real(), std::move(unknown)).first->first;
  }

  /// Records what a proof has shown.
  void add_zero(Term zero) { zeros_.push_back(zero); }

  /// Copies the unknowns and zeros of another, and returns the images with which to copy its terms.
  Images absorb(const Reals& other) {
    Images images;
    for (const auto& [variable, unknown] : std::map(other.unknowns_.begin(), other.unknowns_.end())) {
      images.emplace(variable, add(unknown));
    }
    for (const Term zero : other.zeros_) add_zero(transform(context(), zero, images).as_term());
    return images;
  }

  /// Computed with at least this working precision.
  const Ball& ball(Term root, int bits) {
    balls_.resize(context().size());
    post_order(
        root, [&](Expression e) { return balls_[e.id()].second >= bits; },
        [&](Expression e) {
          const std::uint64_t words = size_of(bits) / 64;
          budget_->spend((e.kind() == Kind::application ? 30 : 3) * words * (1 + words / 16) * (e.size() + 1));
          balls_[e.id()] = {ball_of(e.as_term(), bits), bits};
        });
    return balls_[root.id()].first;
  }

  /// Intervals step in where a ball is infinite, as it is for exp(exp(exp(50))) or at the border of a domain.
  Interval enclose(Term term, int bits) {
    if (const Ball& x = ball(term, bits); x.bounded()) return x.to_interval();
    Evaluator evaluate(bits, budget_);
    evaluate.assume_defined();
    walk(term, [&](Expression e) {
      const Ball& x = balls_[e.id()].first;
      if (e.kind() == Kind::real) evaluate.set(e.as_term(), x.to_interval());
    });
    return evaluate(term);
  }

  /// Empty if `most_bits` of precision do not tell.
  std::optional<int> sign(Term term, int most_bits) {
    for (int bits = first_bits; bits <= most_bits; bits *= 4) {
      if (const int side = ball(term, bits).sign(); side != 0) return side;
      if (!ball(term, bits).bounded()) {
        const Interval x = enclose(term, bits);
        if (!x.contains(0)) return x.is_above(0) ? 1 : -1;
      }
      if (bits == first_bits && is_zero(term)) return 0;
    }
    return std::nullopt;
  }

  /// True only with a proof.
  bool is_zero(Term term) {
    if (arb_is_zero(ball(term, first_bits).raw()) != 0) return true;
    try {
      if (!zero_test_) zero_test_ = std::make_unique<ZeroTest>(context(), unknowns_, *budget_);
      for (; learnt_ < zeros_.size(); ++learnt_) zero_test_->learn(zeros_[learnt_]);
      const std::optional<std::vector<Gap>> gaps = zero_test_->gaps(term);
      return gaps && std::all_of(gaps->begin(), gaps->end(), [&](const Gap& gap) { return is_within(gap); });
    } catch (const LimitError&) {
      learnt_ = std::min(learnt_ + 1, zeros_.size());
      return false;
    }
  }

  /// The same number, as a rational if it is recognised as a short one. Failures are rationed: each may walk the term.
  Real simplified(const Real& x) {
    if (x.is_rational() || failures_ > 64) return x;
    const Ball value = ball(x.term, first_bits);
    const double near = value.to_double();
    if (!value.bounded() || mag_cmp_2exp_si(arb_radref(value.raw()), -first_bits / 2) > 0) return x;
    const std::optional<Rational> guess = value.sign() == 0 ? 0 : nearby_fraction(near, std::abs(near) * 0x1p-50);
    if (!guess || (value - *guess).sign() != 0) return x;
    if (is_zero(x.term - *guess)) return *guess;
    ++failures_;
    return x;
  }

 private:
  bool is_within(const Gap& gap) {
    for (int bits = first_bits; bits <= 4 * limits::precision; bits *= 2) {
      const Ball& x = ball(gap.term, bits);
      if (x.sign() != 0) return false;
      if (x.bounded() && mag_cmp_2exp_si(arb_radref(x.raw()), -gap.bits - 1) < 0) return true;
    }
    return false;
  }

  [[nodiscard]] const Ball& operand(Term t, std::size_t i) const { return balls_[t.child(i).id()].first; }

  Ball ball_of(Term t, int bits) {
    if (is_constant(t)) return {t.value(), bits};
    if (t.kind() == Kind::real) return unknowns_.at(t)->enclose(bits, *budget_);
    Ball result(0, bits);
    if (t.kind() == Kind::application) {
      result = of_application(t, bits);
    } else if (t.kind() == Kind::power) {
      arb_pow(result.raw(), operand(t, 0).raw(), operand(t, 1).raw(), bits);
    } else {
      const auto combine = t.kind() == Kind::sum ? arb_add : arb_mul;
      combine(result.raw(), operand(t, 0).raw(), operand(t, 1).raw(), bits);
      for (std::size_t i = 2; i < t.size(); ++i) combine(result.raw(), result.raw(), operand(t, i).raw(), bits);
    }
    return result;
  }

  /// The commonest functions go straight to Arb; the others, and the borders of domains, through their meanings.
  [[nodiscard]] Ball of_application(Term t, int bits) const {
    Ball result = Ball::all(bits);
    const auto by = [&](ArbFunction function) { function(result.raw(), operand(t, 0).raw(), bits); };
    switch (builtin_of(t)) {
      case Builtin::divide: arb_div(result.raw(), operand(t, 0).raw(), operand(t, 1).raw(), bits); return result;
      case Builtin::sqrt: by(arb_sqrtpos); break;
      case Builtin::exp: by(arb_exp); break;
      case Builtin::log: by(arb_log); break;
      case Builtin::sin: by(arb_sin); break;
      case Builtin::cos: by(arb_cos); break;
      case Builtin::atan: by(arb_atan); break;
      case Builtin::tanh: by(arb_tanh); break;
      default: break;
    }
    if (result.bounded()) return result;
    std::vector<Interval> box;
    for (std::size_t i = 0; i < t.size(); ++i) {
      box.push_back(is_constant(t.child(i)) ? Interval::point(t.child(i).value()) : operand(t, i).to_interval());
    }
    const Interval image = detail::enclose(t.symbol(), box, bits);
    return image.empty() ? Ball::all(bits) : Ball(image, bits);
  }

  Budget unlimited_;
  Budget* budget_;
  std::unique_ptr<Context> context_;
  Unknowns unknowns_;
  std::vector<Term> zeros_;
  std::size_t learnt_ = 0;  // of the zeros, by the test
  std::unique_ptr<ZeroTest> zero_test_;
  std::vector<std::pair<Ball, int>> balls_;  // by id, with the precision used
  int failures_ = 0;
};

}  // namespace ksmt::detail
