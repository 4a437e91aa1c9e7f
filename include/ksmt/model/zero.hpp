// Recognises closed terms that are exactly zero, which no enclosure can show.
#pragma once

#include "ksmt/algebra/normaliser.hpp"
#include "ksmt/model/unknown.hpp"

namespace ksmt::detail {

/// An algebraic number that is zero if it is less than 2^-bits in size.
struct Gap {
  Term term;
  long bits;
};

/// The separation bound of Burnikel, Funke, Mehlhorn, Schirra and Schmitt. A term is a quotient U/L of algebraic
/// integers whose conjugates are at most u and l in size, in a field of degree at most D. The product of the
/// conjugates of U is an integer, so unless it is zero, |U/L| >= 1 / (u^(D-1) l).
class SeparationBound {
 public:
  explicit SeparationBound(const Unknowns& unknowns) : unknowns_(unknowns) {}

  /// Empty if the term is not plainly algebraic, or the bound is beyond the precision cap.
  [[gnu::cold]] std::optional<long> operator()(Term root) {
    bool algebraic = true;
    const auto done = [&](Expression e) { return !algebraic || sizes_.contains(e) || note_wave(e); };
    post_order(root, done, [&](Expression e) {
      const std::optional<Size> size = algebraic ? size_of_node(e) : std::nullopt;
      algebraic = size && std::max({size->top, size->bottom, degree_}) < limits::precision;
      if (algebraic) sizes_.emplace(e, *size);
    });
    if (!algebraic) return std::nullopt;
    const double bits = (degree_ - 1) * sizes_.at(root).top + sizes_.at(root).bottom + 2;
    return bits < limits::precision ? std::optional(static_cast<long>(bits)) : std::nullopt;
  }

 private:
  /// Bounds on the binary logarithms of u and l: whole numbers, which doubles hold exactly.
  struct Size {
    double top;
    double bottom;
  };

  static double length(const Rational& integer) {
    return abs(integer) <= 1 ? 0 : static_cast<double>((abs(integer) - 1).bits() - 1);
  }

  /// Twice the sine or cosine of p/q pi is a sum of two roots of unity, of degree at most 2q.
  [[gnu::cold]] bool note_wave(Expression e) {
    if (builtin_of(e) != Builtin::sin && builtin_of(e) != Builtin::cos) return false;
    const Expression angle = e.child(0);
    if (angle.kind() != Kind::product || angle.size() != 2 || !is_constant(angle.child(0)) ||
        builtin_of(angle.child(1)) != Builtin::pi) {
      return false;
    }
    degree_ *= 2 * angle.child(0).value().denominator().to_double();
    sizes_.emplace(e, Size{1, 1});
    return true;
  }

  [[gnu::cold]] std::optional<Size> size_of_node(Expression e) {
    if (is_constant(e)) return Size{length(e.value().numerator()), length(e.value().denominator())};
    if (e.kind() == Kind::real) {
      const RealRoot* root = unknowns_.of(e).root();
      if (root == nullptr) return std::nullopt;
      // With leading coefficient a, the conjugates of a * root are integers, at most |a| + max |c| in size (Cauchy).
      double longest = 0;
      const Univariate& minimal = root->minimal_polynomial();
      for (const Rational& c : minimal.coefficients()) longest = std::max(longest, length(c));
      degree_ *= static_cast<double>(minimal.degree());
      return Size{longest + 1, length(minimal[minimal.degree()])};
    }
    if (e.kind() == Kind::sum || e.kind() == Kind::product) {
      Size total{0, 0};
      double excess = 0;
      for (const Expression child : e.children()) {
        const Size& part = sizes_.at(child);
        total = {total.top + part.top, total.bottom + part.bottom};
        excess = std::max(excess, part.top - part.bottom);
      }
      if (e.kind() == Kind::sum) total.top = total.bottom + excess + length(e.size());
      return total;
    }
    if (e.size() == 0) return std::nullopt;
    const Size& x = sizes_.at(e.child(0));
    if (builtin_of(e) == Builtin::sqrt) return of_power(x, Rational(1, 2));
    if (builtin_of(e) == Builtin::divide) {
      return Size{x.top + sizes_.at(e.child(1)).bottom, x.bottom + sizes_.at(e.child(1)).top};
    }
    const bool power = e.kind() == Kind::power || (builtin_of(e) == Builtin::pow && is_constant(e.child(1)));
    return power ? std::optional(of_power(x, e.child(1).value())) : std::nullopt;
  }

