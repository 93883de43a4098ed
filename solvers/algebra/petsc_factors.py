"""Direct solves in PETSc: by MUMPS where the matrix is sparse, and by LAPACK where it is dense."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from petsc4py import PETSc

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.petsc_workspace import HAS_MUMPS, Workspace
from wetmodes.solvers.batches import batches
from wetmodes.solvers.errors import SolveError

_SLACKS = (30, 120, 500, 2000)  # per cent of workspace beyond MUMPS's estimate, which delayed pivots can exceed
_TOO_TIGHT, _NO_MEMORY = (-8, -9, -11, -14, -15, -17, -20), (-5, -7, -13, -19)  # its error codes
_BATCH, _FEWEST = 2_000_000, 32  # terms of the loads that are solved for at once, and columns: more take memory


@contextmanager
def direct_method(work: Workspace, ksp: Any, slack: int = _SLACKS[1]) -> Iterator[None]:
    """Make a KSP a direct solver. It must be set up within the block; the user's own PETSC_OPTIONS stand."""
    ksp.setType("preonly")
    ksp.getPC().setType("cholesky" if work.symmetric else "lu")
    if HAS_MUMPS and not work.dense:
        ksp.getPC().setFactorSolverType("mumps")
    options = PETSc.Options(f"{ksp.getOptionsPrefix()}mat_mumps_")
    ours = {name: value for name, value in {"icntl_14": slack}.items() if name not in options}
    for name, value in ours.items():
        options[name] = value
    try:
        yield
    finally:
        for name in ours:
            del options[name]


class Factors:
    def __init__(self, work: Workspace) -> None:
        self._work = work
        for slack in _SLACKS:
            self._ksp = ksp = work.own(PETSc.KSP().create(work.comm))
            ksp.setOptionsPrefix("harmonic_")
            ksp.setOperators(work.mats[0])
            with direct_method(work, ksp, slack):
                ksp.setFromOptions()
                ksp.setUp()
            if (code := self._mumps_code()) not in _TOO_TIGHT:
                break
            ksp.reset()
        if code in _NO_MEMORY + _TOO_TIGHT:
            raise MemoryError
        if code < 0:
            raise SolveError(f"a matrix is singular (MUMPS error {code})")

    def _mumps_code(self) -> int:
        pc = self._ksp.getPC()
        if pc.getType() not in ("lu", "cholesky") or pc.getFactorSolverType() != "mumps":
            return 0
        factors = pc.getFactorMatrix()
        code = int(factors.getMumpsInfog(1))
        factors.destroy()
        return code

    def solve(self, loads: Array) -> Array:
        """For loads that are complex only where the matrix or the build is."""
        work, columns = self._work, loads.reshape(len(loads), -1)
        work.meet(f"{columns.shape[1]} loads")
        solution = np.empty(columns.shape, complex if work.doubled else PETSc.ScalarType)
        with work.failures():
            for batch in batches(columns.shape[1], max(_FEWEST, _BATCH // work.size)):
                solution[:, batch] = work.numbers(self._solve(work.scalars(columns[:, batch])))
        return solution.reshape(loads.shape)

    def _solve(self, columns: Array) -> Array:
        work, ksp = self._work, self._ksp
        if ksp.getType() != "preonly":  # the user has chosen an iterative method
            return np.column_stack([self._iterate(column) for column in columns.T])
        loads, answers = work.columns(columns), work.columns(columns)
        ksp.getPC().matApply(loads, answers)
        solution = work.whole(answers.getDenseArray())
        loads.destroy()
        answers.destroy()
        if not np.isfinite(solution).all() and np.isfinite(columns).all():
            raise SolveError("a matrix is singular")
        return solution

    def _iterate(self, column: Array) -> Array:
        load, answer = self._work.vec(), self._work.vec()
        load.setArray(column[self._work.rows])
        self._ksp.solve(load, answer)
        if self._ksp.getConvergedReason() < 0:
            raise SolveError(f"the iterative solver did not converge (reason {self._ksp.getConvergedReason()})")
        solution = self._work.whole(answer.getArray())
        load.destroy()
        answer.destroy()
        return solution
