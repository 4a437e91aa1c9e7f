// Terms and formulas, each kept once. The constructors fold only what changes neither a value nor a domain, and bring
// different spellings of one expression to the same node.
#pragma once

#include <functional>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "ksmt/checker/interval.hpp"

namespace ksmt::detail::checker {

// clang-format off
enum class Op : std::uint8_t {
  number, variable, sum, product,
  raise,  ///< the operand to the natural number `number`
  ite,    ///< of terms, or of formulas
  pi, exp, sin, cos, atan, sinh, cosh, tanh, asinh, floor,
  divide, power, log, log_base, tan, asin, acos, atan2, acosh, atanh,  // from here on, they may be outside a domain
  given,    ///< a function that the caller has enclosed
  by_zero,  ///< `div` or `mod`, which is never inside
  call,     ///< of an uninterpreted function: its values are all unspecified, but strict domains allow it
  truth, negation, conjunction, equivalence, less, equal,
  forall,  ///< its variables, then its body
};
// clang-format on

inline bool is_function(Op op) { return op >= Op::pi && op < Op::truth; }
inline bool is_partial(Op op) { return op >= Op::divide && op < Op::truth; }

/// Declared sorts have the numbers after these. Their elements count as some of the reals.
enum class Sort : std::uint32_t { real, integer, boolean };

struct Node;
using Term = const Node*;
using Terms = std::vector<Term>;

struct Node {
  Op op;
  Terms operands{};
  Number number{};     ///< also tells variables of one name apart
  std::string name{};  ///< of a variable, or of a function that is not built in
  Sort sort = Sort::real;
  bool is_total = true;
  bool is_closed = true;
  bool is_made_of_integers = true;  ///< by sums, products, powers and choices
  std::size_t height = 0;           ///< of the quantifiers in it
  std::size_t hash = 0;  ///< of the content alone, so that operands are ordered alike whatever was built before
  std::size_t id = 0;

  [[nodiscard]] bool is_formula() const { return sort == Sort::boolean; }
  [[nodiscard]] bool is_number() const { return op == Op::number; }
  [[nodiscard]] Term at(std::size_t i) const { return operands[i]; }
};

/// Calls `visit` on all below `root` that is not `done`, operands first. It must make them done.
template <class Done, class Visit>
void walk(Term root, Done done, Visit visit) {
  if (done(root)) return;
  std::vector<std::pair<Term, std::size_t>> stack{{root, 0}};
  while (!stack.empty()) {
    const auto [t, next] = stack.back();
    ++stack.back().second;
    if (next == t->operands.size()) {
      stack.pop_back();
      visit(t);
    } else if (!done(t->at(next))) {
      stack.emplace_back(t->at(next), 0);
    }
  }
}

/// Fills a table with `compute` of each subterm that it lacks, and returns the root's entry.
template <class Value, class Compute>
const Value& fold(Term root, std::unordered_map<Term, Value>& table, Compute compute) {
  walk(
      root, [&](Term t) { return table.contains(t); }, [&](Term t) { table.emplace(t, compute(t)); });
  return table.at(root);
}

class Store {
 public:
  static constexpr long largest_exponent = 1'000'000;
  static constexpr std::size_t bound_copy = std::size_t{1} << 62U;  ///< tells bound variables from all others

  Meter meter;

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  static bool is_bound(Term t) { return t->op == Op::variable && t->number == bound_copy; }

  Term number(const Number& q) {
    meter.spend(cost_of(q));
    require(bits_of(q) <= most_bits, "a number is too long");
    return intern({Op::number, {}, q, {}, is_integer(q) ? Sort::integer : Sort::real});
  }

  Term variable(const std::string& name, Sort sort, std::size_t copy = 0) {
    return intern({Op::variable, {}, copy, name, sort});
  }

  Sort sort(const std::string& name) { return sorts_.try_emplace(name, Sort(sorts_.size())).first->second; }

  /// Unlike all others.
  Term fresh(Sort sort) { return variable("", sort, ++copies_); }

  Term truth(bool value) { return value ? intern({Op::truth, {}, 0, {}, Sort::boolean}) : negation(truth(true)); }

  Term sum(const Terms& parts) {
    Number constant;
    Terms kept;
    for (const Term t : reals(parts)) t->is_number() ? meter.spend(cost_of(constant += t->number)) : kept.push_back(t);
    if (constant != 0 || kept.empty()) kept.push_back(number(constant));
    return kept.size() == 1 ? kept[0] : commuted(Op::sum, kept, arithmetic_sort(kept));
  }

