"""The main engine: assembly in PETSc, factorisation by MUMPS or LAPACK, eigenproblems in SLEPc.

The options prefixes are `harmonic_` (KSP), `sturm_` (PC), `modes_` and `undamped_` (EPS), and `damped_` (PEP).
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
from petsc4py import PETSc
from slepc4py import SLEPc

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.engine import TOLERANCE, krylov_size
from wetmodes.solvers.algebra.matrix import Blocks, Matrix
from wetmodes.solvers.errors import SolveError

_REAL_BUILD = not np.issubdtype(PETSc.ScalarType, np.complexfloating)


class _Workspace(ExitStack):
    """Makes the PETSc objects of one solve, and destroys them at its end.

    A real build solves a complex problem at twice the size, with each number a + ib as [[a, −b], [b, a]].
    """

    def __init__(self, matrices: Sequence[Matrix]) -> None:
        super().__init__()
        self.comm = PETSc.COMM_SELF
        self.doubled = _REAL_BUILD and any(matrix.is_complex for matrix in matrices)
        self.dense = any(matrix.is_dense for matrix in matrices)
        self.mats = [self._assemble(_doubled(matrix) if self.doubled else matrix) for matrix in matrices]

    def own(self, item: Any) -> Any:
        self.callback(item.destroy)
        return item

    def _assemble(self, matrix: Matrix) -> Any:
        mat = self.own(PETSc.Mat().create(self.comm))
        mat.setSizes([matrix.size, matrix.size])
        mat.setType("dense" if self.dense else "aij")
        if self.dense:
            mat.setPreallocationDense(None)
        else:
            mat.setPreallocationNNZ(_row_lengths(matrix))
        diagonal = Blocks(np.arange(matrix.size)[:, None], np.zeros((matrix.size, 1, 1)))  # factorisations need it
        for term in (diagonal, *matrix.terms):
            dofs = np.ascontiguousarray(term.dofs, PETSc.IntType)
            values = np.ascontiguousarray(term.values, PETSc.ScalarType).reshape(len(dofs), -1)
            mat.setValuesRCV(dofs, dofs, values, addv=True)
        mat.assemble()
        return mat

    def vec(self, values: Array | None = None) -> Any:
        vec = self.own(self.mats[0].createVecRight())
        if values is not None:
            vec.setArray(np.ascontiguousarray(values, complex).view(float) if self.doubled else values)
        return vec

    def numbers(self, values: Array) -> Array:
        """Undo the doubling."""
        return values[0::2] + 1j * values[1::2] if self.doubled else values.copy()

    def factorise_with(self, ksp: Any) -> None:
        ksp.setType("preonly")
        ksp.getPC().setType("lu")
        if not self.dense and PETSc.Sys.hasExternalPackage("mumps"):
            ksp.getPC().setFactorSolverType("mumps")

    def eigenpairs(self, solver: Any, prefix: str, start: Array) -> tuple[Array, Array]:
        solver.setOptionsPrefix(prefix)
        solver.setTolerances(TOLERANCE)
        self.factorise_with(solver.getST().getKSP())
        solver.setInitialSpace(self.vec(start))
        solver.setFromOptions()
        solver.solve()
        if solver.getConvergedReason() <= 0:
            raise SolveError(f"SLEPc did not converge (reason {solver.getConvergedReason()})")
        real, imaginary = self.vec(), self.vec()
        values, vectors = [], []
        for i in range(solver.getConverged()):
            values.append(solver.getEigenpair(i, real, imaginary))
            vectors.append(real.getArray() + 1j * imaginary.getArray())
        return np.array(values, complex), np.array(vectors).T


@contextmanager
def _workspace(*matrices: Matrix) -> Iterator[_Workspace]:
    try:
        with _Workspace(matrices) as workspace:
            yield workspace
    except PETSc.Error as error:
        raise SolveError(f"PETSc failed: {str(error).splitlines()[-1]}") from error


def _doubled(matrix: Matrix) -> Matrix:
    terms = []
    for term in matrix.terms:
        count, k = term.dofs.shape
        values = np.empty((count, k, 2, k, 2))
        values[:, :, 0, :, 0] = values[:, :, 1, :, 1] = term.values.real
        values[:, :, 1, :, 0], values[:, :, 0, :, 1] = term.values.imag, -term.values.imag
        dofs = 2 * term.dofs[:, :, None] + np.arange(2)  # a held −1 stays negative
        terms.append(Blocks(dofs.reshape(count, 2 * k), values.reshape(count, 2 * k, 2 * k)))
    return Matrix(2 * matrix.size, tuple(terms))


def _row_lengths(matrix: Matrix) -> Array:
    """An upper bound on the nonzeros of each row."""
    lengths = np.ones(matrix.size, int)
    for term in matrix.terms:
        lengths += term.dofs.shape[1] * np.bincount(term.dofs[term.dofs >= 0], minlength=matrix.size)
    return np.minimum(lengths, matrix.size).astype(PETSc.IntType)


class PetscEngine:
    name = "petsc"

    def solve(self, matrix: Matrix, loads: Array) -> Array:
        with _workspace((1 + 0j) * matrix if np.iscomplexobj(loads) else matrix) as work:
            ksp = work.own(PETSc.KSP().create(work.comm))
            ksp.setOptionsPrefix("harmonic_")
            ksp.setOperators(work.mats[0])
            work.factorise_with(ksp)
            ksp.setFromOptions()
            answer, columns = work.vec(), []
            for load in loads.T:
                ksp.solve(work.vec(load), answer)
                if ksp.getConvergedReason() < 0:
                    raise SolveError(f"a matrix is singular (PETSc's reason {ksp.getConvergedReason()})")
                columns.append(work.numbers(answer.getArray()))
        solution = np.array(columns).T
        return solution if matrix.is_complex or np.iscomplexobj(loads) else solution.real

    def negative_pivots(self, matrix: Matrix) -> int:
        with _workspace(matrix) as work:
            mat = work.own(work.mats[0].convert("aij", PETSc.Mat())) if work.dense else work.mats[0]
            mat.setOption(PETSc.Mat.Option.SYMMETRIC, True)
            pc = work.own(PETSc.PC().create(work.comm))
            pc.setOptionsPrefix("sturm_")
            pc.setOperators(mat)
            pc.setType("cholesky")
            if _REAL_BUILD and PETSc.Sys.hasExternalPackage("mumps"):  # complex MUMPS counts no pivots
                pc.setFactorSolverType("mumps")
                pc.setFactorSetUpSolverType()
                work.own(pc.getFactorMatrix()).setMumpsIcntl(24, 1)  # look for null pivots, or it gives no inertia
            else:
                pc.setFactorOrdering("nd")
            pc.setFromOptions()
            pc.setUp()
            return int(work.own(pc.getFactorMatrix()).getInertia()[0])

    def dominant_vectors(self, left: Matrix, right: Matrix, count: int, start: Array) -> Array:
        with _workspace(left, right) as work:
            eps = work.own(SLEPc.EPS().create(work.comm))
            eps.setOperators(*work.mats)
            eps.setProblemType(SLEPc.EPS.ProblemType.GHEP)
            eps.setWhichEigenpairs(SLEPc.EPS.Which.LARGEST_REAL)
            eps.setPurify(False)
            if krylov_size(count) >= left.size:
                eps.setType("lapack")
            else:
                eps.setDimensions(count, krylov_size(count))
            vectors = work.eigenpairs(eps, "modes_", start)[1][:, :count]
        # A complex build may return any complex combination of repeated modes.
        return vectors.real if _REAL_BUILD else np.hstack([vectors.real, vectors.imag])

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
            roots, stacked = work.eigenpairs(solver, "undamped_" if linear else "damped_", start)
            nearest = np.argsort(abs(roots))[:wanted]  # a far one may be the same mode, running backward in time
            roots, stacked = roots[nearest], stacked[:, nearest]
            vectors = work.numbers(stacked)
        # Doubling adds the conjugate of each root, with a vector that vanishes when it is undone.
        true = np.linalg.norm(vectors, axis=0) > 0.1 * np.linalg.norm(stacked, axis=0)
        return roots[true], vectors[:, true]
