#!/usr/bin/env python3
"""The reach and the cost of certificates on folders of scripts: for each file that is decided, the time without a
certificate, with one, and of checking it."""

import argparse
import math
import re
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path


def timed(*command: str | Path) -> tuple[str, float]:
    """The first line that the command prints, and its seconds."""
    start = time.perf_counter()
    output = subprocess.run(command, capture_output=True, text=True).stdout
    return output.partition("\n")[0], time.perf_counter() - start


def geometric_mean(ratios: list[float]) -> float:
    return math.exp(sum(map(math.log, ratios)) / len(ratios))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ksmt", type=Path, help="the program; ksmt-check is beside it")
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--first", type=int, help="files of each folder, by name")
    parser.add_argument("--timeout", default="10", help="seconds to decide a file")
    parser.add_argument("--proof-timeout", default="30", help="seconds with a certificate")
    arguments = parser.parse_args()

    verdicts: Counter[tuple[str, str]] = Counter()
    authors: Counter[str] = Counter()
    writing, checking = [], []
    with tempfile.TemporaryDirectory() as scratch:
        proof = Path(scratch) / "answer.proof"
        for script in (s for folder in arguments.folders for s in sorted(folder.glob("*.smt2"))[: arguments.first]):
            answer, plain = timed(arguments.ksmt, "--timeout", arguments.timeout, script)
            if answer not in ("sat", "unsat"):
                continue
            _, written = timed(arguments.ksmt, "--timeout", arguments.proof_timeout, "--proof", proof, script)
            line, checked = timed(arguments.ksmt.with_name("ksmt-check"), script, proof)
            verdicts[answer, line.partition(":")[0]] += 1
            authors.update(re.findall(r"([^:,]\S*[^:,]) \d+(?:,|$)", line))
            writing.append(written / plain)
            checking.append(checked / written)
            if line != f"valid: {answer}":
                print(f"{script.parent.name}/{script.name}: {line}", flush=True)

    for (answer, verdict), count in sorted(verdicts.items()):
        print(f"{answer}, {verdict}: {count}")
    print("files with trusted steps, by author:", ", ".join(f"{a.strip()} {n}" for a, n in authors.most_common()))
    if writing:
        print(f"time with a certificate: {geometric_mean(writing):.2f} times that without")
        print(f"time to check: {geometric_mean(checking):.2f} times that to write")
    return 1 if any(verdict == "invalid" for _, verdict in verdicts) else 0


if __name__ == "__main__":
    raise SystemExit(main())
