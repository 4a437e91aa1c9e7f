// Takes differences such as f(x (1 + e / 2^53)) - f(x) apart, in which doubles would see only noise. Each term is its
// base, which lacks all tiny summands, plus an exact change. Where the bases cancel, the change is left.
#pragma once

#include "ksmt/support/effort.hpp"
#include "ksmt/term/differentiate.hpp"
#include "ksmt/term/walk.hpp"

namespace ksmt::detail::graph {

/// A result has the value of the original, for some values in [0, 1] of the variables that are new in it.
class SmallParts {
 public:
  SmallParts(Context& context, std::function<bool(Term)> is_tiny_variable, Effort& effort)
      : context_(context), is_tiny_variable_(std::move(is_tiny_variable)), effort_(effort) {}

  static bool is_tiny(const Rational& q) { return !q.is_zero() && magnitude(q) < -20; }

  Expression operator()(Expression root) {
    post_order(
        root, [&](Expression e) { return parts_.contains(e); }, [&](Expression e) { parts_.emplace(e, split(e)); });
    return parts_.at(root).whole;
  }

 private:
  struct Parts {
    Expression whole;
    Expression base;
    Term change{};  // null for none
  };

  Parts split(Expression e) {
    effort_.spend(3 + e.size());
    const auto is_plain = [&](Expression child) {
      const Parts& p = parts_.at(child);
      return p.change.is_null() && same(p.whole, child) && (e.kind() != Kind::sum || !is_small(child));
    };
    if (std::all_of(e.children().begin(), e.children().end(), is_plain)) return {e, e};
    effort_.spend(50 * e.size());
    std::vector<Parts> x;
    std::vector<Expression> wholes;
    for (const Expression child : e.children()) wholes.push_back(x.emplace_back(parts_.at(child)).whole);
    const Expression whole = rebuild(context_, e, wholes);
    if (e.kind() == Kind::sum) return of_sum(e, whole, x);
    if (std::all_of(x.begin(), x.end(), [](const Parts& p) { return p.change.is_null(); })) return {whole, whole};
    std::vector<Expression> bases;
    for (const Parts& p : x) bases.push_back(p.base);
    const Expression base = rebuild(context_, e, bases);
    const Term change = change_of(e, base, x);
    return {whole, change.is_null() ? whole : base, change};
  }

  [[nodiscard]] bool is_small(Expression e) const {
    if (e.kind() == Kind::real) return is_tiny_variable_(e.as_term());
    if (e.kind() != Kind::product) return false;
    const auto is_tiny_leaf = [&](Expression x) {
      return is_constant(x) ? is_tiny(x.value()) : x.size() == 0 && is_small(x);
    };
    const auto is_leaf = [](Expression x) { return x.size() == 0; };
    return std::any_of(e.children().begin(), e.children().end(), is_tiny_leaf) &&
           (is_leaf(e.child(0)) || is_leaf(e.child(1)));
  }

  [[gnu::cold]] Parts of_sum(Expression e, Expression whole, const std::vector<Parts>& x) {
    std::vector<Term> bases;
    std::vector<Term> changes;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const bool is_all_change = is_small(e.child(i));
      if (!is_all_change) bases.push_back(x[i].base.as_term());
      if (is_all_change || !x[i].change.is_null())
        changes.push_back(is_all_change ? x[i].whole.as_term() : x[i].change);
    }
    if (changes.empty() || bases.empty()) return {whole, whole};
    const Term base = context_.sum(bases);
    const Term change = context_.sum(changes);
    return cancels(base) ? Parts{change, change} : Parts{whole, base, change};
  }

  /// By the summands near its root.
  [[gnu::cold]] static bool cancels(Term t) {
    constexpr std::size_t most_summands = 200;
    TermMap<Rational> weights;
    Rational constant;
    std::vector<std::pair<Term, Rational>> open{{t, 1}};
    for (std::size_t k = 0; k < open.size(); ++k) {
      const auto [part, weight] = open[k];
      if (is_constant(part)) {
        constant += weight * part.value();
      } else if (part.kind() == Kind::sum && open.size() + part.size() <= most_summands) {
        for (const Expression child : part.children()) open.emplace_back(child.as_term(), weight);
      } else if (part.kind() == Kind::product && part.size() == 2 && is_constant(part.child(0))) {
        open.emplace_back(part.term(1), weight * part.child(0).value());
      } else {
        weights[part] += weight;
      }
    }
    weights.erase_if([](Expression /*part*/, const Rational& weight) { return weight.is_zero(); });
    const bool is_difference =
        t.size() == 2 && t.child(1).kind() == Kind::product && t.child(1).size() == 2 && same(t, t.term(0) - t.term(0));
    return is_difference || (weights.size() == 0 && constant.is_zero());
  }

  /// Null where there is no rule.
  [[gnu::cold]] Term change_of(Expression e, Expression base, const std::vector<Parts>& x) {
    constexpr long highest_power = 16;
    if (e.kind() == Kind::product) return change_of_product(x);
    if (e.kind() == Kind::power && e.child(1).value() <= highest_power && e.child(1).value() > 0) {
      return change_of_product(std::vector(size_of(e.child(1).value().to_long().value_or(1)), x[0]));
    }
    switch (builtin_of(e)) {
      case Builtin::divide: {
        const Term top = x[0].change.is_null() ? context_.constant(0) : x[0].change;
        const Term bottom = x[1].whole.as_term();
        if (x[1].change.is_null()) return top / bottom + guard(bottom);
        return (top - base.as_term() * x[1].change) / bottom + guard(bottom) + guard(x[1].base.as_term());
      }
      case Builtin::sqrt: {
        const Term root = sqrt(x[0].whole.as_term());
        return x[0].change / (root + base.as_term()) + guard(root) + guard(base.as_term());
      }
      case Builtin::exp:
      case Builtin::sin:
      case Builtin::cos:
      case Builtin::atan:
      case Builtin::tanh: {  // the mean value theorem
        const Expression between = x[0].base.as_term() + context_.fresh_real() * x[0].change;
        return partial_derivative(rebuild(context_, e, {&between, 1}).as_term(), 0) * x[0].change;
      }
      default: return {};
    }
  }

  /// Zero, on a box where the term is specified and not zero. On any other nothing is known of it, and it cancels with
  /// nothing: so the rules need to hold only on the first kind.
  [[gnu::cold]] Term guard(Term t) {
    if (marker_.is_null()) marker_ = context_.fresh_real();
    return (marker_ + ++guards_) * (0 / t);  // inside the quotient, a divisor of zero would swallow the marker
  }

  /// (a + c)(b + d) - a b = c (b + d) + a d.
  [[gnu::cold]] Term change_of_product(const std::vector<Parts>& x) {
    Term base = x[0].base.as_term();
    Term change = x[0].change;
    for (const Parts& next : std::span(x).subspan(1)) {
      std::vector<Term> parts;
      if (!change.is_null()) parts.push_back(change * next.whole.as_term());
      if (!next.change.is_null()) parts.push_back(base * next.change);
      change = parts.empty() ? Term() : context_.sum(parts);
      base = base * next.base.as_term();
    }
    return change;
  }

  Context& context_;
  std::function<bool(Term)> is_tiny_variable_;
  Effort& effort_;
  TermMap<Parts> parts_;
  Term marker_;
  long guards_ = 0;
};

}  // namespace ksmt::detail::graph
