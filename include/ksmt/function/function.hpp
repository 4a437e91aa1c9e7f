// Makes a user's `RealFunction` a symbol that terms can apply.
#pragma once

#include <atomic>
#include <mutex>
#include <string>

#include "ksmt/function/evaluate.hpp"
#include "ksmt/function/pieces.hpp"
#include "ksmt/term/domain.hpp"

namespace ksmt {
namespace detail {

/// Runs code of a user's function, and names the function in whatever that throws.
template <class Call>
auto guarded(const std::string& name, Call call) {
  try {
    return call();
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    throw Error("the function '" + name + "' threw: " + error.what());
  } catch (...) {
    throw Error("the function '" + name + "' threw something that is no std::exception");
  }
}

/// Draws the consequences of what a user's function says of itself: its shape, range, period and rational points
/// sharpen its enclosure, and its domain as a formula decides boxes.
class UserMeaning final : public Meaning {
 public:
  struct Claims {
    std::string name;
    std::unique_ptr<const Meaning> given;
    std::function<Formula(std::span<const Term>)> domain;
    Interval range;
    bool differentiable = false;
    bool knows_smoothness = false;
    bool encloses_quickly = false;
    bool knows_smoothness_quickly = false;
    bool inverts = false;
  };

  explicit UserMeaning(Claims claims);

  /// Without the help of the other claims.
  [[nodiscard]] Interval plain_enclosure(Box box, int bits) const;
  [[nodiscard]] const Interval& range() const { return claims_.range; }

  [[nodiscard]] Interval enclose(Box box, int bits) const override;
  [[nodiscard]] std::optional<Rational> exact_value(Arguments x) const override;

  /// The domain is built in a context of its own, since a function serves many threads.
  [[nodiscard]] std::optional<bool> inside_domain(Box box, int bits) const override;

  /// By default, a function with a derivative is smooth in the interior of its domain.
  [[nodiscard]] bool is_smooth(Box box, int bits) const override;

  [[nodiscard]] std::optional<Shape> shape_at(Arguments x, int bits) const override;

  [[nodiscard]] std::optional<Rational> period() const override;
  [[nodiscard]] double approximate(std::span<const double> x) const override;
  [[nodiscard]] Ball enclose(std::span<const Ball> box) const override;

  /// @{
  /// The function's own member, or else what its pieces give, or else the exact way.
  [[nodiscard]] FloatInterval enclose_quickly(FloatBox box) const override;
  [[nodiscard]] bool is_smooth_quickly(FloatBox box) const override;
  [[nodiscard]] FloatInterval preimage(FloatInterval y, FloatInterval x) const override;
  /// @}

 private:
  /// Null unless the function has one argument, and is known to be monotone all over the box.
  [[nodiscard]] const MonotonePieces::Piece* piece_holding(FloatBox box) const;

  static std::vector<Interval> points(Arguments x);
  [[nodiscard]] Interval value(Box point, int bits) const;

  /// From the values at the ends, if the function is monotone between them.
  [[nodiscard]] Interval by_shape(const Interval& x, int bits) const;

