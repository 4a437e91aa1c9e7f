// Turns terms into nodes, so that different spellings come to the same ones: nested sums become one, each two-piece
// linear function a ramp or a magnitude, and each small term in one operand a curve.
#pragma once

#include "ksmt/graph/graph.hpp"
#include "ksmt/support/effort.hpp"
#include "ksmt/term/walk.hpp"

namespace ksmt::detail::graph {

class Compiler {
 public:
  /// The roots are in the graph's context, and have neither quantifiers, Boolean variables nor uninterpreted functions.
  /// A formula becomes an entry with the weight 1 or -1, and a term one with the weight 1.
  static std::vector<Entry> compile(Graph& graph, std::span<const Expression> roots, Effort& effort) {
    Compiler compiler(graph, effort);
    compiler.translate(roots);
    std::vector<Entry> results;
    for (const Expression e : roots)
      results.push_back(e.is_term() ? Entry{compiler.node_of(compiler.take(e))} : compiler.truth(e));
    return results;
  }

 private:
  /// The value of a term while it may still join a larger sum. That of a formula has one entry.
  struct Sum {
    std::vector<Entry> entries{};
    Rational constant{};

    [[nodiscard]] bool is_zero() const { return entries.empty() && constant.is_zero(); }
  };

  /// A term in the graph's argument, which stands for one node.
  struct Curve {
    Term term;
    std::optional<Index> root;  // empty for a constant
    bool bends = false;         // it has more than sums
  };

  // Past these, a sum becomes a node before it is scaled, which keeps the work linear.
  static constexpr std::size_t most_scaled_entries = 64;
  static constexpr std::size_t most_weight_bits = 256;

  /// Of the terms in a curve. An activation function and its derivative have fewer.
  static constexpr std::size_t largest_curve = 20;

  Compiler(Graph& graph, Effort& effort)
      : graph_(graph), context_(graph.context()), effort_(effort), uses_(context_.size()), values_(context_.size()) {}

  void translate(std::span<const Expression> roots) {
    std::vector<Expression> order;
    std::vector<bool> seen(uses_.size());
    for (const Expression root : roots) {
      ++uses_[root.id()];
      post_order(
          root, [&](Expression e) -> bool { return seen[e.id()]; },
          [&](Expression e) {
            seen[order.emplace_back(e).id()] = true;
            for (const Expression child : e.children()) ++uses_[child.id()];
          });
    }
    for (const Expression e : order) {
      effort_.spend(8 + 4 * e.size());
      Sum value = e.is_term() ? of_term(e.as_term()) : Sum{{of_formula(e.as_formula())}};
      const bool is_shared = uses_[e.id()] > 1 && tidy(value).entries.size() > 1;
      values_[e.id()] = is_shared ? Sum{{{node_of(std::move(value))}}} : std::move(value);
    }
  }

  Sum take(Expression e) { return uses_[e.id()] == 1 ? std::move(values_[e.id()]) : values_[e.id()]; }
  [[nodiscard]] Entry truth(Expression f) const { return values_[f.id()].entries[0]; }

  // Sums

  static Sum& tidy(Sum& sum) {
    std::vector<Entry>& all = sum.entries;
    std::sort(all.begin(), all.end(), [](const Entry& a, const Entry& b) { return a.node < b.node; });
    for (std::size_t i = 1; i < all.size(); ++i) {
      if (all[i].node == all[i - 1].node) all[i].weight += std::exchange(all[i - 1].weight, 0);
    }
    std::erase_if(all, [](const Entry& entry) { return entry.weight.is_zero(); });
    return sum;
  }

  static Sum plus(Sum a, Sum b) {
    if (a.entries.size() < b.entries.size()) std::swap(a, b);
    a.entries.insert(a.entries.end(), std::move_iterator(b.entries.begin()), std::move_iterator(b.entries.end()));
    a.constant += b.constant;
    return a;
  }

