// The paper's definition of a linearisation: its clauses hold wherever the unit does, and the conflict falsifies one.
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <set>

#include "ksmt/solver/defaults.hpp"
#include "ksmt/support/random.hpp"
#include "test.hpp"

using namespace ksmt;
using namespace ksmt::literals;

namespace {

using Float = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<90>, boost::multiprecision::et_off>;
using Point = std::array<Rational, 2>;

Float to_float(const Rational& q) { return Float(q.numerator().to_string()) / Float(q.denominator().to_string()); }

/// Rounds to 280 bits.
Rational to_rational(const Float& value) {
  int exponent = 0;
  Float rest = frexp(value, &exponent);
  Rational total;
  for (int i = 0; i < 7; ++i) {
    rest = ldexp(rest, 40);
    const auto digit = static_cast<long>(rest);
    total = total * detail::power_of_two(40) + digit;
    rest -= digit;
  }
  return total * detail::power_of_two(exponent - 280);
}

/// A function twice: as a term, and in Boost's floats, where it is empty outside its domain.
struct Subject {
  Term (*term)(Term, Term);
  std::optional<Float> (*value)(const Float&, const Float&);
  long reach;  // the binary exponent of the largest arguments
};

#define SUBJECT(reach, domain, formula, reference)                          \
  Subject {                                                                 \
    [](Term x, [[maybe_unused]] Term y) { return formula; },                \
        [](const Float& x, [[maybe_unused]] const Float& y) {               \
          return (domain) ? std::optional<Float>(reference) : std::nullopt; \
        },                                                                  \
        reach                                                               \
  }

std::vector<Subject> subjects() {
  return {
      SUBJECT(60, true, x * y, x * y),
      SUBJECT(60, y != 0, x / y, x / y),
      SUBJECT(60, x != 0, 3 / x, 3 / x),
      SUBJECT(60, true, pow(x, 2), x * x),
      SUBJECT(60, true, pow(x, 3), x * x * x),
      SUBJECT(30, true, pow(x, 6), pow(x, 6)),
      SUBJECT(60, x >= 0, sqrt(x), sqrt(x)),
      SUBJECT(60, x >= 0, pow(x, 1_q / 3), pow(x, Float(1) / 3)),
      SUBJECT(30, x >= 0, pow(x, 5_q / 2), x * x * sqrt(x)),
      SUBJECT(30, x > 0, pow(x, -3_q / 2), 1 / (x * sqrt(x))),
      SUBJECT(6, true, pow(2, x), pow(Float(2), x)),
      SUBJECT(3, x > 0 || (x == 0 ? y >= 0 : floor(y) == y), pow(x, y), y == 0 ? Float(1) : pow(x, y)),
      SUBJECT(7, true, exp(x), exp(x)),
      SUBJECT(60, x > 0, log(x), log(x)),
      SUBJECT(60, x > 0, log(x, 4), log(x) / log(Float(4))),
      SUBJECT(60, x > 0, log(x, 1_q / 2), -log(x) / log(Float(2))),
      SUBJECT(40, true, sin(x), sin(x)),
      SUBJECT(40, true, cos(x), cos(x)),
      SUBJECT(40, true, tan(x), sin(x) / cos(x)),
      SUBJECT(1, abs(x) <= 1, asin(x), asin(x)),
      SUBJECT(1, abs(x) <= 1, acos(x), acos(x)),
      SUBJECT(60, true, atan(x), atan(x)),
      SUBJECT(30, x != 0 || y != 0, atan2(x, y), atan2(x, y)),
      SUBJECT(7, true, sinh(x), sinh(x)),
      SUBJECT(7, true, cosh(x), cosh(x)),
      SUBJECT(5, true, tanh(x), tanh(x)),
      SUBJECT(30, true, asinh(x), (x < 0 ? -1 : 1) * log(abs(x) + sqrt(x * x + 1))),
      SUBJECT(60, x >= 1, acosh(x), log(x + sqrt(x * x - 1))),
      SUBJECT(1, abs(x) < 1, atanh(x), log((1 + x) / (1 - x)) / 2),
      SUBJECT(60, true, floor(x), floor(x)),
  };
}
#undef SUBJECT

class Draws {
 public:
  explicit Draws(std::uint64_t seed) : random_(seed) {}

  std::uint64_t below(std::uint64_t bound) { return random_.below(bound); }
  Rational size(long least, long most) {
    const long exponent = least + static_cast<long>(below(static_cast<std::uint64_t>(most - least + 1)));
    return Rational(below(2) == 0 ? 1 : -1) * Rational(32 + below(32), 64) * detail::power_of_two(exponent);
  }

  /// A border of a domain, a pole or a crest of a wave, perhaps moved a little; or a huge, tiny or plain number.
  Rational argument(long reach) {
    const Rational quarter = rational("1.5707963267948966192313216916");
    switch (below(6)) {
      case 0: return static_cast<long>(below(5)) - 2;
      case 1: return static_cast<long>(below(3)) - 1 + size(-50, -1);
      case 2: return (static_cast<long>(below(9)) - 4) * quarter + size(-70, -1);
      case 3: return size(-reach, reach);
      default: return size(-1, std::min(reach, 3L)) + Rational(1, 3);
    }
  }

