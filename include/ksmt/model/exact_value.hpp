// A real number that a model gives: its enclosures, its closed form and its text.
#pragma once

#include "ksmt/model/minimal_polynomial.hpp"
#include "ksmt/model/value.hpp"
#include "ksmt/number/simplest.hpp"
#include "ksmt/term/print.hpp"

namespace ksmt::detail {

class ExactValue final : public ValueSource {
 public:
  ExactValue(Context& context, std::shared_ptr<Reals> reals, const Real& real)
      : context_(&context), reals_(std::move(reals)), real_(reals_->simplified(real)) {}

  [[nodiscard, gnu::cold]] std::optional<Rational> rational() const override {
    if (real_.is_rational()) return real_.rational;
    constexpr int bits = 256;
    const Interval range = reals_->enclose(real_.term, bits);
    if (!range.bounded()) return std::nullopt;
    Rational guess = simplest_rational(range);
    if (guess.bits() > bits / 2 || !reals_->is_zero(real_.term - guess)) return std::nullopt;
    return guess;
  }

  [[nodiscard]] Interval enclosure(int bits) const override {
    if (bits < 0 || size_of(bits) > limits::number_bits) {
      throw LimitError("enclosure: bits must be between 0 and ksmt::limits::number_bits");
    }
    return narrowed(bits, true);
  }

  [[nodiscard]] double to_double() const override {
    const Interval x = narrowed(64, false);
    if (x.bounded()) return x.midpoint().to_double();
    const double end = (x.lower.finite ? x.lower.value : x.upper.value).to_double();
    return std::isinf(end) && (end > 0) == x.lower.finite ? end : not_a_number;
  }

  [[nodiscard]] std::optional<Term> term() const override {
    if (const std::optional<Rational> q = rational()) return context_->constant(*q);
    return closed_size() ? std::optional(context_->import(real_.term)) : std::nullopt;
  }

  [[nodiscard]] std::optional<RootIndex> as_root() const override {
    return MinimalPolynomials(*reals_)(reals_->term(real_));
  }

  [[gnu::cold]] void write(std::ostream& out) const override {
    constexpr std::size_t longest_term = 60;
    const std::optional<std::size_t> size = real_.is_rational() ? std::nullopt : closed_size();
    if (size && *size <= longest_term) {
      out << real_.term;
      return;
    }
    if (const std::optional<Rational> q = rational()) {
      out << number_text(*q);
      return;
    }
    if (const RealRoot* root = real_.term.kind() == Kind::real ? reals_->unknowns().of(real_.term).root() : nullptr) {
      std::string_view gap = "(root-of-with-interval (";
      for (const Rational& c : root->minimal_polynomial().coefficients())
        out << std::exchange(gap, " ") << number_text(c);
      write_ends(out << ')', RealRoot(*root).refine(16));
      return;
    }
    const Interval x = narrowed(72, false);
    if (x.bounded() && x.width() <= power_of_two(-70) * std::max(x.magnitude(), Rational(1))) {
      const Rational unit = power_of_two((x.contains(0) ? 0 : magnitude(x.magnitude())) - 76);
      write_ends(out << "(enclosure",
                 Interval::closed(floor(x.lower.value / unit) * unit, ceil(x.upper.value / unit) * unit));
    } else if (size) {
      out << real_.term;
    } else {
      throw Undecided("the value has no closed form, and the precision cap leaves its enclosure too wide to print");
    }
  }

 private:
  /// To this many significant bits, and if `absolute`, to as many after the point too.
  [[nodiscard, gnu::cold]] Interval narrowed(int bits, bool absolute) const {
    if (real_.is_rational()) return Interval::point(real_.rational);
    for (int spare = 32;; spare *= 4) {
      Interval x = reals_->enclose(real_.term, std::max(bits + spare, Reals::first_bits));
      if (spare == 32 && x.contains(0) && reals_->is_zero(real_.term)) return Interval::point(0);
      const Rational least = abs(x).lower.value;
      if (spare >= limits::precision || magnitude(least + 1) >= largest_magnitude) return x;
      const Rational scale = absolute ? std::min(least, Rational(1)) : least;
      if (x.bounded() && x.width() <= scale * power_of_two(-bits)) return x;
    }
  }

  /// The number of distinct subterms; empty if an unknown is among them.
  [[nodiscard, gnu::cold]] std::optional<std::size_t> closed_size() const {
    std::size_t size = 0;
    bool closed = true;
    walk(real_.term, [&](Expression e) {
      ++size;
      closed = closed && e.kind() != Kind::real;
    });
    return closed ? std::optional(size) : std::nullopt;
  }

  static void write_ends(std::ostream& out, const Interval& x) {
    out << ' ' << number_text(x.lower.value) << ' ' << number_text(x.upper.value) << ')';
  }

  Context* context_;
  std::shared_ptr<Reals> reals_;
  Real real_;
};

}  // namespace ksmt::detail
