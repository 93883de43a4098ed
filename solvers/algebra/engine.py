"""What the analyses ask of an engine, and the choice of one."""

import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Protocol

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra import ranks
from wetmodes.solvers.algebra.launch import HOW_TO_GET_PETSC, mpi, place
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.algebra.meetings import MEETINGS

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


def choose_engine(name: str = "auto") -> Engine:
    if name not in ("auto", "petsc", "scipy"):
        raise InputError(f"there is no engine {name!r}. Choose auto, petsc or scipy")
    if name == "scipy" and ranks.count() > 1:
        raise InputError(f"the SciPy engine runs on one process. Leave out mpirun, or use PETSc. {HOW_TO_GET_PETSC}")
    if name != "scipy":
        try:
            return _petsc()
        except (ImportError, ValueError) as error:  # ValueError: built for another NumPy
            if name == "petsc" or ranks.count() > 1:
                why = "the PETSc engine" if name == "petsc" else f"{ranks.count()} ranks need PETSc, which"
                raise InputError(f"{why} does not import ({error}). {HOW_TO_GET_PETSC}") from None
    from wetmodes.solvers.algebra.scipy import ScipyEngine

    return ScipyEngine()


@ranks.together()
def _petsc() -> Engine:
    if place()[1] > 1:
        import petsc4py

        # PETSc starts on all ranks at once, unless one of them is on its own or has started it already.
        started = ranks.gather("PETSc", "petsc4py.PETSc" in sys.modules)
        if "petsc4py.PETSc" not in sys.modules:
            petsc4py.init(comm=mpi().COMM_SELF if any(started) or ranks.count() == 1 else mpi().COMM_WORLD)
    from wetmodes.solvers.algebra.petsc import PetscEngine

    MEETINGS.leave_at_exit()
    return PetscEngine()
