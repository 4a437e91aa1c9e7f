#!/usr/bin/env python3
"""Writes x86-64 stubs that load shared libraries on first use: lazy_link.py OUTPUT ARCHIVE LIBRARY...

Loading FLINT, and the libraries behind it, takes longer than solving a small script, and many scripts never call it.
Each function that ARCHIVE takes from a LIBRARY becomes a jump through a slot, which the first call fills in. Data
cannot be stubbed: if the archive needs any, the linker keeps the library as an ordinary dependency.
"""

import re
import subprocess
import sys
from pathlib import Path

# Saves the argument registers round the look-up. %r11 points to the slot, after which come the two names.
RESOLVER = """
  .section .note.GNU-stack, "", @progbits
  .text
.Lresolve:
  .irp r, rax, rdi, rsi, rdx, rcx, r8, r9, r11
  push %\\r
  .endr
  sub $136, %rsp
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
  movups %xmm\\n, 16*\\n(%rsp)
  .endr
  mov 8(%r11), %rdi
  lea 16(%r11), %rsi
  call ksmt_load_symbol
  mov %rax, %r10
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
  movups 16*\\n(%rsp), %xmm\\n
  .endr
  add $136, %rsp
  .irp r, r11, r9, r8, rcx, rdx, rsi, rdi, rax
  pop %\\r
  .endr
  mov %r10, (%r11)
  jmp *%r10
"""

STUB = """
  .text
  .globl {name}
  .hidden {name}
  .type {name}, @function
{name}:
  lea 1f(%rip), %r11
  jmp *(%r11)
  .data
  .balign 8
1:
  .quad .Lresolve, .Llibrary{library}
  .asciz "{name}"
"""


def symbols(pattern: str, *command: str) -> set[str]:
    return set(re.findall(pattern, subprocess.check_output(command, text=True), re.MULTILINE))


def stubs(archive: str, libraries: list[str]) -> str:
    wanted = symbols(r"^(\w+) U", "nm", "-P", archive)
    text = RESOLVER
    for number, library in enumerate(libraries):
        (soname,) = symbols(r"SONAME\s+(\S+)", "objdump", "-p", library)
        text += f'  .data\n.Llibrary{number}:\n  .asciz "{soname}"\n'
        found = wanted & symbols(r"^(\w+)(?:@@\S+)? T", "nm", "-P", "-D", library)
        text += "".join(STUB.format(name=name, library=number) for name in sorted(found))
        wanted -= found
    return text


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(stubs(sys.argv[2], sys.argv[3:]))
