// Makes a user's `RealFunction` a symbol that terms can apply.
#pragma once

#include <string>

#include "ksmt/function/evaluate.hpp"
#include "ksmt/term/domain.hpp"

namespace ksmt {
namespace detail {

/// Runs code of a user's function, and names the function in whatever that throws.
template <class Call>
[[gnu::cold]] auto guarded(const std::string& name, Call call) {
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
  };

  explicit UserMeaning(Claims claims) : claims_(std::move(claims)), given_(*claims_.given) {
    if (claims_.range.empty()) throw Error("the range of the function '" + claims_.name + "' is empty");
    if (const std::optional<Rational> length = period(); length && length->sign() <= 0) {
      throw Error("the period of the function '" + claims_.name + "' is not positive");
    }
  }

  /// Without the help of the other claims.
  [[nodiscard]] Interval plain_enclosure(Box box, int bits) const {
    return guarded(claims_.name, [&] { return given_.enclose(box, bits); });
  }
  [[nodiscard]] const Interval& range() const { return claims_.range; }

  [[nodiscard]] Interval enclose(Box box, int bits) const override {
    if (inside_domain(box, bits) == false) return Interval::none();
    if (std::all_of(box.begin(), box.end(), [](const Interval& x) { return x.is_point(); })) return value(box, bits);
    const Interval image = intersect(plain_enclosure(box, bits), claims_.range);
    return box.size() == 1 ? intersect(image, by_shape(box[0], bits)) : image;
  }

  [[nodiscard]] std::optional<Rational> exact_value(Arguments x) const override {
    const std::optional<Rational> y = guarded(claims_.name, [&] { return given_.exact_value(x); });
    return y && inside_domain(points(x), limits::precision) == true ? y : std::nullopt;
  }

  /// The domain is built in a context of its own, since a function serves many threads.
  [[nodiscard, gnu::cold]] std::optional<bool> inside_domain(Box box, int bits) const override {
    if (!claims_.domain) return true;
    Context context;
    Evaluator evaluator(bits);
    std::vector<Term> x;
    for (const Interval& values : box) evaluator.set(x.emplace_back(context.fresh_real()), values);
    return evaluator(claims_.domain(x));
  }

  /// By default, a function with a derivative is smooth in the interior of its domain.
  [[nodiscard, gnu::cold]] bool is_smooth(Box box, int bits) const override {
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

  [[nodiscard, gnu::cold]] std::optional<Shape> shape_at(Arguments x, int bits) const override {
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

  [[nodiscard]] std::optional<Rational> period() const override {
    return guarded(claims_.name, [&] { return given_.period(); });
  }

  [[nodiscard, gnu::cold]] double approximate(std::span<const double> x) const override {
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

 private:
  static std::vector<Interval> points(Arguments x) {
    std::vector<Interval> box;
    for (const Rational& q : x) box.push_back(Interval::point(q));
    return box;
  }

  [[nodiscard]] Interval value(Box point, int bits) const {
    std::vector<Rational> x;
    for (const Interval& q : point) x.push_back(q.lower.value);
    const std::optional<Rational> y = exact_value(x);
    return y ? Interval::point(*y) : intersect(plain_enclosure(point, bits), claims_.range);
  }

  /// From the values at the ends, if the function is monotone between them.
  [[nodiscard, gnu::cold]] Interval by_shape(const Interval& x, int bits) const {
    const Rational inner = x.bounded() ? x.midpoint() : simplest_rational(interior(x));
    const std::optional<Shape> shape = shape_at({&inner, 1}, bits);
    if (!shape || shape->direction == 0 || !shape->monotone_on.contains(x)) return Interval::all();
    return monotone_image(x, shape->direction, {}, [&](const Rational& end) {
      return shape->monotone_on.contains(end) ? value(std::array{Interval::point(end)}, bits) : Interval::all();
    });
  }

  Claims claims_;
  const Meaning& given_;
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
  template <class F>
    requires(!std::same_as<F, Function>)
  explicit Function(const F& function) {
    static_assert(RealFunction<F>,
                  "a function needs the members name, arity, and either Ball enclose(std::span<const Ball>) const or "
                  "Interval enclose(std::span<const Interval>, int bits) const");
    if constexpr (RealFunction<F>) symbol_ = detail::make_symbol(function);
  }

  [[nodiscard]] const Symbol& symbol() const {
    if (!symbol_) throw Error("a Function was used after it was moved from");
    return *symbol_;
  }

  /// Throws if the number of arguments is wrong.
  Term operator()(std::span<const Term> arguments) const {
    if (const Symbol& f = symbol(); arguments.empty()) throw Error(f.name() + " takes at least one argument");
    return builder_of(arguments[0].context())
        .apply(symbol_, std::vector<Expression>(arguments.begin(), arguments.end()));
  }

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
