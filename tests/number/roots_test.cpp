#include "test.hpp"

#include "ksmt/number/roots.hpp"

namespace {

using namespace ksmt;
using Coefficients = std::vector<Rational>;
using detail::RealRoot;

Coefficients times(const Coefficients& a, const Coefficients& b) {
  Coefficients c(a.size() + b.size() - 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t k = 0; k < b.size(); ++k) c[i + k] += a[i] * b[k];
  }
  return c;
}

std::vector<RealRoot> roots_of(const Coefficients& p) {
  detail::Budget budget;
  return detail::real_roots(detail::Univariate(p), budget);
}

}  // namespace

TEST_CASE("real roots come in order, with their multiplicities") {
  const Coefficients double_root = times({Rational(-7, 5), 1}, {Rational(-7, 5), 1});
  std::vector<RealRoot> roots = roots_of(times(times({-2, 0, 1}, double_root), {0, 1, 0, 1}));
  REQUIRE(roots.size() == 4);
  CHECK(roots[0].interval().is_below(0));
  CHECK(roots[1].interval() == Interval::point(0));
  CHECK(roots[2].interval() == Interval::point(Rational(7, 5)));
  CHECK(roots[2].multiplicity() == 2);
  CHECK(roots[3].minimal_polynomial().coefficients() == Coefficients{-2, 0, 1});
  const Interval root = roots[3].refine(5000);
  CHECK((root * root).contains(2));
  CHECK(root.width() < pow(Rational(2), -5000));
}

TEST_CASE("constants and definite polynomials have no real roots") {
  for (const Coefficients& p : {Coefficients{}, Coefficients{0, 0}, Coefficients{3}, Coefficients{1, 1, 1}}) {
    CHECK(roots_of(p).empty());
  }
}

TEST_CASE("the close roots of Mignotte's polynomial are told apart") {
  Coefficients p{-2, 4000, -2'000'000};  // x^20 - 2 (1000 x - 1)^2
  p.resize(20);
  p.emplace_back(1);
  std::vector<RealRoot> roots = roots_of(p);
  REQUIRE(roots.size() == 4);
  CHECK(roots[1].refine(200).is_below(Rational(1, 1000)));
  CHECK(roots[2].refine(200).is_above(Rational(1, 1000)));
  CHECK((roots[2].interval() - roots[1].interval()).is_below(pow(Rational(10), -32)));
}
