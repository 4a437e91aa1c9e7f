"""Uses ksmt from pySMT as a generic solver: solve.py [PATH-OF-KSMT]"""

import sys

from pysmt.logics import QF_BOOL, QF_LRA, QF_NRA
from pysmt.shortcuts import GT, Equals, Not, Real, Solver, Symbol, get_env
from pysmt.typing import REAL

program = sys.argv[1] if len(sys.argv) > 1 else "ksmt"
get_env().factory.add_generic_solver("ksmt", [program, "--numbers", "rational"], [QF_BOOL, QF_LRA, QF_NRA])

side, diagonal = Symbol("side", REAL), Symbol("diagonal", REAL)
with Solver(name="ksmt", logic=QF_NRA) as solver:
    solver.add_assertion(Equals(side, Real(3)))
    solver.add_assertion(GT(diagonal, Real(0)))
    solver.add_assertion(Equals(diagonal * diagonal, Real(2) * side * side))

    solver.push()
    solver.add_assertion(Not(GT(diagonal, side)))
    print("the diagonal is longer:", not solver.solve())
    solver.pop()

    if solver.solve():
        print("side:", solver.get_py_value(side))
        print("diagonal:", float(solver.get_py_value(diagonal)))
