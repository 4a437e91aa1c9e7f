"""The ksmt program, run as a process. KSMT is its path."""

import os
import resource
import signal
import subprocess
import tempfile
import unittest
from itertools import combinations
from pathlib import Path

KSMT = os.environ["KSMT"]
EXAMPLE = Path(__file__).resolve().parents[2] / "examples/cli/worked_example.smt2"


def pigeons(holes: int) -> str:
    """One pigeon too many: no proof by resolution is short."""
    rows = [[f"p{i}_{k}" for k in range(holes)] for i in range(holes + 1)]
    script = [f"(declare-const {name} Bool)" for row in rows for name in row]
    script += [f"(assert (or {' '.join(row)}))" for row in rows]
    script += [f"(assert (not (and {a} {b})))" for column in zip(*rows) for a, b in combinations(column, 2)]
    return "".join(script)


def run(*arguments: str | Path, text: str = "", stack: int | None = None) -> tuple[int, str, str]:
    def limit() -> None:
        if stack:
            resource.setrlimit(resource.RLIMIT_STACK, (stack, stack))

    done = subprocess.run([KSMT, *arguments], input=text, text=True, capture_output=True, preexec_fn=limit)
    return done.returncode, done.stdout, done.stderr


class Conversation(subprocess.Popen[str]):
    def __init__(self, *arguments: str | Path) -> None:
        pipe = subprocess.PIPE
        super().__init__([KSMT, *arguments], stdin=pipe, stdout=pipe, stderr=pipe, text=True)

    def ask(self, command: str) -> str:
        assert self.stdin and self.stdout
        self.stdin.write(command)
        self.stdin.flush()
        return self.stdout.readline().rstrip()

    def interrupt_the_check(self) -> str:
        """Waits for a line of progress, which it returns."""
        assert self.stderr
        line = self.stderr.readline()
        self.send_signal(signal.SIGINT)
        return line


