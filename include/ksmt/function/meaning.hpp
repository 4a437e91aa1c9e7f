// What a function symbol means, whether it is shipped or a user's. No interval of a box may be empty.
#pragma once

#include "ksmt/function/concept.hpp"
#include "ksmt/term/symbol.hpp"

namespace ksmt::detail {

const Meaning& meaning_of(const Symbol& f);

/// Encloses f over the part of the box inside its domain; empty if there is none. At a rational point of the graph
/// the result is that point, and exact ends keep their strictness.
Interval enclose(const Symbol& f, std::span<const Interval> box, int bits);

/// The value, if f is defined there and the value is rational and within `limits::number_bits`.
std::optional<Rational> exact_value(const Symbol& f, std::span<const Rational> at);

/// Whether all of the box is inside the domain, or none of it; empty if that cannot be told.
std::optional<bool> inside_domain(const Symbol& f, std::span<const Interval> box, int bits);

/// Whether f is defined and smooth round every point of the box, so that `partial_derivative` is its derivative.
bool is_smooth(const Symbol& f, std::span<const Interval> box, int bits);

/// The shape in the first argument, the others being fixed. Where two pieces meet, it is that of the right one.
std::optional<Shape> shape_at(const Symbol& f, std::span<const Rational> at, int bits);

/// A positive rational period of a function of one argument.
inline std::optional<Rational> period(const Symbol& f) { return meaning_of(f).period(); }

/// Near the value, with no bound on the error; NaN outside the domain.
inline double approximate(const Symbol& f, std::span<const double> at) { return meaning_of(f).approximate(at); }

/// @{
/// The same on doubles, where ends are closed.
inline FloatInterval enclose(const Symbol& f, FloatBox box) { return meaning_of(f).enclose_quickly(box); }
inline bool is_smooth(const Symbol& f, FloatBox box) { return meaning_of(f).is_smooth_quickly(box); }
/// @}

/// Holds each member of `x` where a function of one argument has a value in `y`, which lies within its enclosure on
/// `x`.
inline FloatInterval preimage(const Symbol& f, FloatInterval y, FloatInterval x) {
  return meaning_of(f).preimage(y, x);
}

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/function/meaning.ipp"
#endif