  static Sum scaled(Sum sum, const Rational& factor) {
    for (Entry& entry : sum.entries) entry.weight *= factor;
    sum.constant *= factor;
    return sum;
  }

  static Sum minus(Sum a, Sum b) {
    Sum difference = plus(std::move(a), scaled(std::move(b), -1));
    return std::move(tidy(difference));
  }

  Sum times(Sum sum, const Rational& factor) {
    const auto is_long = [](const Entry& entry) { return entry.weight.bits() > most_weight_bits; };
    if (sum.entries.size() > most_scaled_entries || std::any_of(sum.entries.begin(), sum.entries.end(), is_long))
      sum = {{{node_of(std::move(sum))}}};
    effort_.spend(3 * sum.entries.size() + sum.constant.bits() / 16);
    return scaled(std::move(sum), factor);
  }

  Index node_of(Sum sum) {
    tidy(sum);
    effort_.spend(10 + 3 * sum.entries.size());
    if (sum.entries.size() == 1 && sum.constant.is_zero() && sum.entries[0].weight == 1) return sum.entries[0].node;
    return graph_.add({Op::sum, std::move(sum.entries), std::move(sum.constant)});
  }

  /// A tidy sum as a multiple of one node.
  Entry entry_of(Sum sum) {
    return sum.entries.size() == 1 && sum.constant.is_zero() ? sum.entries[0] : Entry{node_of(std::move(sum))};
  }

  [[gnu::cold]] Sum made(Node node, Rational weight = 1) {
    return {{{graph_.add(std::move(node)), std::move(weight)}}};
  }

  // Terms

  Sum of_term(Term t) {
    if (is_constant(t)) return {{}, t.value()};
    if (t.kind() == Kind::real) return made({.op = Op::input, .term = t});
    if (t.kind() == Kind::ite) return choose(truth(t.child(0)), take(t.child(1)), take(t.child(2)));
    if (t.kind() == Kind::sum || t.kind() == Kind::product) {
      Sum total = take(t.child(0));
      for (std::size_t i = 1; i < t.size(); ++i) {
        total = t.kind() == Kind::sum ? plus(std::move(total), take(t.child(i)))
                                      : multiply(std::move(total), take(t.child(i)));
      }
      return total;
    }
    std::vector<Sum> x;
    for (const Expression child : t.children()) tidy(x.emplace_back(take(child)));
    if (t.kind() == Kind::power && x[1].constant == 2) return multiply(x[0], x[0]);
    switch (builtin_of(t)) {
      case Builtin::abs: return kink(scaled(x[0], -1), x[0], x[0], 2);
      case Builtin::max: return kink(x[1], x[0], minus(x[0], x[1]), 1);
      case Builtin::min: return kink(x[0], x[1], minus(x[0], x[1]), -1);
      default: return apply(t, std::move(x));
    }
  }

  Sum multiply(Sum a, Sum b) {
    if (a.entries.empty()) return times(std::move(b), a.constant);
    if (tidy(b).entries.empty()) return times(std::move(a), b.constant);
    if (tidy(a).entries.empty()) return times(std::move(b), a.constant);
    const std::vector<Curve> curves = as_curves(std::array{a, b});
    if (!curves.empty() && (curves[0].bends || curves[1].bends)) {
      const Rational p = a.entries[0].weight;
      const Rational q = b.entries[0].weight;
      const std::vector<Curve> plain = as_curves(std::array{scaled(a, 1 / p), scaled(b, 1 / q)});
      const bool is_square = same(plain.at(0).term, plain.at(1).term);
      return curve(is_square ? pow(plain[0].term, 2) : plain[0].term * plain[1].term, plain[0].root.value(), p * q);
    }
    const Entry x = entry_of(std::move(a));
    const Entry y = entry_of(std::move(b));
    if (x.node == y.node) return made({Op::square, {{x.node}}}, x.weight * y.weight);
    return made({Op::product, {{std::min(x.node, y.node)}, {std::max(x.node, y.node)}}}, x.weight * y.weight);
  }

