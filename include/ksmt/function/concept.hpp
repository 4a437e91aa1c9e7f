// The paper's class F_DA as a concept, which shipped functions and users' own model alike.
#pragma once

#include <limits>
#include <span>
#include <vector>

#include "ksmt/number/float_functions.hpp"

namespace ksmt {

/// What a function of one argument does round a point. Both intervals hold the point and lie inside the domain.
struct Shape {
  Interval monotone_on;  ///< where `direction` holds
  int direction = 0;     ///< continuous and strictly increasing (1) or decreasing (-1) there; 0 claims nothing
  Interval curved_on;    ///< where `curvature` holds
  int curvature = 0;     ///< continuous and convex (1) or concave (-1) there; 0 claims nothing
};

namespace detail {

using Box = std::span<const Interval>;
using FloatBox = std::span<const FloatInterval>;
using Arguments = std::span<const Rational>;

template <class F>
concept EnclosesIntervals = requires(const F& f, Box box, int bits) {
  { f.enclose(box, bits) } -> std::convertible_to<Interval>;
};

template <class F>
concept EnclosesBalls = requires(const F& f, std::span<const Ball> box) {
  { f.enclose(box) } -> std::convertible_to<Ball>;
};

template <class F>
concept EnclosesQuickly = requires(const F& f, FloatBox box) {
  { f.enclose_quickly(box) } -> std::convertible_to<FloatInterval>;
};

template <class F>
concept KnowsSmoothnessQuickly = requires(const F& f, FloatBox box) {
  { f.is_smooth_quickly(box) } -> std::convertible_to<bool>;
};

template <class F>
concept Inverts = requires(const F& f, FloatInterval y, FloatInterval x) {
  { f.preimage(y, x) } -> std::convertible_to<FloatInterval>;
};

}  // namespace detail

/// A function that can be enclosed on a box. docs/adding-functions.md lists the optional members.
template <class F>
concept RealFunction = (detail::EnclosesIntervals<F> || detail::EnclosesBalls<F>)&&requires(const F& f) {
  { f.name } -> std::convertible_to<std::string_view>;
  { f.arity } -> std::convertible_to<std::size_t>;
};

namespace detail {

/// A `RealFunction` without its type. function/meaning.hpp says what each member promises.
class Meaning {
 public:
  Meaning() = default;
  Meaning(const Meaning&) = delete;
  Meaning& operator=(const Meaning&) = delete;
  virtual ~Meaning() = default;

  [[nodiscard]] virtual Interval enclose(Box box, int bits) const = 0;
  [[nodiscard]] virtual std::optional<Rational> exact_value(Arguments x) const = 0;
  [[nodiscard]] virtual std::optional<bool> inside_domain(Box box, int bits) const = 0;
  [[nodiscard]] virtual bool is_smooth(Box box, int bits) const = 0;
  [[nodiscard]] virtual std::optional<Shape> shape_at(Arguments x, int bits) const = 0;
  [[nodiscard]] virtual std::optional<Rational> period() const = 0;
  [[nodiscard]] virtual double approximate(std::span<const double> x) const = 0;

  /// The whole line if the function has no enclosure on balls.
  [[nodiscard]] virtual Ball enclose(std::span<const Ball> box) const = 0;
  [[nodiscard]] virtual FloatInterval enclose_quickly(FloatBox box) const = 0;
  [[nodiscard]] virtual bool is_smooth_quickly(FloatBox box) const = 0;
  [[nodiscard]] virtual FloatInterval preimage(FloatInterval y, FloatInterval x) const = 0;
};

template <class Number>
std::vector<Interval> to_intervals(std::span<const Number> box) {
  std::vector<Interval> exact_box;
  for (const Number& x : box) exact_box.push_back(x.to_interval());
  return exact_box;
}

inline constexpr int double_bits = std::numeric_limits<double>::digits;

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// Supplies the members that `F` leaves out with answers that claim nothing, but that its domain is everything.
template <RealFunction F>
class MeaningOf : public Meaning {
 public:
  explicit MeaningOf(F function) : f_(std::move(function)) {}