  /// The q-th root of U/L is that of U L^(q-1), over L.
  [[gnu::cold]] Size of_power(Size x, const Rational& exponent) {
    const double p = abs(exponent).numerator().to_double();
    const double q = exponent.denominator().to_double();
    degree_ *= q;
    x = {p * std::ceil((x.top + (q - 1) * x.bottom) / q), p * x.bottom};
    return exponent.sign() < 0 ? Size{x.bottom, x.top} : x;
  }

  const Unknowns& unknowns_;
  TermMap<Size> sizes_;
  double degree_ = 1;
};

/// Works on terms whose functions are all applied inside their domains.
class ZeroTest {
 public:
  ZeroTest(Context& context, const Unknowns& unknowns, Effort& effort)
      : context_(context),
        unknowns_(unknowns),
        effort_(effort),
        normaliser_(context, effort, {.inside_domains = true, .canonical = true}) {}

  /// Learns a term that a proof has shown to be zero.
  void learn(Term zero) {
    if (const Polynomial p = reduced(numerator(zero)); !p.is_number()) {
      zeros_.emplace(p.summands().back().monomial, (1 / p.summands().back().coefficient) * p);
    }
  }

  /// Numbers such that the term is zero if they all are. Empty if there is no such argument.
  [[gnu::cold]] std::optional<std::vector<Gap>> gaps(Term term) {
    const Polynomial p = numerator(term);
    if (reduced(p).size() == 0) return std::vector<Gap>();
    TermMap<Polynomial> groups;  // by their transcendental factors
    groups[context_.constant(1)] = Polynomial(p.constant());
    for (const auto& [monomial, coefficient] : p.summands()) {
      std::array<std::vector<Factor>, 2> parts;
      for (const Factor& f : factors_of(monomial)) parts.at(is_algebraic(f.base) ? 0 : 1).push_back(f);
      Polynomial& group = groups[monomial_of(context_, parts[1])];
      effort_.spend(20 * group.size());
      group = std::move(group) + Polynomial({{monomial_of(context_, parts[0]), coefficient}}, 0);
    }
    std::vector<Gap> found;
    for (std::size_t i = 0; i < groups.size(); ++i) {
      const Polynomial& algebraic = groups.value(i);
      if (algebraic.size() == 0) continue;
      Rational measure = abs(algebraic.constant());
      for (const Summand& s : algebraic.summands()) measure = common_measure(measure, s.coefficient);
      const Term whole = ((1 / measure) * algebraic).term(context_);
      const std::optional<long> bits = SeparationBound(unknowns_)(whole);
      if (!bits) return std::nullopt;
      found.push_back({whole, *bits});
    }
    return found;
  }

 private:
  static constexpr int most_rounds = 64;

  bool is_algebraic(Term base) {
    if (!others_.contains(base) && SeparationBound(unknowns_)(base)) return true;
    others_.insert(base);
    return false;
  }

  /// Takes out what is a linear combination of the known zeros, which have distinct last monomials.
  [[gnu::cold]] Polynomial reduced(Polynomial p) {
    for (std::size_t done = 0; done < p.summands().size() && zeros_.size() > 0;) {
      const Summand last = p.summands()[p.summands().size() - 1 - done];
      if (const Polynomial* zero = zeros_.find(last.monomial)) {
        effort_.spend(20 * (p.size() + zero->size()));
        p = std::move(p) - last.coefficient * *zero;
      } else {
        ++done;
      }
    }
    return p;
  }

  /// A normal form that is zero just if the term is: without quotients, and reduced by minimal polynomials.
  [[gnu::cold]] Polynomial numerator(Term term) {
    Polynomial p = normaliser_(term);
    for (int round = 0; round < most_rounds; ++round) {
      const Factor worst = reducible_factor(p);
      if (worst.base.is_null()) break;
      p = worst.base.kind() == Kind::real ? remainder(p, worst) : cleared(p, worst);
    }
    return p;
  }

