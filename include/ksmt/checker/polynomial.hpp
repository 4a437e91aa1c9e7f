// Sums of products of atoms to rational powers, and the algebra that the meaning of the atoms allows.
#pragma once

#include "ksmt/checker/terms.hpp"

namespace ksmt::detail::checker {

/// Numbers of atoms in increasing order, each with an exponent other than zero.
using Monomial = std::vector<std::pair<std::size_t, Number>>;

/// No coefficient is zero.
using Polynomial = std::map<Monomial, Number>;

inline Polynomial constant(const Number& q) { return q == 0 ? Polynomial() : Polynomial{{{}, q}}; }
inline bool is_constant(const Polynomial& p) { return p.empty() || (p.size() == 1 && p.begin()->first.empty()); }
inline Number constant_of(const Polynomial& p) { return p.empty() ? Number(0) : p.begin()->second; }

inline std::size_t bytes_of(const Polynomial& p) {
  std::size_t bytes = 100;
  for (const auto& [monomial, coefficient] : p) {
    bytes += 176 + bits_of(coefficient) / 8;
    for (const auto& factor : monomial) bytes += 104 + bits_of(factor.second) / 8;
  }
  return bytes;
}

/// What a polynomial is a polynomial in. Each stands for a complex number.
struct Atom {
  enum class Type : std::uint8_t {
    i,            ///< the imaginary unit
    base,         ///< its one argument. With a fractional exponent that is not negative, with a negative one not zero
    exponential,  ///< exp of its argument, which is one monomial m. With the exponent c, it is exp(c m)
    opaque,       ///< a variable, or an operation on the arguments. Its exponents are as those of a base
  };

  Type type;
  std::vector<Polynomial> arguments{};
  Op op = Op::variable;
  Term term = nullptr;  ///< tells variables, conditions and given functions apart
  bool is_real = true;
  bool is_positive = false;  ///< known to be
  bool is_whole = false;
};

class Algebra {
 public:
  explicit Algebra(Meter& meter) : meter_(meter) {
    atoms_.push_back({.type = Atom::Type::i, .is_real = false});
    pi_ = atom({.type = Atom::Type::opaque, .op = Op::pi, .is_positive = true});
    half_turn_ = exponential_atom(multiply(i(), pi_).begin()->first);
  }

  const Atom& operator[](std::size_t k) const { return atoms_[k]; }
  static Polynomial i() { return {{{{0, 1}}, 1}}; }
  [[nodiscard]] const Polynomial& pi() const { return pi_; }
  [[nodiscard]] std::size_t bytes() const { return holding_.bytes(); }

  /// Pays for a copy that lasts as long as the algebra does.
  Polynomial keep(Polynomial p) {
    meter_.spend(bytes_of(p) / 128);
    holding_.add(bytes_of(p));
    return p;
  }

  /// Equal arguments give the same atom, also where only clearing denominators shows them to be equal.
  Polynomial atom(Atom wanted) { return {{{{number_of(std::move(wanted)), 1}}, 1}}; }

  void add(Polynomial& total, const Polynomial& p, const Number& factor = 1) {
    for (const auto& [monomial, coefficient] : p) add(total, monomial, factor * coefficient);
  }

  Polynomial sum(Polynomial a, const Polynomial& b, const Number& factor = 1) {
    add(a, b, factor);
    return a;
  }

  Polynomial scaled(const Polynomial& p, const Number& factor) { return sum({}, p, factor); }

  Polynomial multiply(const Polynomial& a, const Polynomial& b) {
    if (is_constant(a) || is_constant(b)) return is_constant(a) ? scaled(b, constant_of(a)) : scaled(a, constant_of(b));
    Polynomial total;
    for (const auto& [left, p] : a)
      for (const auto& [right, q] : b) add_reduced(total, merged(left, right), p * q);
    return total;
  }

  /// The caller knows that p is not negative if the exponent is a fraction, and not zero if it is negative.
  Polynomial power(const Polynomial& p, const Number& exponent) {
    require(abs(exponent) <= Store::largest_exponent, "an exponent is too large");
    if (exponent == 0 || p.empty()) return constant(exponent == 0 ? 1 : 0);
    const bool whole = is_integer(exponent);
    if (whole && exponent > 0 && p.size() > 1) return natural_power(p, exponent.get_num().get_ui());
    Monomial factors;
    Number coefficient = 1;
    if (whole && p.size() == 1) {
      factors = p.begin()->first;
      coefficient = raised(p.begin()->second, exponent.get_num().get_si());
    } else if (whole) {
      const Number scale = p.begin()->second;
      factors = {{number_of({Atom::Type::base, {scaled(p, 1 / scale)}}), 1}};
      coefficient = raised(scale, exponent.get_num().get_si());
    } else {
      factors = positive_factors(p);
    }
    for (auto& factor : factors) factor.second *= exponent;
    Polynomial total;
    add_reduced(total, std::move(factors), coefficient);
    return total;
  }

