// Tells recursive definitions that plainly end. Their equations have a solution whatever else holds, so they constrain
// nothing but the functions that they define.
#pragma once

#include "ksmt/term/print.hpp"
#include "ksmt/term/walk.hpp"

namespace ksmt::detail {

/// `head` is the function applied to the parameters, or a variable if there are none.
struct Recursion {
  Expression head;
  Expression body;

  [[nodiscard]] bool is_called_by(Expression e) const {
    return same(e, head) || (is_opaque(e) && is_opaque(head) && same_function(e.symbol(), head.symbol()));
  }
};

/// Follows one body as one of its parameters, the measure, runs off in one direction.
class Unwinding {
 public:
  /// `direction` is 1 if the measure is to rise from call to call, and -1 if it is to fall.
  Unwinding(std::span<const Recursion> group, const Recursion& own, std::size_t position, int direction)
      : group_(group), own_(own), position_(position), direction_(direction) {}

  /// Whether each call moves the measure on, and far enough on the body no longer depends on any call. `fixed` says
  /// which parameters every call passes on unchanged.
  bool ends(const std::vector<bool>& fixed) {
    for (std::size_t i = 0; i < own_.head.size(); ++i) {
      const Expression x = own_.head.child(i);
      const Expression parameter = x.kind() == Kind::ite ? x.child(0) : x;  // truth values are passed as numbers
      trends_[parameter] = i == position_ ? Trend{.slope = 1, .offset = 0} : fixed[i] ? Trend{.slope = 0} : Trend();
    }
    walk(own_.body, [&](Expression e) { divides_ = divides_ || (is_call(e) && is_divided(e.child(position_))); });
    bool moves = true;
    post_order(
        own_.body, [&](Expression e) { return trends_.contains(e); },
        [&](Expression e) {
          trends_.emplace(e, trend_of(e));
          moves = moves && (!is_call(e) || moves_on(e.child(position_)));
        });
    return moves && !trends_.at(own_.body).needs_call;
  }

 private:
  /// Of a subexpression, far enough on.
  struct Trend {
    bool needs_call = false;
    std::optional<Rational> slope{};   ///< it is this multiple of the measure, plus what no call changes
    std::optional<Rational> offset{};  ///< that rest, if it is a number
    std::optional<bool> truth{};
  };

  [[nodiscard]] bool is_call(Expression e) const {
    return std::any_of(group_.begin(), group_.end(), [&](const Recursion& r) { return r.is_called_by(e); });
  }

  /// floor(n / k) with k > 1, which falls only while n is positive.
  [[nodiscard]] bool is_divided(Expression e) const {
    if (direction_ > 0 || builtin_of(e) != Builtin::floor) return false;
    const Expression x = e.child(0);
    return x.kind() == Kind::product && x.size() == 2 && same(x.child(1), own_.head.child(position_)) &&
           is_constant(x.child(0)) && x.child(0).value() > 0 && x.child(0).value() < 1;
  }

  [[nodiscard]] bool moves_on(Expression argument) const {
    const Trend& next = trends_.at(argument);
    return is_divided(argument) || (next.slope == 1 && next.offset && next.offset->sign() == direction_);
  }

  [[nodiscard]] Trend trend_of(Expression e) const {
    if (is_call(e)) return {.needs_call = true};
    if (is_constant(e)) return {.slope = 0, .offset = e.value()};
    if (e.kind() == Kind::truth || e.kind() == Kind::falsity) return {.slope = 0, .truth = e.kind() == Kind::truth};
    if (is_variable(e) && Builder::has_bound_variable(e)) return {};
    if (const std::optional<bool> truth = truth_of(e)) return {.truth = truth};
    if ((e.kind() == Kind::ite || e.kind() == Kind::branch) && of(e, 0).truth) {
      const Trend& taken = of(e, *of(e, 0).truth ? 1 : 2);
      return {.needs_call = taken.needs_call, .truth = taken.truth};
    }
    const bool is_scaled = e.kind() == Kind::product && e.size() == 2 && is_constant(e.child(0));
    const Rational factor = is_scaled ? e.child(0).value() : 1;
    const bool is_linear = is_scaled || e.kind() == Kind::sum;
    Trend total{.slope = 0, .offset = is_linear ? std::optional<Rational>(0) : std::nullopt};
    for (std::size_t i = is_scaled ? 1 : 0; i < e.size(); ++i) {
      const Trend& part = of(e, i);
      total.needs_call = total.needs_call || part.needs_call;
      add(total.slope, factor, is_linear || part.slope == 0 ? part.slope : std::nullopt);
      add(total.offset, factor, part.offset);
    }
    return total;
  }

