// What is assumed at one point of a proof: truth values of formulas and intervals for terms. From these it encloses
// any term.
#pragma once

#include "ksmt/checker/functions.hpp"
#include "ksmt/checker/parser.hpp"

namespace ksmt::detail::checker {

class Facts {
 public:
  static constexpr long usual_bits = 128;

  Facts(Store& store, const GivenFunctions& given) : s_(store), given_(given) {}

  [[nodiscard]] Store& store() const { return s_; }
  [[nodiscard]] long bits() const { return bits_; }
  [[nodiscard]] std::size_t cost_of_product() const { return std::size_t(bits_ / 64 * (1 + bits_ / 4096)); }
  [[nodiscard]] std::size_t depth() const { return frames_.size(); }
  [[nodiscard]] const GivenFunctions& given() const { return given_; }

  /// All that is assumed after `open` is taken back by `close`.
  void open() { frames_.push_back({truth_log_.size(), bound_log_.size(), held_.bytes(), bits_}); }
  void close() {
    const Frame frame = frames_.back();
    frames_.pop_back();
    for (; truth_log_.size() > frame.truths; truth_log_.pop_back()) --assumed_[truth_log_.back()];
    for (; bound_log_.size() > frame.bounds; bound_log_.pop_back()) bounds_[bound_log_.back()].pop_back();
    held_.keep_only(frame.bytes);
    set_bits(frame.bits);
  }

  void set_bits(long bits) {
    bits_ = bits;
    forget_ranges();
  }

  void forget_ranges() {
    if (!ranges_.empty()) ranges_ = decltype(ranges_)();
    cached_.keep_only(0);
    is_absurd_ = false;
  }

  /// A comparison with a number bounds its other side, and any other comparison the difference of its sides.
  void assume(Term f) {
    require(f->is_formula(), "a formula was expected");
    assume_truth(f);
    const bool holds = f->op != Op::negation;
    const Term atom = holds ? f : f->at(0);
    if (atom->op != Op::less && atom->op != Op::equal) return;
    Interval gap = holds ? Interval{{}, open_end(0)} : Interval{closed_end(0), {}};
    if (atom->op == Op::equal) gap = holds ? point(0) : Interval{{}, {}, true};
    const Term a = atom->at(0);
    const Term b = atom->at(1);
    const auto is_border = [&](Term t) { return t->is_number() && (t->number == 0 || !gap.skips_zero); };
    const auto shifted = [](const Interval& x, Term by) { return by->number == 0 ? x : x + point(by->number); };
    if (is_border(b)) return bound(a, shifted(gap, b));
    is_border(a) ? bound(b, shifted(-gap, a)) : bound(s_.minus(a, b), gap);
  }

  /// Without what it says of terms.
  void assume_truth(Term f) {
    mention(f);
    s_.meter.spend((2 * s_.size() - assumed_.size()) / 64);
    held_.add(16);
    assumed_.resize(2 * s_.size());
    ++assumed_[truth_log_.emplace_back(slot_of(f, true))];
    forget_ranges();
  }

  void bound(Term t, const Interval& x) {
    mention(t);
    std::vector<Interval>& known = bounds_[t];
    metered(x, s_.meter);
    Interval both = known.empty() ? x : intersect(metered(known.back(), s_.meter), x);
    held_.add(bytes_of(both));
    bound_log_.push_back(t);
    known.push_back(std::move(both));
    forget_ranges();
  }

  [[nodiscard]] bool is_assumed(Term f, bool value) const {
    if ((f->op == Op::negation ? f->at(0) : f)->op == Op::truth && value == (f->op == Op::truth)) return true;
    return slot_of(f, value) < assumed_.size() && assumed_[slot_of(f, value)] > 0;
  }

