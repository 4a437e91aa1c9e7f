// Where agreement to many digits, or an exact value, must decide.
#include "test.hpp"

#include "host.hpp"

namespace {

using namespace ksmt;
using fixtures::Host;

TEST_CASE_METHOD(Host, "A tiny gap behind a condition on unspecified values is not taken for zero") {
  const Rational gap = pow(10_q, -GENERATE(20, 100, 300));
  const Term over_zero = y / 0;
  solver.add(z / 0 == 2 && pow(z, 3) == pow(37_q / 11, 3) && y == 37_q / 11 && x * x == 2);
  CHECK(solver.check(x * x == ite(over_zero == 1, 2, 2 + gap)) == Result::unsat);
  CHECK(solver.check(x * x == ite(over_zero == 2, 2, 2 + gap)) == Result::sat);
}

TEST_CASE_METHOD(Host, "Unspecified values agree at irrational arguments that only happen to be equal") {
  solver.add(x / 0 == 1 && z / 0 == 2 && x * x == 2 && z * z == 2);
  CHECK(solver.check({x > 0, z > 0}) == Result::unsat);
  REQUIRE(solver.check() == Result::sat);
  CHECK(solver.model()[x == -z]);
}

TEST_CASE_METHOD(Host, "A product that is multiplied out has the sign of its factors") {
  const Term w = ctx.real("w");
  const Term p = x * y * z * w + pow(x, 3) * z - pow(y, 3) * w + z * z - 1;
  const Term q = x * x * y * pow(w, 3) - pow(z, 3) * y * y + x * z * w * w + y - 2;
  solver.add(p > 0 && p * q < 0);
  CHECK(solver.check(q > 0) == Result::unsat);
  CHECK(solver.check(q < 0) == Result::sat);
}

TEST_CASE_METHOD(Host, "atan2 keeps to its quadrant") {
  const Term angle = atan2(y, x);
  for (const Formula never : {atan2(y, -3) == 0, abs(atan2(y, -1)) < 1.5707_q, y < 0 && angle >= 0, y > 0 && angle <= 0,
                              x < 0 && y == 0 && angle != ctx.pi(), x == 0 && y > 0 && 2 * angle != ctx.pi()}) {
    INFO(never);
    CHECK(solver.check(never) == Result::unsat);
  }
  for (const Formula somewhere : {atan2(y, -3) == ctx.pi(), atan2(y, -3) == -3, x < 0 && angle == 1.5708_q}) {
    INFO(somewhere);
    CHECK(solver.check(somewhere) == Result::sat);
  }
}

TEST_CASE_METHOD(Host, "Circular functions have their exact values at the usual angles") {
  const auto root = [&](int n) { return sqrt(ctx.constant(n)); };
  const std::array<Term, 7> first_sines{root(0), Term(), root(1) / 2, root(2) / 2, root(3) / 2, Term(), root(1)};
  const auto sine = [&](int twelfths) {
    const int k = (twelfths + 48) % 24;
    const Term size = first_sines.at(static_cast<std::size_t>(std::min(k % 12, 12 - k % 12)));
    return k < 12 ? size : -size;
  };
  for (int k = -24; k <= 24; ++k) {
    if (k % 2 != 0 && k % 3 != 0) continue;
    const Term angle = k * ctx.pi() / 12;
    const Term s = sine(k);
    const Term c = sine(k + 6);
    std::vector<Formula> claims{sin(angle) == s, cos(angle) == c};
    if ((k + 6) % 12 != 0) claims.push_back(tan(angle) == s / c && implies(x == angle, tan(x) * c == s));
    if (std::abs(k) < 6) claims.push_back(asin(s) == angle && atan(s / c) == angle);
    if (k >= 0 && k <= 12) claims.push_back(acos(c) == angle);
    if (k > -12 && k <= 12) claims.push_back(atan2(5 * s, 5 * c) == angle);
    INFO(k);
    CHECK(solver.check(!ctx.all_of(claims)) == Result::unsat);
  }
  CHECK(solver.check(tan(ctx.pi() / 2) != tan(3 * ctx.pi() / 2)) == Result::sat);
}

}  // namespace