  [[nodiscard]] Interval enclose(Box box, int bits) const override {
    if constexpr (EnclosesIntervals<F>) {
      return f_.enclose(box, bits);
    } else {
      std::vector<Ball> balls;
      for (const Interval& x : box) {
        if (!x.bounded()) return Interval::all();
        balls.emplace_back(x, bits + 8);
      }
      return Ball(f_.enclose(std::span<const Ball>(balls))).to_interval();
    }
  }
  [[nodiscard]] std::optional<Rational> exact_value([[maybe_unused]] Arguments x) const override {
    if constexpr (requires { f_.exact_value(x); }) return f_.exact_value(x);
    return std::nullopt;
  }
  [[nodiscard]] std::optional<bool> inside_domain([[maybe_unused]] Box box, [[maybe_unused]] int bits) const override {
    if constexpr (requires { f_.inside_domain(box, bits); }) return f_.inside_domain(box, bits);
    return true;
  }
  [[nodiscard]] bool is_smooth([[maybe_unused]] Box box, [[maybe_unused]] int bits) const override {
    if constexpr (requires { f_.is_smooth(box, bits); }) return f_.is_smooth(box, bits);
    return false;
  }
  [[nodiscard]] std::optional<Shape> shape_at([[maybe_unused]] Arguments x, [[maybe_unused]] int bits) const override {
    if constexpr (requires { f_.shape_at(x, bits); }) return f_.shape_at(x, bits);
    return std::nullopt;
  }
  [[nodiscard]] std::optional<Rational> period() const override {
    if constexpr (requires { f_.period(); }) return f_.period();
    return std::nullopt;
  }
  [[nodiscard]] double approximate([[maybe_unused]] std::span<const double> x) const override {
    if constexpr (requires { f_.approximate(x); }) return f_.approximate(x);
    return not_a_number;
  }
  [[nodiscard]] Ball enclose([[maybe_unused]] std::span<const Ball> box) const override {
    if constexpr (EnclosesBalls<F>) return f_.enclose(box);
    return Ball::all();
  }
  [[nodiscard]] FloatInterval enclose_quickly(FloatBox box) const override {
    if constexpr (EnclosesQuickly<F>) return f_.enclose_quickly(box);
    return FloatInterval::of(enclose(to_intervals(box), double_bits));
  }
  [[nodiscard]] bool is_smooth_quickly(FloatBox box) const override {
    if constexpr (KnowsSmoothnessQuickly<F>) return f_.is_smooth_quickly(box);
    return is_smooth(to_intervals(box), double_bits);
  }
  [[nodiscard]] FloatInterval preimage([[maybe_unused]] FloatInterval y, FloatInterval x) const override {
    if constexpr (Inverts<F>) return f_.preimage(y, x);
    return x;
  }

 private:
  F f_;
};

/// Whether all of `x` is in `set`, or none; empty if some is.
inline std::optional<bool> lies_in(const Interval& x, const Interval& set) {
  if (set.contains(x)) return true;
  return intersect(x, set).empty() ? std::optional(false) : std::nullopt;
}

inline Interval interior(Interval x) {
  x.lower.open = x.upper.open = true;
  return x;
}

/// The image of `x` under a strictly monotone function. `value` encloses it at a rational, or its limit there, and
/// `range` bounds it, also at infinite ends. An open end stays open.
template <class Value>
Interval monotone_image(const Interval& x, int direction, const Interval& range, Value value) {
  if (x.is_point()) return intersect(value(x.lower.value), range);
  const Bound& from = direction > 0 ? x.lower : x.upper;
  const Bound& to = direction > 0 ? x.upper : x.lower;
  Interval image(from.finite ? value(from.value).lower : Bound(), to.finite ? value(to.value).upper : Bound());
  image.lower.open = image.lower.open || from.open;
  image.upper.open = image.upper.open || to.open;
  return intersect(image, range);
}

/// The half-line that holds `x`: the right one for zero.
inline Interval side_of(const Rational& x) { return x.sign() < 0 ? Interval::at_most(0) : Interval::at_least(0); }

}  // namespace detail
}  // namespace ksmt