  /// What is assumed of this very term. It may be empty.
  [[nodiscard]] Interval assumed_range(Term t) const {
    const auto found = bounds_.find(t);
    const Interval own = metered(t->is_number() ? point(t->number) : Interval(), s_.meter);
    const bool is_free = found == bounds_.end() || found->second.empty();
    return is_free ? own : intersect(own, metered(found->second.back(), s_.meter));
  }

  /// A variable is fresh until something has been assumed that mentions it.
  void mention(Term root) {
    s_.meter.spend((s_.size() - mentioned_.size()) / 2048);
    mentioned_.resize(s_.size());
    walk(
        root, [&](Term t) -> bool { return mentioned_[t->id]; },
        [&](Term t) {
          s_.meter.spend(1 + t->operands.size());
          mentioned_[t->id] = true;
        });
  }
  [[nodiscard]] bool is_fresh(Term x) const {
    return x->op == Op::variable && (x->id >= mentioned_.size() || !mentioned_[x->id]);
  }

  /// Holds the term's value, and is never empty. A formula counts as 0 or 1.
  const Interval& range(Term root) {
    const auto compute = [&](Term t) {
      const Interval natural = shortened(t->is_formula() ? of_formula(t) : of_term(t), bits_, s_.meter);
      s_.meter.spend(10 + 4 * t->operands.size() + cost_of(natural.lower.value) + cost_of(natural.upper.value));
      Interval x = t->is_formula() ? natural : intersect(natural, assumed_range(t));
      if (t->sort == Sort::integer) x = intersect(integers_in(x), {});
      is_absurd_ = is_absurd_ || x.is_empty();
      cached_.add(bytes_of(x.is_empty() ? natural : x));
      return x.is_empty() ? natural : x;
    };
    return metered(fold(root, ranges_, compute), s_.meter);
  }

  std::optional<bool> truth(Term f) {
    const Interval& x = range(f);
    return x.is_point() ? std::optional(x.lower.value == 1) : std::nullopt;
  }

  bool are_equal(Term a, Term b) {
    return a == b || assumed_range(s_.minus(a, b)).is_zero() || range(s_.minus(a, b)).is_zero();
  }

  /// Whether some term that was enclosed since the last change can have no value.
  [[nodiscard]] bool is_absurd() const { return is_absurd_; }

  /// Whether the arguments of an application are in its function's domain; empty if that is not known.
  std::optional<bool> is_inside(Term t) {
    if (!is_partial(t->op)) return true;
    if (t->op > Op::given) return false;
    if (t->op == Op::given) return of_given(t).is_bounded() ? std::optional(true) : std::nullopt;
    const Interval x = range(t->at(0));
    const Interval y = range(t->operands.back());
    const auto verdict = [](bool in, bool out) { return in || out ? std::optional(in) : std::nullopt; };
    if (t->op == Op::divide) return verdict(!y.contains(0), y.is_zero());
    if (t->op == Op::atan2) return verdict(!x.contains(0) || !y.contains(0), x.is_zero() && y.is_zero());
    if (t->op == Op::tan) {
      const Interval cosine = range(s_.apply(Op::cos, t->operands));
      return verdict(x.is_point() || !cosine.contains(0), cosine.is_zero());
    }
    if (t->op != Op::power) return verdict(x.is_within(domain_of(t->op)), intersect(x, domain_of(t->op)).is_empty());
    const bool whole = y.is_point() && is_integer(y.lower.value);
    return verdict(
        x.above(0) || (x.at_least(0) && y.above(0)) || (whole && (y.at_least(0) || !x.contains(0))),
        (x.is_zero() && y.below(0)) || (x.at_most(0) && (x.below(0) || y.below(0)) && integers_in(y).is_empty()));
  }

 private:
  struct Frame {
    std::size_t truths, bounds, bytes;
    long bits;
  };

  static std::size_t slot_of(Term f, bool value) {
    return f->op == Op::negation ? 2 * f->at(0)->id + (value ? 0 : 1) : 2 * f->id + (value ? 1 : 0);
  }

