"""The hybrid FEM as a `Water`, over any set of motions of the wetted surface."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.water.basin import Basin
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.water.combined import CombinedWater
from wetmodes.solvers.water.hybrid.elements import interpolation
from wetmodes.solvers.water.hybrid.open_sea import OpenSea, OuterWaves
from wetmodes.solvers.water.hybrid.sectors import Sector, split
from wetmodes.solvers.water.hybrid.sweep import SectorSolution, Sweep
from wetmodes.solvers.waves import Fluid

_SHIFT = -0.3  # times the highest ν. A negative shift makes the matrix definite


@dataclass(frozen=True)
class HybridFlow:
    """The flow of one motion, with or without an incoming wave."""

    head: Array  # p / ρg at the nodes of the whole water, in m
    waves: OuterWaves
    heading: float | None


class HybridWater:
    def __init__(
        self, basin: Basin, sea: OpenSea, loads: Array | sparse.sparray, omega: float, fluid: Fluid, engine: Engine
    ) -> None:
        """`loads` is G: (nodes of the whole water, motions). The sweep is first made good up to `omega`."""
        self.basin, self.sea, self.fluid, self.omega = basin, sea, fluid, omega
        self.dofs = np.arange(loads.shape[1])
        self.sectors = split(basin, sea)
        sloshing = min(basin.depth, basin.outer.radius) / basin.outer.radius**2  # the order of the basin's lowest ν
        shift = _SHIFT * max(omega**2 / fluid.gravity, sloshing)
        self.sweeps = [Sweep(sector, sparse.csc_array(loads), shift, engine) for sector in self.sectors]
        self._count = loads.shape[1]
        self._last: dict[complex, tuple[OuterWaves, dict[Sweep, SectorSolution]]] = {}

    def complex_added_mass(self, omega: complex) -> Array:
        """Also at ω = 0 and ω = ∞, where it is real."""
        total = np.zeros((self._count, self._count), complex)
        for sweep in self._moving():
            total[np.ix_(sweep.motions, sweep.motions)] += self._solution(sweep, omega).added_mass
        if not omega or np.isinf(omega):
            total.imag = 0
        return self.fluid.density * total

    def load(self, omega: float, heading: float) -> Array:
        total = np.zeros(self._count, complex)
        for sweep in self._moving():
            incoming = self._at(omega)[0].incoming(sweep.sector.harmonics, heading)
            total[sweep.motions] += incoming @ self._solution(sweep, omega).fluxes
        return self.fluid.weight * total

    def projected(self, shapes: Array) -> CombinedWater:
        return CombinedWater(self, shapes)

    def flow(self, omega: complex, motion: Array, heading: float | None = None) -> HybridFlow:
        """The flow of a motion of `dofs`, with the unit wave of `heading` if there is one."""
        waves = self._at(omega)[0]
        motion = waves.nu * motion
        head = np.zeros(self.sectors[0].spread.shape[0], complex)
        for sweep in self.sweeps:
            sector, solved = sweep.sector, self._solution(sweep, omega)
            still = np.zeros(sector.boundary.shape[1])
            incoming = still if heading is None else waves.incoming(sector.harmonics, heading)
            head += sector.spread @ solved.reduction.head(waves.nu, solved.amounts(motion[sweep.motions], incoming))
        return HybridFlow(head, waves, heading)

    def _moving(self) -> list[Sweep]:
        return [sweep for sweep in self.sweeps if len(sweep.motions)]

    def _at(self, omega: complex) -> tuple[OuterWaves, dict[Sweep, SectorSolution]]:
        if omega not in self._last:
            self._last.clear()
            self._last[omega] = self.sea.at(omega), {}
        return self._last[omega]

    def _solution(self, sweep: Sweep, omega: complex) -> SectorSolution:
        if not sweep.reductions and not np.isinf(omega):
            sweep.solve(self.sea.at(self.omega))  # so that no answer depends on the order of the frequencies
        waves, solutions = self._at(omega)
        if sweep not in solutions:
            solutions[sweep] = sweep.solve(waves)
        return solutions[sweep]


def head_probe(basin: Basin, sectors: Sequence[Sector], points: Array) -> Callable[[HybridFlow], Array]:
    """A function that gives a flow's head at (n, 3) points in the water or on its edge, near or far."""
    points = np.column_stack([points[:, :2], np.maximum(points[:, 2], -basin.depth)])
    far = abs(points[:, :2] @ [1, 1j] - basin.outer.centre) >= basin.outer.radius
    near, images = basin.symmetry.folded(points[~far])
    weights = interpolation(basin.volume, near)
    tracing = [(sector.harmonics, (sector.spread @ sector.boundary).T) for sector in sectors]

    def head(flow: HybridFlow) -> Array:
        values = np.zeros(len(points), complex)
        values[~far] = (weights @ flow.head.reshape(len(basin.flips), -1).T)[np.arange(len(near)), images]
        if far.any():
            traces = [(harmonics, trace @ flow.head) for harmonics, trace in tracing]
            values[far] = flow.waves.beyond(traces, flow.heading, points[far])
        return values

    return head
