// What the shape of a function of one argument gives on intervals of doubles: on a piece where it is monotone, an image
// is that of two ends, and a preimage is found by approximation and then proved.
#pragma once

#include "ksmt/function/concept.hpp"

namespace ksmt::detail {

class MonotonePieces {
 public:
  struct Piece {
    FloatInterval on;  ///< inside the function's domain
    int direction;
    bool smooth;  ///< between its ends
  };

  /// Collects the pieces nearest to zero. `f` has drawn the consequences of the claims, and `given` has not.
  /// Both must outlive it.
  MonotonePieces(const Meaning& f, const Meaning& given, FloatInterval range);

  /// One that holds all of `x`, or null.
  [[nodiscard]] const Piece* holding(FloatInterval x) const;

  /// @{
  /// `x` lies in the piece.
  [[nodiscard]] FloatInterval image(const Piece& piece, FloatInterval x) const;
  [[nodiscard]] FloatInterval preimage(const Piece& piece, FloatInterval y, FloatInterval x) const;
  /// @}

 private:
  void walk(int side);
  [[nodiscard]] FloatInterval value(double x) const;

  /// Take `sign` f(side t) as a function of t, which increases. Below the result it is under `level`, within `t`.
  [[nodiscard]] double last_below(double level, FloatInterval t, int side, int sign) const;

  const Meaning& f_;
  const Meaning& given_;
  FloatInterval range_;
  std::vector<Piece> pieces_;
};

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/function/pieces.ipp"
#endif