  /// Products within it are opened, and equal factors gathered into powers. A factor 0 swallows nothing.
  Term product(const Terms& factors, long exponent = 1) {
    Number constant = 1;
    std::map<std::size_t, std::pair<Term, long>> powers;
    for (const Term outer : reals(factors)) {
      for (const Term t : outer->op == Op::product ? outer->operands : Terms{outer}) {
        meter.spend(1);
        if (t->is_number()) {
          meter.spend(cost_of(constant) + cost_of(t->number));
          constant *= raised(t->number, exponent);
          require(bits_of(constant) <= most_bits, "a number is too long");
          continue;
        }
        const Term base = t->op == Op::raise ? t->at(0) : t;
        long& n = powers.try_emplace(base->id, base, 0).first->second.second;
        n += exponent * (t->op == Op::raise ? t->number.get_num().get_si() : 1);
        require(n <= largest_exponent, "an exponent is too large");
      }
    }
    Terms kept;
    for (const auto& [id, power] : powers) {
      const auto [base, n] = power;
      if (n != 0 || !base->is_total)
        kept.push_back(n == 1 ? base : intern({Op::raise, {base}, n, {}, arithmetic_sort({base})}));
    }
    if (constant != 1 || kept.empty()) kept.push_back(number(constant));
    return kept.size() == 1 ? kept[0] : commuted(Op::product, kept, arithmetic_sort(kept));
  }

  Term minus(Term a) { return product({number(-1), a}); }
  Term minus(Term a, Term b) { return sum({a, minus(b)}); }

  /// By definition, an integer power is a product or its reciprocal.
  Term apply(Op op, const Terms& x, const std::string& name = "", Sort sort = Sort::real) {
    reals(x);
    if (op == Op::floor && (x[0]->sort == Sort::integer || x[0]->is_number()))
      return x[0]->is_number() ? number(floor_of(x[0]->number)) : x[0];
    if (op == Op::divide && x[1]->is_number() && x[1]->number != 0) return product({number(1 / x[1]->number), x[0]});
    const Term y = (op == Op::log_base || op == Op::power) && x[1]->is_number() ? x[1] : nullptr;
    require(op != Op::log_base || (y && y->number > 0 && y->number != 1), "a logarithm's base is unfit");
    require(op != Op::power || !y || abs(y->number) <= largest_exponent, "an exponent is too large");
    if (op == Op::power && y && is_integer(y->number)) {
      const Term power = product({x[0]}, std::abs(x[1]->number.get_num().get_si()));
      return x[1]->number < 0 ? apply(Op::divide, {number(1), power}) : power;
    }
    return intern({op, x, 0, name, op == Op::floor || op == Op::by_zero ? Sort::integer : sort});
  }

  Term ite(Term condition, Term a, Term b) {
    formulas({condition});
    require(a->is_formula() == b->is_formula(), "the branches of an ite differ in sort");
    if (condition == truth(true) || condition == truth(false)) return condition == truth(true) ? a : b;
    return intern({Op::ite, {condition, a, b}, 0, {}, a->sort == b->sort ? a->sort : Sort::real});
  }

  Term negation(Term f) {
    return formulas({f})[0]->op == Op::negation ? f->at(0) : intern({Op::negation, {f}, 0, {}, Sort::boolean});
  }

  Term conjunction(Terms parts) {
    std::erase(parts, truth(true));
    formulas(parts);
    return parts.empty() ? truth(true) : parts.size() == 1 ? parts[0] : commuted(Op::conjunction, parts, Sort::boolean);
  }

  Term disjunction(Terms parts) {
    for (Term& f : parts) f = negation(f);
    return negation(conjunction(parts));
  }

  Term less(Term a, Term b) { return intern({Op::less, reals({a, b}), 0, {}, Sort::boolean}); }
  Term at_most(Term a, Term b) { return negation(less(b, a)); }

  Term equal(Term a, Term b) {
    if (a->is_formula()) return intern({Op::equivalence, formulas({a, b}), 0, {}, Sort::boolean});
    return intern({Op::equal, reals({a, b}), 0, {}, Sort::boolean});
  }

  /// Its own variables are named by its height and their places, so that other names give the same node. No step can
  /// mention them, and none is a variable of a quantifier inside.
  Term forall(const Terms& variables, Term body) {
    if (formulas({body})[0] == truth(true) || body == truth(false)) return body;
    std::unordered_map<Term, Term> images;
    Terms x;
    for (const Term v : variables) {
      x.push_back(variable("@" + std::to_string(body->height) + '.' + std::to_string(x.size()), v->sort, bound_copy));
      require(v->op == Op::variable && images.emplace(v, x.back()).second, "a binder is no variable, or is repeated");
    }
    x.push_back(replace(body, images, false));
    return intern({Op::forall, x, body->height + 1, {}, Sort::boolean});
  }

