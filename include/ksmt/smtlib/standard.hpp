// Restates formulas with the functions of standard SMT-LIB alone, wherever that keeps their meaning.
#pragma once

#include <bit>
#include <map>
#include <vector>

#include "ksmt/term/domain.hpp"
#include "ksmt/term/print.hpp"
#include "ksmt/term/quantifiers.hpp"

namespace ksmt::detail::script {

class Standardiser {
 public:
  /// Under `delta` no non-linear atom may be added, since it could be relaxed. Under `strict`, and without `delta`,
  /// each formula gets its domain as a conjunct.
  Standardiser(std::span<const Expression> roots, bool strict, bool delta) : strict_(strict && !delta), delta_(delta) {
    std::vector<Expression> fresh;
    std::map<Rational, std::size_t> uses;
    for_each_under(roots, [&](Expression e) {
      if (is_variable(e) && !Builder::has_bound_variable(e)) Builder::is_fresh(e) ? fresh.push_back(e) : keep_name(e);
      if (const std::optional<Rational> exponent = root_exponent(e))
        crowded_ = crowded_ || ++uses[*exponent] > most_roots;
      crowded_ = crowded_ || (root_exponent(e) && Builder::has_bound_variable(e));
      free_exponents_ = free_exponents_ || (builtin_of(e) == Builtin::pow && !is_constant(e.child(1)));
    });
    for (const Expression e : fresh) {
      if (!names_.contains(e.name())) keep_name(e);
    }
  }

  /// The result is in a context of its own, so that the user's does not grow.
  Expression operator()(Expression original) {
    const Expression e = transform(context_, original, copies_);
    if (!strict_ || e.is_term()) return restate(e);
    return restate(definedness_(e, [](Expression /*next*/) {}) && e.as_formula());
  }

  Context& context() { return context_; }

  /// Without any domain.
  Expression restated(Expression original) { return restate(transform(context_, original, copies_)); }

  /// What is to be asserted of the variables that stand for roots.
  [[nodiscard]] const std::vector<Expression>& definitions() const { return definitions_; }

  /// Calls `visit` once on each distinct subexpression.
  static void for_each_under(std::span<const Expression> roots, const auto& visit) {
    TermSet seen;
    for (const Expression root : roots) {
      post_order(
          root, [&](Expression e) { return seen.contains(e); },
          [&](Expression e) {
            seen.insert(e);
            visit(e);
          });
    }
  }

 private:
  /// Of one exponent. Each two of them take an assertion, which says that they agree outside their domain.
  static constexpr std::size_t most_roots = 1000;

  struct Root {
    Term base;
    Term value;
  };

  void keep_name(Expression variable) {
    copies_.emplace(
        variable, names_[variable.name()] = builder_of(context_).variable(Builder::sort_of(variable), variable.name()));
  }

  static std::optional<Rational> root_exponent(Expression e) {
    if (builtin_of(e) == Builtin::sqrt) return Rational(1, 2);
    if (builtin_of(e) != Builtin::pow || !is_constant(e.child(1))) return std::nullopt;
    const Rational& exponent = e.child(1).value();
    return std::max(abs(exponent.numerator()), exponent.denominator()) <= limits::exponent ? std::optional(exponent)
                                                                                           : std::nullopt;
  }

  Expression restate(Expression root) {
    std::vector<Expression> children;
    post_order(
        root, [&](Expression e) { return images_.contains(e); },
        [&](Expression e) {
          children.clear();
          for (const Expression child : e.children()) children.push_back(images_.at(child));
          images_.emplace(e, standard_form(e, children));
        });
    return images_.at(root);
  }

  Expression standard_form(Expression e, std::span<const Expression> x) {
    if (e.kind() == Kind::forall && strict_ && !body_of(e).is_total()) {
      const Formula domain = restate(definedness_(body_of(e), [](Expression /*next*/) {})).as_formula();
      return bind(x.first(x.size() - 1), implies(domain, x.back().as_formula()));
    }
    const Builtin f = builtin_of(e);
    if (e.kind() == Kind::power && !is_constant(x[0])) return product(x[0].as_term(), x[1].value());
    if ((f == Builtin::abs || f == Builtin::min || f == Builtin::max) && (!delta_ || e.is_linear())) {
      const Term a = x[0].as_term();
      if (f == Builtin::abs) return ite(a < 0, -a, a);
      const Term b = x[1].as_term();
      return f == Builtin::min ? ite(a <= b, a, b) : ite(a <= b, b, a);
    }
    // A free exponent may come to share the unspecified values of a root.
    const std::optional<Rational> exponent = root_exponent(e);
    if (exponent && !delta_ && !Builder::has_bound_variable(e) && (strict_ || (!free_exponents_ && !crowded_)))
      return root(x[0].as_term(), *exponent);
    return rebuild(context_, e, x);
  }

  /// A high power goes by squaring, whose shared terms the printer names. The power 0 keeps the domain of its base.
  Term product(Term base, const Rational& exponent) {
    const unsigned long n = size_of(exponent.to_long().value_or(0));
    if (n == 0) return 0 * base + 1;
    if (n <= 8) return context_.product(std::vector(n, base));
    const Term half = product(base, n / 2);
    return n % 2 == 0 ? half * half : context_.product({half, half, base});
  }

  /// t^(p/q) is the r >= 0 with r^q = t^p. Outside the domain r is free, but for being a function of t.
  Term root(Term base, const Rational& exponent) {
    const Term r = context_.fresh_real("root");
    const Term left = product(r, exponent.denominator());
    const Term right = product(base, abs(exponent.numerator()));
    const bool positive = exponent.sign() > 0;
    definitions_.push_back(
        implies(positive ? base >= 0 : base > 0, r >= 0 && (positive ? left == right : left * right == 1)));
    if (strict_ || (is_constant(base) && base.value().sign() > 0)) return r;
    std::vector<Root>& others = roots_[exponent];
    for (const Root& other : others) definitions_.push_back(implies(base == other.base, r == other.value));
    others.push_back({base, r});
    return r;
  }

  bool strict_;
  bool delta_;
  bool free_exponents_ = false;
  bool crowded_ = false;
  Context context_;
  ByName names_;
  Images copies_;
  Images images_;
  Definedness definedness_;
  std::map<Rational, std::vector<Root>> roots_;
  std::vector<Expression> definitions_;
};

}  // namespace ksmt::detail::script
