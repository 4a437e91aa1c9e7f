// Seeded networks and unrollings, each in several spellings.
#ifndef KSMT_TESTS_METHOD_NETWORKS_HPP
#define KSMT_TESTS_METHOD_NETWORKS_HPP

#include "ksmt/support/random.hpp"
#include "ksmt/term.hpp"

namespace networks {

using namespace ksmt;

enum class Spelling : std::uint8_t {
  maximum,
  choice,
  equations,
  solved_the_other_way,
  implications,
  cases,
  needless_input,
  logistic,
  odds,
  shifted_tanh,
};

struct Network {
  std::vector<Formula> formulas;  ///< the box, and what defines the output
  std::vector<Term> inputs;
  Term output;
};

inline Term activation(Term z, Spelling spelling, std::vector<Formula>& formulas) {
  const auto named = [&](const auto& definition) {
    const Term h = z.context().fresh_real();
    formulas.push_back(definition(h));
    return h;
  };
  switch (spelling) {
    case Spelling::choice: return ite(z > 0, z, 0);
    case Spelling::equations: return named([&](Term h) { return h == ite(z <= 0, 0, z); });
    case Spelling::solved_the_other_way: return named([&](Term h) { return max(0, z) - h == 0; });
    case Spelling::implications:
      return named([&](Term h) { return implies(z > 0, h == z) && implies(z <= 0, h == 0); });
    case Spelling::cases: return named([&](Term h) { return (z >= 0 && h == z) || (z <= 0 && h == 0); });
    case Spelling::logistic: return 1 / (1 + exp(-z));
    case Spelling::odds: return exp(z) / (1 + exp(z));
    case Spelling::shifted_tanh: return (1 + tanh(z / 2)) / 2;
    default: return max(z, 0);
  }
}

/// The first width is the number of inputs, which lie within the radius of zero.
inline Network network(Context& ctx, std::span<const std::size_t> widths, const Rational& radius, Spelling spelling,
                       std::uint64_t seed) {
  detail::Random random(seed);
  Network made;
  for (std::size_t i = 0; i < widths[0]; ++i)
    made.formulas.push_back(abs(made.inputs.emplace_back(ctx.fresh_real())) <= radius);
  std::vector<Term> layer = made.inputs;
  const auto weighted = [&] {
    const auto weight = [&] { return Rational(static_cast<long>(random.below(201)) - 100, 100); };
    Term z = ctx.constant(weight());
    for (const Term x : layer) z = z + weight() * x;
    return z;
  };
  for (const std::size_t width : widths.subspan(1)) {
    std::vector<Term> next;
    while (next.size() < width) next.push_back(activation(weighted(), spelling, made.formulas));
    layer = next;
  }
  made.output = weighted();
  if (spelling == Spelling::needless_input) {
    const Term spare = ctx.fresh_real();
    made.formulas.push_back(0 <= spare && spare <= 1000);
    made.output = made.output + spare / 1'000'000'000;
  }
  return made;
}

/// Euler steps of a pendulum, each with new variables.
class Pendulum {
 public:
  explicit Pendulum(Context& ctx) : angle(ctx.fresh_real()), speed(ctx.fresh_real()) {}

  [[nodiscard]] Formula start() const { return abs(angle - 1) <= Rational(1, 10) && abs(speed) <= Rational(1, 10); }

  Formula step() {
    const Term a = std::exchange(angle, angle.context().fresh_real());
    const Term s = std::exchange(speed, angle.context().fresh_real());
    return angle == a + s / 20 && speed == s - (sin(a) + s / 2) / 20;
  }

  Term angle;
  Term speed;
};

}  // namespace networks

#endif
