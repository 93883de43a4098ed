"""The two ways to a plate's response to waves. Each keeps the flows of its last frequency."""

import weakref
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cached_property

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.engine import Solve
from wetmodes.solvers.analyses.coupled import Coupled
from wetmodes.solvers.analyses.harmonic import direct_response
from wetmodes.solvers.analyses.monolithic import Monolith
from wetmodes.solvers.water.hybrid.sectors import Sector, split
from wetmodes.solvers.water.hybrid.water import Flow
from wetmodes.solvers.water.under_plate import UnderPlate

Response = tuple[Array, list[Flow]]  # a shape and a flow for each heading


class InDryModes:
    """The water's sweep over the dry modes, and a static correction for all the higher ones, which moments need."""

    def __init__(self, water: UnderPlate) -> None:
        self._system, self._water = Coupled.of(water.structure, water), water
        self.unknowns = max(len(water.basin.volume.points), water.structure.size)

    @property
    def sectors(self) -> list[Sector]:
        return self._water.in_basis.sectors

    @cached_property
    def _reduced(self) -> Coupled:
        return self._system.projected(self._water.basis)

    @cached_property
    def _static(self) -> Solve:
        factors = ExitStack()
        weakref.finalize(self, factors.close)
        return factors.enter_context(self._water.engine.factorised(self._system.stiffness, symmetric=True))

    def __call__(self, omega: float, headings: Sequence[float]) -> Response:
        water = self._water.in_basis
        loads = np.column_stack([water.load(omega, heading) for heading in headings])
        amounts = direct_response(self._water.engine, self._reduced, omega, loads)
        flows = [water.flow(omega, motion, heading) for motion, heading in zip(amounts.T, headings, strict=True)]
        forces = water.fluid.weight * (self._water.coupling.T @ np.column_stack([flow.head for flow in flows]))
        return self._static(forces + omega**2 * (self._system.mass @ (self._water.basis @ amounts))), flows


class AsOneSystem:
    """Plate and water factorised together at each frequency. The water must have no mirrors."""

    def __init__(self, water: UnderPlate) -> None:
        self.sectors, self._water = split(water.basin, water.sea), water
        self._system = Monolith(water.structure, self.sectors[0], water.sea, water.coupling, water.fluid.weight)
        self.unknowns = self._system.size

    def __call__(self, omega: float, headings: Sequence[float]) -> Response:
        shapes, heads = self._system.respond(self._water.engine, omega, headings)
        waves = self._water.sea.at(omega)
        return shapes, [Flow(head, waves, heading) for head, heading in zip(heads.T, headings, strict=True)]
