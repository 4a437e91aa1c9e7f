// Has an answer checked by the small checker: with a function of one's own, and with a lemma of one's own.
#include <iostream>
#include <ksmt/certificate.hpp>
#include <ksmt/core.hpp>
#include <sstream>

using ksmt::Justification;
using ksmt::checker::Status;

struct Erf {
  static constexpr std::string_view name = "erf";
  static constexpr std::size_t arity = 1;

  static ksmt::Ball enclose(std::span<const ksmt::Ball> x) { return x[0].apply(arb_hypgeom_erf); }
};

/// The tangents of squares: y^2 >= 2 c y - c^2, since the difference of the sides is (y - c)^2.
struct Tangents {
  bool justifies = true;

  ksmt::Lemmas operator()(const ksmt::Violation& conflict) const {
    const ksmt::Unit& unit = conflict.unit();
    if (unit.operation() != ksmt::Unit::Operation::power || unit.exponent() != 2 || conflict.side() > 0) return {};
    const ksmt::Rational& c = conflict.point()[0];
    const ksmt::Linear room = unit.result() - 2 * c * unit.arguments()[0] + c * c;
    ksmt::Clause lemma{room >= 0};
    const ksmt::Term y = unit.term().term(0);
    if (justifies) lemma.justification = Justification::combine({{pow(y - c, 2)}, {-conflict.search().term(room)}});
    return {lemma};
  }
};

struct Certified : ksmt::PaperPolicies {
  using Linearisation = ksmt::linearise::FirstOf<Tangents, ksmt::linearise::Local>;
  using Observer = ksmt::observe::Certificate;
};

Status prove(bool justifies) {
  const auto enclose = [](arb_ptr result, arb_srcptr x, long bits) { arb_hypgeom_erf(result, x, bits); };
  const ksmt::checker::Functions functions{{"erf", {1, enclose}}};
  const ksmt::Function error_function{Erf{}};

  ksmt::Context ctx;
  const ksmt::Term x = ctx.real("x");
  const ksmt::Term y = ctx.real("y");
  ksmt::Solver<Certified> solver{ctx, ksmt::observe::Certificate(functions)};
  solver.linearisation().get<Tangents>().justifies = justifies;
  solver.add(0 <= x && x <= 1 && y * y + 2 < 2 * y + error_function(x));
  solver.check();

  std::stringstream script;
  std::stringstream certificate;
  solver.observer().write_script(script);
  solver.observer().write(certificate);
  const std::vector<ksmt::checker::Verdict> verdicts = ksmt::checker::check(script, certificate, functions);
  std::cout << verdicts[0].line << '\n';
  return worst(verdicts);
}

int main() { return prove(true) == Status::valid && prove(false) == Status::incomplete ? 0 : 1; }
