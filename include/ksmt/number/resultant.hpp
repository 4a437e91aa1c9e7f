// Resultants that a budget can stop. One call of FLINT's may outlast a timeout many times over, so all but small
// ones are computed here, by Collins' subresultant sequence, one product or quotient at a time.
#pragma once

#include "ksmt/number/multivariate.hpp"

namespace ksmt::detail {

class Subresultants {
 public:
  Subresultants(const Ring& ring, std::size_t variable, Effort& effort)
      : one_(ring, 1), variable_(variable), effort_(effort) {}

  /// The resultant up to its sign. Both have a positive degree in the variable.
  Multivariate last(const Multivariate& p, const Multivariate& q) {
    Dense a = coefficients(p);
    Dense b = coefficients(q);
    if (a.size() < b.size()) a.swap(b);
    Multivariate lead = one_;
    Multivariate scale = one_;  // the leading coefficient of the subresultant of a's degree
    while (b.size() > 1) {
      const std::size_t drop = a.size() - b.size();
      pseudo_divide(a, b);
      const Multivariate divisor = product(lead, power(scale, drop));
      for (Multivariate& c : a) c = quotient(c, divisor);
      a.swap(b);
      lead = a.back();
      scale = next_scale(scale, lead, drop);
    }
    return b.empty() ? one_ - one_ : next_scale(scale, b[0], a.size() - 1);
  }

 private:
  using Dense = std::vector<Multivariate>;  // the constant first, and the last not zero

  [[nodiscard]] Dense coefficients(const Multivariate& p) const {
    Dense all;
    for (long n = 0; n <= p.degree(variable_); ++n) all.push_back(p.coefficient(variable_, n));
    return all;
  }

  Multivariate product(const Multivariate& a, const Multivariate& b) {
    spend_at_once(effort_, a.product_work(b));
    return a * b;
  }
  Multivariate quotient(const Multivariate& a, const Multivariate& b) {
    spend_at_once(effort_, a.product_work(b));
    return a.exact_quotient(b);
  }
  Multivariate power(const Multivariate& base, std::size_t n) {
    Multivariate total = one_;
    for (; n > 0; --n) total = product(total, base);
    return total;
  }

  /// lead^n / scale^(n - 1). Each partial quotient is a polynomial too.
  Multivariate next_scale(const Multivariate& scale, const Multivariate& lead, std::size_t n) {
    if (n == 0) return scale;
    Multivariate total = lead;
    for (; n > 1; --n) total = quotient(product(total, lead), scale);
    return total;
  }

  /// Leaves in `a` the remainder of lead(b)^(deg a - deg b + 1) a by b.
  void pseudo_divide(Dense& a, const Dense& b) {
    while (a.size() >= b.size()) {
      const std::size_t shift = a.size() - b.size();
      const Multivariate top = std::move(a.back());
      a.pop_back();
      for (std::size_t i = 0; i < a.size(); ++i) {
        a[i] = product(a[i], b.back());
        if (i >= shift) a[i] = a[i] - product(top, b[i - shift]);
      }
    }
    while (!a.empty() && a.back().size() == 0) a.pop_back();
  }

  Multivariate one_;
  std::size_t variable_;
  Effort& effort_;
};

/// By variable i, and up to its sign. Throws `TooHard` if it looks far too large.
inline Multivariate resultant(const Multivariate& p, const Multivariate& q, std::size_t i, Effort& effort) {
  const double work = p.resultant_work(q, i);
  if (!(work < 2e6)) throw TooHard();
  if (work > 3e4 && p.degree(i) > 0 && q.degree(i) > 0) return Subresultants(p.ring(), i, effort).last(p, q);
  spend_at_once(effort, work);
  return p.resultant(q, i);
}

/// Likewise, for a degree of at least 2.
inline Multivariate discriminant(const Multivariate& p, std::size_t i, Effort& effort) {
  return resultant(p, p.derivative(i), i, effort).exact_quotient(p.coefficient(i, p.degree(i)));
}

}  // namespace ksmt::detail
