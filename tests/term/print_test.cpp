#include "test.hpp"

using namespace ksmt;

TEST_CASE("expressions print as SMT-LIB") {
  Context ctx;
  const Term x = ctx.real("x");
  const Formula on = ctx.boolean("on");
  CHECK(to_string(x * x + 1 <= -0.5_q) == "(<= (+ (* x x) 1) (- (/ 1 2)))");
  CHECK(to_string(!on || (sin(ctx.pi()) < -x && on)) == "(or (not on) (and (< (sin real.pi) (- x)) on))");
  CHECK(to_string(ite(on, pow(x, 3), log(x, 2) / x)) == "(ite on (^ x 3) (/ (log x 2) x))");
  CHECK(to_string(iff(on, ctx.truth(false))) == "(= on false)");
  CHECK_THROWS_AS(to_string(Term()), Error);
}

TEST_CASE("a name that is no simple symbol is quoted") {
  Context ctx;
  CHECK(to_string(ctx.real("a.b<c")) == "a.b<c");
  for (const std::string name : {"", "a b", "1x", "-4", ".5", "let", "a\"b", "a;b", "(", ":key", "\xC3\xA9"}) {
    CHECK(to_string(ctx.real(name)) == std::string("|").append(name).append("|"));
  }
  CHECK(to_string(ctx.real("a|b\\")) == R"(|a\|b\\|)");
}

TEST_CASE("the text of a shared term is linear in its shared size") {
  Context ctx;
  Term t = ctx.real("x");
  for (int i = 0; i < 1000; ++i) t = sin(t) * t;
  CHECK(to_string(t).size() < 100 * 1000);
}

TEST_CASE("a let never captures a variable") {
  Context ctx;
  const Term shared = exp(ctx.real(std::string(60, 'v')));
  const std::string text = to_string(shared * shared + ctx.real("?t1"));
  CHECK(text == "(let ((?t2 (exp " + std::string(60, 'v') + "))) (+ (* ?t2 ?t2) ?t1))");
}

TEST_CASE("a variable that would hide an operator is printed under another name") {
  Context ctx;
  CHECK(to_string(ctx.real("sin") + 1) == "(+ sin 1)");
  CHECK(to_string(sin(ctx.real("sin"))) == "(sin sin!1)");
}
