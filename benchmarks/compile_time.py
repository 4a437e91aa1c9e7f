#!/usr/bin/env python3
"""Times the rebuild of examples with the compiled library: compile_time.py BUILD_FOLDER [EXAMPLE...]

Each is compiled at -O2 and linked, plainly and with <ksmt/ksmt.hpp> precompiled. CXX names the compiler.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WITH_OWN_POLICIES = ["linearisation", "variable_choice", "value_selection", "method_that_finds", "method_that_refutes"]


def cost(command: list[str]) -> str:
    """Processor seconds and megabytes, of the compiler's own children too."""
    _, status, usage = os.wait4(subprocess.Popen(command).pid, 0)
    if status != 0:
        sys.exit(f"failed: {shlex.join(command)}")
    return f"{usage.ru_utime + usage.ru_stime:.1f} s, {usage.ru_maxrss // 1024} MB"


def main(build: Path, examples: list[str]) -> None:
    compiler = [*shlex.split(os.environ.get("CXX", "c++")), "-std=c++20", "-O2", "-pthread", "-DKSMT_COMPILED"]
    compiler.append(f"-I{ROOT / 'include'}")
    arb = [] if Path("/usr/include/flint/arb.h").exists() else ["-lflint-arb"]
    libraries = [str(build / "libksmt.a"), *arb, "-lflint", "-lgmp"]
    with tempfile.TemporaryDirectory() as folder:
        header = Path(folder, "precompiled.hpp")
        header.write_text("#include <ksmt/ksmt.hpp>\n")
        print("precompiling:", cost([*compiler, "-x", "c++-header", str(header), "-o", f"{header}.gch"]))
        for name in examples:
            rest = [str(ROOT / "examples" / f"{name}.cpp"), *libraries, "-o", str(Path(folder, name))]
            plain = cost([*compiler, *rest])
            print(f"{name}: {plain}; precompiled {cost([*compiler, '-include', str(header), *rest])}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:] or WITH_OWN_POLICIES)
