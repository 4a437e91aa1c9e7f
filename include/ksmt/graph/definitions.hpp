// Reads formulas as conditions on a box of inputs. A variable that an equation defines, outright or by cases, is
// replaced by its value. Nothing is multiplied out, so the terms stay as large as they were.
#pragma once

#include "ksmt/function/stated_bounds.hpp"
#include "ksmt/separate/separator.hpp"

namespace ksmt::detail::graph {

class Definitions {
 public:
  struct Conjunct {
    Formula formula;
    std::size_t source;    ///< the position of its assertion
    Term bounded;          ///< the variable, if it is a bound
    Expression defined{};  ///< the variable, if it is a definition or a case of one
  };

  /// Follows from the assertions, and is in the context of the images.
  struct Condition {
    Formula formula;
    std::size_t conjunct;
  };

  [[gnu::cold]] Definitions(std::span<const Formula> assertions, Context& images, Effort& effort)
      : context_(images), effort_(effort), bounds_(effort) {
    bool has_box = false;
    for (std::size_t k = 0; k < assertions.size(); ++k) {
      for (const Formula f : Separator::conjuncts(assertions[k])) {
        effort.spend(15);
        const Term x = conjuncts_.emplace_back(Conjunct{f, k, bounds_.note(f)}).bounded;
        has_box = has_box || (!x.is_null() && bounds_.is_boxed(x));
      }
    }
    if (!has_box) return;  // nothing that has a variable can be bounded
    for (Conjunct& c : conjuncts_) read_definition(c);
    for (const Conjunct& c : conjuncts_) c.defined.is_null() ? Expression() : image(c.defined);
    for (std::size_t k = 0; k < conjuncts_.size(); ++k) {
      const Expression f = is_used_up(conjuncts_[k]) ? Expression() : image(conjuncts_[k].formula);
      if (!f.is_null()) conditions_.push_back({f.as_formula(), k});
    }
  }

  [[nodiscard]] const std::vector<Conjunct>& conjuncts() const { return conjuncts_; }

  /// Those that depend on nothing but inputs with two bounds.
  [[nodiscard]] const std::vector<Condition>& conditions() const { return conditions_; }

  /// Each variable with its value, which has none of the later ones.
  [[nodiscard]] const Substitution& in_order() const { return in_order_; }

  /// Each input, by its image.
  [[nodiscard]] const TermMap<Term>& inputs() const { return inputs_; }
  [[nodiscard]] const TermMap<Interval>& bounds() const { return bounds_.all(); }

  /// Has the value of `root` wherever the assertions hold. Null if that depends on more than the inputs.
  Expression image(Expression root) {
    for (enter(root); !stack_.empty();) {
      const auto [e, value, next] = stack_.back();
      if (next == (value.is_null() ? e.size() : 1)) {
        stack_.pop_back();
        leave(e, value);
      } else {
        ++stack_.back().next;
        enter(value.is_null() ? e.child(next) : value);
      }
    }
    return images_.at(root);
  }

  /// The positions of the assertions behind these conjuncts: their own, and those that define or bound what they hold.
  [[nodiscard]] std::vector<std::size_t> assertions_behind(std::span<const std::size_t> conjuncts) const {
    std::vector<std::size_t> found;
    std::vector<Expression> open;
    for (const std::size_t k : conjuncts) {
      found.push_back(conjuncts_[k].source);
      open.push_back(conjuncts_[k].formula);
    }
    TermSet seen;
    while (!open.empty()) {
      const Expression e = open.back();
      open.pop_back();
      if (!seen.insert(e)) continue;
      effort_.spend(2 + e.size());
      for (const Expression child : e.children()) open.push_back(child);
      if (const Expression* value = values_.find(e)) open.push_back(*value);
    }
    for (const Conjunct& c : conjuncts_) {
      if (is_used_up(c) && seen.contains(c.defined.is_null() ? c.bounded : c.defined)) found.push_back(c.source);
    }
    return found;
  }

 private:
  /// Where the guard holds, the variable has the value.
  struct Case {
    Formula guard;
    Term variable;
    Term value;
    Conjunct* conjunct = nullptr;
  };

  struct Frame {
    Expression e;
    Expression value;  // of a defined variable
    std::size_t next;
  };

  [[nodiscard]] bool is_used_up(const Conjunct& c) const {
    return c.defined.is_null() ? !c.bounded.is_null() && !values_.contains(c.bounded) : values_.contains(c.defined);
  }

  [[nodiscard]] bool is_free(Expression x) const {
    return is_variable(x) && !Builder::is_element(x) && !values_.contains(x);
  }

  [[gnu::cold]] bool define(Conjunct& c, Expression x, Expression value) {
    if (!is_free(x) || (x.is_integer() && !value.is_integer())) return false;
    values_.emplace(c.defined = x, value);
    return true;
  }

  [[gnu::cold]] void read_definition(Conjunct& c) {
    const Formula f = c.formula;
    if (!c.bounded.is_null()) return;
    if (f.kind() == Kind::equal) {
      const Case solved = solve(f);
      if (!solved.variable.is_null()) define(c, solved.variable, solved.value);
    } else if (f.kind() == Kind::equivalence) {
      if (!define(c, f.child(0), f.child(1))) define(c, f.child(1), f.child(0));
    } else if (f.kind() == Kind::boolean || (f.kind() == Kind::negation && f.child(0).kind() == Kind::boolean)) {
      define(c, f.size() == 0 ? f : f.formula(0), f.context().truth(f.size() == 0));
    } else if (f.kind() == Kind::branch) {
      join(c, solve(f.formula(1), f.formula(0)), solve(f.formula(2), !f.formula(0)));
    } else if (f.kind() == Kind::disjunction && f.size() == 2) {
      read_cases(c, f.formula(0), f.formula(1));
    }
  }