  static void add(std::optional<Rational>& total, const Rational& factor, const std::optional<Rational>& part) {
    total = total && part ? std::optional(*total + factor * *part) : std::nullopt;
  }

  [[nodiscard]] const Trend& of(Expression e, std::size_t child) const { return trends_.at(e.child(child)); }

  [[nodiscard]] std::optional<bool> truth_of(Expression e) const {
    if (e.kind() >= Kind::less) return compared(e.kind(), of(e, 0), of(e, 1));
    if (e.kind() == Kind::negation && of(e, 0).truth) return !*of(e, 0).truth;
    if (e.kind() != Kind::conjunction && e.kind() != Kind::disjunction) return std::nullopt;
    const bool decisive = e.kind() == Kind::disjunction;
    std::optional<bool> truth = !decisive;
    for (std::size_t i = 0; i < e.size(); ++i) {
      if (of(e, i).truth == decisive) return decisive;
      if (!of(e, i).truth) truth.reset();
    }
    return truth;
  }

  /// Where the measure is divided, "far enough" must start at 0.
  [[nodiscard]] std::optional<bool> compared(Kind kind, const Trend& left, const Trend& right) const {
    if (!left.slope || !right.slope || *left.slope == *right.slope) return std::nullopt;
    const auto holds = [&](int side) { return side == 0 ? kind != Kind::less : side < 0 && kind != Kind::equal; };
    const int side = direction_ * (*left.slope - *right.slope).sign();
    if (!divides_) return holds(side);
    if (!left.offset || !right.offset) return std::nullopt;
    const int at_zero = (*left.offset - *right.offset).sign();
    return at_zero != -side && holds(at_zero) == holds(side) ? std::optional(holds(side)) : std::nullopt;
  }

  std::span<const Recursion> group_;
  const Recursion& own_;
  std::size_t position_;
  int direction_;
  bool divides_ = false;
  TermMap<Trend> trends_;
};

/// The functions may call each other. Their measures stand at the same position.
inline bool plainly_ends(std::vector<Recursion> group) {
  const auto for_calls = [&](const Recursion& caller, const auto& visit) {
    walk(caller.body, [&](Expression e) {
      if (std::any_of(group.begin(), group.end(), [&](const Recursion& r) { return r.is_called_by(e); })) visit(e);
    });
  };
  for (std::size_t i = 0; i < group.size();) {  // one that calls none is an ordinary function to the others
    bool calls = false;
    for_calls(group[i], [&](Expression /*call*/) { calls = true; });
    if (!calls) group.erase(group.begin() + static_cast<long>(i));
    i = calls ? i + 1 : 0;
  }
  if (group.empty()) return true;
  std::size_t fewest = group[0].head.size();
  std::size_t most = fewest;
  for (const Recursion& r : group) {
    fewest = std::min(fewest, r.head.size());
    most = std::max(most, r.head.size());
  }
  std::vector<bool> fixed(fewest, true);
  fixed.resize(most, false);
  for (const Recursion& r : group) {
    for_calls(r, [&](Expression call) {
      for (std::size_t i = 0; i < fewest; ++i) fixed[i] = fixed[i] && same(call.child(i), r.head.child(i));
    });
  }
  for (std::size_t position = 0; position < fewest; ++position) {
    for (const int direction : {-1, 1}) {
      const auto ends = [&](const Recursion& r) {
        const Expression measure = r.head.child(position);
        return measure.kind() == Kind::real && !Builder::is_element(measure) &&
               Unwinding(group, r, position, direction).ends(fixed);
      };
      if (std::all_of(group.begin(), group.end(), ends)) return true;
    }
  }
  return false;
}

}  // namespace ksmt::detail
