#!/usr/bin/env python3
"""Runs solvers side by side on folders of SMT-LIB files, checks their answers, and writes a table and a cactus plot.

A file's family is the folder that holds it. Solvers get a copy without the :status lines. An answer is wrong if it
contradicts :status, and disputed if there is none and another solver contradicts it. Exits 1 on either, or on a crash.
"""

import argparse
import csv
import os
import re
import select
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from statistics import geometric_mean, mean

sys.dont_write_bytecode = True
from cactus import cactus_plot  # noqa: E402

STATUS = re.compile(rb"\(\s*set-info\s+:status\s+(\w+)\s*\)")
CHECK = re.compile(rb"^[^;\n]*?\(\s*check-sat", re.MULTILINE)
ANSWER = re.compile(r"^(sat|unsat|unknown|delta-sat)\s*$", re.MULTILINE)
FAULTS = ("wrong", "disputed", "crash")


@dataclass
class Run:
    family: str
    file: str
    solver: str
    verdict: str  # solved, unknown, timeout, error, or one of FAULTS
    answers: str
    seconds: float
    megabytes: int


def execute(command: list[str], limit: float) -> tuple[str, int | None, float, int]:
    """The output, the exit status (None past the limit), the seconds and the peak megabytes."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        child = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.DEVNULL, start_new_session=True
        )
        handle = os.pidfd_open(child.pid)
        try:
            finished = select.select([handle], [], [], limit)[0]
            seconds = time.perf_counter() - start
        finally:
            os.close(handle)
            os.killpg(child.pid, signal.SIGKILL)
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read().decode(errors="replace")
    return text, child.returncode if finished else None, seconds, usage.ru_maxrss // 1024


def contradict(first: list[str], second: list[str]) -> bool:
    return any({a, b} == {"sat", "unsat"} for a, b in zip(first, second))


def verdict_of(output: str, status: int | None, expected: list[str], checks: int) -> str:
    answers = ANSWER.findall(output)
    if "(error" in ANSWER.split(output)[0]:
        return "error"  # some solvers go on to answer for the part that they could read
    if contradict(answers, expected):
        return "wrong"
    if status is None:
        return "timeout"
    if status < 0:
        return "crash"
    if len(answers) < max(checks, 1):
        return "error"
    return "solved" if set(answers) <= {"sat", "unsat"} else "unknown"


def run_file(path: Path, solvers: dict[str, list[str]], limit: float) -> list[Run]:
    script = path.read_bytes()
    expected = [status.decode() for status in STATUS.findall(script)]
    family = path.resolve().parent.name
    runs = []
    with tempfile.NamedTemporaryFile(suffix=".smt2") as copy:
        copy.write(STATUS.sub(b"", script))
        copy.flush()
        for name, command in solvers.items():
            output, status, seconds, megabytes = execute([*command, copy.name], limit)
            verdict = verdict_of(output, status, expected, len(CHECK.findall(script)))
            answers = " ".join(ANSWER.findall(output))
            runs.append(Run(family, str(path), name, verdict, answers, round(seconds, 6), megabytes))
    solved = [run for run in runs if run.verdict == "solved"]
    for run in solved:
        if any(contradict(run.answers.split(), other.answers.split()) for other in solved):
            run.verdict = "disputed"
    return runs


def times_of(runs: list[Run], solver: str) -> dict[str, float]:
    return {run.file: run.seconds for run in runs if run.solver == solver and run.verdict == "solved"}


def time_ratio(runs: list[Run], solver: str, peer: str) -> float | None:
    """The geometric mean over the files that both solve."""
    ours, theirs = times_of(runs, solver), times_of(runs, peer)
    ratios = [ours[file] / theirs[file] for file in ours if file in theirs]
    return geometric_mean(ratios) if ratios else None


def table(runs: list[Run], solvers: list[str], peer: str | None) -> str:
    """Files solved and time ratios by family, in Markdown."""
    pairs = [(solver, peer) for solver in solvers if peer and solver != peer]
    families = {name: [run for run in runs if run.family == name] for name in sorted({run.family for run in runs})}
    ratios = {name: [time_ratio(group, *pair) for pair in pairs] for name, group in families.items()}
    known = [[ratio for ratio in column if ratio is not None] for column in zip(*ratios.values())]
    rows = [["Family", "Files", *solvers, *(f"Time, {solver} / {other}" for solver, other in pairs)]]
    rows.append(["---"] + ["---:"] * (len(rows[0]) - 1))
    entries = [(name, group, ratios[name]) for name, group in families.items()]
    entries.append(("All; mean of the ratios", runs, [mean(column) if column else None for column in known]))
    for name, group, figures in entries:
        counts = [len(group) // len(solvers), *(len(times_of(group, solver)) for solver in solvers)]
        rows.append([name, *map(str, counts), *("-" if ratio is None else f"{ratio:.3f}" for ratio in figures)])
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "".join("| " + " | ".join(map(str.ljust, row, widths)) + " |\n" for row in rows)


def run_all(files: list[Path], solvers: dict[str, list[str]], options: argparse.Namespace) -> list[Run]:
    runs: list[Run] = []
    pool = ThreadPoolExecutor(options.jobs)
    try:
        for done, batch in enumerate(pool.map(lambda file: run_file(file, solvers, options.timeout), files), 1):
            runs += batch
            if sys.stderr.isatty() or done % 50 == 0 or done == len(files):
                solved = ", ".join(f"{solver} {len(times_of(runs, solver))}" for solver in solvers)
                end = "\r" if sys.stderr.isatty() and done < len(files) else "\n"
                print(f"{done} of {len(files)} files; solved: {solved}", end=end, file=sys.stderr, flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    return runs


def write_reports(runs: list[Run], solvers: list[str], summary: str, options: argparse.Namespace) -> None:
    (options.out / "table.md").write_text(summary)
    series = {solver: list(times_of(runs, solver).values()) for solver in solvers}
    (options.out / "cactus.svg").write_text(cactus_plot(series, len(runs) // len(solvers), options.timeout))
    with (options.out / "runs.tsv").open("w", newline="") as out:
        csv.writer(out, delimiter="\t").writerows([[field.name for field in fields(Run)], *map(astuple, runs)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path, help="files, or folders to search for *.smt2")
    parser.add_argument("-s", "--solver", action="append", required=True, metavar="[NAME=]COMMAND", help="repeatable")
    parser.add_argument("-p", "--peer", metavar="NAME", help="the solver that times are divided by")
    parser.add_argument("-t", "--timeout", type=float, default=10, metavar="SECONDS", help="a file (default: 10)")
    parser.add_argument("-j", "--jobs", type=int, default=1, help="files at a time (default: 1)")
    parser.add_argument("-o", "--out", type=Path, metavar="FOLDER", help="for table.md, cactus.svg and runs.tsv")
    options = parser.parse_args()

    solvers: dict[str, list[str]] = {}
    for text in options.solver:
        named = re.fullmatch(r"([^=\s/]+)=(.*)", text)
        command = shlex.split(named[2] if named else text)
        if not command or not shutil.which(command[0]):
            parser.error(f"the solver '{text}' is not on the PATH")
        name = named[1] if named else " ".join([Path(command[0]).name, *command[1:]])
        if solvers.setdefault(name, command) is not command:
            parser.error(f"two solvers are called {name}: write NAME=COMMAND")
    if options.peer and options.peer not in solvers:
        parser.error(f"the peer must be one of {', '.join(solvers)}")
    if not 0 < options.timeout < 1e9 or options.jobs < 1:
        parser.error("the timeout and the number of jobs must be positive")
    files: dict[Path, None] = {}
    for path in options.paths:
        found = [path] if path.is_file() else sorted(file for file in path.rglob("*.smt2") if file.is_file())
        if not found:
            parser.error(f"there is no *.smt2 file in {path}")
        files |= dict.fromkeys(found)
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)

    runs = run_all(list(files), solvers, options)
    summary = table(runs, list(solvers), options.peer)
    if options.out:
        write_reports(runs, list(solvers), summary, options)
    print(summary, end="")
    faults = [run for run in runs if run.verdict in FAULTS]
    for run in faults:
        print(f"{run.verdict}: {run.solver} on {run.file}: {run.answers}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
