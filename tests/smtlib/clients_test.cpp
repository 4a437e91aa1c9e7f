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
    (define-fun-rec halve ((a Real)) Real (ite (< a 1) a (halve (- a 1)))) (declare-const ping (Array Int Bool))
    (declare-const x Real) (assert (= x 2)))";
  CHECK(responses(declarations + "(check-sat)(get-model)") ==
        "sat\n(\n  (define-fun n () Int 0)\n  (define-fun x () Real 2.0)\n)\n");
  for (const std::string use : {"(select ping 0)", "(= red green)", "(< (item leaf) (halve x))"}) {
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

TEST_CASE_METHOD(Running, "dReal's dialect is read") {
  CHECK(responses(R"((set-option :polytope true) (set-option :worklist-fixpoint false) (declare-const on Binary)
    (check-sat-assuming ((< 0 on 1))) (check-sat-assuming ((> on 1))) (check-sat-assuming ((> on 0)))
    (check-sat-assuming ((forall ((k Binary)) (= (* k k) k)))))") == "unsat\nunsat\nsat\nsat\n");
  const std::string declarations = "(declare-fun exists c () Real [-5, 5]) (declare-const forall w Real [2, 3])";
  CHECK(afresh(declarations + R"((assert (forall ((w Real)) (< c w))) (check-sat-assuming ((> c 1.9)))
    (check-sat-assuming ((= c 2))) (check-sat-assuming ((exists ((w Real)) (< w c)))))") == "sat\nunsat\nsat\n");
  CHECK_THAT(afresh(declarations + "(assert (< c w))"), ContainsSubstring("a forall must bind it"));
}

TEST_CASE_METHOD(Running, "of a repeated binder the last counts, and a tactic is passed over") {
  CHECK(responses(R"((push) (assert (exists ((v Real) (v Int)) (< 0 v 1))) (check-sat-using (then simplify smt)) (pop)
    (assert (exists ((v Int) (v Real)) (< 0 v 1))) (check-sat-using smt :random-seed 1))") == "unsat\nsat\n");
}

TEST_CASE_METHOD(Running, "the names of SMT-LIB 2.7 are set aside") {
  CHECK(responses(R"((declare-sort-parameter T) (declare-fun size (T) Int) (declare-const h (-> Int Int Real))
    (assert (> (@ h 1 2) (ubv_to_int ((_ int_to_bv 4) 3)) (sbv_to_int #b1))) (check-sat))") == "unknown\n");
  CHECK(clean);
}

TEST_CASE_METHOD(Running, "a declaration that hides a built-in draws a line, but never in place of success") {
  std::ostringstream notes;
  settings.diagnostics = &notes;
  CHECK(responses("(declare-fun exp (Real) Real) (assert (< (exp 0) 0)) (check-sat)") == "sat\n");
  CHECK_THAT(notes.str(), ContainsSubstring("'exp' is declared, which hides"));
  const std::string channel = "(set-option :diagnostic-output-channel \"stdout\")";
  CHECK(afresh(channel + "(declare-const pi Real)").starts_with("; <input>:1:"));
  CHECK(afresh(channel + "(set-option :print-success true)(declare-const pi Real)") == "success\nsuccess\n");
}

TEST_CASE_METHOD(Running, "a resource limit bounds the work, and 0 takes it back") {
  CHECK(
      responses("(set-option :rlimit 1)(get-option :rlimit)(declare-const x Real)(assert (> (* x x) 2))(check-sat)") ==
      "1\nsat\n");
  CHECK(solver.options().work_limit > 10'000'000U);
  CHECK(afresh("(set-option :reproducible-resource-limit 9)(set-option :rlimit 0)").empty());
  CHECK_FALSE(solver.options().work_limit);
  solver.reset();
  solver.options().work_limit = 1;
  CHECK(responses("(assert (> (* pi pi) 2))(check-sat)(get-info :reason-unknown)") ==
        "unknown\n(:reason-unknown resourceout)\n");
  CHECK_THAT(responses("(get-info :rlimit)"), ContainsSubstring("(:rlimit "));
}

TEST_CASE_METHOD(Running, "after unknown the values are those of the last candidate, or else defaults") {
  settings.print_models = true;
  const std::string start = "(declare-fun path (Int) Int) (assert (= (path 0) 4))";
  CHECK(responses(start + "(assert (= (str.len \"a\") 1)) (check-sat) (get-value ((path 0)))") ==
        "unknown\n(((path 0) 4))\n");
  solver.reset();
  solver.options().work_limit = 1'000'000;
  CHECK(responses(start + "(assert (forall ((k Int)) (> (path k) k))) (check-sat) (get-value ((path 0)))") ==
        "unknown\n(((path 0) 4))\n");
  solver.reset();
  solver.options().work_limit = 0;
  CHECK(responses("(declare-const p Bool) (assert p) (check-sat) (get-value (p))") == "unknown\n((p false))\n");
  CHECK_THROWS_AS(solver.model(), Error);
}

TEST_CASE_METHOD(Running, "a value has the sort that the script gives its term") {
  CHECK(responses(R"((declare-const x Real) (declare-const n Int) (assert (= x n 2)) (check-sat)
    (get-value ((let ((p (< x 2.5))) (ite p n 0)) (let ((y (to_real n))) (+ y 1)) (! (to_int x) :named m) m)))") ==
        "sat\n(((let ((p (< x 2.5))) (ite p n 0)) 2) ((let ((y (to_real n))) (+ y 1)) 3.0) "
        "((! (to_int x) :named m) 2) (m 2))\n");
  const std::string script = "(declare-const x Real) (assert (= x 5)) (check-sat) (get-value (x))";
  for (const std::string logic : {"ALL", "QF_NIRA", "UFLIA"})
    CHECK(afresh(("(set-logic " + logic).append(")").append(script)) == "sat\n((x 5.0))\n");
  for (const std::string start : {"", "(set-logic QF_NRA)", "(set-logic ALL)(reset)"})
    CHECK(afresh(start + script) == "sat\n((x 5))\n");
}

TEST_CASE_METHOD(Running, "the elements of a sort are shown, and can be asked about") {
  const std::string model =
      responses("(declare-sort S 0) (assert (exists ((a S) (b S)) (distinct a b))) (check-sat) (get-model)");
  const std::size_t first = model.find("(as @S!");
  REQUIRE(first != std::string::npos);
  CHECK(model.find("(as @S!", first + 1) != std::string::npos);

  const std::string start = "(declare-sort U 0) (declare-const u U) (declare-fun w (U) Int) (assert (= (w u) 8))";
  CHECK(afresh(start + "(check-sat) (get-value (u (w (as @U!0 U)) (= u @U!0)))") ==
        "sat\n((u (as @U!0 U)) ((w (as @U!0 U)) 8) ((= u @U!0) true))\n");
  CHECK_THAT(afresh(start + "(check-sat) (get-value ((w @U!77)))"), ContainsSubstring("unknown name '@U!77'"));
  CHECK_THAT(afresh(start + "(check-sat) (assert (= u @U!0))"), ContainsSubstring("unknown name '@U!0'"));
}

TEST_CASE_METHOD(Running, "a query that fails gives no name") {
  CHECK(responses("(check-sat) (get-value ((! 1 :named one) nonsense)) (declare-const one Bool) (check-sat)")
            .ends_with(")\nsat\n"));
}

TEST_CASE_METHOD(Running, "Z3's format gives algebraic numbers by their minimal polynomials") {
  settings.numbers = smtlib::NumberFormat::z3;
  const auto printed = [&](const std::string& condition) {
    const std::string text = afresh("(declare-const r Real) (assert " + condition + ") (check-sat) (get-value (r))");
    return text.substr(8, text.size() - 11);
  };
  CHECK(printed("(= (* 2 r) (- 1))") == "(- (/ 1.0 2.0))");
  CHECK(printed("(and (= (* 3 r r) 2) (< r 0))") == "(root-obj (+ (* 3 (^ x 2)) (- 2)) 1)");
  CHECK(printed("(= r (- (sqrt 3) (sqrt 2)))") == "(root-obj (+ (^ x 4) (* (- 10) (^ x 2)) 1) 3)");
  CHECK(printed("(= (^ r 5) (+ r 1))") == "(root-obj (+ (^ x 5) (* (- 1) x) (- 1)) 1)");
  CHECK(printed("(= r (/ 1 (^ 2 (/ 1 3))))") == "(root-obj (+ (* 2 (^ x 3)) (- 1)) 1)");
  CHECK(printed("(= r (cos (/ pi 9)))") == "(root-obj (+ (* 8 (^ x 3)) (* (- 6) x) (- 1)) 3)");
  CHECK(printed("(= r (tan (/ pi 8)))") == "(root-obj (+ (^ x 2) (* 2 x) (- 1)) 2)");
  CHECK(printed("(= r (exp 1))") == "2.718281828459045?");
}

TEST_CASE_METHOD(Running, "the rational format says where it rounds") {
  std::ostringstream notes;
  settings.diagnostics = &notes;
  settings.numbers = smtlib::NumberFormat::rational;
  responses("(check-sat) (get-value ((/ 1 3)))");
  CHECK(notes.str().empty());
  responses("(check-sat) (get-value ((sqrt 5)))");
  CHECK_THAT(notes.str(), ContainsSubstring("rounded to 30 digits"));
}

TEST_CASE_METHOD(Running, "quantifiers nest no deeper through let and definitions") {
  const auto nested = [](std::size_t depth) {
    std::string text = "(declare-const x Real) (define-const d0 Bool (> x 0))";
    for (std::size_t i = 0; i < depth; ++i) {
      text += "(define-const d" + std::to_string(i + 1) + " Bool (let ((inner d" + std::to_string(i) +
              ")) (forall ((q Real)) (or (< q x) inner))))";
    }
    return text;
  };
  CHECK(responses(nested(limits::nested_quantifiers)).empty());
  CHECK_THAT(afresh(nested(limits::nested_quantifiers + 1)), ContainsSubstring("nest at most 500"));
  CHECK_THAT(afresh(nested(limits::nested_quantifiers) + R"((define-fun wrap ((p Bool)) Bool
    (exists ((q Real)) (and p (< q x)))) (assert (wrap d500)))"),
             ContainsSubstring("nest at most 500"));
}

TEST_CASE_METHOD(Running, "after a stop each objective has the bounds of its box") {
  solver.options().work_limit = 1;
  CHECK(
      responses(R"((declare-const x Real [1, 2]) (maximize (* x x)) (minimize (- x)) (check-sat) (get-objectives))") ==
      "unknown\n(objectives ((* x x) (interval 1 4)) ((- x) (interval (- 2) (- 1))))\n");
}
