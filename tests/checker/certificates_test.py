"""Certificates, through the two programs. KSMT and KSMT_CHECK are their paths."""

import os
import random
import re
import subprocess
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

HERE = Path(__file__).resolve().parent
STORED = sorted((HERE / "version-1").glob("*.smt2"))
REALS = "(declare-const x Real)(declare-const y Real)(declare-const z Real)"
STRICT = "(set-option :strict-domains true)"
REFUTATION = "(assertion false)(lemma)(propagate 0)(end)"

# The first of each pair has no solution, and its neighbour has one.
NEIGHBOURS = [
    ("(< (exp x) (+ 1 x))", "(<= (exp x) (+ 1 x))"),
    ("(and (> x 0) (> (log x) (- x 1)))", "(> (log x) (- x 1))"),
    ("(and (< 0 x) (>= (sin x) x))", "(and (<= 0 x) (>= (sin x) x))"),
    ("(and (<= (+ (* x x) (* y y)) 1) (> (+ x y) 1.42))", "(and (<= (+ (* x x) (* y y)) 1) (> (+ x y) 1.41))"),
    ("(and (< x y) (< y z) (or (< z x) (> x y)))", "(and (< x y) (< y z) (or (< z x) (> y x)))"),
    ("(and (<= 1 x 3) (<= 1 y 3) (> (* (sin x) (cos y)) 0.55))",
     "(and (<= 1 x 3) (<= 1 y 3) (> (* (sin x) (cos y)) 0.54))"),
    ("(and (= x y) (distinct (/ x 0) (/ y 0)))", "(and (<= x y) (distinct (/ x 0) (/ y 0)))"),
    ("(and (> x 0) (< (+ x (/ 1 x)) 2))", "(and (>= x 0) (< (+ x (/ 1 x)) 2))"),
    ("(and (<= 0 x 1.5) (< (tan x) 0))", "(and (<= 0 x 1.6) (< (tan x) 0))"),
    ("(> (abs (- x y)) (+ (abs x) (abs y)))", "(>= (abs (- x y)) (+ (abs x) (abs y)))"),
    ("(and (>= x 0) (> (* (sqrt x) (sqrt x)) x))", "(> (* (sqrt x) (sqrt x)) x)"),
    ("(< 0.2 (floor x) 1)", "(<= 0.2 (floor x) 1)"),
    ("(and (= (* x x) 2) (> x 1.4142136))", "(and (= (* x x) 2) (> x 1.4142135))"),
    ("(and (= (cos x) x) (< x 0.739))", "(and (= (cos x) x) (< x 0.7391))"),
    ("(and (= (+ x (exp y)) 3) (= (+ y (exp x)) 2) (< 0 x 0.1))",
     "(and (= (+ x (exp y)) 3) (= (+ y (exp x)) 2) (< 0 x 9))"),
]


THEORIES = [
    ("(= (+ (* 6 n) (* 10 k)) 7)", "unsat"),
    ("(and (< 0 (* 3 n) 3) (> x 0))", "unsat"),
    ("(and (= (mod n 4) 2) (= (mod n 2) 1))", "unsat"),
    ("(and (= (div n 3) 2) (> (* n x) 20) (< x 3) (= (mod k 0) 5))", "sat"),
    ("(distinct (sin (* 2 n pi)) 0)", "unsat"),
    ("(and (<= x y x) (< (f x) (f y)))", "unsat"),
    ("(and (< (f x) (f y) (f (f x))) (p a (> x 0)) (not (p a (> y 0))))", "sat"),
    ("(and (forall ((t Real)) (> (f t) (exp t))) (< (f x) 0))", "unsat"),
    ("(and (forall ((u U)) (p u true)) (exists ((u U)) (not (p u true))))", "unsat"),
    ("(not (forall ((t Real)) (exists ((s Real)) (> s t))))", "unsat"),
    ("(and (> x 1) (forall ((t Real)) (> (+ (* t t) (* x t) 1) 0)))", "sat"),
    ("(exists ((t Real)) (< 0 t x))", "sat"),
]

