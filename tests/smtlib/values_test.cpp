// How models and values print.
#include "test.hpp"

#include "running.hpp"

using namespace ksmt;
using fixtures::Running;

TEST_CASE_METHOD(Running, "values print in the format that is asked for") {
  const auto value = [&](const std::string& term, const std::string& options = "") {
    const std::string text = afresh(options + "(define-const v Real " + term + ")(check-sat)(get-value (v))");
    return text.substr(8, text.size() - 11);
  };
  CHECK(value("(sqrt 2)") == "(sqrt 2)");
  CHECK(value("(sqrt 2)", "(set-option :pp.decimal true)(set-option :pp.decimal_precision 10)") == "1.4142135623?");
  settings.numbers = smtlib::NumberFormat::rational;
  CHECK(value("3") == "3.0");
  CHECK(value("(/ -1 3)") == "(- (/ 1.0 3.0))");
  CHECK(value("(- (sqrt 2))") == "(- 1.414213562373095048801688724210)");
  settings.numbers = smtlib::NumberFormat::decimal;
  CHECK(value("0") == "0.0");
  CHECK(value("-2.5") == "(- 2.5)");
  CHECK(value("100") == "100.0");
  CHECK(value("(/ 2 3000)") == "0.000666666666666666?");
  CHECK(value("pi") == "3.141592653589793?");
  CHECK(value("(- (* 16 (atan 0.2)) (* 4 (atan (/ 1 239))) pi)") == "0.0?");
  CHECK(value("0.5", "(set-option :pp.decimal false)") == "(/ 1 2)");
}

TEST_CASE_METHOD(Running, "a value that the precision cap leaves open is refused in the script's words") {
  CHECK_THAT(responses("(check-sat)(get-value ((ite (= (* 16 (atan 0.2)) (+ pi (* 4 (atan (/ 1 239))))) 1 2)))"),
             ContainsSubstring("1:24: the value of '(ite (= ") && !ContainsSubstring("model["));
}

TEST_CASE_METHOD(Running, "a model lists the unspecified values that it needs, and no others") {
  const std::string head = "(declare-const x Real)(assert (= x 0))";
  const std::string model = "sat\n(\n  (define-fun x () Real 0)\n";
  settings.print_models = true;
  CHECK(afresh(head + "(assert (or (> (/ 1 x) 7) (= x 0)))(assert (= (ite (> x 0) (log x) 1) 1))(check-sat)") ==
        model + ")\n");
  CHECK(afresh(head + "(assert (= (/ 1 x) 7))(assert (= (sqrt (- x 4)) (- 5)))(check-sat)") ==
        model +
            "  (define-fun /0 ((x!0 Real) (x!1 Real)) Real (ite (and (= x!0 1) (= x!1 0)) 7 0))\n"
            "  (define-fun sqrt!outside ((x!0 Real)) Real (ite (= x!0 (- 4)) (- 5) 0))\n)\n");
}

TEST_CASE_METHOD(Running, "a power whose exponent makes it a quotient or a root is listed as that") {
  settings.print_models = true;
  CHECK_THAT(afresh("(declare-const n Int)(assert (= (^ 0 n) 0.5))(check-sat)"),
             ContainsSubstring("(define-fun /0 ") && ContainsSubstring("(/ 1.0 2.0)"));
  CHECK_THAT(afresh("(declare-const y Real [0.5, 0.5])(assert (= (^ (- 4) y) 7))(check-sat)"),
             ContainsSubstring("sqrt!outside ((x!0 Real)) Real (ite (= x!0 (- 4)) 7 0)"));
}

TEST_CASE_METHOD(Running, "the rational coordinates of an isolated solution are exact") {
  CHECK(responses(R"((declare-const a Real) (declare-const b Real) (declare-const c Real)
    (assert (= (+ (* 529 a a) (* b b b) (cos c)) (+ 37 c))) (assert (= (+ (* 23 a b b) (* 2 (cos c))) (+ 6 (* 2 c))))
    (assert (= (+ (* 12167 a a a b) (* b b) (* 3 (cos c))) (+ 217 (* 3 c))))
    (assert (< 0.25 a 0.27)) (assert (< 0.9 b 1.1))
    (check-sat) (get-value (a b (ite (= b 1) 1 2))))") == "sat\n((a (/ 6 23)) (b 1) ((ite (= b 1) 1 2) 1))\n");
}

TEST_CASE_METHOD(Running, "delta never relaxes the equation that defines a root") {
  CHECK(responses("(set-option :precision 0.000001)(declare-const y Real)(assert (= y 0.1))"
                  "(assert (= y (root-obj (* (- x 5) (+ (^ x 20) (^ (- (* 10 x) 1) 2))) 1)))(check-sat)") == "unsat\n");
  CHECK(solver.options().delta.has_value());
}

TEST_CASE_METHOD(Running, "a model lists each unspecified value, also where two points print alike") {
  const std::string text = responses(
      "(declare-const x Real)(assert (= (cos x) x))(assert (= (/ x 0) 37))"
      "(assert (= (/ (+ x 1e-40) 0) 41))(check-sat)(get-model)");
  CHECK_THAT(text, ContainsSubstring(") 37 ") && ContainsSubstring(") 41 "));
}