  /// Of a power or an application. Only numbers are taken out of a quotient, and only from one by a number: a / 0 need
  /// not be a times 1 / 0.
  [[gnu::cold]] Sum apply(Term t, std::vector<Sum> x) {
    const auto is_number = [](const Sum& sum) { return sum.entries.empty(); };
    if (builtin_of(t) == Builtin::divide && is_number(x[1]) && !x[1].is_zero()) return times(x[0], 1 / x[1].constant);
    if (std::count_if(x.begin(), x.end(), is_number) + 1 == std::ssize(x)) {
      Sum& operand = *std::find_if_not(x.begin(), x.end(), is_number);
      if (as_curves(x).empty()) return curve_on_node(t, x, operand);
    }
    if (const std::vector<Curve> curves = as_curves(x); !curves.empty()) {
      std::vector<Expression> arguments;
      for (const Curve& c : curves) arguments.push_back(c.term);
      return curve(rebuild(context_, t, arguments).as_term(), curves[0].root.value());
    }
    if (t.kind() == Kind::power) return {{}, pow(x[0].constant, x[1].constant.to_long().value())};
    std::vector<Entry> operands;
    for (Sum& sum : x) operands.push_back({node_of(std::move(sum))});
    if (builtin_of(t) != Builtin::divide) return made({Op::apply, std::move(operands), 0, t});
    return made({Op::quotient, {operands[0], curve(1 / graph_.argument(), operands[1].node).entries[0]}});
  }

  [[gnu::cold]] Sum curve_on_node(Term t, const std::vector<Sum>& x, const Sum& operand) {
    std::vector<Expression> arguments;
    for (const Sum& sum : x)
      arguments.push_back(&sum == &operand ? graph_.argument() : context_.constant(sum.constant));
    return curve(rebuild(context_, t, arguments).as_term(), node_of(operand));
  }

  [[gnu::cold]] Sum curve(Term term, Index root, Rational weight = 1) {
    return made({Op::curve, {{root}}, 0, term}, std::move(weight));
  }

  /// Empty unless the sums are small terms in one and the same node, which each then names.
  [[gnu::cold]] std::vector<Curve> as_curves(std::span<const Sum> sums) {
    std::optional<Index> root;
    std::size_t size = 0;
    TermSet counted;
    for (const Sum& sum : sums) {
      if (sum.entries.size() > largest_curve) return {};
      for (const Entry& entry : sum.entries) {
        const Node& node = graph_[entry.node];
        const Index own = node.op == Op::curve ? node.operands[0].node : entry.node;
        if (std::exchange(root, own).value_or(own) != own) return {};
        if (node.op == Op::curve && counted.insert(node.term)) walk(node.term, [&](Expression /*part*/) { ++size; });
      }
    }
    if (!root || size > largest_curve) return {};
    effort_.spend(50 + 5 * size);
    std::vector<Curve> curves;
    for (const Sum& sum : sums) {
      std::vector<Term> parts{context_.constant(sum.constant)};
      for (const auto& [node, weight] : sum.entries)
        parts.push_back(weight * (node == root ? graph_.argument() : graph_[node].term));
      const auto is_curve = [&](const Entry& entry) { return entry.node != root; };
      curves.push_back({context_.sum(parts), root, std::any_of(sum.entries.begin(), sum.entries.end(), is_curve)});
    }
    return curves;
  }

  /// It is `below` where d <= 0, and `above` where d >= 0. They differ by k d, and all are tidy.
  [[gnu::cold]] Sum kink(Sum below, Sum above, Sum d, const Rational& k) {
    if (d.entries.empty()) return d.constant < 0 ? below : above;
    if (Sum both = plus(below, above); tidy(both).is_zero())
      return made({Op::magnitude, {{node_of(std::move(d))}}}, k / 2);
    const bool turns = above.entries.size() < below.entries.size();
    const Index operand = node_of(turns ? scaled(std::move(d), -1) : std::move(d));
    return plus(turns ? std::move(above) : std::move(below), made({Op::ramp, {{operand}}}, k));
  }