class Program(unittest.TestCase):
    def converse(self, *arguments: str | Path) -> Conversation:
        program = self.enterContext(Conversation(*arguments))
        self.addCleanup(program.kill)
        return program

    def test_a_file_and_standard_input_get_the_same_answer(self) -> None:
        self.assertEqual(run(EXAMPLE), (0, "unsat\n", ""))
        self.assertEqual(run(text=EXAMPLE.read_text()), (0, "unsat\n", ""))

    def test_each_command_is_answered_as_soon_as_it_closes(self) -> None:
        program = self.converse()
        for command in ("(set-option :print-success true)", "(declare-const x Real)", "(assert (= (* 2 x) 1))"):
            self.assertEqual(program.ask(command), "success")
        self.assertRegex(program.ask("(pop 1)"), r'^\(error "<stdin>:1:\d+: cannot pop')
        self.assertEqual(program.ask("(check-sat)"), "sat")
        self.assertEqual(program.ask("(get-value (x))"), "((x (/ 1 2)))")
        self.assertEqual(program.ask("(exit)"), "success")
        self.assertEqual(program.wait(), 1)

    def test_help_names_every_flag(self) -> None:
        status, text, _ = run("--help")
        self.assertEqual(status, 0)
        for flag in "model numbers timeout memory delta strict-domains seed stats progress trace audit version".split():
            self.assertIn(f"--{flag}", text)

    def test_a_bad_flag_is_named(self) -> None:
        for flag in ("--timeout=0", "--timeout=1,5", "--delta=-1", "--seed=-1", "--seed=0.5", "--memory=0", "--colour",
                     "--numbers=roman", "--share=magic=1", "--share=boxes", "--share=boxes=much"):
            status, answers, errors = run(flag, EXAMPLE)
            self.assertEqual((status, answers), (1, ""))
            self.assertIn(flag.split("=")[0], errors)

    def test_what_is_no_file_gets_an_error(self) -> None:
        for path, cause in ((EXAMPLE.parent, "Is a directory"), (EXAMPLE.parent / "absent", "No such file")):
            status, text, _ = run(path)
            self.assertEqual(status, 1)
            self.assertRegex(text, rf'^\(error ".*{path.name}:1:1: .*{cause}.*"\)\n$')

    def test_a_script_cannot_write_a_file(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            script = f'(set-option :regular-output-channel "{folder}/out")(check-sat)'
            self.assertEqual(run(text=script)[:2], (0, "unsupported\nsat\n"))
            self.assertEqual(os.listdir(folder), [])

    def test_flags_reach_the_solver(self) -> None:
        outside = "(declare-const x Real)(assert (< (sqrt x) 0))(check-sat)"
        self.assertEqual(run(text=outside)[1], "sat\n")
        self.assertEqual(run("--strict-domains", text=outside)[1], "unsat\n")
        values = run("--numbers", "rational", text="(check-sat)(get-value (3 3.0))")[1]
        self.assertEqual(values, "sat\n((3 3) (3.0 3.0))\n")
        questions = "(get-option :precision)(get-option :random-seed)"
        self.assertEqual(run("--delta", "1e-3", "--seed", "9", text=questions)[1], "(/ 1 1000)\n9\n")
        hard = pigeons(16) + "(check-sat)(get-info :reason-unknown)"
        self.assertEqual(run("--timeout", "0.05", text=hard)[:2], (0, "unknown\n(:reason-unknown timeout)\n"))

    def test_the_flags_of_other_solvers_are_accepted(self) -> None:
        script = "(declare-const x Real)(assert (= (* 4 x) 8))(check-sat)(get-value (x))"
        for flags in ("-smt2 -in", "-nw -in -T:60 -t:50000 -memory:0", "smt.random_seed=3 -v:0"):
            self.assertEqual(run(*flags.split(), text=script), (0, "sat\n((x 2.0))\n", ""), flags)
        for flags in ("--lang smt2 --incremental --produce-models --tlimit=60000 --rlimit-per 0", "-in --numbers exact",
                      "--in --precision 0.001 --jobs 2 --polytope --nlopt-maxeval 9", "--share boxes=0"):
            self.assertEqual(run(*flags.split(), text=script), (0, "sat\n((x 2))\n", ""), flags)
        for words in (["-v", str(EXAMPLE)], ["--verbose", "info", f"-file:{EXAMPLE}", "--seed", "1", "-r", "2"]):
            self.assertEqual(run(*words), (0, "unsat\n", ""), words)
        self.assertEqual(run("-version"), run("--version"))
        self.assertEqual(run("--print-success", text="(reset)(push 1)")[1], "success\nsuccess\n")
        for flags in ("--lang sygus", "-t:soon", "--tlimit", "-T:-1", "-dimacs"):
            self.assertEqual(run(*flags.split())[:2], (1, ""), flags)

    def test_the_limits_of_other_solvers_hold(self) -> None:
        script = pigeons(14) + "(check-sat)(get-info :reason-unknown)"
        for flag, reason in (("-t:20", "timeout"), ("--tlimit=20", "timeout"), ("rlimit=1", "resourceout")):
            self.assertEqual(run(flag, text=script)[1], f"unknown\n(:reason-unknown {reason})\n", flag)

    def test_memory_stays_within_twice_the_limit(self) -> None:
        script = "".join(f"(declare-const v{i} Real)" for i in range(6001))
        script += "".join(f"(assert (= v{i + 1} (+ v{i} 1)))" for i in range(6000)) + "(assert (< v6000 v0))(check-sat)"
        program = self.converse("--memory", "60")
        self.assertIn(program.ask(script), ("unknown", "unsat"))
        status = Path(f"/proc/{program.pid}/status")
        if not status.exists():
            self.skipTest("there is no /proc")
        peak = next(int(line.split()[1]) for line in status.read_text().splitlines() if line.startswith("VmHWM"))
        self.assertLess(peak, 2 * 60 * 1024)

    def test_an_irrational_model_is_printed(self) -> None:
        script = "(declare-const x Real)(assert (= (cos x) x))(check-sat)"
        self.assertRegex(run("--model", text=script)[1], r"^sat\n\(\n  \(define-fun x \(\) Real \(enclosure ")

    def test_reports_go_to_standard_error(self) -> None:
        script = "(declare-const width Real)(declare-const height Real)(assert (> (* width height) 1))"
        script += "(assert (< (+ (* width width) (* height height)) 1.9))(check-sat)"
        for flag, word in (("--stats", "conflicts"), ("--stats", "(:method boxes :work"), ("--trace", "width")):
            status, answers, report = run(flag, text=script)
            self.assertEqual((status, answers), (0, "unsat\n"))
            self.assertIn(word, report)

    def test_ctrl_c_answers_unknown_and_a_conversation_goes_on(self) -> None:
        program = self.converse("--progress")
        self.assertEqual(program.ask(f'(push){pigeons(16)}(echo "")(check-sat)'), '""')
        self.assertIn("conflicts", program.interrupt_the_check())
        self.assertEqual(program.ask(""), "unknown")
        self.assertEqual(program.ask("(get-info :reason-unknown)"), "(:reason-unknown interrupted)")
        self.assertEqual(program.ask("(pop)(check-sat)"), "sat")

    def test_ctrl_c_stops_every_check_that_is_left_in_a_file(self) -> None:
        with tempfile.NamedTemporaryFile("w") as file:
            file.write(pigeons(16) + "(check-sat)(check-sat)")
            file.flush()
            program = self.converse("--progress", file.name)
            program.interrupt_the_check()
            self.assertEqual((program.communicate()[0], program.returncode), ("unknown\nunknown\n", 0))

    def test_deep_scripts_are_solved_on_a_small_stack(self) -> None:
        nested = "(+ 1 " * 500_000 + "x" + ")" * 500_000
        chain = "(let ((a x))" + "(let ((a (- 1 a)))" * 100_000 + "a" + ")" * 100_001
        script = f"(declare-const x Real)(assert (= {nested} (* 2 {chain})))(check-sat)(get-value (x))"
        self.assertEqual(run(text=script, stack=256 << 10)[:2], (0, "sat\n((x 500000))\n"))


if __name__ == "__main__":
    unittest.main()
