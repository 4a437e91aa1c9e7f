// An exact real number, as a model gives it.
#pragma once

#include "ksmt/model/reals.hpp"
#include "ksmt/term/print.hpp"

namespace ksmt {

/// Cheap to copy. It stays valid without its model, as long as the context lives.
class Value {
 public:
  /// For `Model`: users get their values from one.
  Value(Context& context, std::shared_ptr<detail::Reals> reals, const detail::Real& real)
      : context_(&context), reals_(std::move(reals)), real_(reals_->simplified(real)) {}

  /// Empty unless the number is known to be rational.
  [[nodiscard]] std::optional<Rational> rational() const {
    if (real_.is_rational()) return real_.rational;
    constexpr int bits = 256;
    const Interval range = reals_->enclose(real_.term, bits);
    if (!range.bounded()) return std::nullopt;
    Rational guess = simplest_rational(range);
    if (guess.bits() > bits / 2 || !reals_->is_zero(real_.term - guess)) return std::nullopt;
    return guess;
  }

  /// At most 2^-bits wide, and relatively so below 1. It is wider, or unbounded, only where `limits::precision`
  /// further bits do not reach that.
  [[nodiscard]] Interval enclosure(int bits) const {
    if (bits < 0 || detail::size_of(bits) > limits::number_bits) {
      throw LimitError("enclosure: bits must be between 0 and ksmt::limits::number_bits");
    }
    return narrowed(bits, true);
  }

  /// Within a few units in the last place; infinite or zero beyond the range of a double, and NaN if the precision
  /// cap leaves the number unbounded.
  [[nodiscard]] double to_double() const {
    const Interval x = narrowed(64, false);
    if (x.bounded()) return x.midpoint().to_double();
    const double end = (x.lower.finite ? x.lower.value : x.upper.value).to_double();
    return std::isinf(end) && (end > 0) == x.lower.finite ? end : detail::not_a_number;
  }

  /// A term without variables, in the model's context, if the number has a closed form.
  [[nodiscard]] std::optional<Term> term() const {
    if (const std::optional<Rational> q = rational()) return context_->constant(*q);
    return closed_size() ? std::optional(context_->import(real_.term)) : std::nullopt;
  }

  /// As SMT-LIB: a rational, a short closed term, `(root-of-with-interval (c0 ... cn) lo hi)` or `(enclosure lo hi)`.
  friend std::ostream& operator<<(std::ostream& out, const Value& value) {
    value.write(out);
    return out;
  }

 private:
  /// To this many significant bits, and if `absolute`, to as many after the point too.
  [[nodiscard]] Interval narrowed(int bits, bool absolute) const {
    if (real_.is_rational()) return Interval::point(real_.rational);
    for (int spare = 32;; spare *= 4) {
      Interval x = reals_->enclose(real_.term, std::max(bits + spare, detail::Reals::first_bits));
      if (spare == 32 && x.contains(0) && reals_->is_zero(real_.term)) return Interval::point(0);
      const Rational least = abs(x).lower.value;
      if (spare >= limits::precision || detail::magnitude(least + 1) >= detail::largest_magnitude) return x;
      const Rational scale = absolute ? std::min(least, Rational(1)) : least;
      if (x.bounded() && x.width() <= scale * detail::power_of_two(-bits)) return x;
    }
  }

  /// The number of distinct subterms; empty if an unknown is among them.
  [[nodiscard]] std::optional<std::size_t> closed_size() const {
    std::size_t size = 0;
    bool closed = true;
    walk(real_.term, [&](Expression e) {
      ++size;
      closed = closed && e.kind() != Kind::real;
    });
    return closed ? std::optional(size) : std::nullopt;
  }

  static void write_ends(std::ostream& out, const Interval& x) {
    out << ' ' << detail::number_text(x.lower.value) << ' ' << detail::number_text(x.upper.value) << ')';
  }

  void write(std::ostream& out) const {
    constexpr std::size_t longest_term = 60;
    const std::optional<std::size_t> size = real_.is_rational() ? std::nullopt : closed_size();
    if (size && *size <= longest_term) {
      out << real_.term;
      return;
    }
    if (const std::optional<Rational> q = rational()) {
      out << detail::number_text(*q);
      return;
    }
    if (const detail::RealRoot* root =
            real_.term.kind() == Kind::real ? reals_->unknowns().of(real_.term).root() : nullptr) {
      std::string_view gap = "(root-of-with-interval (";
      for (const Rational& c : root->minimal_polynomial()) out << std::exchange(gap, " ") << detail::number_text(c);
      write_ends(out << ')', detail::RealRoot(*root).refine(16));
      return;
    }
    const Interval x = narrowed(72, false);
    if (x.bounded() && x.width() <= detail::power_of_two(-70) * std::max(x.magnitude(), Rational(1))) {
      const Rational unit = detail::power_of_two(detail::magnitude(x.magnitude()) - 76);
      write_ends(out << "(enclosure",
                 Interval::closed(floor(x.lower.value / unit) * unit, ceil(x.upper.value / unit) * unit));
    } else if (size) {
      out << real_.term;
    } else {
      throw Undecided("the value has no closed form, and the precision cap leaves its enclosure too wide to print");
    }
  }

  Context* context_;
  std::shared_ptr<detail::Reals> reals_;
  detail::Real real_;
};

}  // namespace ksmt
