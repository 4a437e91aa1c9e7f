"""The solver and the checker accept the same scripts, and read them alike. KSMT and KSMT_CHECK are their paths.

The scripts are generated, and most are then mutated. SEED and SCRIPTS choose other ones, and more.
"""

import os
import random
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

PRELUDE = """(declare-sort U 0) (define-sort P (X Y) Y) (declare-const x Real) (declare-fun y () (P Int Real) [-2, 3])
(declare-const n Int) (declare-const b Binary) (declare-const p Bool) (declare-const u U) (declare-fun f (Real) Real)
(declare-fun g (U Bool) Int) (declare-fun h (Int) U) (declare-fun forall v () Real [1, 4])"""
SORTS = ["Real", "Int", "Bool", "U"]
LEAVES = {
    "Real": ["x", "y", "0.5", "-1.5e1", "22/7", "0x1.8p1", ".25", "pi", "real.pi", "|x|", "(as x Real)", "(x)"],
    "Int": ["n", "b", "0", "1", "2", "-3", "+4"],
    "Bool": ["p", "true", "false", "(and)", "(or)"],
    "U": ["u"],
}
UNARY = """- abs sqrt exp log ln sin cos tan sec csc cot sinh cosh tanh asin acos atan asinh acosh atanh arcsin arccos
arctan arcsec arccsc arcsinh arccosh arctanh floor f""".split()
FORMS = {
    "Real": ["(+ Real Real Int)", "(- Real Real Real)", "(* Real Real)", "(/ Real Real)", "(/ Real 2 Int)",
             "(^ Real 2)", "(pow Real -1)", "(^ Real 0.5)", "(min Real Real Int)", "(max Real Real)", "(log Real 2)",
             "(atan2 Real Real)", "(arctan2 Real Real)", "(to_real Int)", "((as f Real) Real)"],
    "Int": ["(+ Int Int)", "(* 2 Int)", "(- Int)", "(div Int 2)", "(div Int Int 3)", "(mod Int Int)", "(mod Int -3)",
            "(abs Int)", "(to_int Real)", "(^ 2 Int)", "(g U Bool)"],
    "Bool": ["(< Real Real)", "(<= Real Int Real)", "(> Real Real Real)", "(>= Int Real)", "(= Real Real)", "(= U U)",
             "(= Bool Bool Bool)", "(distinct Int Int Real)", "(distinct U U)", "(not Bool)", "(and Bool Bool)",
             "(or Bool Bool Bool)", "(=> Bool Bool Bool)", "(implies Bool Bool)", "(xor Bool Bool Bool)",
             "(iff Bool Bool)", "(equiv Bool Bool)", "(is_int Real)", "((_ divisible 3) Int)",
             "((_ divisible (/ 4 2)) Int)", "((_ at-most 1) Bool Bool)", "((_ at-least 1) Bool Bool)",
             "((_ pble 2 1 2) Bool Bool)", "((_ pbge 2 1 2) Bool Bool)", "((_ pbeq 2 1 2) Bool Bool)"],
    "U": ["(h Int)"],
}
COMMANDS = [
    "(push)", "(push 2)", "(push 1) (pop 1)", "(pop 0)", "(set-logic ALL)", '(set-info :source "a ""b"" c")',
    "(set-option :strict-domains true)", "(set-option :global-declarations true)", "(get-model)", '(echo "a")',
    "(get-info :name)", "(model-del x)", "(model-add k () Int 1)", "(check-sat-using (then simplify smt))",
    "(declare-const exists e Int [0, 2]) (assert (> e 1))", "(declare-const sin Real) (assert (> sin 2))",
    "(declare-const -3 Int) (assert (> -3 0))", "(declare-const |let| Bool) (assert |let|)",
    "(declare-const a (Array Int Real)) (assert (! (> (select a n) x) :named s)) (assert (not s))",
    "(declare-const w (_ BitVec 8)) (assert (forall ((z Binary)) (= (ubv_to_int (bvadd w #x01)) z)))",
    "(declare-sort-parameter A) (declare-const k (-> A Real)) (define-fun j ((z A)) Real (@ k z))",
    "(declare-sort Q 1) (declare-fun q ((Q Int)) Int)", '(assert (= (str.len "ab") (let ((z n)) z)))',
    "(declare-datatype L (par (T) ((nil) (cons (hd T) (tl (L T)))))) (assert (is-nil nil))",
    "(declare-datatypes ((C 0)) (((red) (exp (cos Real)))))", "(declare-datatypes () ((O none (some (val Int)))))",
    "(define-fun-rec len ((l (List Int))) Int (len l))", "(define-fun-rec c () Int (+ c n))",
    "(define-fun-rec r ((k Int) (z Real)) Real (ite (<= k n) z (* 2 (r (- k 1) (+ z 1)))))",
    "(define-funs-rec ((ev ((k Int)) Bool) (od ((k Int)) Bool)) ((or (<= k 0) (od (- k 1))) "
    "(and (> k 0) (ev (div k 2)))))",
    "(push) (declare-const t Real [0, x]) (pop) (declare-const t Bool)", "(reset-assertions)", "(exit)",
]
STRAYS = ["(", ")", "[", "]", ",", "()", "!", "_", "as", "let", "forall", "exists", "par", "match", ":named", ":k",
          '"s"', "#b1", "1.2.3", "1/0", "{", "\\", "\u2212", "\u00a0", "\x01", "\0", "||", "|a b|", "nonsense",
          "select", "Binary", "Array", "(_ call f Real)", "(_ forall)", "[0, 1]", "; (\n", "|assert|", "x'", *SORTS]


