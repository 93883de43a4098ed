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
_TINY = np.finfo(float).tiny
_NO_MEMORY = 55  # PETSC_ERR_MEM


class Workspace:
    """Makes the PETSc objects of one solve, and destroys them at its end.

    A real build solves a complex problem at twice the size, with A + iB as [[A, −B], [B, A]]. Where B is confined to a
    few rows, the halves barely fill each other. To keep a symmetric matrix so, the second row changes sign.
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

    def _dense(self, matrix: Matrix) -> Any:
        values = matrix.to_dense()
        if self.doubled:
            values = np.block([[values.real, -values.imag], [values.imag, values.real]])
        return self.own(self.columns(values))

    def _sparse(self, matrix: Matrix) -> Any:
        values = self._share(matrix)
        if self.distributed:
            owners = (ranks.share_of(self.size, rank, self.comm.size) for rank in range(self.comm.size))
            first, *others = ranks.exchange("rows of a matrix", [values[rows] for rows in owners])
            values = sum(others, first)
        # Factorisations need every diagonal term, and a sum drops zeros.
        values = values + _TINY * sparse.eye_array(*self.layout, k=self.rows.start, format="csr")
        values.data[values.data == _TINY] = 0
        values.sort_indices()
        starts, columns = (index.astype(PETSc.IntType, copy=False) for index in (values.indptr, values.indices))
        rows = (starts, columns, values.data.astype(PETSc.ScalarType, copy=False))
        self.meet("a matrix")
        mat, sizes = self.own(PETSc.Mat()), (self.layout, self.layout)
        if self.symmetric:
            return mat.createSBAIJ(sizes, 1, csr=rows, comm=self.comm)
        return mat.createAIJ(sizes, csr=rows, comm=self.comm)

    def _share(self, matrix: Matrix) -> sparse.csr_array:
        """Of this rank's elements; only the upper triangle of a symmetric matrix."""
        share = (matrix.real if self.doubled else matrix).share(self.comm.rank, self.comm.size)
        share = _upper(share) if self.symmetric else share
        if not self.doubled:
            return share
        other = matrix.imag.share(self.comm.rank, self.comm.size)
        other.eliminate_zeros()
        second = [sparse.csr_array(share.shape), -share] if self.symmetric else [other, share]
        return sparse.block_array([[share, -other], second], format="csr")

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
        return np.concatenate([values.real, -values.imag if self.symmetric else values.imag])

    def whole(self, own_rows: Array) -> Array:
        return ranks.stacked(own_rows, self.size) if self.distributed else own_rows.copy()

    def numbers(self, values: Array) -> Array:
        """Undo the doubling."""
        return values[: self.size // 2] + 1j * values[self.size // 2 :] if self.doubled else values


def _upper(values: sparse.csr_array) -> sparse.csr_array:
    """SciPy's triu, without its detour through coordinates. It overwrites its argument."""
    rows = np.repeat(np.arange(values.shape[0], dtype=values.indices.dtype), np.diff(values.indptr))
    values.data[values.indices < rows] = 0
    values.eliminate_zeros()
    return values