  [[nodiscard]] const Interval& operand(Term t, std::size_t i) const { return metered(ranges_.at(t->at(i)), s_.meter); }

  static std::size_t bytes_of(const Interval& x) { return 400 + (bits_of(x.lower.value) + bits_of(x.upper.value)) / 8; }

  Interval of_term(Term t) {
    switch (t->op) {
      case Op::number: return point(t->number);
      case Op::variable:
      case Op::by_zero:
      case Op::call: return {};
      case Op::raise: return raised(operand(t, 0), t->number.get_num().get_ui(), bits_, s_.meter);
      case Op::ite: return of_branches(t);
      case Op::given: return of_given(t);
      case Op::sum:
      case Op::product: {
        Interval total = operand(t, 0);
        for (std::size_t i = 1; i < t->operands.size(); ++i) {
          total = shortened(t->op == Op::sum ? total + operand(t, i) : total * operand(t, i), bits_, s_.meter);
          s_.meter.spend(cost_of(total.lower.value) + cost_of(operand(t, i).upper.value));
        }
        return total;
      }
      default:
        s_.meter.spend(static_cast<std::size_t>(bits_ * (1 + bits_ / 512)));
        if (t->op == Op::pi) return Functions(bits_, s_.meter).pi();
        return is_inside(t) == true
                   ? Functions(bits_, s_.meter)(t->op, operand(t, 0), operand(t, t->operands.size() - 1))
                   : Interval();
    }
  }

  [[nodiscard]] Interval of_branches(Term t) const {
    return operand(t, 0).is_point() ? operand(t, operand(t, 0).is_zero() ? 2 : 1) : hull(operand(t, 1), operand(t, 2));
  }

  Interval of_given(Term t) {
    static_assert(sizeof(Ball) == sizeof(arb_struct));
    std::vector<Ball> x;
    for (const Term argument : t->operands) x.emplace_back(range(argument), bits_);
    Ball y;
    given_.at(t->name).enclose(y, x.at(0), bits_);
    return y.interval(bits_);
  }

  Interval of_formula(Term f) {
    const auto verdict = [](bool holds, bool fails) { return holds || fails ? point(holds ? 1 : 0) : between(0, 1); };
    if (is_assumed(f, true) || is_assumed(f, false)) return point(is_assumed(f, true) ? 1 : 0);
    if (f->op == Op::variable || f->op == Op::forall) return between(0, 1);
    if (f->op == Op::negation) return point(1) - operand(f, 0);
    if (f->op == Op::ite) return of_branches(f);
    if (f->op == Op::conjunction) {
      Interval all = point(1);
      for (std::size_t i = 0; i < f->operands.size(); ++i) all = all * operand(f, i);
      return all;
    }
    Interval gap = f->at(0) == f->at(1) ? point(0) : operand(f, 0) - operand(f, 1);
    if (f->op != Op::equivalence) {
      const Interval both = intersect(gap, assumed_range(s_.minus(f->at(0), f->at(1))));
      if (!both.is_empty()) gap = both;
    }
    return f->op == Op::less ? verdict(gap.below(0), gap.at_least(0)) : verdict(gap.is_zero(), !gap.contains(0));
  }

  Store& s_;
  const GivenFunctions& given_;
  Holding held_{s_.meter};    // the facts
  Holding cached_{s_.meter};  // the ranges
  long bits_ = usual_bits;
  std::vector<Frame> frames_;
  std::vector<std::uint32_t> assumed_;  // how often each formula is assumed false, and true
  std::vector<std::size_t> truth_log_;
  std::unordered_map<Term, std::vector<Interval>> bounds_;  // each narrower than the one before
  Terms bound_log_;
  std::vector<bool> mentioned_;
  std::unordered_map<Term, Interval> ranges_;  // under the present facts
  bool is_absurd_ = false;
};

}  // namespace ksmt::detail::checker
