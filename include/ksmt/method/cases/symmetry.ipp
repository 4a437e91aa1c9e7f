// The work of `method::Symmetry`.
#pragma once

#include "ksmt/method/cases/symmetry.hpp"

#include <memory>
#include <optional>
#include <vector>

#include "ksmt/method/cases/cases.hpp"
#include "ksmt/method/cases/permutations.hpp"

namespace ksmt {
namespace detail {

/// Whether multiplying all variables by a positive number multiplies the term by a power of it.
[[gnu::cold]] inline bool is_homogeneous(Term root) {
  TermMap<Rational> degrees;
  bool holds = true;
  walk(root, [&](Expression e) {
    const Builtin f = builtin_of(e);
    const bool is_power = e.kind() == Kind::power || (f == Builtin::pow && is_constant(e.child(1)));
    Rational degree = e.kind() == Kind::real ? 1 : 0;
    for (std::size_t i = 0; i < e.size(); ++i) {
      const Rational& part = degrees.at(e.child(i));
      if (e.kind() == Kind::product || f == Builtin::divide || f == Builtin::sqrt || is_power) {
        degree += part * (is_power                         ? e.child(1).value()
                          : f == Builtin::sqrt             ? Rational(1, 2)
                          : f == Builtin::divide && i == 1 ? -1
                                                           : 1);
      } else {
        if (e.kind() == Kind::sum && i == 0) degree = part;
        holds = holds && part == degree;
      }
    }
    holds = holds && !(e.kind() == Kind::real && e.is_integer());
    degrees.emplace(e, degree);
  });
  return holds;
}

}  // namespace detail

namespace method {

class Symmetry::Work {
 public:
  [[gnu::cold]] explicit Work(const System& system) {
    const std::vector<Term>& x = system.variables();
    if (x.size() < 2 || x.size() > most_variables) return;
    detail::Conjunction ordered = detail::conjunction_of(system);
    const bool scales = x.size() <= most_scaled &&
                        std::all_of(system.constraints().begin(), system.constraints().end(),
                                    [](const System::Constraint& c) { return detail::is_homogeneous(c.term); });
    const auto pairs = detail::Permutations(system, ordered.workspace()).order();
    for (const auto& [i, k] : pairs) ordered.add(x[i] - x[k], Relation::less_equal);
    if (!scales && !pairs.empty()) cases_.add(ordered);
    if (scales) add_faces(ordered, x);
  }

  Step operator()(Effort& effort) { return cases_.step(effort); }

 private:
  static constexpr std::size_t most_variables = 48;
  static constexpr std::size_t most_scaled = 10;

  /// Every ray meets a face of the cube. The origin is a case of its own.
  void add_faces(detail::Conjunction cube, const std::vector<Term>& variables) {
    for (const Term x : variables) {
      cube.add(x - 1, Relation::less_equal);
      cube.add(x + 1, Relation::greater_equal);
    }
    for (const Term x : variables) {
      for (const int side : {-1, 1}) {
        detail::Conjunction face = cube;
        face.define(x, x.context().constant(side));
        cases_.add(std::move(face));
      }
    }
    for (const Term x : variables) cube.define(x, x.context().constant(0));
    cases_.add(std::move(cube));
  }

  detail::SystemCases cases_;
};

KSMT_INLINE Symmetry::Symmetry(const System& system) : work_(std::make_shared<Work>(system)) {}

KSMT_INLINE Step Symmetry::operator()(Effort& effort) { return (*work_)(effort); }

}  // namespace method
}  // namespace ksmt
