"""What the analyses ask of an engine."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Protocol

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.matrix import Matrix

Solve = Callable[[Array], Array]

TOLERANCE = 1e-10  # of the Krylov eigensolvers


class Engine(Protocol):
    """Each method raises SolveError where it fails."""

    name: str

    def solve(self, matrix: Matrix, loads: Array) -> Array:
        """The solution for each column of `loads`."""

    def factorised(self, matrix: Matrix, symmetric: bool = False) -> AbstractContextManager[Solve]:
        """A function that solves for any loads, real or complex. `symmetric` promises Aᵀ = A, and halves the work."""

    def negative_pivots(self, matrix: Matrix) -> int:
        """How many eigenvalues of a real symmetric matrix are negative."""

    def dominant_vectors(self, left: Matrix, right: Matrix, count: int, start: Array) -> Array:
        """Eigenvectors for the `count` largest θ of left x = θ right x; both symmetric, `right` positive definite."""

    def smallest_roots(self, coefficients: Sequence[Matrix], count: int, start: Array) -> tuple[Array, Array]:
        """Up to about `count` roots δ nearest zero, with their vectors, of (P0 + δ P1 [+ δ² P2]) x = 0."""


def by_parts(solve: Solve) -> Solve:
    """From a solver for real columns, one for complex columns too."""

    def for_any(loads: Array) -> Array:
        if not np.iscomplexobj(loads):
            return solve(loads)
        columns = loads.reshape(len(loads), -1)
        real, imaginary = np.hsplit(solve(np.hstack([columns.real, columns.imag])), 2)
        return (real + 1j * imaginary).reshape(loads.shape)

    return for_any


def krylov_size(count: int) -> int:
    """Generous, because buoyancy packs the dry frequencies of a soft float into a tight cluster."""
    return 2 * count + 40
