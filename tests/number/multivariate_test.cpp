#include "test.hpp"

#include "ksmt/number/ball.hpp"
#include "ksmt/number/multivariate.hpp"

using namespace ksmt;
using detail::Multivariate;

// FLINT before 3.2 can abort on this product, an example due to FLINT's developers.
TEST_CASE("a product whose leading coefficients mislead FLINT is factored, in every order of its variables") {
  const detail::Ring ring(4);
  const auto n = [&](int value) { return Multivariate(ring, value); };
  std::array<std::size_t, 4> order{0, 1, 2, 3};
  do {
    const auto variable = [&](std::size_t i) { return Multivariate::variable(ring, order.at(i)); };
    const auto [a, b, c, d] = std::array{variable(0), variable(1), variable(2), variable(3)};
    const Multivariate first = a * b * c * (d + n(1)) + (a - n(1)) * (c + n(1));
    const Multivariate second = a * a * b * b * c * (d + n(1)) * (d + n(1)) * (n(3) * c + d + n(2)) -
                                a * a * b * (d + n(1)) * (c + n(1)) * (n(4) * c * d - c + d) -
                                n(2) * a * a * d * (c + n(1)) * (c + n(1)) -
                                a * b * b * c * (d + n(1)) * (d + n(1)) * (d + n(2)) +
                                a * b * (d + n(1)) * (c * c * (d - n(4)) + c * (n(4) * d - n(3)) + n(2) * d) +
                                a * (c + n(1)) * (n(3) * c * d - c + n(4) * d) +
                                b * (d + n(1)) * (c * d + n(2) * c - d) - (c + n(1)) * (c * d - c + n(2) * d);
    const Multivariate::Factors found = (n(-2) * first * second).factors();
    REQUIRE(found.powers.size() == 2);
    CHECK((first * second).exact_quotient(found.powers[0].first * found.powers[1].first).degree() == 0);
    CHECK((found.powers[0].first == first || found.powers[1].first == first));
  } while (std::next_permutation(order.begin(), order.end()));
}

TEST_CASE("factoring that would take exponential time is priced so") {
  const detail::Ring ring(2);
  const auto crossing = [&](int degree) {
    const Multivariate x = Multivariate::variable(ring, 0);
    const Multivariate y = Multivariate::variable(ring, 1);
    std::array<Multivariate, 2> parts{Multivariate(ring, 1), Multivariate(ring, 1)};
    for (int k = 0; k < degree; ++k)
      parts = {parts[0] * (x - Multivariate(ring, k + 1)), parts[1] * (y - Multivariate(ring, k))};
    return x * y + parts[0] + parts[1];
  };
  CHECK(crossing(4).factoring_work() < 1e5);
  CHECK(std::isinf(crossing(16).factoring_work()));
}

TEST_CASE("a sparse product of high degrees is too hard to factor, but not one that is irreducible or a power") {
  const Ring ring(2);
  const auto power = [&](const Multivariate& base, int n) {
    Multivariate total(ring, 1);
    for (; n > 0; --n) total = total * base;
    return total;
  };
  const Multivariate x = Multivariate::variable(ring, 0);
  const Multivariate y = Multivariate::variable(ring, 1);
  const Multivariate product = (power(x, 23) + power(y, 5)) * (power(x, 17) - power(y, 31));
  CHECK(std::isinf(product.factoring_work()));
  CHECK((product + x + y).factoring_work() < 1e5);
  CHECK(power(x + y, 30).factoring_work() < 1e5);
}

TEST_CASE("a ball refuses a precision that would exhaust the memory") {
  CHECK_THROWS_AS(Ball::pi(std::numeric_limits<int>::max()), LimitError);
}
