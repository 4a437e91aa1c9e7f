#!/usr/bin/env python3
"""Builds a target, then runs a command: build_and_run.py BUILD_DIRECTORY TARGET [COMMAND...].

Before version 1.7, Meson adds whatever a test depends on to every compile and install. Tests that build their own
programs keep those two quick.
"""

import fcntl
import os
import shutil
import subprocess
import sys
from pathlib import Path


def main(build: str, target: str, *command: str) -> int:
    ninja = os.environ.get("NINJA") or shutil.which("ninja") or "samu"
    with (Path(build) / "tests.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        status = subprocess.call([ninja, "-C", build, os.path.relpath(Path(build) / target, build)], stdout=sys.stderr)
    if status == 0 and command:
        os.execvp(command[0], command)
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