def tokens_of(text: str) -> list[str]:
    return re.findall(r'"(?:[^"]|"")*"|\|[^|]*\||[()\[\],]|[^\s()\[\],]+', text)


class Generator:
    def __init__(self, draw: random.Random) -> None:
        self.draw = draw
        self.forms = {sort: list(forms) for sort, forms in FORMS.items()}
        self.names = 0

    def name(self) -> str:
        self.names += 1
        return f"d{self.names}"

    def term(self, sort: str, depth: int, bound: dict[str, str], may_name: bool = False) -> str:
        def inner(wanted: str, more: dict[str, str] | None = None) -> str:
            return self.term(wanted, depth - 1, bound | (more or {}), may_name and not more)

        draw = self.draw
        own = [name for name, its in bound.items() if its == sort]
        if depth == 0:
            return draw.choice(own if own and draw.random() < 0.6 else LEAVES[sort])
        kind, other = draw.randrange(12), draw.choice(SORTS)
        name = draw.choice(["z", "k", LEAVES[other][0]])
        if kind == 0:
            return f"(ite {inner('Bool')} {inner(sort)} {inner(sort)})"
        if kind == 1:
            return f"(let (({name} {inner(other)}) (o {inner('Int')})) {inner(sort, {name: other, 'o': 'Int'})})"
        if kind == 2:
            return f"(! {inner(sort)} {f':named {self.name()}' if may_name else ':pattern (x) :flag'})"
        if kind in (3, 4) and sort == "Real":
            return f"({draw.choice(UNARY)} {inner(sort)})"
        if kind in (3, 4) and sort == "Bool":
            second = draw.choice(["", "(v Real)", "(o Binary)", "(o Int [0, n])", f"({name} {other})"])
            return f"({draw.choice(['forall', 'exists'])} (({name} {other}) {second}) {inner(sort, {name: other})})"
        form = draw.choice(self.forms[sort])
        return re.sub(r"(?<!as f )\b(Real|Int|Bool|U)\b", lambda found: inner(found[0]), form)

    def command(self) -> list[str]:
        kind, sort, other = self.draw.randrange(10), self.draw.choice(SORTS), self.draw.choice(SORTS)
        name = self.name()
        text = f"(assert {self.term('Bool', 2, {}, may_name=True)})"
        if kind < 2:
            text = f"(define-fun {name} ((z {other}) (k Int)) {sort} {self.term(sort, 2, {'z': other, 'k': 'Int'})})"
            self.forms[sort] += [f"({name} {other} Int)"] * 5
        elif kind == 2:
            text = f"(define-const {name} {sort} {self.term(sort, 1, {})})"
            self.forms[sort] += [name] * 3
        elif kind < 6:
            text = self.draw.choice(COMMANDS)
        elif kind == 6:
            # These stay whole. The checker reads neither a root's polynomial nor a name that a query may have given.
            return [self.draw.choice([f"(get-value ((! x :named {name}) nonsense))", "(get-value ((! 1 :named x)))",
                                      f"(define-const {name} Real (root-obj (- (* x x) 2) 2))"])]
        elif kind == 7:
            text = f"(push) ({self.draw.choice(['minimize', 'maximize'])} {self.term('Real', 1, {})}) (check-sat) (pop)"
        return tokens_of(text)

    def script(self) -> list[str]:
        """A formula beside its negation is only refuted if both programs build the very same one."""
        tokens = tokens_of(PRELUDE)
        for _ in range(self.draw.randrange(4)):
            tokens += self.command()
        f = self.term("Bool", 3, {})
        return tokens + tokens_of(f"(check-sat) (assert (! {f} :named last)) (check-sat-assuming ((not last)))")


