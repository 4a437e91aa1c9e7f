"""The examples for Why3 and pySMT, run with the real clients. KSMT is the program, and PYSMT_PYTHON may name an
interpreter that has pySMT."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

KSMT = Path(os.environ["KSMT"])
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"

FALSE_CLAIMS = """
module Wrong
  use real.Real
  use real.Square
  use real.Trigonometry
  goal too_tight: forall x. sin x < 1.0
  goal outside_the_domain: forall x. sqrt x >= 0.0
end
"""

# This theory brings the axioms of integer powers, which no finite table satisfies.
OPEN_CLAIM = """
module Open
  use real.Real
  use real.PowerReal
  goal negative_base: pow (-1.0) 2.0 = 1.0
end
"""

MIXED_CLAIMS = """
module Mixed
  use int.Int
  use int.EuclideanDivision
  use real.RealInfix
  use real.FromInt
  use real.ExpLog
  function error real : real
  axiom decays: forall t. 0.0 <=. t -> error t <=. exp (-. t)
  goal late: forall n. 0 < n -> mod n 5 = 0 -> error (from_int n) <. 0.01
  type point = { x: real; y: real }
  type mode = Off | On real
  goal quotient: forall a b. a /. b = a *. inv b
  goal record: forall p. p.x >. 1.0 -> p.x *. p.x >. 1.0
  goal choice: forall m. 1.0 +. (match m with Off -> 0.0 | On g -> g *. g end) >. 0.0
end
"""


class Why3(unittest.TestCase):
    def verdicts(self, source: str, seconds: int = 60) -> list[str]:
        if not shutil.which("why3"):
            self.skipTest("why3 is not installed")
        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(EXAMPLES / "why3", folder, dirs_exist_ok=True)
            Path(folder, "goals.mlw").write_text(source)
            command = ["why3", "--extra-config", "why3.conf", "prove", "-P", "ksmt", "-t", str(seconds)]
            environment = os.environ | {"HOME": folder, "PATH": f"{KSMT.parent}:{os.environ['PATH']}"}
            done = subprocess.run([*command, "goals.mlw"], cwd=folder, env=environment, text=True, capture_output=True)
        return re.findall(r"result is: (\w+)", done.stdout) or [done.stdout + done.stderr]

    def test_the_example_is_proved(self) -> None:
        self.assertEqual(self.verdicts((EXAMPLES / "why3/oscillator.mlw").read_text()), ["Valid"] * 3)

    def test_false_claims_are_not(self) -> None:
        self.assertEqual(self.verdicts(FALSE_CLAIMS), ["Unknown"] * 2)
        self.assertIn(self.verdicts(OPEN_CLAIM, 2), (["Unknown"], ["Timeout"]))

    def test_integers_axioms_and_data_types_are_passed_on(self) -> None:
        self.assertEqual(self.verdicts(MIXED_CLAIMS), ["Valid"] * 4)


class PySmt(unittest.TestCase):
    def test_the_example_gets_answers_and_values(self) -> None:
        python = os.environ.get("PYSMT_PYTHON", sys.executable)
        if subprocess.run([python, "-c", "import pysmt"], capture_output=True).returncode != 0:
            self.skipTest("pySMT is not installed")
        done = subprocess.run([python, "-B", EXAMPLES / "pysmt/solve.py", KSMT], text=True, capture_output=True)
        self.assertEqual(done.stdout, f"the diagonal is longer: True\nside: 3\ndiagonal: {18 ** 0.5}\n", done.stderr)


if __name__ == "__main__":
    result = unittest.main(exit=False).result
    raise SystemExit(1 if not result.wasSuccessful() else 77 if result.skipped else 0)
