"""The benchmark runner, on made-up solvers whose answers are known."""

import csv
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.dom import minidom

BENCHMARKS = Path(__file__).resolve().parents[2] / "benchmarks"
sys.path.insert(0, str(BENCHMARKS))
from compare import Run, table  # noqa: E402


class Compare(unittest.TestCase):
    def verdicts(self, status: str, solvers: dict[str, str]) -> tuple[int, dict[str, str]]:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "a.smt2").write_text(f"(set-info :status {status})\n(check-sat)\n")
            flags = [f"--solver={solver}=sh -c '{script}'" for solver, script in solvers.items()]
            command = [sys.executable, str(BENCHMARKS / "compare.py"), name, "-t", "2", "-o", name, *flags]
            code = subprocess.run(command, capture_output=True).returncode
            self.assertEqual(len(minidom.parse(f"{name}/cactus.svg").getElementsByTagName("polyline")), len(solvers))
            with (folder / "runs.tsv").open() as rows:
                return code, {row["solver"]: row["verdict"] for row in csv.DictReader(rows, delimiter="\t")}

    def test_each_outcome_gets_its_verdict(self) -> None:
        solvers = {
            "solved": "echo sat",
            "wrong": "echo unsat",
            "unknown": "echo unknown",
            "error": 'echo "(error)"; echo unsat',
            "crash": "kill -KILL $$",
            "timeout": "sleep 60",
        }
        self.assertEqual(self.verdicts("sat", solvers), (1, {name: name for name in solvers}))

    def test_solvers_cannot_read_the_status(self) -> None:
        self.assertEqual(self.verdicts("sat", {"<spy>": "grep -q status $0 && echo sat"}), (0, {"<spy>": "error"}))

    def test_solvers_that_disagree_are_both_disputed(self) -> None:
        found = self.verdicts("unknown", {"a": "echo sat", "b": "echo unsat"})
        self.assertEqual(found, (1, {"a": "disputed", "b": "disputed"}))

    def test_ratios_are_geometric_means_over_files_that_both_solve(self) -> None:
        times = [("f", "1", 1, 2), ("f", "2", 1, 8), ("f", "3", 5, 0), ("g", "4", 3, 4)]
        runs = [
            Run(family, file, solver, "solved" if seconds else "timeout", "", seconds, 0)
            for family, file, ours, theirs in times
            for solver, seconds in (("a", ours), ("b", theirs))
        ]
        rows = [[cell.strip() for cell in line.split("|")[2:-1]] for line in table(runs, ["a", "b"], "b").splitlines()]
        self.assertEqual(rows[2:], [["3", "3", "2", "0.250"], ["1", "1", "1", "0.750"], ["4", "4", "3", "0.500"]])


if __name__ == "__main__":
    unittest.main()