# No integers satisfy these, by the remainders of squares and of cubes, or since a form of integers is whole.
DIVISIBILITY = [
    "(is_int (+ (to_real n) 0.5))",
    "(is_int (+ (* n k) 1/3))",
    "(and (is_int x) (is_int (+ x 0.5)))",
    "(distinct (floor (+ x n)) (+ (floor x) n))",
    "(= (mod (* n n) 4) 2)",
    "(> (mod (* n n) 4) 1)",
    "(= (mod (+ (* n n) (* k k)) 4) 3)",
    "(= (mod (* n n n) 9) 4)",
    "(not (is_int (/ (* n (+ n 1)) 2)))",
    "(not ((_ divisible (/ 12 2)) (- (* n n n) n)))",
]

# Each has a solution whatever else holds, by induction on n.
ENDING = [
    "(define-fun-rec f ((n Int)) Int (+ n 1))",
    "(define-fun-rec f ((n Int)) Int (ite (<= n 0) 1 (* n (f (- n 1)))))",
    "(define-fun-rec f ((a Real) (n Int)) Real (ite (< n 2) a (+ (f a (- n 1)) (f (f a (- n 1)) (- n 2)))))",
    "(define-fun-rec f ((n Real) (top Real)) Real (ite (> (* 2 n) (+ top x)) 0 (+ n (f (+ n 0.5) top))))",
    "(define-fun-rec f ((n Int)) Int (ite (> n 0) (+ 1 (f (div n 2))) 0))",
    "(define-fun-rec f ((n Int) (p Bool)) Bool (=> (and p (> n 0)) (not (f (- n 1) (not p)))))",
    "(define-funs-rec ((f ((n Int)) Bool) (g ((n Int)) Bool)) ((or (<= n 0) (g (- n 1))) (and (> n 0) (f (- n 1)))))",
    "(define-fun-rec f ((a (Array Int Int))) Int (select a 0))",
]

# Each does not plainly end, is used, or may be undefined.
ENDLESS = [
    "(define-fun-rec f () Real (+ f x))",
    "(define-fun-rec f ((n Int)) Int (+ 1 (f n)))",
    "(define-fun-rec f ((n Int)) Int (ite (= n 0) 0 (+ 1 (abs (f (- n 1))))))",
    "(define-fun-rec f ((n Int)) Int (ite (<= n 0) 0 (+ 1 (abs (f (+ n 1))))))",
    "(define-fun-rec f ((n Int)) Int (ite (< n 0) 0 (+ 1 (f (div n 2)))))",
    "(define-fun-rec f ((n Int)) Int (ite (<= n 0) 0 (+ 1 (f (div (+ n 1) 2)))))",
    "(define-fun-rec f ((n Int) (k Int)) Int (ite (<= n k) 0 (+ 1 (abs (f (- n 1) (- k 1))))))",
    "(define-fun-rec f ((n Int)) Int (ite (<= (* n n) 0) 0 (+ 1 (abs (f (- n 1))))))",
    "(define-fun-rec f ((n Int)) Int (ite (<= n (f (- n 1))) 0 (+ 1 (f (- n 1)))))",
    "(define-fun-rec f ((n Int)) Bool (forall ((k Int)) (or (< n k) (not (f (- n 1))))))",
    "(define-funs-rec ((f ((n Int)) Int) (g ((n Int)) Int))"
    "((ite (< n 0) 0 (+ 1 (g (- n 1)))) (ite (> n 9) 0 (f (+ n 1)))))",
    "(define-fun-rec f ((a (Array Int Int))) Int (+ 1 (f a)))",
    f"{STRICT}(define-fun-rec f () Real (sqrt (- x)))",
    f"{ENDING[1]}(minimize (f 3))",
]


def script_of(formula: str, options: str = "") -> str:
    return f"{options}{REALS}(assert {formula})(check-sat)"