  [[gnu::cold]] Sum choose(const Entry& condition, Sum a, Sum b) {
    if (condition.weight < 0) std::swap(a, b);
    const Node& test = graph_[condition.node];
    if (test.op == Op::all && test.operands.empty()) return a;
    const Sum step = minus(tidy(a), tidy(b));
    if (test.op == Op::compare && holds(test.relation, -1) != holds(test.relation, 1) && !step.entries.empty()) {
      const Index x = test.operands[0].node;
      std::vector<Sum> gaps{{{{x}}, -test.constant}};
      if (graph_[x].op == Op::sum) gaps.push_back({graph_[x].operands, graph_[x].constant - test.constant});
      for (const Sum& gap : gaps) {
        if (gap.entries.size() != step.entries.size()) continue;
        const Rational k = step.entries[0].weight / gap.entries[0].weight;
        if (!minus(step, scaled(gap, k)).is_zero()) continue;
        return holds(test.relation, 1) ? kink(b, a, gap, k) : kink(a, b, gap, -k);
      }
    }
    return made({Op::choice, {{condition.node}, {node_of(std::move(a))}, {node_of(std::move(b))}}});
  }

  // Formulas

  static Entry denied(const Entry& f) { return {f.node, -f.weight}; }
  [[gnu::cold]] Entry all(std::vector<Entry> parts) { return {graph_.add({Op::all, std::move(parts)})}; }
  [[gnu::cold]] Entry either(const Entry& c, const Entry& a, const Entry& b) {
    return denied(all({denied(all({c, a})), denied(all({denied(c), b}))}));
  }

  [[gnu::cold]] Entry of_formula(Formula f) {
    if (f.kind() >= Kind::less) return compare(minus(take(f.child(0)), take(f.child(1))), f.kind());
    std::vector<Entry> x;
    for (const Expression child : f.children()) x.push_back(truth(child));
    switch (f.kind()) {
      case Kind::negation: return denied(x[0]);
      case Kind::equivalence: return either(x[0], x[1], denied(x[1]));
      case Kind::branch: return either(x[0], x[1], x[2]);
      case Kind::truth:
      case Kind::conjunction: return all(std::move(x));
      default: std::transform(x.begin(), x.end(), x.begin(), denied); return denied(all(std::move(x)));
    }
  }

  [[gnu::cold]] Entry compare(Sum gap, Kind kind) {
    Relation relation = kind == Kind::less    ? Relation::less
                        : kind == Kind::equal ? Relation::equal
                                              : Relation::less_equal;
    if (gap.entries.empty()) return holds(relation, gap.constant.sign()) ? all({}) : denied(all({}));
    const Rational scale = gap.entries.size() == 1 ? gap.entries[0].weight : gap.entries[0].weight.sign();
    if (scale < 0) relation = mirrored(relation);
    gap = scaled(std::move(gap), 1 / scale);
    const Rational border = -std::exchange(gap.constant, 0);
    const Index x = node_of(std::move(gap));
    const Entry plain = compared(x, relation, border);
    if (graph_[x].op != Op::quotient) return plain;
    const Index top = graph_[x].operands[0].node;  // a / b < c is a - c b < 0 where b > 0, and that bends less
    const Index bottom = graph_[graph_[x].operands[1].node].operands[0].node;
    return either(compared(bottom, Relation::greater, 0), compared(node_of({{{top}, {bottom, -border}}}), relation, 0),
                  plain);
  }

  [[gnu::cold]] Entry compared(Index x, Relation relation, const Rational& border) {
    return {graph_.add({Op::compare, {{x}}, border, {}, relation})};
  }

  Graph& graph_;
  Context& context_;
  Effort& effort_;
  std::vector<std::uint32_t> uses_;  // both by the id of a term
  std::vector<Sum> values_;
};

}  // namespace ksmt::detail::graph
