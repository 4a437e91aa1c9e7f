#include "test.hpp"

#include "running.hpp"

using namespace ksmt;
using fixtures::Running;

TEST_CASE_METHOD(Running, "a script's scopes and assumptions hold only while they last") {
  CHECK(responses(R"((declare-const x Real) (assert (> x 0)) (push 2) (assert (< x 0)) (check-sat)
      (get-info :assertion-stack-levels) (pop 1) (check-sat) (check-sat-assuming ((< (* x x x) 0))) (check-sat)
      (assert false) (reset-assertions) (declare-const x Bool) (assert x) (check-sat) (exit) (check-sat))") ==
        "unsat\n(:assertion-stack-levels 2)\nsat\nunsat\nsat\nsat\n");
  CHECK(clean);
}

TEST_CASE_METHOD(Running, "models and values are exact, under the script's own names") {
  settings.print_models = true;
  CHECK(responses(R"((declare-const |a b| Real) (declare-const |p"\|| Bool) (declare-const idle Real)
      (assert (! (= (* 3 |a b|) -1) :named third)) (assert (not (! (not |p"\||) :named off))) (check-sat)
      (get-value ((*  |a b| 6.0) ; a comment
                  (> idle 1))) (get-assignment))") == R"(sat
(
  (define-fun |a b| () Real (- (/ 1 3)))
  (define-fun |p"\|| () Bool true)
  (define-fun idle () Real 0)
)
(((* |a b| 6.0) (- 2)) ((> idle 1) false))
((third true) (off false))
)");
}

TEST_CASE_METHOD(Running, "a core names the assertions and assumptions that the refutation used") {
  CHECK(responses(R"((set-option :produce-unsat-cores true) (set-option :produce-assertions true)
      (declare-const x Real) (declare-const p Bool) (declare-const q Bool)
      (assert (! (> x 1) :named big)) (assert (! q :named idle)) (assert (=> p (< x 0)))
      (push) (assert (! (< x 1) :named gone)) (pop)
      (check-sat-assuming ((not (= x 7)) p)) (get-unsat-core) (get-unsat-assumptions) (get-assertions) (check-sat))") ==
        "unsat\n(big)\n(p)\n((! (> x 1) :named big) (! q :named idle) (=> p (< x 0)))\nsat\n");
}

TEST_CASE_METHOD(Running, "options are set, read and reset, and unknown ones let the script go on") {
  solver.options().seed = 5;
  CHECK(responses(R"((set-option :print-success true) (set-logic QF_NRAT) (set-option :random-seed 7)
      (get-option :random-seed) (set-option :shiny 1) (get-option :shiny) (get-info :shiny) (set-logic QF_BV)
      (set-option :regular-output-channel "out.txt") (set-option :regular-output-channel "stdout")
      (set-option :precision 0.5) (get-option :precision) (echo "a ""b""") (get-info :name) (get-proof)
      (reset) (get-option :random-seed) (get-option :print-success) (set-info :status sat))") ==
        "success\nsuccess\nsuccess\n7\nunsupported\nunsupported\nunsupported\nsuccess\nunsupported\nsuccess\n"
        "success\n(/ 1 2)\n\"a \"\"b\"\"\"\n(:name \"ksmt\")\nunsupported\nsuccess\n5\nfalse\n");
  CHECK(clean);
  CHECK_FALSE(solver.options().delta);
}

TEST_CASE_METHOD(Running, "strict domains are set from a script, and outlive reset-assertions") {
  const std::string question = "(declare-const x Real) (assert (< (sqrt x) 0)) (check-sat)";
  CHECK(responses(question + "(set-option :strict-domains true) (reset-assertions)" + question) == "sat\nunsat\n");
}

TEST_CASE_METHOD(Running, "a refused command ends a script, but a query without an answer does not") {
  CHECK(responses("(assert false)(check-sat)(get-model)\n(check-sat)(assert |a\"\nsat|)(check-sat)") ==
        "unsat\n(error \"<input>:1:26: get-model needs the answer sat, but the last answer was unsat\")\nunsat\n"
        "(error \"<input>:2:20: unknown name 'a\"\" sat'\")\n");
  CHECK_FALSE(clean);
}

TEST_CASE_METHOD(Running, "a model does not outlive a change to the assertions") {
  CHECK_THAT(responses("(check-sat)(assert false)(get-model)"), ContainsSubstring("have not been checked"));
}

TEST_CASE_METHOD(Running, "after a refused assertion the answer is unknown until its level is popped") {
  settings.interactive = true;
  const std::string refused = GENERATE("(assert (< 1,5 0))", "(assert nonsense)", "(asert false)", "(assert)", "false");
  const std::string text =
      responses("(push)" + refused + "(push)(pop)(check-sat)(get-info :reason-unknown)(pop)(check-sat)");
  CHECK(text.starts_with("(error"));
  CHECK(text.substr(text.find('\n')) == "\nunknown\n(:reason-unknown refused-assertion)\nsat\n");
  CHECK_FALSE(clean);
}

TEST_CASE_METHOD(Running, "a name whose declaration was refused is not read as a built-in") {
  settings.interactive = true;
  const std::string text = responses("(declare-const pi Rael)(check-sat)(assert (< pi 3))(check-sat)");
  CHECK_THAT(text, ContainsSubstring("\nsat\n") && ContainsSubstring("declaration of 'pi' was refused\")\nunknown\n"));
}

TEST_CASE_METHOD(Running, "a solver's assertions are written as a script with the same answer") {
  const bool strict = GENERATE(false, true);
  Context other;
  Solver<> original{other};
  original.options().strict_domains = strict;
  original.add(sqrt(other.real("a <b>")) < 0);
  std::ostringstream script;
  smtlib::write(script, original);
  CHECK(responses(script.str()) == (strict ? "unsat\n" : "sat\n"));
}

TEST_CASE_METHOD(Running, "named assertions stay in the solver, each in its scope, also when cores are on") {
  CHECK(responses(R"((set-option :produce-unsat-cores true) (declare-const x Real) (assert (! (> x 1) :named a))
      (push 2) (assert (< x 5)) (assert (! (< x 0) :named b)) (push 1) (check-sat) (get-unsat-core))") ==
        "unsat\n(a b)\n");
  solver.pop();
  CHECK(solver.assertions().size() == 3);
  CHECK(solver.check() == Result::unsat);
  solver.pop();
  CHECK(solver.check(ctx.real("x") > 5) == Result::sat);
  solver.pop();
  CHECK(solver.check(ctx.real("x") < 1) == Result::unsat);
  CHECK_THROWS_AS(solver.pop(), Error);
}

TEST_CASE_METHOD(Running, "a script's names do not capture the host's fresh variables") {
  Context other;
  std::ostringstream script;
  smtlib::write(script, {other.fresh_real() < 0});
  solver.add(ctx.fresh_real() > 0);
  CHECK(responses(script.str()) == "sat\n");
}

TEST_CASE_METHOD(Running, "functions that a script could not tell apart are not written") {
  struct Gain {
    std::string name;
    int factor;
    std::size_t arity = 1;
    [[nodiscard]] Ball enclose(std::span<const Ball> x) const { return x[0] * Rational(factor); }
  };
  const Function once{Gain{"gain", 1}};
  const Function twice{Gain{"gain", 2}};
  const Function impostor{Gain{"sin", 1}};
  const Term x = ctx.real("x");
  std::ostringstream script;
  CHECK_THROWS_AS(smtlib::write(script, {once(x) < twice(x)}), Error);
  CHECK_THROWS_AS(smtlib::write(script, {impostor(x) > 1}), Error);
  CHECK(script.str().empty());
  smtlib::write(script, {twice(x) < twice(x + 1), ctx.real("/") == Rational(1, 3)});
  settings.functions.emplace("gain", twice);
  CHECK(responses(script.str()) == "sat\n");
}