def mutated(tokens: list[str], draw: random.Random) -> list[str]:
    """With one token or list dropped, doubled, wrapped or replaced, or with a stray one before it."""
    def part(first: int) -> tuple[int, int]:
        start = draw.choice([i for i in range(first, len(tokens)) if tokens[i] not in ")]"])
        end, depth = start, 0
        while end == start or (depth > 0 and end < len(tokens)):
            depth += (tokens[end] in "([") - (tokens[end] in ")]")
            end += 1
        return start, end

    start, end = part(0 if draw.random() < 0.2 else len(tokens_of(PRELUDE)))
    own, other, stray = tokens[start:end], tokens[slice(*part(0))], [draw.choice(STRAYS)]
    choices: list[list[str]] = [[], own + own, ["(", *own, ")"], other, other, stray, stray + own]
    return tokens[:start] + draw.choice(choices) + tokens[end:]


class Agreement(unittest.TestCase):
    def output_of(self, program: str, *arguments: str | Path) -> list[str]:
        done = subprocess.run([os.environ[program], *arguments], capture_output=True)
        self.assertIn(done.returncode, (0, 1, 2))
        return done.stdout.decode(errors="replace").splitlines()

    def compare(self, text: bytes, folder: Path) -> str:
        """Returns what became of the script."""
        script, proof = folder / "script", folder / "proof"
        script.write_bytes(text)
        responses = self.output_of("KSMT", "--work-limit", "300000", "--proof", proof, script)
        verdicts = self.output_of("KSMT_CHECK", script, proof)
        is_refused = '"end"' not in responses and any(line.startswith("(error") for line in responses[-1:])
        has_exited = '"end"' not in responses and b"exit" in text.replace(b"\0", b"")
        if not has_exited:
            self.assertEqual("of the script:" in verdicts[-1], is_refused, (responses, verdicts))
        checks = [line for line in verdicts if not re.search("of the script:|has no check", line)]
        answered = {int(k) for k in re.findall(r"^\(check (\d+)", proof.read_text(errors="replace"), re.MULTILINE)}
        for k, line in enumerate(checks, 1):
            self.assertFalse(k in answered and line.startswith("invalid"), (responses, verdicts))

        claims = (f"(check {k} unsat)(lemma)(trust all)(end)" for k in range(1, len(checks) + 1))
        proof.write_text("(ksmt-certificate 1)" + "".join(claims))
        lines = self.output_of("KSMT_CHECK", script, proof)
        self.assertEqual({k for k, line in enumerate(lines, 1) if "trusted" in line}, answered, (responses, lines))
        return "refused" if is_refused else checks[-1] if checks else "no check"

    def test_generated_and_mutated_scripts(self) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        draw = random.Random(int(os.environ.get("SEED", "1")))
        outcomes = []
        for _ in range(int(os.environ.get("SCRIPTS", "600"))):
            tokens = Generator(draw).script()
            for _ in range(draw.choice([0, 1, 1, 2])):
                tokens = mutated(tokens, draw)
            text = " ".join(tokens) + ' (echo "end")'
            encoding = draw.choice(["utf-8"] * 20 + ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-be"])
            with self.subTest(text.replace(" ".join(tokens_of(PRELUDE)), "PRELUDE"), encoding=encoding):
                outcomes.append(self.compare(text.encode(encoding), folder))
        for outcome in ("refused", "valid: unsat"):
            self.assertGreater(outcomes.count(outcome), len(outcomes) / 5, outcome)


if __name__ == "__main__":
    unittest.main()
