#!/usr/bin/env python3
"""Writes one translation unit that holds many: merge.py OUTPUT SOURCE...

Most of the time that a test takes to compile goes into the library, so sharing a unit saves it. Each source gets a
namespace of its own, and so its names cannot clash with another's; its includes are made first, outside of it.
"""

import re
import sys
from pathlib import Path

INCLUDE = re.compile(r'^#include (<.*?>|".*?")', re.MULTILINE)
NEEDS_GLOBAL_SCOPE = re.compile(r"^(namespace (ksmt|std|Catch|generators)\b|(extern )?template (<>|class))", re.M)


def merged(sources: list[Path]) -> str:
    includes: dict[str, None] = {}
    bodies = []
    for number, source in enumerate(sources):
        text = source.read_text()
        for header in INCLUDE.findall(text):
            neighbour = source.parent / header[1:-1]
            includes[f'"{neighbour}"' if neighbour.is_file() else header] = None
        body = f'#include "{source}"  // NOLINT(bugprone-suspicious-include)\n'
        bodies.append(body if NEEDS_GLOBAL_SCOPE.search(text) else f"namespace part{number} {{\n{body}}}\n")
    return "".join([f"#include {header}\n" for header in includes] + bodies)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(merged([Path(name).resolve() for name in sys.argv[2:]]))