class Case(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def solve(self, script: str, *options: str) -> tuple[str, str]:
        """The responses and the certificate."""
        proof = self.folder / "written.proof"
        command = [os.environ["KSMT"], "--proof", str(proof), *options]
        return subprocess.run(command, input=script, text=True, capture_output=True).stdout, proof.read_text()

    def check(self, script: str, proof: str, *options: str, encoding: str = "utf-8") -> tuple[int, str]:
        (self.folder / "script").write_text(script, encoding)
        (self.folder / "proof").write_text(proof)
        command = [os.environ["KSMT_CHECK"], *options, "script", "proof"]
        done = subprocess.run(command, cwd=self.folder, text=True, capture_output=True)
        self.assertIn(done.returncode, (0, 1, 2), proof[:2000])
        return done.returncode, done.stdout

    def refuses(self, formula: str, answer: str, steps: str, why: str, options: str = "") -> None:
        names = "(variable @x x)(variable @y y)(fresh @t Real)(fresh @u Real)\n"
        proof = f"(ksmt-certificate 1)(check 1 {answer}){names}{steps}(end)"
        status, line = self.check(script_of(formula, options), proof)
        self.assertEqual(status, 1, steps)
        self.assertIn(why, line)


class Reading(Case):
    def test_stored_certificates_stay_valid(self) -> None:
        rules: set[str] = set()
        for script in STORED:
            proof = script.with_suffix(".proof").read_text()
            self.assertEqual(self.check(script.read_text(), proof)[0], 0, script.name)
            rules.update(re.findall(r"^\((\w+)", proof, re.MULTILINE))
        manual = (HERE.parents[1] / "docs/certificate-format.md").read_text()
        self.assertEqual(set(re.findall(r"^\| `\((\w+)", manual, re.MULTILINE)) - rules, {"trust"})

    def test_the_example_of_the_manual_is_valid(self) -> None:
        proof = (HERE.parents[1] / "docs/certificate-format.md").read_text().split("```")[1]
        self.assertEqual(self.check(script_of("(< (exp x) (+ 1 x))"), proof), (0, "valid: unsat\n"))

    def test_a_trusted_step_is_counted(self) -> None:
        proof = "(ksmt-certificate 1)(check 1 unsat)(lemma)(trust oracle)(end)"
        self.assertEqual(self.check(script_of("true"), proof), (2, "incomplete: unsat, with trusted steps: oracle 1\n"))

    def test_false_lemmas_are_refused(self) -> None:
        for lemma, steps in [
            ("(> (* @x @x) 0)", "(enclose (* @x @x))"),
            ("(<= (* @x (/ 1 @x)) 1)", "(combine () ((- 1 (* @x (/ 1 @x)))))"),
            ("(>= (sqrt @x) 0)", "(enclose (sqrt @x))"),
            ("(= (sqrt (* @x @x)) @x)", "(combine () ((- (sqrt (* @x @x)) @x)))"),
            ("(= (exp (log @x)) @x)", "(combine () ((- (exp (log @x)) @x)))"),
            ("(= (asin (sin @x)) @x)", "(combine () ((- (asin (sin @x)) @x)))"),
            ("(= (/ @x 0) (/ @y 0))", "(combine () ((- (/ @x 0) (/ @y 0))))"),
            ("(= @x @y)", "(combine ((@x @y)) ((- @x @y)))"),
            ("(< @x 1) (> @x 2) (> (tan @x) 0)", "(enclose (tan @x))"),
            ("(< @x 1) (> (- (* @x @x) 1) 0)", "(roots (- (* @x @x) 1) @x)"),
            ("(< @x -1) (> @x 1) (< (/ 1 @x) 9)", "(taylor (1 (/ 1 @x)))"),
            ("(< @x 0) (> @x 1) (< (- (sin @x) @x) 0)", "(series (- (sin @x) @x) @x 0 5 1)"),
            ("(<= @x 0) (> @x 4) (> (sin @x) 0)", "(series (sin @x) @x 0 9 16)"),
            ("(<= @x 0) (> @x 2) (> (tan @x) 0)", "(series (tan @x) @x 0 3 4)"),
            ("(> @x 0)", "(suppose (< @x 0))(enclose @x)(enclose @x)"),
        ]:
            self.refuses("true", "unsat", f"(lemma {lemma}){steps}", "not")

    def test_linear_bounds_claim_nothing_false(self) -> None:
        box = "(< @x -1) (> @x 1)"
        for term, value in [  # each term has that value in the box, or may have it
            ("(abs @x)", "1"), ("(- (abs @x) @x)", "0"), ("(max @x 0)", "1"), ("(min @x (* 2 @x))", "-2"),
            ("(ite (< @x 0) (+ @x 1) @x)", "0.99"), ("(ite (= @x 0) 5 @x)", "5"), ("(* @x (+ @x 1))", "-1/4"),
            ("(- (sin @x) @x)", "-0.158"), ("(/ 0 @x)", "7"), ("(sqrt @x)", "-3"), ("(floor @x)", "1"),
            ("(- (* 1e300 (+ @x 1e-300)) (* 1e300 @x))", "1"), ("(* 1e-200 @x (* 1e-200 (+ @x 1)))", "2e-400"),
        ]:
            claim = f"(= {term} {value})"
            self.refuses("true", "unsat", f"(lemma {box} (not {claim}))(linear () {claim})", "not shown")
        self.refuses("true", "unsat", f"(lemma {box})(linear () (> @x 2))", "not shown")
        self.refuses("true", "unsat", f"(lemma {box} (<= @y 2))(linear ((@y @x)) (> @y 2))", "not assumed")
        circle = "(lemma (distinct @x (+ @y 1)) (distinct @y (- @x 1)) (<= @x 2))"
        self.refuses("true", "unsat", f"{circle}(linear ((@x (+ @y 1)) (@y (- @x 1))) (> @x 2))", "not shown")

    def test_side_conditions_are_kept(self) -> None:
        self.refuses("(> x 0)", "unsat", "(assertion (>= @x 0))", "does not assert")
        self.refuses("(> x 0)", "unsat", "(assertion (> @x 0))", "not empty")
        self.refuses("(> x 0)", "unsat", "(lemma)(let @x 0)", "not fresh")
        self.refuses("true", "unsat", "(lemma)(let @t (+ @t 1))", "not fresh")
        self.refuses("true", "unsat", "(lemma)(let @t @u)(let @u (+ @t 1))", "not fresh")
        self.refuses("true", "unsat", "(lemma)(slope @m @t (/ 1 @t) -1 1)", "smooth")
        self.refuses("true", "unsat", "(lemma)(slope @m @t (floor @t) 0 1)", "smooth")
        self.refuses("true", "unsat", "(lemma)(congruence (sin @x) (sin @y))", "agree")
        self.refuses("(> (log x) 0)", "unsat", "(lemma (> @x 0))(outside (log @x))", "not shown")
        self.refuses("(> (ite (> x 0) (log x) 1) 0)", "unsat", "(lemma (> @x 0))(outside (log @x))",
                     "not shown", STRICT)

    def test_false_solutions_are_refused(self) -> None:
        self.refuses("(= (* x x) 2)", "sat", "(let @x 1.41421356237309504880168872420969807856967187537)", "not shown")
        self.refuses("(= (+ (* x x) 1e-60) 0)", "sat", "(solve (@x 0 0.1 (+ (* @x @x) 1e-60)))", "Krawczyk")
        self.refuses("(= (floor x) 0.5)", "sat", "(solve (@x 0.5 1 (- (floor @x) 0.5)))", "Krawczyk")
        self.refuses("(< x x)", "sat", "(let @x 0)(let @x 1)", "not fresh")
        self.refuses("(= (/ 1 x) 7)", "sat", "(let @x 1)(specify (/ 1 @x) 7)", "outside")
        self.refuses("(< (/ 1 x) (/ 1 y))", "sat", "(let @x 0)(let @y 0)(specify (/ 1 @x) 1)(specify (/ 1 @y) 2)",
                     "already")
        self.refuses("(= (/ 1 x) 7)", "sat", "(let @x 0)(specify (/ 1 @x) 7)", "domain", STRICT)

    def test_instances_keep_their_side_conditions(self) -> None:
        whole = "(forall ((n Int)) (distinct (* 2 n) 1))"
        self.refuses(whole, "unsat", f"(instance {whole} 1/2)", "sort")
        self.refuses("(> x 0)", "unsat", "(skolem (forall ((s Real)) (> s 0)) @x)", "not fresh")
        self.refuses("true", "unsat", "(skolem (forall ((s Real)) (> s @t)) @t)", "not fresh")
        self.refuses("true", "unsat", "(instance (forall ((s Real)) (> (log s) 0)) 0)", "domain", STRICT)
        self.refuses("true", "unsat", "(instance (forall ((s Real)) (exists ((r Real)) (> r s))) (/ 1 0))",
                     "domain", STRICT)
        self.refuses("true", "unsat", "(fresh @a U)(instance ((_ forall) @a (= @a @a)) (* @a @a))", "sort")
        self.refuses("(> x 0)", "sat", "(let @x (ite (forall ((s Real)) (> s 0)) 1 2))", "domain")

    def test_a_script_is_not_misread(self) -> None:
        small_pi = "(assertion (< pi 3))(lemma (not (< pi 3)))(enclose pi)(lemma)(propagate 0 1)(end)"
        for script, steps in [
            ("(assert (= (! (root-obj (- x 2) 1) :named pi) 2))(assert (< pi 3))(check-sat)",
             f"(check 1 unsat){small_pi}"),
            ("(get-value ((! 1 :named pi)))(assert (< pi 3))(check-sat)", f"(check 1 unsat){small_pi}"),
            ('(assert (= "true" "and"))(check-sat)', "(check 1 sat)(end)"),
            ("(assert (> \u22121 0))(check-sat)", "(check 1 sat)(end)"),
            ("(set-info :a [)(assert false)(set-info :b ])(check-sat)", "(check 1 sat)(end)"),
            ("(assert true false)(check-sat)", "(check 1 sat)(end)"),
            ("(declare-datatype Int ((one)))(declare-const a Int)(assert (= a 2))(check-sat)",
             "(check 1 sat)(variable @a a)(let @a 2)(end)"),
        ]:
            self.assertEqual(self.check(script, f"(ksmt-certificate 1){steps}")[0], 1, script)

    def test_a_step_gives_no_name_of_its_own(self) -> None:
        steps = "(term @a (> @x 0))(assertion (let ((old @a) (new (! false :named @a))) old))(lemma)(propagate 0)"
        self.refuses("(> x 0)", "unsat", steps, "attribute")
        self.refuses("(> x 0)", "unsat", "(term @x 0)", "twice")

    def test_a_step_has_no_surplus_operand(self) -> None:
        for steps in ["(assertion false true)", "(lemma)(enclose @x @y)", "(lemma)(taylor (1 @x @y))", "(end now)",
                      "(lemma)(combine ((@x @y 1)) (1))", "(term @a (let ((b 1)) b b))", "(lemma)(trust me too)"]:
            self.refuses("false", "unsat", steps, "malformed" if steps.count("(") < 3 else "surplus")

    def test_a_script_that_the_solver_refuses_is_invalid(self) -> None:
        deep = "".join(f"(let ((a (forall ((t Real)) (and a (> t {k})))))" for k in range(501))
        for commands in [
            "(declare-fun f (Real) Real [0, 1])",
            "(assert (let ((t x)) (> t 0) (< t 0)))",
            "(assert (forall ((t Real)) true false))",
            "(assert (forall ((t Real 1)) true))",
            "(define-fun x () Real 1)",
            "(define-const c Bool 1)",
            "(assert (! true :named x))",
            "(assert (> ((_ call f Real) 0) 0 nonsense))",
            "(assert (> (div x 2) 0))",
            "(declare-sort U)(declare-const u U)(assert (< u 1))",
            "(declare-const forall v Real [0, 1])(assert (> v 0))",
            "(define-fun-rec f ((n Int)) Int (nonsense n))",
            f"(declare-const a Bool)(assert {deep}a{')' * 501})",
        ]:
            script = f"{REALS}{commands}(assert false)(check-sat)"
            self.assertIn("(error", self.solve(script)[0])
            status, line = self.check(script, f"(ksmt-certificate 1)(check 1 unsat){REFUTATION}")
            self.assertRegex(f"{status} {line}", "^1 invalid: line 1 of the script", commands[:80])

    def test_a_call_is_no_term_of_a_script(self) -> None:
        self.refuses("(= ((_ call f Real) 0) 5)", "sat", "(specify ((_ call f Real) 0) 5)", "cannot read")

    def test_a_query_that_fails_has_no_effect(self) -> None:
        for query, number in [("(get-value ((! false :named p)))", 1),
                              ("(check-sat-assuming ((! false :named q) (! false :named p)))", 2)]:
            script = f"(declare-const p Bool){query}(declare-const q Bool)(assert p)(assert q)(check-sat)"
            self.assertIn("\nvalid: sat\n", "\n" + self.check(script, self.solve(script)[1])[1])
            self.assertEqual(self.check(script, f"(ksmt-certificate 1)(check {number} unsat){REFUTATION}")[0], 1)

    def test_a_command_that_only_the_solver_drops_hides_no_built_in(self) -> None:
        steps = "(assertion (< pi 4))(lemma)(propagate 0)(end)"
        for command, number in [("(check-sat-assuming ((> (! 9 :named pi) (root-obj (+ (^ x 4) 3) 1))))", 2),
                                ("(define-const g Real (* (! 9 :named pi) (root-obj #b1 1)))", 1)]:
            script = f"{command}(assert (< pi 4))(check-sat)"
            self.assertTrue(self.solve(script)[0].endswith("sat\n") and "unsat" not in self.solve(script)[0])
            for claim in (steps, steps.replace("pi", "9")):
                self.assertEqual(self.check(script, f"(ksmt-certificate 1)(check {number} unsat){claim}")[0], 1)

    def test_under_strict_domains_an_objective_is_defined(self) -> None:
        script = f"{STRICT}{REALS}(assert (< x -1))(minimize (sqrt x))(check-sat)"
        self.assertEqual(self.check(script, "(ksmt-certificate 1)(check 1 sat)(variable @x x)(let @x -2)(end)")[0], 1)
        self.assertEqual(self.check(script, self.solve(script)[1]), (0, "valid: unsat\n"))

    def test_a_solution_beside_a_recursion_needs_it_to_end(self) -> None:
        proof = "(ksmt-certificate 1)(check 1 sat)(variable @x x)(let @x 1)(end)"
        trusted = "incomplete: sat, with trusted steps: recursion 1"
        for definitions, verdict in ((ENDING, "valid: sat"), (ENDLESS, trusted)):
            for definition in definitions:
                script = f"{REALS}{definition}(assert (> x 0))(check-sat)"
                self.assertEqual(self.check(script, proof)[1], verdict + "\n", definition)

    def test_hostile_certificates_meet_a_limit(self) -> None:
        long = "(/ (^ 1000003 100000) (^ 1000001 100000))"
        powers = " ".join(f"(^ @x {2 * k})" for k in range(1, 1000))
        form = "(term @p (^ (+ @x @y pi 1) 20))"
        for steps, why in [
            ("(term @f (< @x (^ 1e100000 12)))(lemma)" + "(suppose @f)" * 20_000, "too much"),
            (f"(lemma (<= @x {long}))(enclose (+ {powers}))", "the step takes too much work"),
            (f"(assertion (> @x 0))(lemma)(propagate {'0e99999 ' * 1000})", "too much work"),
            ("".join(f"(term @n{k} (^ {1000 + k} 200000))" for k in range(1000)), "for their length"),
            (f"{form}(lemma)(combine () (1) {''.join(f'(0 (log (+ {k} @p)))' for k in range(9000))})", "too much"),
            ("(" * 12_000_000, "too much memory"),
        ]:
            self.refuses("(> x 0)", "unsat", steps, why)

    def test_broken_text_is_refused_at_its_place(self) -> None:
        script = STORED[0].read_text()
        proof = STORED[0].with_suffix(".proof").read_text()
        start = "(ksmt-certificate 1)\n(check 1 unsat)\n"
        deep = "(+ 1 " * 200_000
        broken = [proof[:end] for end in range(0, len(proof) - 2, 7)]
        broken += [proof.replace("certificate 1", "certificate 2"), proof + "(end)", "\0" + proof]
        broken += [start + "(" * 1_000_000]
        broken += [f"{start}(lemma)(enclose {t})" for t in ("1e999999999", "(^ 10 (^ 10 10))", "(exp (^ 2 40))", "1/0")]
        broken += [f"{start}(lemma)(enclose {deep}pi{')' * 200_000})", f"{start}(lemma)(propagate {'9' * 100})"]
        broken += [f"{start}(lemma)(combine () ((^ (+ pi 1) 999999)) (1))"]
        for text in broken:
            status, line = self.check(script, text)
            self.assertEqual(status, 1, text[:200])
            self.assertRegex(line, r"^invalid: line \d+")


def mutated(proof: str, draw: random.Random) -> str:
    lines = proof.splitlines()
    k = draw.randrange(2, len(lines) - 1)
    numbers = list(re.finditer(r"(?<=[ (])-?\d+(/\d+)?(?=[ )])", lines[k]))
    kind = draw.randrange(6)
    if kind < 3 and numbers:
        found = draw.choice(numbers)
        old = Fraction(found[0])
        new = (-old, old + draw.choice((-1, 1)), old * Fraction(1000 + draw.choice((-9, 9)), 1000))[kind]
        lines[k] = f"{lines[k][:found.start()]}{new}{lines[k][found.end():]}"
    elif kind == 3:
        lines[k] = lines[k].replace(*draw.choice([("(< ", "(<= "), ("(not ", "(and "), ("(< ", "(> ")]), 1)
    elif kind == 4:
        lines[k] = re.sub(r" (@\d+|\d+|\([^()]*\))(?=\)$)", "", lines[k])
    else:
        del lines[k:k + draw.randrange(1, 3)]
    return "\n".join(lines)


def adapted(proof: str, own: str, other: str) -> str:
    """With the neighbour's numbers for its own, so that a forgery gets past the assertions and fails in arithmetic."""
    for old, new in zip(*(re.findall(r"\d+\.\d+", formula) for formula in (own, other))):
        proof = proof.replace(str(Fraction(old)), str(Fraction(new)))
    return proof


class Writing(Case):
    def test_no_mutant_is_valid_for_a_neighbour_with_the_other_answer(self) -> None:
        draw = random.Random(1)
        for pair in NEIGHBOURS:
            for own, other, answer in ((*pair, "unsat"), (*reversed(pair), "sat")):
                with self.subTest(own):
                    responses, proof = self.solve(script_of(own))
                    self.assertEqual(responses, f"{answer}\n")
                    self.assertEqual(self.check(script_of(own), proof), (0, f"valid: {answer}\n"))
                    for base in (proof, adapted(proof, own, other)):
                        for mutant in (base, *(mutated(base, draw) for _ in range(15))):
                            self.assertNotEqual(self.check(script_of(other), mutant)[0], 0, mutant)

    def test_scopes_assumptions_and_several_checks(self) -> None:
        script = f"""{REALS}(assert (> (* x x) 4))(check-sat)(push)(assert (< 0 x 1))(check-sat)(pop)
            (check-sat-assuming ((< x 0)))(check-sat-assuming ((> y 0) (< (abs x) 2)))
            (reset)(declare-const x Bool)(assert (xor x x))(check-sat)"""
        responses, proof = self.solve(script)
        self.assertEqual(responses.split(), ["sat", "unsat", "sat", "unsat", "unsat"])
        self.assertEqual(self.check(script, proof), (0, "".join(f"valid: {a}\n" for a in responses.split())))

    def test_strict_domains(self) -> None:
        script = script_of("(and (< x 0) (or (> (sqrt x) 1) (> y 0)))", STRICT)
        self.assertEqual(self.check(script, self.solve(script)[1]), (0, "valid: unsat\n"))

    def test_strict_domains_by_the_flag(self) -> None:
        script = "(reset)" + script_of("(< (sqrt x) 0)")
        proof = self.solve(script, "--strict-domains")[1]
        self.assertEqual(self.check(script, proof, "--strict-domains"), (0, "valid: unsat\n"))
        self.assertEqual(self.check(script, proof)[0], 1)

    def test_delta_sat_claims_nothing(self) -> None:
        script = script_of("(= (sin x) 0.5)")
        responses, proof = self.solve(script, "--delta", "0.1", "--share", "descent=0", "--share", "boxes=0")
        self.assertEqual(responses, "delta-sat\n")
        self.assertEqual(self.check(script, proof), (2, "incomplete: nothing is claimed\n"))

    def test_get_proof(self) -> None:
        script = script_of(NEIGHBOURS[0][0], "(set-option :produce-proofs true)") + "(get-proof)"
        responses = subprocess.run([os.environ["KSMT"]], input=script, text=True, capture_output=True).stdout
        self.assertEqual(self.check(script, responses.removeprefix("unsat\n")), (0, "valid: unsat\n"))
        self.assertIn(":produce-proofs", self.solve(script_of("false") + "(get-proof)")[0])

    def test_integers_functions_and_quantifiers(self) -> None:
        declarations = "(declare-const n Int)(declare-const k Int)(declare-sort U 0)(declare-const a U)"
        declarations += "(declare-fun f (Real) Real)(declare-fun p (U Bool) Bool)"
        for formula, answer in THEORIES:
            with self.subTest(formula):
                script = script_of(formula, declarations)
                self.assertEqual(self.check(script, self.solve(script)[1]), (0, f"valid: {answer}\n"))

    def test_divisibility(self) -> None:
        for formula in DIVISIBILITY:
            script = script_of(formula, "(declare-const n Int)(declare-const k Int)")
            self.assertEqual(self.check(script, self.solve(script)[1]), (0, "valid: unsat\n"), formula)

    def test_definitions_of_every_kind(self) -> None:
        for commands, answer in [
            ("(define-fun p ((a Bool)) Bool (exists ((q Int)) (and a (> q 0))))(assert (not (p (p true))))", "unsat"),
            ("(define-sort P (X Y) Y)(declare-const t (P Bool Real))(assert (< (* t t) 0))", "unsat"),
            ("(define-fun-rec c () Real (+ c x))(assert (> x 0))", "unsat"),
            ("(define-fun-rec f ((n Int)) Real (+ x (f n)))(assert (> x 0))", "unsat"),
            (f"{ENDING[1]}(assert (distinct (f 2) 2))", "unsat"),
            (f"{ENDING[1]}(assert (> x 0))", "sat"),
            ("(declare-const b Binary)(assert (> (* b b) b))", "unsat"),
            ("(declare-fun forall v () Real [1, 4])(assert (forall ((v Real)) (> x v)))(assert (< x 3))", "unsat"),
            ("(assert (exists ((t Bool) (t Real)) (< (* t t) 0)))", "unsat"),
        ]:
            script = f"{REALS}{commands}(check-sat-using smt)"
            self.assertEqual(self.check(script, self.solve(script)[1]), (0, f"valid: {answer}\n"), commands)

    def test_wide_encodings(self) -> None:
        script = "(declare-const |\u00e9\U0001d465| Real)(assert (> |\u00e9\U0001d465| 1))(check-sat)"
        proof = self.solve(script)[1]
        for encoding in ("utf-16", "utf-16-be", "utf-16-le", "utf-32", "utf-32-be", "utf-32-le"):
            self.assertEqual(self.check(script, proof, encoding=encoding), (0, "valid: sat\n"))

    def test_both_ends_of_an_optimum(self) -> None:
        for objective in ("(minimize (+ x y))", "(maximize (* x (exp y)))"):
            script = f"{REALS}(assert (<= (+ (* x x) (* y y)) 1)){objective}(check-sat)"
            proof = self.solve(script)[1]
            self.assertEqual(self.check(script, proof), (0, "valid: sat\n"))
            heading = proof.splitlines()[1]
            low, high = heading[:-1].split()[3:]
            for forged in (f"(check 1 sat {low} {low})", f"(check 1 sat {high} {high})"):
                self.assertEqual(self.check(script, proof.replace(heading, forged))[0], 1)

    def test_a_root_is_trusted(self) -> None:
        script = script_of("(< 1.5 (root-obj (- (^ x 2) 2) 2))")
        self.assertEqual(self.check(script, self.solve(script)[1])[0], 2)


if __name__ == "__main__":
    unittest.main()
