#include "test.hpp"

#include "ksmt/model/valuation.hpp"

namespace {

using namespace ksmt;

/// Closed terms over few small numbers, so that many of them coincide.
class ClosedTerms {
 public:
  ClosedTerms(Context& context, std::uint64_t seed) : context_(context), random_(seed) {}

  Term operator()(int depth) {
    if (depth == 0) {
      const Rational q(static_cast<long>(random_.below(9)) - 2, 1 + random_.below(3) / 2);
      return random_.below(6) == 0 ? q * context_.pi() / 3 : context_.constant(q);
    }
    const Term a = (*this)(depth - 1);
    const Term b = (*this)(static_cast<int>(random_.below(static_cast<std::uint64_t>(depth))));
    const std::array choices{a + b,
                             a - b,
                             a * b,
                             a * a,
                             a / b,
                             sqrt(a),
                             sqrt(a),
                             exp(a),
                             log(a),
                             log(a),
                             sin(a),
                             cos(a),
                             tan(a),
                             atan(a),
                             asin(a),
                             acos(a),
                             tanh(a),
                             atan2(a, b),
                             abs(a),
                             min(a, b),
                             floor(a),
                             sinh(a),
                             a + b,
                             a * b,
                             log(a, 4),
                             pow(2, detail::is_constant(a) ? log(a, 2) : a),
                             pow(a, Rational(1, 3))};
    return choices.at(random_.below(choices.size()));
  }

 private:
  Context& context_;
  detail::Random random_;
};

}  // namespace

TEST_CASE("exact values, their normal forms and their zeros agree with plain interval evaluation") {
  int zeros = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    Context context;
    detail::Budget budget;
    const Term term = ClosedTerms(context, seed)(2 + static_cast<int>(seed % 3));
    CAPTURE(seed, term);
    const Interval expected = detail::Evaluator(200)(term);
    const auto reals = std::make_shared<detail::Reals>(budget);
    detail::Valuation valuation(reals, 512);
    const std::optional<detail::Real> value = valuation(term);
    if (!value || !expected.bounded()) continue;
    const Term exact = reals->term(*value);
    REQUIRE_FALSE(intersect(reals->enclose(exact, 200), expected).empty());
    REQUIRE_FALSE(intersect(reals->range(exact).to_interval(), expected).empty());
    const Term normal = detail::Normaliser(reals->context(), budget, {true, true}).normal(exact);
    REQUIRE_FALSE(intersect(detail::Evaluator(200)(normal), expected).empty());
    if (value->is_rational() || !reals->is_zero(exact)) continue;
    REQUIRE(expected.contains(0));
    ++zeros;
  }
  CHECK(zeros > 0);
}
