// Algebraic constants, as Z3's `root-obj` and our `root-of-with-interval` name them. The reader does without FLINT, so
// it counts roots by Sturm's theorem.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "ksmt/number/interval.hpp"
#include "ksmt/term/walk.hpp"

namespace ksmt::detail::script {

class RootCounter {
 public:
  /// The constant first, and the last not zero.
  using Dense = std::vector<Rational>;

  /// Multiplies out a polynomial in x.
  static Dense expand(Term polynomial, Term x) {
    TermMap<Dense> known;
    walk(polynomial, [&](Expression e) {
      if (is_constant(e) || same(e, x)) {
        known[e] = checked(is_constant(e) ? Dense{e.value()} : Dense{0, 1});
        return;
      }
      const bool power = e.kind() == Kind::power;
      if (!power && e.kind() != Kind::sum && e.kind() != Kind::product) throw Error("a root needs a polynomial in x");
      const std::size_t count = power ? size_of(e.child(1).value().to_long().value_or(0)) : e.size();
      if (power && count > highest_degree) too_large();
      Dense total(e.kind() == Kind::sum ? 0 : 1, 1);
      for (std::size_t i = 0; i < count; ++i) {
        const Dense& next = known.at(e.child(power ? 0 : i));
        total = checked(e.kind() == Kind::sum ? sum(std::move(total), next) : product(total, next));
      }
      known[e] = std::move(total);
    });
    return known.at(polynomial);
  }

  explicit RootCounter(Dense p) {
    p = checked(std::move(p));
    if (p.size() < 2) throw Error("a root needs a polynomial that is not constant");
    Dense slope;
    for (std::size_t i = 1; i < p.size(); ++i) slope.push_back(i * p[i]);
    sequence_.push_back(primitive(std::move(p), 1));
    for (Dense next = primitive(std::move(slope), 1); !next.empty();) {
      Dense rest = sequence_.back();
      divide(rest, sequence_.emplace_back(std::move(next)));
      next = primitive(std::move(rest), -1);
    }
    // Without the common factor, the roots are simple and the count holds at them too.
    const Dense common = sequence_.back();
    for (Dense& member : sequence_) member = divide(member, common);
  }

  /// Holds the k-th real root from the left, counting from 1, and no other.
  [[nodiscard]] Interval isolate(std::size_t k) const {
    Rational high = 1;
    for (const Rational& c : polynomial()) high = std::max(high, ceil(abs(c / polynomial().back())) + 1);
    Rational low = -high;
    const std::size_t start = sign_changes(low);
    std::array<std::size_t, 2> passed{0, start - sign_changes(high)};  // the roots up to each end
    if (k == 0 || k > passed[1]) throw Error("the polynomial has " + std::to_string(passed[1]) + " real root(s)");
    while (passed[1] - passed[0] > 1) {
      const Rational middle = (low + high) / 2;
      if (middle.bits() > most_bits) too_large();
      const std::size_t count = start - sign_changes(middle);
      (count < k ? low : high) = middle;
      passed.at(count < k ? 0 : 1) = count;
    }
    return {Bound::at(low, true), Bound::at(high)};
  }

  /// Throws unless the closed interval holds just one root.
  [[nodiscard]] Interval confirm(const Rational& low, const Rational& high) const {
    if (std::max(low.bits(), high.bits()) > most_bits) too_large();
    if (low > high || sign_changes(low) - sign_changes(high) + (value(polynomial(), low).is_zero() ? 1 : 0) != 1) {
      throw Error("the interval must hold exactly one root of the polynomial");
    }
    return Interval::closed(low, high);
  }

  /// Says that x is the root in the interval.
  [[nodiscard]] Formula root_in(const Interval& range, Term x) const {
    std::vector<Term> parts;
    for (std::size_t i = 0; i < polynomial().size(); ++i) {
      if (!polynomial()[i].is_zero()) parts.push_back(polynomial()[i] * pow(x, i));
    }
    const Formula above = range.lower.open ? x > range.lower.value : x >= range.lower.value;
    return x.context().all_of({x.context().sum(parts) == 0, above, x <= range.upper.value});
  }

 private:
  // These keep the sequence, which nothing interrupts, to a fraction of a second.
  static constexpr std::size_t highest_degree = 64;
  static constexpr std::size_t most_bits = 8192;  // of all coefficients together

  [[noreturn]] static void too_large() {
    throw LimitError("the polynomial of a root is limited to degree 64, and to 8192 bits in all");
  }

  [[nodiscard]] const Dense& polynomial() const { return sequence_.front(); }

  static void trim(Dense& p) {
    while (!p.empty() && p.back().is_zero()) p.pop_back();
  }

  static Dense checked(Dense p) {
    trim(p);
    std::size_t bits = 0;
    for (const Rational& c : p) bits += c.bits();
    if (p.size() > highest_degree + 1 || bits > most_bits) too_large();
    return p;
  }

  static Dense sum(Dense a, const Dense& b) {
    a.resize(std::max(a.size(), b.size()));
    for (std::size_t i = 0; i < b.size(); ++i) a[i] += b[i];
    return a;
  }

  static Dense product(const Dense& a, const Dense& b) {
    Dense c(a.size() + b.size());
    for (std::size_t i = 0; i < a.size(); ++i) {
      for (std::size_t k = 0; k < b.size(); ++k) c[i + k] += a[i] * b[k];
    }
    return c;
  }

  /// Times a number of that sign, which leaves coprime integers.
  static Dense primitive(Dense p, int sign) {
    Rational measure;
    for (const Rational& c : p) measure = common_measure(measure, c);
    for (Rational& c : p) c /= sign * measure;
    return p;
  }

  /// Returns the quotient, and leaves the remainder in `p`.
  static Dense divide(Dense& p, const Dense& divisor) {
    Dense quotient(p.size() + 1 - divisor.size());
    for (; p.size() >= divisor.size(); trim(p)) {
      const std::size_t shift = p.size() - divisor.size();
      quotient[shift] = p.back() / divisor.back();
      for (std::size_t i = 0; i < divisor.size(); ++i) p[shift + i] -= quotient[shift] * divisor[i];
    }
    return quotient;
  }

  static Rational value(const Dense& p, const Rational& x) {
    Rational total;
    for (auto c = p.rbegin(); c != p.rend(); ++c) total = total * x + *c;
    return total;
  }

  /// It falls by one at each root, and nowhere else.
  [[nodiscard]] std::size_t sign_changes(const Rational& x) const {
    std::size_t changes = 0;
    int last = 0;
    for (const Dense& p : sequence_) {
      const int sign = value(p, x).sign();
      changes += sign * last < 0 ? 1 : 0;
      last = sign == 0 ? last : sign;
    }
    return changes;
  }

  std::vector<Dense> sequence_;
};

}  // namespace ksmt::detail::script
