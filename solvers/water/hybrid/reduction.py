"""One factorisation that serves a whole sweep: a sector's water, projected on a block Krylov space.

With A = Kv − ν₀ Kf at the shift ν₀, and s = ν − ν₀, the head under loads B c is ψ = A⁻¹ (B c + s Kf ψ). Frequency
enters only through the free surface, so the Krylov vectors Q of A⁻¹ Kf need only their values there. They are
orthonormal in Kf, and once the projected operator is diagonal, with values θ and W = Qᵀ Kf A⁻¹ B,

    Bᵀ ψ = T(ν) c,      T(ν) = Bᵀ A⁻¹ B + Wᵀ diag(s / (1 − s θ)) W
"""

import weakref
from contextlib import ExitStack

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.batches import batches
from wetmodes.solvers.water.hybrid.sectors import Sector

_BATCH = 4_000_000  # numbers in the right-hand sides of one solve
_NEGLIGIBLE = 3e-6  # a direction with less than this share of a block is dropped, well below the sweep's tolerance


def _times(real: Array, values: Array) -> Array:
    """A real matrix times complex columns, without making a complex copy of it."""
    return (real @ np.ascontiguousarray(values, complex).view(float)).view(complex)


class Reduction:
    def __init__(self, sector: Sector, loads: sparse.csc_array, shift: float, engine: Engine) -> None:
        self.shift, self.blocks, self._loads = shift, 0, loads
        factors = ExitStack()  # kept open, so that the space can grow and any flow can be recovered
        weakref.finalize(self, factors.close)
        self._solve = factors.enter_context(engine.factorised(sector.volume - shift * sector.surface, symmetric=True))
        self._top = sector.on_surface
        self._lift = sector.surface.to_sparse()[:, self._top]  # Kf, from the surface to all unknowns
        self._mass = self._lift[self._top]
        heads = (self._solve(loads[:, batch].toarray()) for batch in self._batches(loads.shape[1]))
        static, start = zip(*((loads.T @ head, head[self._top]) for head in heads), strict=True)
        self._static, self._start = np.hstack(static), np.hstack(start)
        self._basis = self._images = np.empty((len(self._top), 0))  # Q, and A⁻¹ Kf Q
        self._next = self._start
        self._diagonalise()

    def grow(self) -> bool:
        """Add one block; False if there is nothing left to add."""
        block = self._next / np.maximum(self._norms(self._next), np.finfo(float).tiny)
        for least in (_NEGLIGIBLE, 0.5):  # twice, since once leaves rounding errors of the order of the smallest
            block = block - self._basis @ (self._basis.T @ (self._mass @ block))
            squares, directions = np.linalg.eigh(block.T @ (self._mass @ block))
            kept = squares > least**2
            if not kept.any():
                return False
            block = block @ (directions[:, kept] / np.sqrt(squares[kept]))
        images = [self._solve(self._lift @ block[:, batch])[self._top] for batch in self._batches(block.shape[1])]
        self._next, self.blocks = np.hstack(images), self.blocks + 1
        self._basis, self._images = np.hstack([self._basis, block]), np.hstack([self._images, self._next])
        self._diagonalise()
        return True

    def _diagonalise(self) -> None:
        weighted = self._mass @ self._basis
        self._values, turn = np.linalg.eigh(weighted.T @ self._images)
        self._basis, self._images = self._basis @ turn, self._images @ turn
        self._weights = turn.T @ (weighted.T @ self._start)

    def transfer(self, nu: complex) -> Array:
        """T(ν)."""
        s = nu - self.shift
        return self._static + (self._weights.T * (s / (1 - s * self._values))) @ self._weights

    def residual(self, nu: complex, amounts: Array) -> float:
        """The largest relative residual on the free surface, for loads B × each column of `amounts`."""
        s = nu - self.shift
        if not s:
            return 0
        coordinates = self._coordinates(s, amounts)
        start, head = _times(self._start, amounts), _times(self._basis, coordinates)
        missed = start + s * _times(self._images, coordinates) - head
        norms = self._norms(np.hstack([missed, start, head]).view(float)).reshape(3, -1, 2).sum(axis=2)
        return float((norms[0] / np.maximum(norms[1] + norms[2], np.finfo(float).tiny)).max())

    def head(self, nu: complex, amounts: Array) -> Array:
        """ψ at every unknown, for loads B × `amounts`."""
        s = nu - self.shift
        top = _times(self._basis, self._coordinates(s, amounts[:, None]))[:, 0]
        return self._solve(self._loads @ amounts + s * (self._lift @ top))

    def _coordinates(self, s: complex, amounts: Array) -> Array:
        return _times(self._weights, amounts) / (1 - s * self._values)[:, None]

    def _norms(self, columns: Array) -> Array:
        return np.sqrt((columns * (self._mass @ columns)).sum(axis=0))

    def _batches(self, count: int) -> list[slice]:
        return batches(count, _BATCH // self._loads.shape[0])
