"""The embedded engine: LAPACK, SuperLU and ARPACK on one process."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import numpy as np
from scipy import linalg
from scipy.sparse import csc_array, diags_array
from scipy.sparse.linalg import LinearOperator, eigs, eigsh, splu

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.engine import TOLERANCE, Solve, by_parts, krylov_size
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.errors import SolveError

_PIVOT = 1e-4  # share of its column below which a diagonal term is not taken as a pivot


@contextmanager
def _failures() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("error", linalg.LinAlgWarning)
        try:
            yield
        except (RuntimeError, linalg.LinAlgError, linalg.LinAlgWarning) as error:
            raise SolveError(f"a matrix is singular, or an eigensolver did not converge ({error})") from error


def _inverse(matrix: Matrix, symmetric: bool = False) -> Solve:
    if matrix.is_dense:
        return partial(linalg.lu_solve, linalg.lu_factor(matrix.assembled), check_finite=False)
    columns = csc_array(matrix.to_sparse(), dtype=complex if matrix.is_complex else float)
    solve = _symmetric_inverse(columns) if symmetric else splu(columns).solve
    return solve if matrix.is_complex else by_parts(solve)


def _symmetric_inverse(matrix: csc_array) -> Solve:
    """Scaled so that the diagonal serves for pivots, since each that leaves it spoils the ordering."""
    sizes = abs(matrix.diagonal())
    scale = diags_array(1 / np.sqrt(np.where(sizes > 0, sizes, 1)))
    options = {"diag_pivot_thresh": _PIVOT, "options": {"SymmetricMode": True}}
    factors = splu(csc_array(scale @ matrix @ scale), "MMD_AT_PLUS_A", **options)
    return lambda loads: scale @ factors.solve(scale @ loads)


class ScipyEngine:
    name = "scipy"

    @_failures()
    def solve(self, matrix: Matrix, loads: Array) -> Array:
        return _inverse(matrix)(loads)

    @contextmanager
    def factorised(self, matrix: Matrix, symmetric: bool = False) -> Iterator[Solve]:
        with _failures():
            solve = _inverse(matrix, symmetric)
        yield solve

    @_failures()
    def negative_pivots(self, matrix: Matrix) -> int:
        if matrix.is_dense:
            blocks = linalg.ldl(matrix.assembled)[1]
            return int((linalg.eigvalsh_tridiagonal(blocks.diagonal(), blocks.diagonal(1)) < 0).sum())
        # With pivots taken from the diagonal, LU is LDLᵀ.
        columns = csc_array(matrix.assembled)
        factors = splu(columns, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        return int((factors.U.diagonal() < 0).sum())

    @_failures()
    def dominant_vectors(self, left: Matrix, right: Matrix, count: int, start: Array) -> Array:
        n = left.size
        if krylov_size(count) >= n:
            return linalg.eigh(left.to_dense(), right.to_dense(), subset_by_index=[n - count, n - 1])[1]
        inverse = LinearOperator((n, n), _inverse(right, symmetric=True), dtype=float)
        options = {"which": "LA", "v0": start, "ncv": krylov_size(count), "tol": TOLERANCE}
        return eigsh(left.assembled, count, right.assembled, Minv=inverse, **options)[1]

    @_failures()
    def smallest_roots(self, coefficients: Sequence[Matrix], count: int, start: Array) -> tuple[Array, Array]:
        n, degree, inverse = len(start), len(coefficients) - 1, _inverse(coefficients[0])
        dtype = complex if any(matrix.is_complex for matrix in coefficients) else float

        def companion(stack: Array) -> Array:
            """Its eigenvalues are 1/δ, and its vectors (x, δx)."""
            force = np.sum([matrix @ stack[i * n : (i + 1) * n] for i, matrix in enumerate(coefficients[1:])], axis=0)
            return np.concatenate([-inverse(force), stack[:-n]])

        size, space = degree * n, 2 * count + 8
        if size <= 2 * space:
            values, vectors = linalg.eig(companion(np.eye(size, dtype=dtype)))
        else:
            first = np.concatenate([start, np.zeros(size - n)])
            operator = LinearOperator((size, size), companion, dtype=dtype)
            values, vectors = eigs(operator, count, v0=first, ncv=space, tol=TOLERANCE)
        largest = [i for i in np.argsort(-abs(values))[:count] if values[i]]
        return 1 / values[largest], vectors[:n, largest]
