#include "test.hpp"

#include <sstream>

#include "ksmt/model/builder.hpp"

namespace {

using namespace ksmt;
using namespace ksmt::literals;

struct Candidate {
  Context ctx;
  detail::Budget budget;
  detail::ModelBuilder builder{ctx, budget};
  Term x = ctx.real("x");
  Term y = ctx.real("y");

  std::optional<Model> verify(const std::vector<Formula>& assertions = {}) { return builder.verify(assertions); }
  Term number(const Rational& q) { return ctx.constant(q); }
};

std::string printed(const Value& value) { return (std::ostringstream() << value).str(); }

}  // namespace

TEST_CASE_METHOD(Candidate, "a rational model is checked without growing the context") {
  const Formula on = ctx.boolean("on");
  const Term mixed = ite(on, x * x / y, abs(x)) + floor(x) + pow(y, x * 2);
  const std::vector<Formula> assertions{on && x * x + y > 1, !ctx.boolean("unset")};
  const Term unset = ctx.real("unset real");
  builder.set(x, 1.5_q);
  builder.set(y, -3);
  builder.set(on, true);
  CHECK_FALSE(builder.verify(assertions));
  CHECK_FALSE(builder.undecided());
  builder.set(y, 3);
  const std::size_t size = ctx.size();
  const Model model = builder.verify(assertions).value();
  CHECK(model[mixed].rational() == 28.75_q);
  CHECK(model[unset].rational() == 0);
  CHECK(model.within_domains());
  CHECK(ctx.size() == size);
  CHECK(printed(model[-x]) == "(- (/ 3 2))");
  Context other;
  CHECK_THROWS_AS(model[other.real("x")], Error);
}

