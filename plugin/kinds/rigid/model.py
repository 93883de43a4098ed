"""Rigid bodies in their water, and what there is to see of them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from wetmodes.case.waves import WavesAnalysis
from wetmodes.kinds.rigid.fleet import Fleet
from wetmodes.kinds.rigid.floats import hydrostatics_listing
from wetmodes.kinds.rigid.repairs import repairs_shown
from wetmodes.kinds.rigid.responses import RigidGauges
from wetmodes.meshing.hulls.sketches import with_topsides
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.outcome import Outcome, Part
from wetmodes.setup import Setup
from wetmodes.solvers.structures.rigid import translations
from wetmodes.solvers.water.combined import CombinedWater
from wetmodes.waters.wamit.water import ImportedWater
from wetmodes.waters.water import RigidWater


class RigidBodies(Setup):
    """Only the bodies that float have degrees of freedom; the water knows the motions of all."""

    water: CombinedWater

    def __init__(self, fleet: Fleet, around: RigidWater, omega: float, band: tuple[float, float] = (0, np.inf)) -> None:
        super().__init__(fleet.structure, CombinedWater(around.water, fleet.free), omega)
        self.fleet, self.around, self.bodies = fleet, around, fleet.bodies
        self.unknowns = around.unknowns
        self.band = band  # the frequencies at which the water has wave loads

    def gauges(self, analysis: WavesAnalysis) -> RigidGauges:
        return RigidGauges(self.fleet, self.around, analysis)

    def check_coverage(self, omegas: Sequence[float]) -> None:
        """Warn of frequencies for which the water's table, if it has one, is too sparse."""
        if isinstance(self.around, ImportedWater):
            self.around.check_coverage(omegas)

    def parts(self, shape: Array, omega: complex | None = None, heading: float | None = None) -> dict[str, Part]:
        motion = self.fleet.free @ shape
        # A mode is drawn in the water of its damped frequency: that of a decaying one grows with distance.
        wet = self.around.parts(omega.real, motion, heading) if omega else {}
        scalars = wet.pop("hull").scalars if wet else {}
        padded = {
            label: np.pad(values, (0, len(self._hulls.points) - len(values))) for label, values in scalars.items()
        }
        return {"structure": Part(self._hulls, self._moved(motion), padded), **wet}

    @cached_property
    def _hulls(self) -> Mesh:
        wetted = self.around.parts(self.typical_omega, np.zeros(6 * len(self.bodies)), None)["hull"].mesh
        return with_topsides(wetted, self.fleet.shapes)

    def _moved(self, motion: Array) -> Array:
        hulls = self._hulls
        moved = np.zeros(hulls.points.shape, motion.dtype)
        for index in self.fleet.floats:
            nodes = np.unique(hulls.cells[hulls.groups[str(index + 1)]])
            arms = hulls.points[nodes] - self.structure.mesh.points[index]
            moved[nodes] = translations(arms) @ motion[6 * index : 6 * index + 6]
        return moved

    def describe(self) -> Outcome:
        water, fleet = self.around.describe(), self.fleet
        afloat = [hydrostatics_listing(fleet.bodies, fleet.floats, fleet.fluid)] if fleet.floats else []
        mended = repairs_shown(fleet)
        listings = [*water.listings, *mended.listings, *afloat]
        return replace(water, listings=listings, motions=[*water.motions, *mended.motions])
