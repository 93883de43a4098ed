"""The main engine: assembly in PETSc, factorisation by MUMPS or LAPACK, eigenproblems in SLEPc.

The options prefixes are `harmonic_` (KSP), `sturm_` (PC), `modes_` and `undamped_` (EPS), and `damped_` (PEP).
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext
from functools import cache
from typing import Any

import numpy as np
from petsc4py import PETSc
from slepc4py import SLEPc

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra import ranks
from wetmodes.solvers.algebra.engine import TOLERANCE, Solve, by_parts, krylov_size
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.algebra.petsc_factors import Factors, direct_method
from wetmodes.solvers.algebra.petsc_workspace import HAS_MUMPS, REAL_BUILD, Workspace
from wetmodes.solvers.errors import SolveError


@contextmanager
def _workspace(*matrices: Matrix, symmetric: bool = False) -> Iterator[Workspace]:
    with Workspace(matrices, symmetric) as workspace, workspace.failures():
        yield workspace


def _eigenpairs(work: Workspace, solver: Any, prefix: str, start: Array) -> tuple[Array, Array]:
    solver.setOptionsPrefix(prefix)
    solver.setTolerances(TOLERANCE)
    solver.setInitialSpace(work.vec(start))
    with direct_method(work, solver.getST().getKSP()):
        solver.setFromOptions()
        solver.solve()
    if solver.getConvergedReason() <= 0:
        raise SolveError(f"SLEPc did not converge (reason {solver.getConvergedReason()})")
    real, imaginary = work.vec(), work.vec()
    values, vectors = [], []
    for i in range(solver.getConverged()):
        values.append(solver.getEigenpair(i, real, imaginary))
        vectors.append(real.getArray() + 1j * imaginary.getArray())
    return np.array(values, complex), work.whole(np.array(vectors).T)


class PetscEngine:
    name = "petsc"

    def solve(self, matrix: Matrix, loads: Array) -> Array:
        with self.factorised(matrix) as solve:
            return solve(loads)

    @contextmanager
    def factorised(self, matrix: Matrix, symmetric: bool = False) -> Iterator[Solve]:
        with ExitStack() as stack:

            @cache
            def inverse(distributed: bool) -> Solve:
                """Factors that the ranks hold together are no use to one that has since gone on alone."""
                work = stack.enter_context(Workspace([matrix], symmetric))
                with work.failures():
                    solve = Factors(work).solve
                if matrix.is_complex:
                    return solve
                if REAL_BUILD:
                    return by_parts(solve)
                return lambda loads: solve(loads) if np.iscomplexobj(loads) else solve(loads).real

            inverse(matrix.is_distributed)
            yield lambda loads: inverse(matrix.is_distributed)(loads)

    def negative_pivots(self, matrix: Matrix) -> int:
        # Complex MUMPS counts no pivots, and PETSc's own Cholesky runs on one rank.
        with nullcontext() if REAL_BUILD else ranks.alone(), _workspace(matrix) as work:
            mat = work.own(work.mats[0].convert("aij", PETSc.Mat())) if work.dense else work.mats[0]
            mat.setOption(PETSc.Mat.Option.SYMMETRIC, True)
            pc = work.own(PETSc.PC().create(work.comm))
            pc.setOptionsPrefix("sturm_")
            pc.setOperators(mat)
            pc.setType("cholesky")
            if REAL_BUILD and HAS_MUMPS:
                pc.setFactorSolverType("mumps")
                pc.setFactorSetUpSolverType()
                work.own(pc.getFactorMatrix()).setMumpsIcntl(24, 1)  # look for null pivots, or it gives no inertia
                work.own(pc.getFactorMatrix()).setMumpsIcntl(13, 1)  # nor does it with ScaLAPACK
                work.own(pc.getFactorMatrix()).setMumpsIcntl(14, 200)  # per cent of room for delayed pivots
            else:
                pc.setFactorOrdering("nd")
            pc.setFromOptions()
            pc.setUp()
            count = int(work.own(pc.getFactorMatrix()).getInertia()[0])
            return max(ranks.gather("a count of pivots", count)) if work.distributed else count

    def dominant_vectors(self, left: Matrix, right: Matrix, count: int, start: Array) -> Array:
        with _workspace(left, right, symmetric=True) as work:
            eps = work.own(SLEPc.EPS().create(work.comm))
            eps.setOperators(*work.mats)
            eps.setProblemType(SLEPc.EPS.ProblemType.GHEP)
            eps.setWhichEigenpairs(SLEPc.EPS.Which.LARGEST_REAL)
            eps.setPurify(False)
            if krylov_size(count) >= left.size:
                eps.setType("lapack")
            else:
                eps.setDimensions(count, krylov_size(count))
            vectors = _eigenpairs(work, eps, "modes_", start)[1][:, :count]
        # A complex build may return any complex combination of repeated modes.
        return vectors.real if REAL_BUILD else np.hstack([vectors.real, vectors.imag])

    def smallest_roots(self, coefficients: Sequence[Matrix], count: int, start: Array) -> tuple[Array, Array]:
        linear = len(coefficients) == 2
        with _workspace(*([coefficients[0], -1 * coefficients[1]] if linear else coefficients)) as work:
            kind = SLEPc.EPS if linear else SLEPc.PEP
            solver = work.own(kind().create(work.comm))
            if linear:
                solver.setOperators(*work.mats)
                solver.setProblemType(kind.ProblemType.GNHEP)
            else:
                solver.setOperators(work.mats)
                solver.setProblemType(kind.ProblemType.GENERAL)
            wanted = min(count * (1 + work.doubled), work.mats[0].size[0])
            solver.setDimensions(wanted)
            solver.setTarget(0)
            solver.setWhichEigenpairs(kind.Which.TARGET_MAGNITUDE)
            solver.getST().setType("sinvert")
            roots, stacked = _eigenpairs(work, solver, "undamped_" if linear else "damped_", start)
            nearest = np.argsort(abs(roots))[:wanted]  # a far one may be the same mode, running backward in time
            roots, stacked = roots[nearest], stacked[:, nearest]
            vectors = work.numbers(stacked)
        # Doubling adds the conjugate of each root, with a vector that vanishes when it is undone.
        true = np.linalg.norm(vectors, axis=0) > 0.1 * np.linalg.norm(stacked, axis=0)
        return roots[true], vectors[:, true]
