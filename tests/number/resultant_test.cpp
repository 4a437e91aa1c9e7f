#include "test.hpp"

#include "ksmt/number/resultant.hpp"

namespace {

using namespace ksmt;
using detail::Multivariate;

/// Few terms and even powers make the degrees of the sequence drop by more than one.
Multivariate sparse_polynomial(const detail::Ring& ring, detail::Random& random, std::uint64_t stride) {
  const auto power = [&](std::size_t i, std::uint64_t n) {
    Multivariate total(ring, 1);
    for (; n > 0; --n) total = total * Multivariate::variable(ring, i);
    return total;
  };
  Multivariate total = power(0, stride * (1 + random.below(3))) * power(1, 3);
  for (std::uint64_t terms = 1 + random.below(4); terms > 0; --terms) {
    const Multivariate factor(ring, Rational(static_cast<int>(random.below(19)) - 9, 1 + random.below(3)));
    total = total + factor * power(0, stride * random.below(5)) * power(1, random.below(3)) * power(2, random.below(2));
  }
  return total;
}

}  // namespace

TEST_CASE("the subresultant sequence ends in FLINT's resultant, up to its sign") {
  const detail::Ring ring(3);
  detail::Random random(1);
  detail::Budget budget;
  int refused = 0;  // for a single product that would take too long
  for (std::uint64_t round = 0; round < 300; ++round) {
    Multivariate p = sparse_polynomial(ring, random, 1 + round % 3);
    Multivariate q = sparse_polynomial(ring, random, 1 + round / 3 % 2);
    if (round % 10 == 0) {
      const Multivariate common = Multivariate::variable(ring, 0) - Multivariate::variable(ring, 2);
      p = p * common;
      q = q * common;
    }
    try {
      const Multivariate ours = detail::Subresultants(ring, 0, budget).last(p, q);
      const Multivariate flints = p.resultant(q, 0);
      CAPTURE(round);
      CHECK((ours == flints || (ours + flints).size() == 0));
    } catch (const detail::TooHard&) {
      ++refused;
    }
  }
  CHECK(refused <= 10);
}

TEST_CASE("the discriminant of a quadratic is b^2 - 4ac, up to its sign") {
  const detail::Ring ring(4);
  const auto v = [&](std::size_t i) { return Multivariate::variable(ring, i); };
  detail::Budget budget;
  const Multivariate found = discriminant(v(1) * v(0) * v(0) + v(2) * v(0) + v(3), 0, budget);
  const Multivariate known = v(2) * v(2) - Multivariate(ring, 4) * v(1) * v(3);
  CHECK((found == known || (found + known).size() == 0));
}
