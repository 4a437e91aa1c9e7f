// The definitions for function.hpp.
#pragma once

#include "ksmt/function/function.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE UserMeaning::UserMeaning(Claims claims) : claims_(std::move(claims)), given_(*claims_.given) {
  if (claims_.range.empty()) throw Error("the range of the function '" + claims_.name + "' is empty");
  if (const std::optional<Rational> length = period(); length && length->sign() <= 0) {
    throw Error("the period of the function '" + claims_.name + "' is not positive");
  }
}

KSMT_INLINE Interval UserMeaning::plain_enclosure(Box box, int bits) const {
  return guarded(claims_.name, [&] { return given_.enclose(box, bits); });
}

KSMT_INLINE Interval UserMeaning::enclose(Box box, int bits) const {
  if (inside_domain(box, bits) == false) return Interval::none();
  if (std::all_of(box.begin(), box.end(), [](const Interval& x) { return x.is_point(); })) return value(box, bits);
  const Interval image = intersect(plain_enclosure(box, bits), claims_.range);
  return box.size() == 1 ? intersect(image, by_shape(box[0], bits)) : image;
}

KSMT_INLINE std::optional<Rational> UserMeaning::exact_value(Arguments x) const {
  const std::optional<Rational> y = guarded(claims_.name, [&] { return given_.exact_value(x); });
  return y && inside_domain(points(x), limits::precision) == true ? y : std::nullopt;
}

[[gnu::cold]] KSMT_INLINE std::optional<bool> UserMeaning::inside_domain(Box box, int bits) const {
  if (!claims_.domain) return true;
  Context context;
  Evaluator evaluator(bits);
  std::vector<Term> x;
  for (const Interval& values : box) evaluator.set(x.emplace_back(context.fresh_real()), values);
  return evaluator(claims_.domain(x));
}

[[gnu::cold]] KSMT_INLINE bool UserMeaning::is_smooth(Box box, int bits) const {
  if (!claims_.differentiable) return false;
  if (claims_.knows_smoothness) {
    return inside_domain(box, bits) == true && guarded(claims_.name, [&] { return given_.is_smooth(box, bits); });
  }
  std::vector<Interval> wider(box.begin(), box.end());
  for (Interval& x : wider) {
    if (!x.lower.open) x.lower.value -= power_of_two(-bits);
    if (!x.upper.open) x.upper.value += power_of_two(-bits);
  }
  return inside_domain(wider, bits) == true;
}

[[gnu::cold]] KSMT_INLINE std::optional<Shape> UserMeaning::shape_at(Arguments x, int bits) const {
  if (x.size() != 1 || inside_domain(points(x), bits) != true) return std::nullopt;
  std::optional<Shape> shape = guarded(claims_.name, [&] { return given_.shape_at(x, bits); });
  const auto fits = [&](int sign, const Interval& piece) {
    return sign == 0 || (std::abs(sign) == 1 && piece.contains(x[0]));
  };
  if (shape && (!fits(shape->direction, shape->monotone_on) || !fits(shape->curvature, shape->curved_on))) {
    throw Error("the shape of the function '" + claims_.name + "' at " + x[0].to_string() +
                " needs signs of -1, 0 or 1, and intervals that hold that point");
  }
  return shape;
}

KSMT_INLINE std::optional<Rational> UserMeaning::period() const {
  return guarded(claims_.name, [&] { return given_.period(); });
}

[[gnu::cold]] KSMT_INLINE double UserMeaning::approximate(std::span<const double> x) const {
  if (!std::all_of(x.begin(), x.end(), [](double v) { return std::isfinite(v); })) return not_a_number;
  const double quick = guarded(claims_.name, [&] { return given_.approximate(x); });
  if (!std::isnan(quick) && !claims_.domain) return quick;
  std::vector<Interval> at;
  for (const double v : x) at.push_back(Interval::point(exact(v)));
  if (inside_domain(at, 53) != true) return not_a_number;
  if (!std::isnan(quick)) return quick;
  const Interval y = value(at, 53);
  return y.bounded() ? y.midpoint().to_double() : not_a_number;
}