  Claims claims_;
  const Meaning& given_;
  FloatInterval range_ = FloatInterval::of(claims_.range);
  mutable std::mutex lock_;  // the pieces are found when first needed, and never change
  mutable std::atomic<bool> has_pieces_ = false;
  mutable std::optional<MonotonePieces> pieces_;
};

/// An optional member that cannot be called as expected would be passed over in silence.
template <RealFunction F>
[[gnu::cold]] void require_callable_members([[maybe_unused]] const F& f) {
  static_assert(
      requires { f.range(); } || !requires { &F::range; }, "declare it as: Interval range() const");
  static_assert(
      requires { f.period(); } || !requires { &F::period; }, "declare it as: Rational period() const");
  static_assert(
      requires { f.exact_value(Arguments()); } || !requires { &F::exact_value; },
      "declare it as: std::optional<Rational> exact_value(std::span<const Rational> x) const");
  static_assert(
      requires { f.is_smooth(Box(), 0); } || !requires { &F::is_smooth; },
      "declare it as: bool is_smooth(std::span<const Interval> box, int bits) const");
  static_assert(
      requires { f.shape_at(Arguments(), 0); } || !requires { &F::shape_at; },
      "declare it as: Shape shape_at(std::span<const Rational> x, int bits) const");
  static_assert(
      requires { f.approximate(std::span<const double>()); } || !requires { &F::approximate; },
      "declare it as: double approximate(std::span<const double> x) const");
  static_assert(
      EnclosesQuickly<F> || !requires { &F::enclose_quickly; },
      "declare it as: FloatInterval enclose_quickly(std::span<const FloatInterval> x) const");
  static_assert(
      KnowsSmoothnessQuickly<F> || !requires { &F::is_smooth_quickly; },
      "declare it as: bool is_smooth_quickly(std::span<const FloatInterval> x) const");
}

template <RealFunction F>
[[gnu::cold]] std::shared_ptr<const Symbol> make_symbol(const F& f) {
  require_callable_members(f);
  using Terms = std::span<const Term>;
  const std::string name(std::string_view(f.name));
  const std::size_t arity = f.arity;
  if (name.empty() || arity == 0) throw Error("a function needs a name and at least one argument");
  const auto self = std::make_shared<std::weak_ptr<const Symbol>>();
  Definition definition;
  UserMeaning::Claims claims{name, std::make_unique<MeaningOf<F>>(f), {}, {}};
  if constexpr (requires(Terms x) { f.domain(x); }) {
    definition.domain = [f, name](Terms x) { return guarded(name, [&]() -> Formula { return f.domain(x); }); };
  } else {
    static_assert(
        !requires { &F::domain; }, "declare it as: Formula domain(std::span<const Term> x) const");
  }
  if constexpr (requires(Terms x, std::size_t i) { f.derivative(x, i); }) {
    definition.derivative = [f, name](Terms x, std::size_t i) {
      return guarded(name, [&] { return lift(x[0].context(), f.derivative(x, i)); });
    };
  } else if constexpr (requires(Terms x, std::size_t i, Term value) { f.derivative(x, i, value); }) {
    definition.derivative = [f, name, self](Terms x, std::size_t i) {
      const Term value = builder_of(x[0].context()).apply(self->lock(), std::vector<Expression>(x.begin(), x.end()));
      return guarded(name, [&] { return lift(x[0].context(), f.derivative(x, i, value)); });
    };
  } else {
    static_assert(
        !requires { &F::derivative; }, "declare it as: Term derivative(std::span<const Term> x, std::size_t i) const");
  }
  if constexpr (requires { f.range(); }) claims.range = guarded(name, [&]() -> Interval { return f.range(); });
  claims.domain = definition.domain;
  claims.differentiable = static_cast<bool>(definition.derivative);
  claims.knows_smoothness = requires(Box box) { f.is_smooth(box, 0); };
  claims.encloses_quickly = EnclosesQuickly<F>;
  claims.knows_smoothness_quickly = KnowsSmoothnessQuickly<F>;
  claims.inverts = Inverts<F>;
  definition.meaning = std::make_shared<const UserMeaning>(std::move(claims));
  auto symbol = std::make_shared<const Symbol>(name, arity, std::move(definition));
  *self = symbol;
  return symbol;
}

}  // namespace detail

/// A user's function. It belongs to no context, and its copies are the same function. Solvers on several threads
/// may call its members at once.
class Function {
 public:
  /// Keeps copies of an object that models `RealFunction`. Throws `Error` if its name, arity, range or period is amiss.
  template <class F>
    requires(!std::same_as<F, Function>)
  explicit Function(const F& function) {
    static_assert(RealFunction<F>,
                  "a function needs the members name, arity, and either Ball enclose(std::span<const Ball>) const or "
                  "Interval enclose(std::span<const Interval>, int bits) const");
    if constexpr (RealFunction<F>) symbol_ = detail::make_symbol(function);
  }

  /// What `Expression::symbol()` gives for its applications.
  [[nodiscard]] const Symbol& symbol() const;

  /// Throws if the number of arguments is wrong.
  Term operator()(std::span<const Term> arguments) const;

  /// Numbers may stand for all arguments but one.
  template <detail::Operand... Operands>
    requires(std::same_as<Operands, Term> || ...)
  [[gnu::cold]] Term operator()(const Operands&... operands) const {
    Context* context = nullptr;
    const auto look = [&]<class T>(const T& operand) {
      if constexpr (std::same_as<T, Term>) context = &operand.context();
    };
    (look(operands), ...);
    return (*this)(std::array{detail::lift(*context, operands)...});
  }

 private:
  std::shared_ptr<const Symbol> symbol_;
};

}  // namespace ksmt

#ifndef KSMT_COMPILED
#include "ksmt/function/function.ipp"
#endif
