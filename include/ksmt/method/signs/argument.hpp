// How a sign was proved, kept for certificates.
#pragma once

#include "ksmt/number/relation.hpp"
#include "ksmt/term/expression.hpp"

namespace ksmt::detail {

/// That `term relation 0` all over a box.
struct SignArgument {
  enum class Type : std::uint8_t {
    enclosure,  ///< or the term is zero identically
    roots,      ///< it has none in the way
    product,    ///< it is a multiple of the product of the operands, whose signs the parts give
    squaring,   ///< it is a r + b, for the operands r, a and b. The parts are about a or b, and (a r)^2 - b^2
    series,     ///< the operands are a variable, where its Taylor series starts, its length, and a number of pieces
    slope,      ///< the operands are a variable and a number. The parts are about the term there, and its derivative
    change,     ///< the operands are a variable and its new meaning, which lies in `range`. The part is the same claim
    inverse,  ///< it is a (f - c), for the operands f, a and c. The last part compares their exponentials or logarithms
  };

  Type type;
  Term term;
  Relation relation;
  std::vector<Term> operands{};
  Interval range{};
  std::vector<SignArgument> parts{};
};

/// An argument that a condition of a problem fails all over a box.
struct Closure {
  std::vector<Interval> box;
  SignArgument argument;
};

}  // namespace ksmt::detail
