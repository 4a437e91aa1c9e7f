// Exact real numbers, as closed terms over unknowns: their enclosures and their signs.
#pragma once

#include "ksmt/function/evaluate.hpp"
#include "ksmt/function/tape_run.hpp"
#include "ksmt/model/zero.hpp"

namespace ksmt::detail {

/// A rational, or else a term of some `Reals`.
struct Real {
  Real(Rational value = 0) : rational(std::move(value)) {}
  explicit Real(int value) : rational(value) {}
  explicit Real(Term value)
      : rational(is_constant(value) ? value.value() : 0), term(is_constant(value) ? Term() : value) {}

  [[nodiscard]] bool is_rational() const { return term.is_null(); }

  Rational rational;
  Term term;
};

/// The first convergent of x that is within the tolerance, unless its parts outgrow a double.
[[gnu::cold]] inline std::optional<Rational> nearby_fraction(double x, double tolerance) {
  std::array<double, 2> top{1, 0};
  std::array<double, 2> bottom{0, 1};
  for (double rest = std::abs(x);;) {
    const double digit = std::floor(rest);
    top = {digit * top[0] + top[1], top[0]};
    bottom = {digit * bottom[0] + bottom[1], bottom[0]};
    if (!(top[0] + bottom[0] < 0x1p53)) return std::nullopt;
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

  explicit Reals(Effort& effort) : effort_(&effort) {}

  [[nodiscard]] Effort& effort() const { return *effort_; }

  /// For a model that outlives its check: nothing stops the work from now on.
  void release_effort() {
    zero_test_.reset();
    learnt_ = 0;
    effort_ = &unlimited_;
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
  Term square_root(const Rational& q) { return Normaliser(context(), *effort_).normal(sqrt(term(q))); }

  /// Near the number, and no bound.
  double to_double(const Real& x) {
    if (x.is_rational()) return x.rational.to_double();
    const FloatInterval rough = range(x.term);
    return rough.width() < 1e-12 * rough.magnitude() ? rough.midpoint() : ball(x.term, first_bits).to_double();
  }

  [[nodiscard]] const Unknowns& unknowns() const { return unknowns_; }
  Term add(std::shared_ptr<Unknown> unknown) {
    unknowns_.entries.push_back({context().fresh_real(), std::move(unknown)});
    return unknowns_.entries.back().variable;
  }

  /// Records what a proof has shown.
  void add_zero(Term zero) {
    if (proved_.insert(zero)) zeros_.push_back(zero);
  }

  /// Copies the unknowns and zeros of another, and returns the images with which to copy its terms.
  [[gnu::cold]] Images absorb(const Reals& other) {
    Images images;
    for (const auto& [variable, unknown] : other.unknowns_.entries) {
      images.emplace(variable, add(unknown));
    }
    for (const Term zero : other.zeros_) add_zero(transform(context(), zero, images).as_term());
    return images;
  }

  /// The cheapest enclosure.
  [[gnu::cold]] FloatInterval range(Term root) {
    ranges_.resize(context().size(), FloatInterval::none());
    post_order(
        root, [&](Expression e) { return !ranges_[e.id()].empty(); },
        [&](Expression e) {
          effort_->spend(3 * e.size() + 2);
          ranges_[e.id()] = range_of(e.as_term());
        });
    return ranges_[root.id()];
  }

  /// Computed with at least this working precision.
  [[gnu::cold]] const Ball& ball(Term root, int bits) {
    balls_.resize(context().size());
    post_order(
        root, [&](Expression e) { return balls_[e.id()].second >= bits; },
        [&](Expression e) {
          const std::uint64_t words = size_of(bits) / 64;
          effort_->spend((e.kind() == Kind::application ? 20 : 1) * (3 + words * (1 + words / 32)) * (e.size() + 1));
          balls_[e.id()] = {ball_of(e.as_term(), bits), bits};
        });
    return balls_[root.id()].first;
  }

  /// Intervals step in where a ball is infinite, as it is for exp(exp(exp(50))) or at the border of a domain.
  [[gnu::cold]] Interval enclose(Term term, int bits) {
    if (const Ball& x = ball(term, bits); x.bounded()) return x.to_interval();
    Evaluator evaluate(bits, effort_);
    evaluate.assume_defined();
    walk(term, [&](Expression e) {
      const Ball& x = balls_[e.id()].first;
      if (e.kind() == Kind::real) evaluate.set(e.as_term(), x.to_interval());
    });
    return evaluate(term);
  }

  /// The sign, if doubles or an earlier proof show it.
  std::optional<int> plain_sign(Term term) {
    if (const FloatInterval x = range(term); !x.contains(0)) return x.lower > 0 ? 1 : -1;
    return proved_.contains(term) ? std::optional(0) : std::nullopt;
  }

  /// Empty if `most_bits` of precision do not tell.
  [[gnu::cold]] std::optional<int> sign(Term term, int most_bits) {
    if (const std::optional<int> plain = plain_sign(term)) return plain;
    for (int bits = first_bits; bits <= most_bits; bits *= 4) {
      if (const int side = ball(term, bits).sign(); side != 0) return side;
      if (arb_is_zero(ball(term, bits).raw()) != 0) return 0;
      if (!ball(term, bits).bounded()) {
        const Interval x = enclose(term, bits);
        if (!x.contains(0)) return x.is_above(0) ? 1 : -1;
      }
      if (bits == first_bits && is_zero(term)) return 0;
    }
    return std::nullopt;
  }

  /// True only with a proof.
  [[gnu::cold]] bool is_zero(Term term) {
    if (proved_.contains(term)) return true;
    try {
      if (!zero_test_) zero_test_ = std::make_unique<ZeroTest>(context(), unknowns_, *effort_);
      for (; learnt_ < zeros_.size(); ++learnt_) zero_test_->learn(zeros_[learnt_]);
      const std::optional<std::vector<Gap>> gaps = zero_test_->gaps(term);
      const bool zero = gaps && std::all_of(gaps->begin(), gaps->end(), [&](const Gap& gap) { return is_within(gap); });
      if (zero) proved_.insert(term);
      return zero;
    } catch (const LimitError&) {
      learnt_ = std::min(learnt_ + 1, zeros_.size());
      return false;
    }
  }

  /// Tests a guess that a term is zero. Failures are rationed, since each may walk the whole term.
  bool confirms_zero(Term term) {
    const bool zero = failures_ < 64 && sign(term, first_bits) == 0;
    failures_ += zero ? 0 : 1;
    return zero;
  }

  /// The same number, as a rational if it is recognised as a short one.
  [[gnu::cold]] Real simplified(const Real& x) {
    if (x.is_rational()) return x;
    const FloatInterval rough = range(x.term);
    if (!(rough.width() < 1e-9 * std::max(1.0, rough.magnitude()))) return x;
    const std::optional<Rational> guess = rough.contains(0) ? 0 : nearby_fraction(rough.midpoint(), rough.width() / 2);
    if (!guess || pow(guess->denominator(), 2).to_double() * rough.width() > 1e-4) return x;
    return confirms_zero(x.term - *guess) ? *guess : x;
  }

 private:
  [[gnu::cold]] bool is_within(const Gap& gap) {
    for (int bits = first_bits; bits <= 4 * limits::precision; bits *= 2) {
      const Ball& x = ball(gap.term, bits);
      if (x.sign() != 0) return false;
      if (x.bounded() && mag_cmp_2exp_si(arb_radref(x.raw()), -gap.bits - 1) < 0) return true;
    }
    return false;
  }

  [[nodiscard]] const Ball& operand(Term t, std::size_t i) const { return balls_[t.child(i).id()].first; }

  [[gnu::cold]] FloatInterval range_of(Term t) {
    if (is_constant(t)) return FloatInterval::of(t.value());
    if (t.kind() == Kind::real) return FloatInterval::of(ball(t, first_bits));
    const auto part = [&](std::size_t i) { return ranges_[t.child(i).id()]; };
    if (t.kind() == Kind::power) return power(part(0), size_of(t.child(1).value().to_long().value_or(0)));
    if (t.kind() == Kind::application) {
      std::vector<FloatInterval> box(t.size());
      for (std::size_t i = 0; i < t.size(); ++i) box[i] = part(i);
      return Numbers<FloatInterval>::apply(t.symbol(), box);
    }
    FloatInterval total = part(0);
    for (std::size_t i = 1; i < t.size(); ++i) total = t.kind() == Kind::sum ? total + part(i) : total * part(i);
    return total;
  }

  [[gnu::cold]] Ball ball_of(Term t, int bits) {
    if (is_constant(t)) return {t.value(), bits};
    if (t.kind() == Kind::real) return unknowns_.of(t).enclose(bits, *effort_);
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

  /// A user's function may jump at a rational, so it gets constants as they are.
  [[nodiscard, gnu::cold]] Ball of_application(Term t, int bits) const {
    std::vector<Ball> balls(t.size());
    for (std::size_t i = 0; i < t.size(); ++i) balls[i] = operand(t, i);
    if (builtin_of(t) != Builtin::none) return Numbers<Ball>{bits}.apply(t.symbol(), balls);
    std::vector<Interval> box(t.size());
    for (std::size_t i = 0; i < t.size(); ++i) {
      box[i] = is_constant(t.child(i)) ? Interval::point(t.child(i).value()) : balls[i].to_interval();
    }
    return {Numbers<Interval>{bits}.apply(t.symbol(), box), bits};
  }

  Budget unlimited_;
  Effort* effort_;
  std::unique_ptr<Context> context_;
  Unknowns unknowns_;
  std::vector<Term> zeros_;
  std::size_t learnt_ = 0;  // of the zeros, by the test
  std::unique_ptr<ZeroTest> zero_test_;
  TermSet proved_;                           // to be zero
  std::vector<FloatInterval> ranges_;        // by id; empty until it is needed
  std::vector<std::pair<Ball, int>> balls_;  // by id, with the precision used
  std::size_t failures_ = 0;
};

}  // namespace ksmt::detail