  /// Replaces the table's keys by their entries, all at once.
  Term substitute(Term root, std::unordered_map<Term, Term> images) { return replace(root, images, true); }

  Term rebuilt(Term t, const Terms& x) {
    switch (t->op) {
      case Op::sum: return sum(x);
      case Op::product: return product(x);
      case Op::raise: return product(x, t->number.get_num().get_si());
      case Op::ite: return ite(x[0], x[1], x[2]);
      case Op::negation: return negation(x[0]);
      case Op::conjunction: return conjunction(x);
      case Op::less: return less(x[0], x[1]);
      case Op::equivalence:
      case Op::equal: return equal(x[0], x[1]);
      case Op::forall: return intern({Op::forall, x, t->number, {}, Sort::boolean});
      default: return apply(t->op, x, t->name, t->sort);
    }
  }

 private:
  /// Unless variables are only renamed, heights may change. So the quantifiers are opened, and then bound anew.
  Term replace(Term root, std::unordered_map<Term, Term>& images, bool reopens) {
    return fold(root, images, [&](Term t) {
      Terms x;
      for (const Term operand : t->operands) x.push_back(images.at(operand));
      meter.spend(1 + x.size());
      if (reopens && is_bound(t)) return variable(t->name, t->sort, bound_copy + 1);
      if (reopens && t->op == Op::forall) return forall(Terms(x.begin(), x.end() - 1), x.back());
      return x == t->operands ? t : rebuilt(t, x);
    });
  }

  static Terms reals(Terms x) {
    for (const Term t : x) require(!t->is_formula(), "a formula stands where a term is needed");
    return x;
  }

  static Terms formulas(Terms x) {
    for (const Term t : x) require(t->is_formula(), "a term stands where a formula is needed");
    return x;
  }

  static Sort arithmetic_sort(const Terms& x) {
    return all_of(x, [](Term t) { return t->sort == Sort::integer; }) ? x[0]->sort : Sort::real;
  }

  Term commuted(Op op, Terms x, Sort sort) {
    std::sort(x.begin(), x.end(), [](Term a, Term b) { return std::pair(a->hash, a->id) < std::pair(b->hash, b->id); });
    return intern({op, std::move(x), 0, {}, sort});
  }

  Term intern(Node node) {
    const auto mix = [&](std::size_t value) {
      node.hash = (node.hash ^ (node.hash >> 29U) ^ value) * 0x9e3779b97f4a7c15U + 1;
    };
    meter.spend(node.operands.size() / 2 + node.name.size() / 16);
    mix(static_cast<std::size_t>(node.op));
    for (const char c : node.name) mix(static_cast<unsigned char>(c));
    for (const mpz_srcptr part : {node.number.get_num_mpz_t(), node.number.get_den_mpz_t()})
      mix(mpz_fdiv_ui(part, 0xffffffffffffffc5U));
    node.is_total = !is_partial(node.op);
    node.is_closed = node.op != Op::variable;
    node.is_made_of_integers = node.op == Op::power || (node.op >= Op::sum && node.op <= Op::ite);
    if (node.op == Op::forall) node.height = node.number.get_num().get_ui();
    for (const Term operand : node.operands) {
      node.height = std::max(node.height, operand->height);
      mix(operand->hash);
      node.is_total = node.is_total && (operand->is_total || node.op == Op::forall);
      node.is_closed = node.is_closed && operand->is_closed;
      node.is_made_of_integers = node.is_made_of_integers && operand->is_made_of_integers;
    }
    if (node.sort == Sort::integer || node.is_formula()) node.is_made_of_integers = true;
    for (auto [entry, last] = by_hash_.equal_range(node.hash); entry != last; ++entry) {
      const Node& n = *entry->second;
      meter.spend(1);
      if (n.op == node.op && n.operands == node.operands && n.number == node.number && n.name == node.name &&
          n.sort == node.sort)
        return &n;
    }
    holding_.add(300 + 8 * node.operands.size() + node.name.size() + bits_of(node.number) / 8);
    node.id = nodes_.size();
    const Node& added = nodes_.emplace_back(std::move(node));
    return by_hash_.emplace(added.hash, &added)->second;
  }

  std::deque<Node> nodes_;
  std::unordered_multimap<std::size_t, Term> by_hash_;
  std::map<std::string, Sort> sorts_{{"Real", Sort::real}, {"Int", Sort::integer}, {"Bool", Sort::boolean}};
  Holding holding_{meter};
  std::size_t copies_ = 0;
};

}  // namespace ksmt::detail::checker