  /// A polynomial that is not negative as a product of atoms that are not: small primes, and what is left.
  Monomial positive_factors(const Polynomial& p) {
    const auto& [monomial, coefficient] = *p.begin();
    const Number scale = abs(coefficient);
    const auto is_positive = [&](const auto& factor) { return atoms_[factor.first].is_positive; };
    const bool splits = p.size() == 1 && coefficient > 0 &&
                        (all_of(monomial, is_positive) ||
                         (monomial.size() == 1 && monomial[0].second == 1 && atoms_[monomial[0].first].is_real));
    Monomial factors = splits ? monomial : Monomial{{number_of({Atom::Type::base, {scaled(p, 1 / scale)}}), 1}};
    for (const int side : {1, -1}) {
      mpz_class rest = side > 0 ? scale.get_num() : scale.get_den();
      for (long prime = 2; rest > 1; ++prime) {
        mpz_class divisor = prime < 1000 ? prime : rest;
        const auto count = static_cast<long>(mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), divisor.get_mpz_t()));
        meter_.spend(1 + mpz_size(rest.get_mpz_t()) / 4);
        if (count == 0) continue;
        const long squared = mpz_perfect_square_p(divisor.get_mpz_t()) != 0 ? 2 : 1;
        if (squared == 2) divisor = sqrt(divisor);
        factors = merged(factors,
                         {{number_of({.type = Atom::Type::base, .arguments = {constant(divisor)}, .is_positive = true}),
                           side * squared * count}});
      }
    }
    return factors;
  }

  /// exp(c m), for a monomial m. If m is i pi times a whole number, only c modulo 2 matters.
  Polynomial exponential(const Monomial& m, const Number& c) {
    const auto is_whole = [&](const auto& factor) {
      return atoms_[factor.first].is_whole && is_integer(factor.second) && factor.second > 0;
    };
    if (m.size() > 2 && Monomial(m.begin(), m.begin() + 2) == Monomial{{0, 1}, {1, 1}} &&
        std::all_of(m.begin() + 2, m.end(), is_whole)) {
      const Number rest = c - 2 * floor_of(c / 2);
      return rest == 0 ? constant(1) : Polynomial{{{{exponential_atom(m), rest}}, 1}};
    }
    Polynomial total;
    add_reduced(total, {{exponential_atom(m), c}}, 1);
    return total;
  }

  /// Multiplies all by the newest base that has a negative exponent, until none has. None of those bases is zero.
  void clear_denominators(std::vector<Polynomial>& all) {
    for (auto worst = newest_denominator(all); worst.second != 0; worst = newest_denominator(all)) {
      for (Polynomial& p : all) {
        Polynomial cleared;
        for (const auto& [monomial, coefficient] : p) add_reduced(cleared, merged(monomial, {worst}), coefficient);
        p = std::move(cleared);
      }
    }
  }

  /// True only if it is. False proves nothing.
  bool is_zero(Polynomial p) {
    std::vector<Polynomial> all{std::move(p)};
    clear_denominators(all);
    return all[0].empty();
  }

 private:
  void add(Polynomial& total, const Monomial& monomial, const Number& coefficient) {
    constexpr std::size_t most_factors = 1'000'000;  // roughly, of one polynomial
    require(total.size() * (1 + monomial.size()) <= most_factors, "a normal form is too large");
    const auto entry = total.try_emplace(monomial).first;
    meter_.spend(3 + 3 * cost_of(coefficient) + cost_of(entry->second));
    for (const auto& factor : monomial) meter_.spend(3 + 4 * cost_of(factor.second));
    if ((entry->second += coefficient) == 0) total.erase(entry);
  }

  static Monomial merged(const Monomial& a, const Monomial& b) {
    Monomial both;
    auto next = b.begin();
    for (const auto& factor : a) {
      for (; next != b.end() && next->first < factor.first; ++next) both.push_back(*next);
      both.push_back(factor);
      if (next != b.end() && next->first == factor.first && (both.back().second += (next++)->second) == 0)
        both.pop_back();
    }
    both.insert(both.end(), next, b.end());
    return both;
  }

  Polynomial natural_power(const Polynomial& p, unsigned long n) {
    Polynomial total = n == 0 ? constant(1) : p;
    for (; n > 1; --n) total = multiply(total, p);
    return total;
  }

  /// Takes out i^2, the whole powers of bases, and the multiples of pi/12 in exp(i pi c).
  void add_reduced(Polynomial& total, Monomial m, const Number& coefficient) {
    require(depth_ < 200, "a term is nested too deeply");
    const auto leave = [](int* depth) { --*depth; };
    const std::unique_ptr<int, decltype(leave)> nesting(&++depth_, leave);
    for (auto factor = m.begin(); factor != m.end(); ++factor) {
      const auto& [k, exponent] = *factor;
      const Atom::Type type = atoms_[k].type;
      if (type == Atom::Type::opaque || (type == Atom::Type::exponential && k != half_turn_)) continue;
      const Number unit = type == Atom::Type::i ? Number(2) : type == Atom::Type::base ? Number(1) : Number(1, 12);
      const Number count = floor_of(exponent / unit);
      if (count == 0 || (count < 0 && type == Atom::Type::base && !is_constant(atoms_[k].arguments[0]))) continue;
      const Number period = type == Atom::Type::i ? 2 : 24;
      const unsigned long turns = Number(count - period * floor_of(count / period)).get_num().get_ui();
      const Polynomial taken = type == Atom::Type::base ? power(Polynomial(atoms_[k].arguments[0]), count)
                               : type == Atom::Type::i  ? constant(turns == 0 ? 1 : -1)
                                                        : twelfths(turns);
      if ((factor->second -= count * unit) == 0) m.erase(factor);
      for (const auto& [other, q] : taken) add_reduced(total, merged(m, other), coefficient * q);
      return;
    }
    add(total, m, coefficient);
  }

  /// exp(i pi n/12), from exp(i pi/12) = ((sqrt 6 + sqrt 2) + i (sqrt 6 - sqrt 2)) / 4.
  Polynomial twelfths(unsigned long n) {
    const Polynomial two = power(constant(2), Number(1, 2));
    const Polynomial six = power(constant(6), Number(1, 2));
    const Polynomial first = scaled(sum(sum(six, two), multiply(i(), sum(six, two, -1))), Number(1, 4));
    return multiply(natural_power(i(), n / 6), natural_power(first, n % 6));
  }

  std::size_t exponential_atom(const Monomial& m) {
    const bool is_real = all_of(m, [&](const auto& factor) { return atoms_[factor.first].is_real; });
    return number_of(
        {.type = Atom::Type::exponential, .arguments = {{{m, 1}}}, .is_real = is_real, .is_positive = is_real});
  }

  /// With the whole power that clears it, which is 0 if there is none.
  [[nodiscard]] std::pair<std::size_t, Number> newest_denominator(const std::vector<Polynomial>& all) const {
    std::pair<std::size_t, Number> worst{0, 0};
    for (const Polynomial& p : all) {
      for (const auto& [monomial, coefficient] : p) {
        for (const auto& [k, exponent] : monomial)
          if (exponent < 0 && atoms_[k].type == Atom::Type::base) worst = std::max(worst, {k, -floor_of(exponent)});
      }
    }
    return worst;
  }

  std::size_t number_of(Atom wanted) {
    if (wanted.type == Atom::Type::base) {
      for (const auto& [monomial, coefficient] : wanted.arguments[0])
        for (const auto& factor : monomial) wanted.is_real = wanted.is_real && atoms_[factor.first].is_real;
    }
    Family& family = families_[{wanted.type, wanted.op, wanted.term}];
    if (const auto found = family.members.find(wanted.arguments); found != family.members.end()) return found->second;
    const bool is_quotient = newest_denominator(wanted.arguments).second != 0;
    const auto is_equal = [&](const Polynomial& a, const Polynomial& b) { return is_zero(sum(a, b, -1)); };
    if (wanted.type != Atom::Type::exponential && family.members.size() <= most_compared &&
        (is_quotient || family.has_quotients)) {
      for (const auto& [arguments, k] : family.members) {
        if (is_small(arguments) && is_small(wanted.arguments) &&
            std::equal(arguments.begin(), arguments.end(), wanted.arguments.begin(), wanted.arguments.end(), is_equal))
          return k;
      }
    }
    family.has_quotients = family.has_quotients || is_quotient;
    for (Polynomial& p : wanted.arguments) p = keep(keep(std::move(p)));  // in the atom, and as its key
    family.members.emplace(wanted.arguments, atoms_.size());
    atoms_.push_back(std::move(wanted));
    return atoms_.size() - 1;
  }

  static bool is_small(const std::vector<Polynomial>& arguments) {
    return all_of(arguments, [](const Polynomial& p) { return p.size() <= most_compared; });
  }

  static constexpr std::size_t most_compared = 12;

  /// The atoms that differ only in their arguments.
  struct Family {
    std::map<std::vector<Polynomial>, std::size_t> members;
    bool has_quotients = false;
  };

  Meter& meter_;
  Holding holding_{meter_};
  std::deque<Atom> atoms_;
  std::map<std::tuple<Atom::Type, Op, Term>, Family> families_;
  Polynomial pi_;
  std::size_t half_turn_ = 0;  // exp(i pi)
  int depth_ = 0;              // of the rewrites in progress, which call each other
};

}  // namespace ksmt::detail::checker
