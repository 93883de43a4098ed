"""A sector's reduced water joined to the open sea, with the check of its residual at every frequency."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import zgetrf, zgetrs

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.errors import SolveError
from wetmodes.solvers.water.hybrid.open_sea import OuterWaves
from wetmodes.solvers.water.hybrid.reduction import Reduction
from wetmodes.solvers.water.hybrid.sectors import Sector

TOLERANCE = 1e-4  # of the residual. The error of a wave load is of its order, that of a(ω) of its square
_MOST_BLOCKS = 12  # from one shift; beyond, another shift is cheaper
_MOST_SHIFTS = 3  # whose factors are kept
_TRIAL_HEADING = 57.3  # degrees: one radian, so that no harmonic vanishes
_MIXES = 2  # of all the motions, on which the residual is checked


@dataclass(frozen=True)
class SectorSolution:
    """At one frequency. With q the flux of the boundary functions, (D⁻¹ + T_UU) q = w − T_UG g."""

    reduction: Reduction
    factors: tuple[Array, Array]  # of D⁻¹ + T_UU
    fluxes: Array  # −q of each motion
    added_mass: Array  # a(ω) / ρ

    def amounts(self, motions: Array, incoming: Array) -> Array:
        """The factors (g, q) of the loads G and U."""
        flux = zgetrs(*self.factors, incoming)[0] - self.fluxes @ motions
        return np.concatenate([motions, flux])


class Sweep:
    def __init__(self, sector: Sector, loads: sparse.csc_array, shift: float, engine: Engine) -> None:
        """`loads` is G on the nodes of the whole water. Only the motions with a part in this sector are kept."""
        self.sector, self._first_shift, self._engine = sector, shift, engine
        own = sparse.csc_array(sector.spread.T @ loads)
        sizes = sparse.linalg.norm(own, axis=0)
        self.motions = np.flatnonzero(sizes > 1e-9 * sparse.linalg.norm(loads, axis=0))
        self._loads = sparse.csc_array(sparse.hstack([own[:, self.motions], sector.boundary]))
        mixes = np.random.default_rng(0).normal(size=(len(self.motions), _MIXES)) / sizes[self.motions, None]
        self._trials = np.column_stack([mixes, np.zeros(len(mixes))])
        self.reductions: list[Reduction] = []

    def solve(self, waves: OuterWaves) -> SectorSolution:
        """From the nearest shift whose space is good enough or can be made so; else from a new shift."""
        if waves.nu.real < 0 and not waves.nu.imag:  # ω = ∞
            return self._closed(self._reduction(waves.nu.real), waves)
        self.reductions = self.reductions or [self._reduction(self._first_shift)]
        for reduction in sorted(self.reductions, key=lambda reduction: abs(reduction.shift - waves.nu)):
            if solution := self._converged(reduction, waves):
                return solution
        first, *added = self.reductions
        self.reductions = [first, *added[2 - _MOST_SHIFTS :], self._reduction(waves.nu.real)]
        if solution := self._converged(self.reductions[-1], waves):
            return solution
        raise SolveError("the water cannot be followed to so fast a decay")

    def _reduction(self, shift: float) -> Reduction:
        return Reduction(self.sector, self._loads, shift, self._engine)

    def _converged(self, reduction: Reduction, waves: OuterWaves) -> SectorSolution | None:
        incoming = np.zeros((self.sector.boundary.shape[1], _MIXES + 1), complex)
        if not waves.nu.imag:
            incoming[:, -1] = waves.incoming(self.sector.harmonics, _TRIAL_HEADING)
        while True:
            solution = self._closed(reduction, waves)
            if reduction.residual(waves.nu, solution.amounts(self._trials, incoming)) < TOLERANCE:
                return solution
            if reduction.blocks >= _MOST_BLOCKS or not reduction.grow():
                return None

    def _closed(self, reduction: Reduction, waves: OuterWaves) -> SectorSolution:
        transfer, count = reduction.transfer(waves.nu), len(self.motions)
        system, across = transfer[count:, count:].astype(complex), transfer[count:, :count]
        orders = self.sector.harmonics.orders
        each = np.arange(len(orders))
        system.reshape(len(orders), -1, len(orders), waves.sea.size)[each, :, each] += waves.compliances[orders]
        factors = zgetrf(system.T, overwrite_a=True)[:2]  # SciPy's wrappers cost as much as these small solves
        fluxes = zgetrs(*factors, across)[0] if count else across
        return SectorSolution(reduction, factors, fluxes, transfer[:count, :count] - across.T @ fluxes)
