// The definitions for meaning.hpp.
#pragma once

#include "ksmt/function/meaning.hpp"

#include "ksmt/function/circular.hpp"
#include "ksmt/function/powers.hpp"
#include "ksmt/function/stepwise.hpp"
#include "ksmt/support/compiled.hpp"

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

[[gnu::noinline]] KSMT_INLINE const Meaning& meaning_of(const Symbol& f) {
  if (!f.parameters().empty()) {
    static const MeaningOf<Opaque> opaque({});
    return opaque;
  }
  if (f.builtin() == Builtin::none) return *definition_of(f).meaning;
  static const Shipped shipped;
  return shipped[f.builtin()];
}

KSMT_INLINE Interval enclose(const Symbol& f, std::span<const Interval> box, int bits) {
  return meaning_of(f).enclose(box, bits);
}

KSMT_INLINE std::optional<Rational> exact_value(const Symbol& f, std::span<const Rational> at) {
  return meaning_of(f).exact_value(at);
}

KSMT_INLINE std::optional<bool> inside_domain(const Symbol& f, std::span<const Interval> box, int bits) {
  return meaning_of(f).inside_domain(box, bits);
}

KSMT_INLINE bool is_smooth(const Symbol& f, std::span<const Interval> box, int bits) {
  return meaning_of(f).is_smooth(box, bits);
}

KSMT_INLINE std::optional<Shape> shape_at(const Symbol& f, std::span<const Rational> at, int bits) {
  return meaning_of(f).shape_at(at, bits);
}

}  // namespace ksmt::detail
