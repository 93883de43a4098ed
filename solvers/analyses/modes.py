"""Natural modes with fixed matrices, and the values that all mode analyses return."""

from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.eigen import lowest_modes
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.algebra.matrix import Matrix

_COARSEST_ROUNDING = 1e-5  # of a stiffness term in any file: a more negative ω² than it explains is real


@dataclass(frozen=True)
class NaturalMode:
    """The motion shape × exp(−iωt): a mode that decays has Im ω < 0."""

    omega: complex
    shape: Array
    mismatch: float = 0  # relative, between its frequency and that of the water's matrices
    solves: int = 1  # of the full model


@dataclass(frozen=True)
class LostMode:
    reason: str


def natural_modes(engine: Engine, stiffness: Matrix, mass: Matrix, count: int, precision: float) -> list[NaturalMode]:
    """Roots of K − ω²M, rising; fewer than `count` if there are no more. One lost in the rounding of K is zero."""
    squares, shapes = lowest_modes(engine, stiffness, mass, count)
    squares = squares * bool(abs(stiffness).trace())  # with no stiffness at all, only rounding is left
    unsigned = np.einsum("ij,ij->j", abs(shapes), abs(stiffness) @ abs(shapes))
    floor = 1e-12 * abs(stiffness.trace()) / mass.trace() * (unsigned < 1e-12 * unsigned.max())  # K is empty there
    if np.any(squares < -_COARSEST_ROUNDING * unsigned - floor):
        raise InputError("it is unstable: some motion has negative stiffness. Check the signs", "structure")
    omegas = np.sqrt(np.where(squares > precision * unsigned + floor, squares, 0))
    return [NaturalMode(omegas[i], shapes[:, i]) for i in np.argsort(omegas, kind="stable")]
