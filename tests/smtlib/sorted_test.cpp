#include "test.hpp"

#include "running.hpp"

using fixtures::Running;

TEST_CASE_METHOD(Running, "a model has integers, tables and elements") {
  CHECK(responses(R"((declare-sort U 0) (declare-const a U) (declare-fun n () Int [2, 2]) (declare-const x Real)
    (declare-fun f (Int Bool) Real) (assert (= (f n true) (/ n 4) x))
    (check-sat) (get-model) (get-value ((div n 1) (to_real n) (+ n 1.0))))") == R"(sat
(
  (define-fun a () U (as @U!0 U))
  (define-fun n () Int 2)
  (define-fun x () Real (/ 1.0 2.0))
  (define-fun f ((x!0 Int) (x!1 Bool)) Real (ite (and (= x!0 2) (= x!1 true)) (/ 1.0 2.0) (/ 1.0 2.0)))
)
(((div n 1) 2) ((to_real n) 2.0) ((+ n 1.0) 3.0))
)");
}

TEST_CASE_METHOD(Running, "binders may have bounds and patterns, and hide other names") {
  CHECK(responses(R"((declare-const x Real) (declare-fun f (Real) Real) (assert (< x 0))
    (assert (forall ((x Real [0, 1]) (n Int [x, 0])) (! (> (f x) n) :pattern ((f x)))))
    (check-sat-assuming ((< (f 0.5) 0))) (check-sat-assuming ((exists ((y Real [2, 1])) true))))") == "unsat\nunsat\n");
}

TEST_CASE_METHOD(Running, "an assertion of another theory is set aside, and leaves only unsat") {
  std::ostringstream notes;
  settings.diagnostics = &notes;
  CHECK(responses(R"((declare-const a (Array Int Real)) (declare-const x Real) (push)
    (assert (! (forall ((i Int)) (= (select a i) x)) :named all)) (check-sat) (get-info :reason-unknown)
    (check-sat-assuming ((< (exp x) 0))) (pop) (check-sat))") == "unknown\n(:reason-unknown incomplete)\nunsat\nsat\n");
  CHECK(clean);
  CHECK_THAT(notes.str(), ContainsSubstring("the assertion is set aside"));
  CHECK_THAT(afresh("(assert (= (bvadd #x1 #x2) typo))"), ContainsSubstring("unknown name 'typo'"));
}

TEST_CASE_METHOD(Running, "objectives are taken in order, and last as long as their scope") {
  CHECK(responses(R"((declare-const x Real [0, 4]) (declare-const y Real [0, 4]) (assert (<= (+ x y) 5))
    (push) (maximize x) (maximize y) (check-sat) (get-objectives) (pop)
    (minimize (- x (/ y 3))) (check-sat) (get-objectives) (check-sat-assuming ((> x 9))) (get-objectives))") ==
        "sat\n(objectives (x 4) (y 1))\nsat\n(objectives ((- x (/ y 3)) (- (/ 4 3))))\nunsat\n(objectives ((- x (/ y "
        "3)) oo))\n");
  CHECK_THAT(afresh("(declare-const x Real)(maximize x)(check-sat)(get-objectives)"), ContainsSubstring(" oo)))"));
  CHECK_THAT(
      afresh("(set-option :strict-domains true)(declare-const x Real [0, 1])(minimize x)(minimize (/ 1 x))(check-sat)"),
      !ContainsSubstring("unsat"));
}

TEST_CASE_METHOD(Running, "decimal bounds round outward") {
  CHECK(responses(R"((set-option :pp.decimal true) (set-option :pp.decimal_precision 3)
    (declare-const x Real) (assert (= (* 3 x) 1)) (minimize x) (check-sat) (get-objectives))") ==
        "sat\n(objectives (x (interval 0.333 0.334)))\n");
}

TEST_CASE_METHOD(Running, "bad objectives get clear errors") {
  CHECK_THAT(afresh("(minimize true)"), ContainsSubstring("expected a term of sort Real"));
  CHECK_THAT(afresh("(minimize 1)(get-objectives)"), ContainsSubstring("have not been checked"));
  CHECK(afresh("(set-option :opt.priority lex)(set-option :opt.priority box)") == "unsupported\n");
}

TEST_CASE_METHOD(Running, "a long number that is used twice prints whole") {
  const ksmt::Term big = ctx.constant(pow(ksmt::Rational(10), 60));
  CHECK_THAT(to_string(sin(big) + cos(big)), ContainsSubstring("(let ((?t1 1000000"));
}