 private:
  detail::Random random_;
};

/// A state whose trail violates the one unit of a function, at a drawn point.
class Conflict {
 public:
  Conflict(const Subject& subject, Draws& draws) : subject_(subject), draws_(draws) {
    const std::array<Term, 2> inputs{ctx_.real("x"), ctx_.real("y")};
    const Term t = subject.term(inputs[0], inputs[1]);
    std::optional<Rational> image;
    while (!image) image = value(point_ = {draws.argument(subject.reach), draws.argument(subject.reach)});
    for (std::size_t i = 0; i < 2; ++i) {
      state_.literal(inputs.at(i) <= 0);
      variables_.at(i) = state_.variable(inputs.at(i)).value();
      if (draws.below(2) == 0) state_.add(inputs.at(i) >= point_.at(i) - draws.below(2) * abs(draws.size(-8, 2)));
      if (draws.below(2) == 0) state_.add(inputs.at(i) < point_.at(i) + abs(draws.size(-8, 2)));
    }
    state_.literal(t <= 0);
    const Variable result = state_.variable(t).value();
    const Rational gap = draws.size(-30, 3) * (abs(*image) + 1);
    state_.assign(variables_[0], point_[0]);
    state_.assign(variables_[1], point_[1]);
    state_.assign(result, smallest_dyadic(detail::around(*image + gap, abs(gap) / 2)));
    violation_ = state_.judge(*state_.unit_of(result), Relation::equal).violation;
    REQUIRE(violation_);
  }

  /// Returns whether the scheme gave lemmas.
  bool test(const std::function<Lemmas(const Violation&)>& scheme) {
    const Lemmas lemmas = scheme(*violation_);
    INFO(violation_->unit().term() << " = " << violation_->value() << " at " << point_[0] << ", " << point_[1]);
    if (!lemmas.empty()) CHECK(state_.falsifies_one_of(lemmas));
    for (const Clause& lemma : lemmas) {
      for (int i = 0; i < 10; ++i) {
        const Point at{probe(lemma, 0), probe(lemma, 1)};
        if (!holds(lemma, at)) FAIL_CHECK(to_string(state_, lemma) << " fails at " << at[0] << ", " << at[1]);
      }
    }
    return !lemmas.empty();
  }

 private:
  [[nodiscard]] bool in_reach(const Point& at) const {
    return std::max(abs(at[0]), abs(at[1])) < detail::power_of_two(subject_.reach + 2);
  }

  [[nodiscard]] std::optional<Rational> value(const Point& at) const {
    const std::optional<Float> found = in_reach(at) ? subject_.value(to_float(at[0]), to_float(at[1])) : std::nullopt;
    return found ? std::optional(to_rational(*found)) : std::nullopt;
  }

  /// A value of an argument: at a border of the lemma, between that and the conflict, near that, or anywhere.
  Rational probe(const Clause& lemma, std::size_t i) {
    const Linear& guard = lemma[draws_.below(lemma.size())].expression;
    if (draws_.below(3) != 0 && guard.entries().size() == 1 && same(guard.entries()[0].variable, variables_.at(i))) {
      const Rational border = -guard.constant() / guard.entries()[0].coefficient;
      return border + draws_.below(2) * abs(draws_.size(-3, 0)) * (point_.at(i) - border);
    }
    return draws_.below(3) == 0 ? draws_.argument(subject_.reach)
                                : point_.at(i) + draws_.below(2) * draws_.size(-30, 1);
  }

  /// With the result anywhere within the reference's error. Outside the domain it may be anything.
  bool holds(const Clause& lemma, const Point& at) {
    if (!in_reach(at)) return true;
    const std::optional<Rational> image = value(at);
    const Rational result = image ? *image : draws_.size(-3, 80);
    const Rational error = (abs(result) + 1) * detail::power_of_two(-170);
    return std::any_of(lemma.begin(), lemma.end(), [&](const Constraint& c) {
      const Rational centre = c.expression.evaluate([&](Variable v) {
        return same(v, variables_[0]) ? at[0] : same(v, variables_[1]) ? at[1] : result;
      });
      const Rational slack = error * abs(c.expression.coefficient(violation_->unit().result()));
      return detail::decide(detail::around(centre, slack), c.relation) != false;
    });
  }

  const Subject& subject_;
  Draws& draws_;
  Context ctx_;
  State<> state_{ctx_};
  std::array<Variable, 2> variables_;
  Point point_;
  std::optional<Violation> violation_;
};

struct Scheme {
  std::string_view name;
  std::function<Lemmas(const Violation&)> lemmas;
  std::size_t functions;  // at least so many of the subjects get lemmas from it
};

}  // namespace

TEST_CASE("each scheme cuts off its conflict and no point of the function") {
  const std::vector<Subject> all = subjects();
  const std::vector<Scheme> schemes{
      {"Point", linearise::Point(), all.size()},
      {"HalfLine", linearise::HalfLine(), all.size()},
      {"Interval", linearise::Interval(), all.size()},
      {"TangentSpace", linearise::TangentSpace(), all.size() - 1},
      {"Convex", linearise::Convex(), 23},
      {"Piecewise", linearise::Piecewise(), 24},
      {"Power", linearise::Power(), 3},
      {"Product", linearise::Product(), 1},
      {"Quotient", linearise::Quotient(), 2},
      {"Local", linearise::Local(), all.size()},
  };
  const char* const wanted = std::getenv("KSMT_TEST_ROUNDS");  // NOLINT(concurrency-mt-unsafe): one thread
  const int rounds = wanted == nullptr ? 8 : std::stoi(wanted);
  std::vector<std::set<const Subject*>> served(schemes.size());
  Draws draws(1);
  for (const Subject& subject : all) {
    for (int round = 0; round < rounds; ++round) {
      Conflict conflict(subject, draws);
      for (std::size_t i = 0; i < schemes.size(); ++i) {
        INFO(schemes[i].name);
        if (conflict.test(schemes[i].lemmas)) served[i].insert(&subject);
      }
    }
  }
  for (std::size_t i = 0; i < schemes.size(); ++i) {
    INFO(schemes[i].name);
    CHECK(served[i].size() >= schemes[i].functions);
  }
}
