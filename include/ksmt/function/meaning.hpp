// What a function symbol means, whether it is shipped or a user's. No interval of a box may be empty.
#pragma once

#include "ksmt/function/circular.hpp"
#include "ksmt/function/powers.hpp"
#include "ksmt/function/stepwise.hpp"
#include "ksmt/term/symbol.hpp"

namespace ksmt::detail {

/// The meanings of the shipped functions, in the order of `Builtin`.
class Shipped {
 public:
  [[gnu::cold]] Shipped() {
    for (const auto make : {exp_function, log_function, asin_function, acos_function, sinh_function, tanh_function,
                            asinh_function, acosh_function, atanh_function}) {
      add(make());
    }
    add(atan_function(), HyperbolicCosine(), Quotient(), SquareRoot(), Power(), Logarithm(), Pi(), Wave{"sin", 0},
        Wave{"cos", 1}, Tangent(), Angle(), AbsoluteValue(), Extremum{"min", -1}, Extremum{"max", 1}, Floor());
  }

  const Meaning& operator[](Builtin f) const { return *table_.at(static_cast<std::size_t>(f)); }

 private:
  template <class... F>
  void add(const F&... functions) {
    (file(functions.name, functions.arity, new MeaningOf<F>(functions)), ...);
  }

  [[gnu::noinline]] void file(std::string_view name, std::size_t arity, const Meaning* owned) {
    const auto matches = [&](const Signature& s) { return s.name == name && s.arity == arity; };
    table_.at(size_of(std::find_if(signatures.begin(), signatures.end(), matches) - signatures.begin())).reset(owned);
  }

  std::array<std::unique_ptr<const Meaning>, signatures.size()> table_;
};

/// Of a function whose values are all unspecified.
struct Opaque {
  static constexpr std::string_view name = "opaque";
  static constexpr std::size_t arity = 1;

  static Interval enclose(Box /*box*/, int /*bits*/) { return Interval::all(); }
  static std::optional<bool> inside_domain(Box /*box*/, int /*bits*/) { return false; }
  static double approximate(std::span<const double> /*x*/) { return not_a_number; }
};

[[gnu::noinline]] inline const Meaning& meaning_of(const Symbol& f) {
  if (!f.parameters().empty()) {
    static const MeaningOf<Opaque> opaque({});
    return opaque;
  }
  if (f.builtin() == Builtin::none) return *definition_of(f).meaning;
  static const Shipped shipped;
  return shipped[f.builtin()];
}

/// Encloses f over the part of the box inside its domain; empty if there is none. At a rational point of the graph
/// the result is that point, and exact ends keep their strictness.
inline Interval enclose(const Symbol& f, std::span<const Interval> box, int bits) {
  return meaning_of(f).enclose(box, bits);
}

/// The value, if f is defined there and the value is rational and within `limits::number_bits`.
inline std::optional<Rational> exact_value(const Symbol& f, std::span<const Rational> at) {
  return meaning_of(f).exact_value(at);
}

/// Whether all of the box is inside the domain, or none of it; empty if that cannot be told.
inline std::optional<bool> inside_domain(const Symbol& f, std::span<const Interval> box, int bits) {
  return meaning_of(f).inside_domain(box, bits);
}

/// Whether f is defined and smooth round every point of the box, so that `partial_derivative` is its derivative.
inline bool is_smooth(const Symbol& f, std::span<const Interval> box, int bits) {
  return meaning_of(f).is_smooth(box, bits);
}

/// The shape in the first argument, the others being fixed. Where two pieces meet, it is that of the right one.
inline std::optional<Shape> shape_at(const Symbol& f, std::span<const Rational> at, int bits) {
  return meaning_of(f).shape_at(at, bits);
}

/// A positive rational period of a function of one argument.
inline std::optional<Rational> period(const Symbol& f) { return meaning_of(f).period(); }

/// Near the value, with no bound on the error; NaN outside the domain.
inline double approximate(const Symbol& f, std::span<const double> at) { return meaning_of(f).approximate(at); }

}  // namespace ksmt::detail
