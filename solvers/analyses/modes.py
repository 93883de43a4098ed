"""Natural modes with fixed matrices, and the values that all mode analyses return."""

from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.eigen import lowest_modes
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.algebra.rounding import Precision, Rounding

_COARSEST_ROUNDING = 1e-5  # of a stiffness term in any file: a more negative ω² than it explains is real
_ARITHMETIC = 1e-15  # relative rounding of a sum of stiffness terms
_GAP = 1e-3  # the most that a rigid motion's ω² may be of the first ω² that is beyond doubt
_MOST_RIGID = 64  # modes that are computed to find that first one
_STILL = 1e-6  # ω², in 1/s², of a period of nearly two hours


@dataclass(frozen=True)
class NaturalMode:
    """The motion shape × exp(−iωt): a mode that decays has Im ω < 0."""

    omega: complex
    shape: Array
    mismatch: float = 0  # relative, between its frequency and that of the water's matrices


@dataclass(frozen=True)
class LostMode:
    reason: str


OVERDAMPED = LostMode("it is overdamped, and does not oscillate")


def natural_modes(
    engine: Engine, stiffness: Matrix, mass: Matrix, count: int, precision: Precision
) -> list[NaturalMode]:
    """Roots of K − ω²M, rising; fewer than `count` if there are no more.

    A rigid motion gets zero: rounding explains its ω², and it also lies far below the first that rounding does not.
    A soft mode fails one test or the other, and keeps its computed value.
    """
    wanted = count
    while True:
        squares, shapes = lowest_modes(engine, stiffness, mass, wanted)
        squares = _without_empty_motions(squares, shapes, stiffness, mass)
        sure = squares > stiffness_doubts(stiffness, shapes, precision)
        if sure.any() or not squares.any() or len(squares) < wanted or wanted >= _MOST_RIGID:
            break
        wanted = 2 * wanted + 6
    rigid = ~sure & (squares < _GAP * squares[sure].min(initial=np.inf))
    omegas = np.sqrt(np.where(rigid, 0, squares))
    return [NaturalMode(omegas[i], shapes[:, i]) for i in np.argsort(omegas, kind="stable")[:count]]


def _without_empty_motions(squares: Array, shapes: Array, stiffness: Matrix, mass: Matrix) -> Array:
    """Zero for an ω² that is a little negative, or that belongs to a motion on which K has no terms."""
    squares = squares * bool(abs(stiffness).trace())  # with no stiffness at all, only rounding is left
    unsigned = energies(abs(stiffness), abs(shapes))
    floor = 1e-12 * abs(stiffness.trace()) / mass.trace() * (unsigned < 1e-12 * unsigned.max())
    if np.any(squares < -_COARSEST_ROUNDING * unsigned - floor):
        raise InputError("it is unstable: some motion has negative stiffness. Check the signs", "structure")
    return np.where(squares > np.minimum(floor, _STILL), squares, 0)


def stiffness_doubts(stiffness: Matrix, shapes: Array, precision: Precision) -> Array:
    """For each column x, how far rounding may well have moved xᴴ K x."""
    unsigned = energies(abs(stiffness), abs(shapes))
    if isinstance(precision, Rounding):
        return precision.doubts(shapes) + _ARITHMETIC * unsigned
    return precision * unsigned


def energies(matrix: Matrix, shapes: Array) -> Array:
    """xᴴ A x for each column x."""
    return np.einsum("ij,ij->j", shapes.conj(), matrix @ shapes).real


def likeness(shapes: Array, others: Array, mass: Matrix) -> Array:
    """|xᴴ M y|² / (xᴴ M x yᴴ M y) for each column x and each other y: 1 for the same shape, 0 for orthogonal ones."""
    sizes = abs(np.outer(energies(mass, shapes), energies(mass, others)))
    return abs(shapes.conj().T @ (mass @ others)) ** 2 / np.where(sizes > 0, sizes, np.inf)
