// Encloses large terms by linear bounds that are substituted backwards, in doubles that are rounded outward.
#pragma once

#include "ksmt/checker/taylor.hpp"

namespace ksmt::detail::checker {

/// A closed interval. An operation on doubles errs by less than 2^-52 of its result, unless that is tiny or huge.
struct Span {
  double low = 0;
  double high = low;

  static double below(double x) {
    if (std::abs(x) < 1e-140) return -2e-140;
    return std::abs(x) < 1e140 ? x - std::abs(x) * 0x1p-52 : x > 0 ? 1e139 : -HUGE_VAL;
  }
  static Span round(double low, double high) { return {below(low), -below(-high)}; }
  static Span of(const Interval& x) {
    const auto near = [](const Number& q) { return abs(q) < 1e200 ? q.get_d() : sgn(q) * 1e200; };  // truncates
    return round(x.lower.finite ? near(x.lower.value) : -HUGE_VAL, x.upper.finite ? near(x.upper.value) : HUGE_VAL);
  }

  [[nodiscard]] double width() const { return high - low; }
  [[nodiscard]] Span middle() const { return {width() < HUGE_VAL ? (low + high) / 2 : 0}; }

  friend Span operator+(Span a, Span b) { return round(a.low + b.low, a.high + b.high); }
  friend Span operator-(Span a, Span b) { return round(a.low - b.high, a.high - b.low); }
  friend Span operator*(Span a, Span b) {
    const std::array p{a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high};
    if (std::isnan(p[0] + p[1] + p[2] + p[3])) return {-HUGE_VAL, HUGE_VAL};
    return round(std::min({p[0], p[1], p[2], p[3]}), std::max({p[0], p[1], p[2], p[3]}));
  }
};

/// The facts must stay as they are while it lives.
class LinearBounds {
 public:
  LinearBounds(Facts& facts, Expansions& expansions) : facts_(facts), s_(facts.store()), expansions_(expansions) {}

  /// From now on the variable stands for the value, unless it has been met.
  void replace(Term x, Term value) { parts_.emplace(x, part(value)); }
  bool is_false(Term f) { return fails(part(f)); }

 private:
  /// A multiple of a node. Node 0 is the number 1, and a formula is it times [0, 0], [1, 1] or [0, 1].
  struct Part {
    std::size_t node;
    Span scale{1};
  };

  /// With y the sum of the parts, a node is at least `slopes.low` y + `offset.low`, and likewise at most.
  struct Lines {
    Span range;
    std::vector<Part> parts{};
    Span offset = range;
    Span slopes{1};
    bool is_narrowed = parts.empty();
  };

  static bool holds(const Part& f) { return f.scale.low == 1; }
  static bool fails(const Part& f) { return f.scale.high == 0; }
  static Part times(Span factor, const Part& p) { return {p.node, factor * p.scale}; }
  [[nodiscard]] Span range(const Part& p) const { return p.scale * nodes_[p.node].range; }

  Part add(Lines lines) {
    holding_.add(100 + 24 * nodes_.emplace_back(std::move(lines)).parts.size());
    return {nodes_.size() - 1};
  }

  Part sum(const std::vector<Part>& parts) {
    Span total;
    for (const Part& p : parts) total = total + range(p);
    return add({total, parts, {}});
  }

  Part part(Term root) {
    return fold(root, parts_, [&](Term t) {
      s_.meter.spend(4 + t->operands.size() + cost_of(t->number));
      std::vector<Part> x;
      for (const Term operand : t->operands) x.push_back(parts_.at(operand));
      if (t->op == Op::ite && (holds(x[0]) || fails(x[0]))) return x[holds(x[0]) ? 1 : 2];
      if (t->is_formula()) return Part{0, truth(t, x)};
      if (t->is_number()) return Part{0, Span::of(point(t->number))};
      if (t->op == Op::sum || t->op == Op::ite) return t->op == Op::sum ? sum(x) : choice(t, x);
      for (std::size_t i = 1; i < x.size() && t->op == Op::product; ++i) x[0] = multiply(x[0], x[i]);
      const bool is_smooth = t->op == Op::raise || (t->op > Op::pi && t->op < Op::given && t->op != Op::floor);
      return t->op == Op::product ? x[0] : is_smooth ? by_taylor(t, x) : add({Span::of(facts_.range(t))});
    });
  }

  /// At least `sign` times the node. Each node in turn is replaced by one of its lines.
  double upper_bound(std::size_t top, double sign) {
    std::vector<Span> weights(top + 1);
    weights[top] = {sign};
    Span total;
    s_.meter.spend(top / 16);
    for (std::size_t k = top + 1; k-- > 0;) {
      if (weights[k].low == 0 && weights[k].high == 0) continue;
      const Span c = weights[k].middle();
      const auto end = [&](Span x) { return c * Span{c.low > 0 ? x.high : x.low}; };
      total = total + (weights[k] - c) * nodes_[k].range + end(nodes_[k].offset);
      s_.meter.spend(1 + nodes_[k].parts.size() / 4);
      const Span factor = end(nodes_[k].slopes);
      for (const Part& p : nodes_[k].parts) weights[p.node] = weights[p.node] + factor * p.scale;
    }
    return total.high;
  }

