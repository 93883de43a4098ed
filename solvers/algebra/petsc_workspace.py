"""Our matrices and vectors as PETSc's, on one rank or distributed by rows over all."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Self

import numpy as np
from petsc4py import PETSc
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra import ranks
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.errors import SolveError

REAL_BUILD = not np.issubdtype(PETSc.ScalarType, np.complexfloating)
HAS_MUMPS = PETSc.Sys.hasExternalPackage("mumps")
_NO_MEMORY = 55  # PETSC_ERR_MEM


class Workspace:
    """Makes the PETSc objects of one solve, and destroys them at its end.

    A real build solves a complex problem at twice the size, with each number a + ib as [[a, −b], [b, a]]. To keep a
    symmetric matrix so, the second row changes sign: it then gives the conjugate of the load.
    """

    def __init__(self, matrices: Sequence[Matrix], symmetric: bool = False) -> None:
        self._owned: list[Any] = []
        self.doubled = REAL_BUILD and any(matrix.is_complex for matrix in matrices)
        self.dense = any(matrix.is_dense for matrix in matrices)
        self.symmetric = symmetric and HAS_MUMPS and not self.dense  # PETSc's own Cholesky does not pivot
        self.distributed = HAS_MUMPS and all(matrix.is_distributed for matrix in matrices)
        self._ticket = ranks.settle() if self.distributed else 0
        self.comm = PETSc.Comm(ranks.communicator()) if self.distributed else PETSc.COMM_SELF
        self.size = matrices[0].size * (1 + self.doubled)
        self.rows = ranks.share_of(self.size, self.comm.rank, self.comm.size)
        self.layout = (self.rows.stop - self.rows.start, self.size)
        with self.failures():
            self.mats = [self._dense(matrix) if self.dense else self._sparse(matrix) for matrix in matrices]

    @contextmanager
    def failures(self) -> Iterator[None]:
        try:
            yield
        except PETSc.Error as error:
            failure = MemoryError() if error.ierr == _NO_MEMORY else SolveError(f"PETSc: {str(error).splitlines()[-1]}")
            if self.distributed:  # a caller may go on only if the other ranks have come out of PETSc too
                ranks.meet("an error in PETSc", failure)
            raise failure from error

    def own(self, item: Any) -> Any:
        self._owned.append(item)
        return item

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self.distributed:
            ranks.when_all_ask(self._ticket, self._destroy)
        else:
            self._destroy()

    def _destroy(self) -> None:
        while self._owned:
            self._owned.pop().destroy()

    def _twice(self, values: Any, kron: Any) -> Any:
        sign = -1.0 if self.symmetric else 1.0
        return kron(values.real, np.array([[1, 0], [0, sign]])) + kron(values.imag, np.array([[0, -1], [sign, 0]]))

    def _dense(self, matrix: Matrix) -> Any:
        values = matrix.to_dense()
        return self.own(self.columns(self._twice(values, np.kron) if self.doubled else values))

    def _sparse(self, matrix: Matrix) -> Any:
        values = matrix.share(self.comm.rank, self.comm.size)
        if self.doubled:
            values = self._twice(values, lambda part, pattern: sparse.kron(_nonzero(part), pattern, "coo").tocsr())
        if self.distributed:
            owners = (ranks.share_of(self.size, rank, self.comm.size) for rank in range(self.comm.size))
            first, *others = ranks.exchange("rows of a matrix", [values[rows] for rows in owners])
            values = sum(others, first)
        # Factorisations need every diagonal term, and a sum drops zeros.
        values = values + np.finfo(float).tiny * sparse.eye_array(*self.layout, k=self.rows.start, format="csr")
        values.data[values.data == np.finfo(float).tiny] = 0
        values.sort_indices()
        starts, columns = (index.astype(PETSc.IntType, copy=False) for index in (values.indptr, values.indices))
        rows = (starts, columns, values.data.astype(PETSc.ScalarType, copy=False))
        self.meet("a matrix")
        mat = self.own(PETSc.Mat().createAIJ((self.layout, self.layout), csr=rows, comm=self.comm))
        if self.symmetric:
            mat.setOption(PETSc.Mat.Option.SYMMETRIC, True)
        return mat

    def meet(self, purpose: str) -> None:
        if self.distributed:
            ranks.meet(f"{purpose} of size {self.size}")

    def columns(self, values: Array) -> Any:
        """A dense matrix of this rank's rows of `values`, for the caller to destroy."""
        mat = PETSc.Mat().createDense((self.layout, (None, values.shape[1])), comm=self.comm)
        mat.setUp()
        mat.getDenseArray()[:] = values[self.rows]
        mat.assemble()
        return mat

    def vec(self, values: Array | None = None) -> Any:
        vec = self.own(self.mats[0].createVecRight())
        if values is not None:
            vec.setArray(self.scalars(values)[self.rows])
        return vec

    def scalars(self, values: Array) -> Array:
        """Loads, doubled as the matrix is."""
        if not self.doubled:
            return values
        pairs = np.stack([values.real, -values.imag if self.symmetric else values.imag], axis=1)
        return pairs.reshape(self.size, *values.shape[1:])

    def whole(self, own_rows: Array) -> Array:
        return ranks.stacked(own_rows, self.size) if self.distributed else own_rows.copy()

    def numbers(self, values: Array) -> Array:
        """Undo the doubling."""
        return values[0::2] + 1j * values[1::2] if self.doubled else values


def _nonzero(values: sparse.csr_array) -> sparse.csr_array:
    """Where the imaginary part is confined to a few rows, the two halves of a doubled matrix barely fill each other."""
    values = values.copy()
    values.eliminate_zeros()
    return values