TEST_CASE_METHOD(Candidate, "a closed form is enclosed to any precision") {
  builder.set(x, 2);
  const Value root = verify().value()[sqrt(x)];
  const Interval range = root.enclosure(20'000);
  CHECK((range * range).contains(2));
  CHECK(range.width() <= pow(2_q, -20'000));
  CHECK_FALSE(root.rational());
  CHECK(root.to_double() == Approx(1.4142135623730951).epsilon(1e-15));
  CHECK(same(root.term().value(), sqrt(number(2))));
  CHECK(printed(root) == "(sqrt 2)");
  CHECK_THROWS_AS(root.enclosure(-1), LimitError);
}

TEST_CASE_METHOD(Candidate, "exact zeros are recognised, and near misses are not") {
  builder.set(x, 2);
  builder.set(y, 3);
  const Model model = verify().value();
  const Term pi = ctx.pi();
  const std::vector<Term> zeros{sqrt(x) * sqrt(y) - sqrt(x * y),
                                sqrt(x) + sqrt(y) - sqrt(5 + 2 * sqrt(x * y)),
                                pow(sin(x), 2) + pow(cos(x), 2) - 1,
                                exp(log(y)) - y,
                                exp(x) * exp(y) - exp(x + y),
                                tan(x) * cos(x) - sin(x),
                                log(x) + log(y) - log(x * y),
                                log(sqrt(x) * exp(y) / 9) - log(x) / 2 - y + 2 * log(y),
                                pow(4, log(y, 2)) - 9,
                                exp(log(y) / 2 + x) - sqrt(y) * exp(x),
                                asin(1 / sqrt(x)) - atan(x - 1),
                                acos(1 - x) - pi,
                                atan2(-sqrt(y), x - y) + 2 * pi / 3,
                                1 / (1 + exp(x)) + 1 / (1 + exp(-x)) - 1,
                                4 * cos(pi / 5) - 1 - sqrt(x + y),
                                exp(sqrt(x) * sqrt(x)) - exp(x),
                                (pow(x, 1_q / 3) * pow(2 * x, 1_q / 3) - x) * pi,
                                sqrt(sqrt(x) * sqrt(x) - x),
                                floor(sqrt(y) * sqrt(y)) - y};
  for (const Term zero : zeros) {
    CAPTURE(zero);
    CHECK(model[zero == 0]);
    CHECK(model[zero < pow(10_q, -300)]);
    CHECK(model[zero + 1].rational() == 1);
  }
  CHECK(model[atan(1 + pow(x, -200)) > pi / 4]);
  CHECK(model[sqrt(x * pow(10_q, 80) + 1) > sqrt(x) * pow(10_q, 40)]);
}

TEST_CASE_METHOD(Candidate, "what the precision cap cannot separate is undecided") {
  builder.set(x, 1);
  const Formula machin = 4 * atan(x / 5) - atan(x / 239) == ctx.pi() / 4;
  CHECK_FALSE(verify({machin}));
  CHECK(builder.undecided());
  CHECK_FALSE(verify({machin, x < 0}));
  CHECK_FALSE(builder.undecided());
  const Model model = verify({machin || x > 0}).value();
  CHECK_FALSE(model.decide(machin));
  CHECK_THROWS_AS(model[machin], Undecided);
  CHECK_THROWS_AS(model[ite(machin, 1, 2)], Undecided);
}

TEST_CASE_METHOD(Candidate, "an unspecified value depends on the arguments alone") {
  builder.set(x, -1);
  builder.set(sqrt(x), -5);
  builder.set(1 / y, 7);
  builder.set(sqrt(number(2)) / y, 9);
  builder.set(log(-x), 4);
  const Model model = verify({sqrt(x) < 0}).value();
  CHECK_FALSE(model.within_domains());
  CHECK(model[sqrt(y - 1)].rational() == -5);
  CHECK(model[pow(x, y + 0.5_q)].rational() == -5);
  CHECK(model[pow(y, 3 * x)].rational() == 7);
  CHECK(model[(2 / sqrt(1 - x)) / y].rational() == 9);
  CHECK(model[2 / y].rational() == 0);
  CHECK(model[log(-x)].rational() == 0);
  CHECK(model[tan(ctx.pi() / 2)].rational() == 0);
}

TEST_CASE_METHOD(Candidate, "one function cannot have two values at one point") {
  builder.set(x / y, 1);
  builder.set(2 * x / y, 2);
  CHECK_FALSE(verify({x / y == 1, 2 * x / y == 2}));
}

TEST_CASE_METHOD(Candidate, "only the branch taken must be defined") {
  CHECK(verify({ite(y == 0, 1, x / y) > 0}).value().within_domains());
}

TEST_CASE_METHOD(Candidate, "towers and deep terms are evaluated") {
  builder.set(x, 50);
  builder.set(y, 1.5_q);
  const Model model = verify({exp(exp(exp(x))) > 1}).value();
  CHECK(std::isinf(model[exp(exp(exp(x)))].to_double()));
  Term count = x;
  Term squares = y;
  for (int i = 0; i < 100'000; ++i) count = count + y;
  for (int i = 0; i < 60; ++i) squares = squares * squares;
  CHECK(model[count].rational() == 150'050);
  CHECK(model[squares > count]);
}

TEST_CASE_METHOD(Candidate, "delta relaxes non-linear atoms only") {
  builder.set(x, 1.414_q);
  const auto within = [&](Formula f, const Rational& delta, bool wish) {
    return builder.verify_within({&f, 1}, delta, [&](Formula) { return wish; });
  };
  CHECK_FALSE(within(x * x == 2, 0.0006_q, true));
  CHECK_FALSE(within(x == 1.4141_q, 1, true));
  CHECK_FALSE(within(x * x == 2, 0.001_q, false));
  CHECK(within(x * x == 2, 0.000604_q, true).value()[x * x == 2]);
}

TEST_CASE_METHOD(Candidate, "a vouched equation must agree with the enclosures") {
  builder.set(x, 1);
  const Formula wrong = sin(x) == 0.8414709848078965_q;
  builder.vouch(wrong, true);
  CHECK_FALSE(verify({wrong}));
}

TEST_CASE_METHOD(Candidate, "a witness vouches for nothing outside the case that it was found in") {
  builder.set(x, 1);
  const Formula condition = y / 0 == 1;
  const Formula machin = 4 * atan(x / 5) - atan(x / 239) == ctx.pi() / 4 + ite(condition, 0, pow(10_q, -100));
  builder.vouch(machin, true);
  builder.require(condition, true);
  CHECK_FALSE(verify({machin}));
  builder.set(y / 0, 1);
  CHECK(verify({machin}));
}
