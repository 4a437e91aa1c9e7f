// Draws an equation beside a copy that is off by a tiny gap wherever a hidden condition fails. The answer is known by
// construction: it is whether that condition holds.
#pragma once

#include "maker.hpp"

namespace generators {

struct GapProblem {
  std::vector<Formula> formulas;
  bool satisfiable;
};

class GapMaker {
 public:
  GapMaker(Context& context, Maker& draw) : context_(context), draw_(draw) {}

  GapProblem operator()() {
    const bool truth = draw_.one_in(3);
    const Formula condition = hidden_condition(truth);
    const Rational gap = (draw_.one_in(2) ? 1 : -1) * pow(Rational(10), -20 - static_cast<long>(draw_.below(281)));
    const Term x = context_.real("x");
    const Term left =
        pick<Term>({x * x, pow(x, 5) - x, x * exp(x), x + sin(x), x + 1 / (1 + x * x), x + sqrt(x * x + 1)});
    const Rational right = 2 + draw_.below(3);
    formulas_.push_back(left == right);
    const Term offset = pick<Term>({ite(condition, 0, gap), ite(!condition, gap, 0), gap * sqrt(ite(condition, 0, 1)),
                                    gap / ite(condition, 1, 2) - gap});
    formulas_.push_back(draw_.one_in(2) ? left == right + offset : abs(left - right - offset) <= 0);
    for (std::size_t i = formulas_.size(); i > 1; --i) std::swap(formulas_[i - 1], formulas_[draw_.below(i)]);
    return {formulas_, truth};
  }

 private:
  template <class T>
  T pick(const std::vector<T>& all) {
    return all[draw_.below(all.size())];
  }

  /// y and z are equal, for reasons that differ, and lie outside the domain of f. So f(y) is what f(z) is said to be.
  Formula hidden_condition(bool truth) {
    const bool y_first = draw_.one_in(2);
    const Term y = context_.real(y_first ? "a" : "b");
    const Term z = context_.real(y_first ? "b" : "a");
    const Rational q = -1 - Rational(1 + draw_.below(40), 1 + draw_.below(13));
    const bool rational = !draw_.one_in(3);
    formulas_.push_back(rational ? pow(z, 3) == pow(q, 3) : pow(z, 3) == 2 * q);
    formulas_.push_back(rational ? y == q : pow(y, 9) == pow(2 * q, 3));
    const auto f =
        pick<Term (*)(Term)>({[](Term t) { return t / 0; }, [](Term t) { return t / (t + -t); }, sqrt, log, asin});
    const Rational value = draw_.below(3);
    formulas_.push_back(f(z) == value);
    const Rational other = truth ? value : value + 1;
    return pick<Formula>({f(y) == other, f(y) >= other, f(y) >= other && f(y) < other + 5, f(y) == other || y > 0});
  }

  Context& context_;
  Maker& draw_;
  std::vector<Formula> formulas_;
};

}  // namespace generators
