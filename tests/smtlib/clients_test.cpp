// What the tools that drive solvers send.
#include "test.hpp"

#include "running.hpp"

using namespace ksmt;
using fixtures::Running;

TEST_CASE_METHOD(Running, "the opening commands of other tools succeed") {
  CHECK(responses(R"((set-option :print-success true) (set-option :diagnostic-output-channel "stdout")
    (get-option :diagnostic-output-channel) (set-option :diagnostic-output-channel "log.txt")
    (set-option :auto-config false) (set-option :smt.arith.solver 2) (set-logic QF_AUFBVNIRA))") ==
        "success\nsuccess\n\"stdout\"\nunsupported\nsuccess\nsuccess\nsuccess\n");
}

TEST_CASE_METHOD(Running, "what we lack may be declared, and an assertion that uses it is set aside") {
  const std::string declarations = R"((declare-sort Pair 2) (declare-const n Int) (declare-fun f ((Pair Int Real)) Real)
    (declare-datatypes ((Tree 1)) ((par (T) ((leaf) (node (left (Tree T)) (item T))))))
    (declare-datatypes () ((Colour red (green)))) (declare-datatype Box ((box (content (_ BitVec 8)))))
    (define-fun odd ((k Int)) Bool (= (mod k 2) 1)) (define-const big Bool (> n 9))
    (define-fun-rec loop ((a Real)) Real (loop a)) (define-funs-rec ((ping () Bool)) (ping))
    (declare-const x Real) (assert (= x 2)))";
  CHECK(responses(declarations + "(check-sat)(get-model)") ==
        "sat\n(\n  (define-fun n () Int 0)\n  (define-fun x () Real 2.0)\n)\n");
  for (const std::string use : {"ping", "(= red green)", "(< (item leaf) (loop x))"}) {
    CHECK(afresh((declarations + "(assert ").append(use).append(")(check-sat)")) == "unknown\n");
  }
}

TEST_CASE_METHOD(Running, "sorts may be defined, and last as long as their scope") {
  CHECK(responses(R"((define-sort R () Real) (define-sort Second (A B) B) (declare-const x (Second Int R))
    (push) (define-sort B () Bool) (pop) (define-sort B () Real) (declare-const y B)
    (assert (< x y 0 x)) (check-sat))") == "unsat\n");
}

TEST_CASE_METHOD(Running, "bounds hold for as long as their declaration") {
  CHECK(responses(R"((declare-const x Real [-1, (/ pi 2)]) (check-sat-assuming ((= x (- 1))))
    (check-sat-assuming ((> x 1.58))) (push) (declare-fun y () Real [2,1]) (check-sat) (pop) (check-sat)
    (set-option :global-declarations true) (push) (declare-const z Real [0, 1]) (pop)
    (check-sat-assuming ((> z 1))) (reset-assertions) (check-sat-assuming ((> x 2))))") ==
        "sat\nunsat\nunsat\nsat\nunsat\nunsat\n");
}

TEST_CASE_METHOD(Running, "Z3's counts and empty connectives are read") {
  const std::string declarations = "(declare-const a Bool)(declare-const b Bool)(declare-const c Bool)";
  CHECK(responses(declarations + R"((assert and) (model-add a () Bool false) (assert ((_ pbeq 5 2 3 4) a b c))
    (check-sat) (get-value (a b c)) (check-sat-assuming (((_ at-most 1) a b c)))
    (check-sat-assuming (((_ at-least 2) a b c) ((_ pble 2 2 9) a c) ((_ pbge 3 3) b))) (assert or) (check-sat))") ==
        "sat\n((a true) (b true) (c false))\nunsat\nsat\nunsat\n");
}

TEST_CASE_METHOD(Running, "a root is the one that its index or its interval names") {
  const std::string cubic = "(* (- x 1) (- x 1) (- (^ x 2) 2) (+ x 3))";  // -3, -1.41, 1 twice, 1.41
  const std::array<const char*, 4> places{"(= r (- 3))", "(< (- 1.42) r (- 1.41))", "(= r 1)", "(< 1.41 r 1.42)"};
  for (std::size_t k = 0; k < places.size(); ++k) {
    const std::string root = "(define-const r Real (root-obj " + cubic + ' ' + std::to_string(k + 1) + "))";
    CHECK(afresh(root + "(check-sat)(assert (not " + places.at(k) + "))(check-sat)") == "sat\nunsat\n");
  }
  CHECK(afresh("(check-sat-assuming ((< (root-of-with-interval ((- 1) (- 1) 0 0 0 1) 1 2) 1.167)))(check-sat)") ==
        "unsat\nsat\n");
  CHECK_THAT(afresh("(check-sat)(get-value ((root-obj (- x 1) 1)))"), ContainsSubstring("defined before the check"));
}