  /// Of `a or b`: one of two implications, or both cases as conjunctions.
  [[gnu::cold]] void read_cases(Conjunct& c, Formula a, Formula b) {
    const auto guarded = [&](Formula p, Formula q, bool is_denied) {
      if (p.kind() == Kind::equal) std::swap(p, q);
      return solve(q, is_denied ? !p : p);
    };
    if (a.kind() == Kind::conjunction && b.kind() == Kind::conjunction && a.size() == 2 && b.size() == 2) {
      join(c, guarded(a.formula(0), a.formula(1), false), guarded(b.formula(0), b.formula(1), false));
    } else if (Case own = guarded(a, b, true); !own.variable.is_null()) {
      own.conjunct = &c;
      const Case first = first_cases_.emplace(own.variable, own);
      if (first.conjunct != &c && join(c, first, own)) first.conjunct->defined = own.variable;
    }
  }

  /// The guards must be each other's negations, or else overlap only where both values are the same.
  [[gnu::cold]] bool join(Conjunct& c, const Case& a, const Case& b) {
    if (a.variable.is_null() || !same(a.variable, b.variable)) return false;
    const Formula p = positive(a.guard);
    const Formula q = positive(b.guard);
    const bool are_weak_opposites = p.kind() == Kind::less_equal && q.kind() == Kind::less_equal &&
                                    same(p.child(0), q.child(1)) && same(p.child(1), q.child(0));
    const bool agree = are_weak_opposites && same(a.value, p.child(same(b.value, p.child(0)) ? 1 : 0)) &&
                       same(b.value, p.child(same(a.value, p.child(0)) ? 1 : 0));
    return (same(positive(!p), q) || agree) && define(c, a.variable, ite(p, a.value, b.value));
  }

  /// A denied inequality as an inequality.
  static Formula positive(Formula f) {
    const Kind denied = f.kind() == Kind::negation ? f.child(0).kind() : Kind::truth;
    if (denied != Kind::less && denied != Kind::less_equal) return f;
    const Term a = f.child(0).term(0);
    const Term b = f.child(0).term(1);
    return denied == Kind::less ? b <= a : b < a;
  }

  /// For a variable that is a side of the equation or a summand of one. One without a box comes first, then a whole
  /// side, and then the newest.
  [[gnu::cold]] Case solve(Formula equation, Formula guard = {}) {
    if (equation.kind() != Kind::equal) return {};
    Term x;
    Rational weight;
    std::tuple<bool, bool, std::uint32_t> best;
    std::pair<std::size_t, Expression> place;  // the side, and the summand
    const auto consider = [&](std::size_t side, Expression part) {
      const bool is_scaled = part.kind() == Kind::product && part.size() == 2 && is_constant(part.child(0));
      const Expression y = is_scaled ? part.child(1) : part;
      if (!is_free(y) || (is_scaled && part.child(0).value().is_zero())) return;
      const std::tuple rank(!bounds_.is_boxed(y), same(part, equation.child(side)), y.id());
      if (!x.is_null() && rank <= best) return;
      x = y.as_term();
      weight = is_scaled ? part.child(0).value() : 1;
      best = rank;
      place = {side, part};
    };
    for (const std::size_t side : {0U, 1U}) consider(side, equation.child(side));
    for (const std::size_t side : {0U, 1U}) {
      if (equation.child(side).kind() != Kind::sum || std::get<0>(best)) continue;
      for (const Expression part : equation.child(side).children()) consider(side, part);
    }
    if (x.is_null()) return {};
    const Term own = equation.term(place.first);
    std::vector<Term> parts{equation.term(1 - place.first)};
    bool has_met = false;
    for (std::size_t i = 0; !same(own, place.second) && i < own.size(); ++i) {
      if (!same(own.child(i), place.second) || std::exchange(has_met, true)) parts.push_back(-own.term(i));
    }
    return {guard, x, x.context().sum(parts) / weight};
  }

  /// A variable that is met on the way to its own value is an input after all.
  void enter(Expression e) {
    effort_.spend(2);
    if (images_.contains(e)) return;
    if (Builder::has_quantifier(e) || is_opaque(e)) return void(images_.emplace(e, {}));
    const Expression* const value = e.size() == 0 ? values_.find(e) : nullptr;
    if (value == nullptr || entered_.insert(e)) return stack_.push_back({e, value ? *value : Expression(), 0});
    values_.extract(e);
    leave(e, {});
  }

  void leave(Expression e, Expression value) {
    if (images_.contains(e)) return;
    if (!value.is_null()) {
      in_order_.emplace_back(e, value);
      return void(images_.emplace(e, images_.at(value)));
    }
    children_.clear();
    bool is_known = !is_variable(e) || bounds_.is_boxed(e);
    for (const Expression child : e.children())
      is_known = !children_.emplace_back(images_.at(child)).is_null() && is_known;
    effort_.spend(is_known ? 12 : 2);
    const Expression made = images_.emplace(e, is_known ? rebuild(context_, e, children_) : Expression());
    if (is_known && is_variable(e)) inputs_.emplace(made, e.as_term());
  }

  Context& context_;
  Effort& effort_;
  StatedBounds bounds_;
  std::vector<Conjunct> conjuncts_;
  TermMap<Case> first_cases_;
  TermMap<Expression> values_;  // of the defined variables
  Substitution in_order_;
  std::vector<Condition> conditions_;
  TermMap<Term> inputs_;
  Images images_;
  TermSet entered_;
  std::vector<Frame> stack_;
  std::vector<Expression> children_;
};

}  // namespace ksmt::detail::graph