  Span narrowed(const Part& p) {
    if (Span& x = nodes_[p.node].range; !std::exchange(nodes_[p.node].is_narrowed, true))
      x = {std::max(x.low, -upper_bound(p.node, -1)), std::min(x.high, upper_bound(p.node, 1))};
    return range(p);
  }

  Span truth(Term f, const std::vector<Part>& x) {
    const auto verdict = [](bool is_true, bool is_false) { return Span{is_true ? 1.0 : 0.0, is_false ? 0.0 : 1.0}; };
    if (f->op == Op::negation) return verdict(fails(x[0]), holds(x[0]));
    if (f->op == Op::conjunction || f->op == Op::truth) return verdict(all_of(x, holds), any_of(x, fails));
    if (f->op != Op::less && f->op != Op::equal) return {0, 1};
    const Part gap = gaps_[f] = sum({x[1], times({-1}, x[0])});
    const Span y = range(gap).low > 0 || range(gap).high < 0 ? range(gap) : narrowed(gap);
    return f->op == Op::less ? verdict(y.low > 0, y.high < 0) : verdict(false, y.low > 0 || y.high < 0);
  }

  /// x y = b x + a y - a b + (x - a)(y - b).
  Part multiply(const Part& x, const Part& y) {
    if (x.node == 0 || y.node == 0) return {x.node + y.node, x.scale * y.scale};
    const Span a = narrowed(x).middle();
    const Span b = narrowed(y).middle();
    return add({range(x) * range(y), {times(b, x), times(a, y)}, (range(x) - a) * (range(y) - b) - a * b});
  }

  /// (ite (< a b) p q) is q + k max(b - a, 0), if p - q is k (b - a) by the factors of the four.
  Part choice(Term t, const std::vector<Part>& x) {
    const std::size_t p = t->at(0)->op == Op::negation ? 2 : 1;
    const Term test = p == 2 ? t->at(0)->at(0) : t->at(0);
    const Lines either{{std::min(range(x[1]).low, range(x[2]).low), std::max(range(x[1]).high, range(x[2]).high)}};
    const Span z = test->op == Op::less && gaps_.contains(test) ? range(gaps_.at(test)) : Span();
    if (!(z.low < 0 && z.high > 0 && z.width() < HUGE_VAL)) return add(either);
    std::unordered_map<Term, std::array<Number, 2>> weights;  // in b - a, and in p - q
    for (std::size_t i = 0; i < 4; ++i) {
      const Term u = std::array{test->at(1), test->at(0), t->at(p), t->at(3 - p)}.at(i);
      Number factor = i % 2 == 0 ? 1 : -1;
      Terms others;
      for (const Term f : u->op == Op::product ? u->operands : Terms{u})
        f->is_number() ? s_.meter.spend(20 * cost_of(factor *= f->number)) : others.push_back(f);
      weights[s_.product(others)].at(i / 2) += factor;
    }
    Number k;
    for (const auto& [u, w] : weights) k = w[0] != 0 ? Number(w[1] / w[0]) : k;
    if (any_of(weights, [&](const auto& w) { return w.second[1] != k * w.second[0]; })) return add(either);
    const Span chord{z.high / z.width()};
    const double lift = std::max((chord * Span{-z.low}).high, ((Span{1} - chord) * Span{z.high}).high);
    const Part ramp = add({{0, z.high}, {gaps_.at(test)}, {0, lift}, {z.high > -z.low ? 1.0 : 0.0, chord.high}});
    return sum({x[3 - p], times(Span::of(point(k)), ramp)});
  }

  Part by_taylor(Term t, const std::vector<Part>& x) {
    std::vector<Interval> box;
    const auto end = [](double y) { return std::isfinite(y) ? closed_end(y) : End(); };
    for (const Part& p : x)
      box.push_back(narrowed(p).width() >= 0 ? Interval{end(range(p).low), end(range(p).high)} : Interval());
    const Expansion& expansion = expansions_.try_emplace(t, s_, t).first->second;
    Tangent f(facts_, expansion, box, 64);
    Lines lines{Span::of(f.over_box.range(expansion.value)), {}, Span::of(f.rest)};
    for (std::size_t i = 0; i < f.slopes.size(); ++i) {
      lines.parts.push_back(times(Span::of(f.slopes[i]), x[i]));
      lines.offset = lines.offset - Span::of(f.slopes[i] * point(f.centres[i]));
    }
    return add(lines.offset.width() < lines.range.width() ? lines : Lines{lines.range});
  }

  Facts& facts_;
  Store& s_;
  Holding holding_{s_.meter};
  Expansions& expansions_;
  std::vector<Lines> nodes_{{{1}}};
  std::unordered_map<Term, Part> parts_;
  std::unordered_map<Term, Part> gaps_;  // of comparisons: the right side minus the left
};

}  // namespace ksmt::detail::checker