  /// The newest base that is a quotient or reaches the degree of its minimal polynomial, with its highest exponent.
  [[nodiscard, gnu::cold]] Factor reducible_factor(const Polynomial& p) const {
    Factor worst{{}, 0};
    for (const Summand& s : p.summands()) {
      for (const Factor& f : factors_of(s.monomial)) {
        const Builtin builtin = builtin_of(f.base);
        const RealRoot* root = f.base.kind() == Kind::real ? unknowns_.of(f.base).root() : nullptr;
        const bool reducible = root != nullptr
                                   ? f.exponent >= root->minimal_polynomial().degree()
                                   : builtin == Builtin::divide || builtin == Builtin::tan || builtin == Builtin::tanh;
        const auto rank = [](const Factor& x) { return std::pair(x.base.id(), x.exponent); };
        if (reducible && f.exponent < 1000 && rank(f) > rank(worst)) worst = f;
      }
    }
    return worst;
  }

  /// The coefficients of `p` as a polynomial in the base of `top`.
  [[gnu::cold]] std::vector<Polynomial> by_powers(const Polynomial& p, const Factor& top) {
    std::vector<std::vector<Summand>> parts(size_of(top.exponent) + 1);
    for (const auto& [monomial, coefficient] : p.summands()) {
      std::vector<Factor> others = factors_of(monomial);
      const auto own = std::find_if(others.begin(), others.end(), [&](const Factor& f) {
        return same(f.base, top.base) && f.exponent <= top.exponent;
      });
      const long exponent = own == others.end() ? 0 : own->exponent;
      if (own != others.end()) others.erase(own);
      parts[size_of(exponent)].push_back({monomial_of(context_, others), coefficient});
    }
    std::vector<Polynomial> coefficients;
    coefficients.reserve(parts.size());
    for (std::vector<Summand>& part : parts) {
      coefficients.emplace_back(std::move(part), coefficients.empty() ? p.constant() : 0);
    }
    return coefficients;
  }

  [[gnu::cold]] Polynomial remainder(const Polynomial& p, const Factor& top) {
    const std::vector<Rational> minimal = unknowns_.of(top.base).root()->minimal_polynomial().coefficients();
    std::vector<Polynomial> c = by_powers(p, top);
    for (; c.size() >= minimal.size(); c.pop_back()) {
      for (std::size_t i = 0; i + 1 < minimal.size(); ++i) {
        Polynomial& lower = c[c.size() - minimal.size() + i];
        effort_.spend(20 * (lower.size() + c.back().size()) + c.back().leading().bits());
        lower = std::move(lower) - (minimal[i] / minimal.back()) * c.back();
      }
    }
    return homogenised(c, top.base, context_.constant(1));
  }

  [[gnu::cold]] Polynomial cleared(const Polynomial& p, const Factor& top) {
    const Term x = top.base.term(0);
    switch (builtin_of(top.base)) {
      case Builtin::tan: return homogenised(by_powers(p, top), sin(x), cos(x));
      case Builtin::tanh: return homogenised(by_powers(p, top), sinh(x), cosh(x));
      default: return homogenised(by_powers(p, top), x, top.base.term(1));
    }
  }

  /// The sum of c[i] top^i bottom^(n-i).
  [[gnu::cold]] Polynomial homogenised(const std::vector<Polynomial>& c, Term top, Term bottom) {
    std::vector<Term> parts;
    for (std::size_t i = 0; i < c.size(); ++i) {
      if (c[i].size() > 0) parts.push_back(c[i].term(context_) * pow(top, i) * pow(bottom, c.size() - 1 - i));
    }
    return normaliser_(context_.sum(parts));
  }

  Context& context_;
  const Unknowns& unknowns_;
  Effort& effort_;
  Normaliser normaliser_;
  TermMap<Polynomial> zeros_;
  TermSet others_;  // bases that are not plainly algebraic
};

}  // namespace ksmt::detail