KSMT_INLINE Ball UserMeaning::enclose(std::span<const Ball> box) const {
  return claims_.domain ? Ball::all() : guarded(claims_.name, [&] { return given_.enclose(box); });
}

KSMT_INLINE const MonotonePieces::Piece* UserMeaning::piece_holding(FloatBox box) const {
  if (box.size() != 1) return nullptr;
  if (!has_pieces_.load(std::memory_order_acquire)) {
    const std::lock_guard guard(lock_);
    if (!pieces_) pieces_.emplace(*this, given_, range_);
    has_pieces_.store(true, std::memory_order_release);
  }
  return pieces_->holding(box[0]);
}

KSMT_INLINE FloatInterval UserMeaning::enclose_quickly(FloatBox box) const {
  if (claims_.encloses_quickly) {
    return intersect(tamed(guarded(claims_.name, [&] { return given_.enclose_quickly(box); })), range_);
  }
  const MonotonePieces::Piece* piece = piece_holding(box);
  if (piece == nullptr) return FloatInterval::of(enclose(to_intervals(box), double_bits));
  return guarded(claims_.name, [&] { return pieces_->image(*piece, box[0]); });
}

KSMT_INLINE bool UserMeaning::is_smooth_quickly(FloatBox box) const {
  if (!claims_.differentiable) return false;
  if (claims_.knows_smoothness_quickly) return guarded(claims_.name, [&] { return given_.is_smooth_quickly(box); });
  if (!claims_.domain && !claims_.knows_smoothness) return true;
  const MonotonePieces::Piece* piece = piece_holding(box);
  if (piece != nullptr && piece->smooth && piece->on.lower < box[0].lower && box[0].upper < piece->on.upper)
    return true;
  return is_smooth(to_intervals(box), double_bits);
}

KSMT_INLINE FloatInterval UserMeaning::preimage(FloatInterval y, FloatInterval x) const {
  if (claims_.inverts) return tamed(guarded(claims_.name, [&] { return given_.preimage(y, x); }));
  const MonotonePieces::Piece* piece = piece_holding({&x, 1});
  return piece == nullptr ? x : guarded(claims_.name, [&] { return pieces_->preimage(*piece, y, x); });
}

KSMT_INLINE std::vector<Interval> UserMeaning::points(Arguments x) {
  std::vector<Interval> box;
  for (const Rational& q : x) box.push_back(Interval::point(q));
  return box;
}

KSMT_INLINE Interval UserMeaning::value(Box point, int bits) const {
  std::vector<Rational> x;
  for (const Interval& q : point) x.push_back(q.lower.value);
  const std::optional<Rational> y = exact_value(x);
  return y ? Interval::point(*y) : intersect(plain_enclosure(point, bits), claims_.range);
}

[[gnu::cold]] KSMT_INLINE Interval UserMeaning::by_shape(const Interval& x, int bits) const {
  const Rational inner = x.bounded() ? x.midpoint() : simplest_rational(interior(x));
  const std::optional<Shape> shape = shape_at({&inner, 1}, bits);
  if (!shape || shape->direction == 0 || !shape->monotone_on.contains(x)) return Interval::all();
  return monotone_image(x, shape->direction, {}, [&](const Rational& end) {
    return shape->monotone_on.contains(end) ? value(std::array{Interval::point(end)}, bits) : Interval::all();
  });
}

}  // namespace ksmt::detail

namespace ksmt {

KSMT_INLINE const Symbol& Function::symbol() const {
  if (!symbol_) throw Error("a Function was used after it was moved from");
  return *symbol_;
}

KSMT_INLINE Term Function::operator()(std::span<const Term> arguments) const {
  if (const Symbol& f = symbol(); arguments.empty()) throw Error(f.name() + " takes at least one argument");
  return builder_of(arguments[0].context()).apply(symbol_, std::vector<Expression>(arguments.begin(), arguments.end()));
}

}  // namespace ksmt
