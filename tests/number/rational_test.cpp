#include "test.hpp"

using namespace ksmt;

namespace {

using BoostInteger = boost::multiprecision::mpz_int;

/// Fractions whose parts lie on both sides of each border of a machine word.
std::vector<Rational::Boost> fractions_at_word_borders() {
  std::vector<BoostInteger> parts{1, 2, 3, 6, 3037000499, 3037000500};
  for (const unsigned bits : {32U, 62U, 63U, 64U}) {
    for (const int offset : {-1, 0, 1}) parts.emplace_back((BoostInteger(1) << bits) + offset);
  }
  std::vector<Rational::Boost> fractions{0};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    for (std::size_t k = 0; k < parts.size(); ++k) {
      if (k != 0 && i != 0 && (i + k) % 4 != 0) continue;
      fractions.emplace_back(parts[i], parts[k]);
      fractions.emplace_back(-fractions.back());
    }
  }
  return fractions;
}

/// The same value, and so the same form and hash.
bool is_canonical(const Rational& q, const Rational::Boost& expected) {
  return q.to_boost() == expected && q == Rational(expected) && q.hash() == Rational(expected).hash();
}

}  // namespace

TEST_CASE("rational arithmetic agrees with Boost at the borders of machine words") {
  const std::vector<Rational::Boost> fractions = fractions_at_word_borders();
  for (const Rational::Boost& a : fractions) {
    for (const Rational::Boost& b : fractions) {
      const Rational p(a);
      const Rational q(b);
      const bool agrees = is_canonical(p + q, a + b) && is_canonical(p - q, a - b) && is_canonical(p * q, a * b) &&
                          (b == 0 || is_canonical(p / q, a / b)) && (p < q) == (a < b) && (p == q) == (a == b);
      if (!agrees) FAIL(a << " and " << b);
    }
  }
  CHECK(fractions.size() > 100);
}

TEST_CASE("the parts, sign, floor and text of a rational agree with Boost") {
  for (const Rational::Boost& a : fractions_at_word_borders()) {
    const Rational q(a);
    CAPTURE(q);
    CHECK(q.to_string() == a.str());
    CHECK(q.sign() == a.sign());
    CHECK(is_canonical(-q, -a));
    CHECK(is_canonical(q.numerator(), numerator(a)));
    CHECK(is_canonical(q.denominator(), denominator(a)));
    CHECK(q.to_double() == Approx(a.convert_to<double>()).epsilon(1e-15));
    CHECK((floor(q).is_integer() && floor(q) <= q && q < floor(q) + 1));
    CHECK((ceil(q).is_integer() && ceil(q) >= q && q > ceil(q) - 1));
  }
}

TEST_CASE("a rational may be its own operand") {
  for (const Rational::Boost& a : fractions_at_word_borders()) {
    Rational q(a);
    const Rational& itself = q;
    CHECK(is_canonical(q += itself, 2 * a));
    CHECK(is_canonical(q *= itself, 4 * a * a));
    CHECK(is_canonical(q = itself, 4 * a * a));
    CHECK((q -= itself).is_zero());
  }
}

TEST_CASE("the extreme machine integers convert exactly") {
  const long least = std::numeric_limits<long>::min();
  CHECK(Rational(least).to_string() == "-9223372036854775808");
  CHECK((-Rational(least)).to_string() == "9223372036854775808");
  CHECK(Rational(least) / -1 == abs(Rational(least)));
  CHECK((Rational(least) + 1).to_long() == least + 1);
  CHECK(Rational(std::numeric_limits<unsigned long>::max()).to_string() == "18446744073709551615");
  CHECK(Rational(1, -2).to_string() == "-1/2");
}

TEST_CASE("what is no rational number throws") {
  CHECK_THROWS_AS(Rational(1, 0), Error);
  CHECK_THROWS_AS(pow(Rational(0), -1), Error);
  CHECK_THROWS_AS(exact(std::numeric_limits<double>::infinity()), Error);
  CHECK_THROWS_AS(exact(std::numeric_limits<double>::quiet_NaN()), Error);
  CHECK_THROWS_AS(pow(Rational(3), 1'000'000'000), LimitError);
  CHECK_THROWS_AS(pow(Rational(2), std::numeric_limits<unsigned long>::max()), LimitError);
}

TEST_CASE("numerals are read exactly") {
  CHECK(0.3_q == Rational(3, 10));
  CHECK(1'000.5_q == Rational(2001, 2));
  CHECK(rational("1.5e-3") == Rational(3, 2000));
  CHECK(rational("-.5") == Rational(-1, 2));
  CHECK(rational("2/4") == Rational(1, 2));
  CHECK(rational("010") == 10);
  CHECK(rational("0000000000000000000000010") == 10);
  CHECK(rational("1E+20") == pow(Rational(10), 20));
  CHECK(exact(0.1) == Rational(3602879701896397, 36028797018963968));
  for (const char* text : {"", ".", "-", "1e", "1,5", "1/0", "0x10", " 1", "1.2.3", "--1", "nan"}) {
    CHECK_THROWS_AS(rational(text), Error);
  }
  CHECK_THROWS_AS(rational("1e999999999999"), LimitError);
  CHECK_THROWS_AS(rational(std::string(limits::numeral_digits + 1, '7')), LimitError);
}

TEST_CASE("the integer helpers agree with plain rational arithmetic") {
  const Rational big = pow(Rational(2), 63);
  for (const Rational& a : {Rational(0), Rational(-6), big - 1, -big, 3 * big}) {
    for (const Rational& b : {Rational(4), Rational(-1), big}) {
      Rational total = a;
      detail::add_product(total, a, b);
      CHECK(total == a + a * b);
      total = a * b;
      detail::divide_exactly(total, b);
      CHECK(total == a);
    }
  }
  CHECK(detail::gcd(3 * big, -6) == 6);
  CHECK(detail::common_measure(Rational(3, 4), Rational(-9, 10)) == Rational(3, 20));
}
