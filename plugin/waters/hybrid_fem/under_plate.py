"""The hybrid FEM's water under a flat float."""

from dataclasses import astuple
from functools import cached_property

import numpy as np
import shapely

from wetmodes.job import Job
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.water.solids import enclosing
from wetmodes.solvers.water.hybrid.resolution import meshed_depth, open_sea
from wetmodes.solvers.water.hybrid.sectors import Sector, split
from wetmodes.solvers.water.hybrid.water import HybridFlow, head_probe
from wetmodes.solvers.water.under_plate import UnderPlate, underside_coupling
from wetmodes.solvers.waves import frequency, wavenumber
from wetmodes.solvers.wetted import WettedUnderside
from wetmodes.waters.hybrid_fem.plate_mesh import FOR_MODES, FOR_SPECTRA, FOR_WAVES, WaterSizes, plate_basin
from wetmodes.waters.hybrid_fem.view import basin_facts, water_view
from wetmodes.waters.spatial import Probe, View, WaterUnderFloat
from wetmodes.waters.water import Facts

_MODE_MARGIN = 1.1  # on the estimate of the highest wet frequency
_MODE_KR, _MODE_RIPPLES = 40, 5  # modes' waves are meshed up to this k × radius, or this multiple of their bending
_LEAST_PER_WAVE = 2.5  # elements of water in a wavelength
_DRAWN_SEA = 1.05  # in radii of the water's mesh


class HybridUnderPlate(WaterUnderFloat):
    coefficients: UnderPlate

    def __init__(self, job: Job, wetted: WettedUnderside, refinement: float) -> None:
        fluid, journal = job.sea.fluid, job.journal
        radius = enclosing(shapely.get_coordinates(wetted.plan) @ [1, 1j]).radius
        depth = meshed_depth(wetted.depth, radius, job.omegas, fluid.gravity)
        needs = [  # each with the wavenumbers in the sea and in the float
            (rule, float(wavenumber(max(omegas), depth, fluid.gravity)), wetted.wavenumber(max(omegas)))
            for rule, omegas in ((FOR_WAVES, job.regular), (FOR_SPECTRA, job.band))
            if omegas
        ]
        highest, (mode_omega, bending) = max(job.omegas, default=0.0), wetted.highest_mode or (0, 0)
        if mode_omega:
            most = refinement * max(_MODE_KR / radius, _MODE_RIPPLES * bending)
            k = min(float(wavenumber(_MODE_MARGIN * mode_omega, depth, fluid.gravity)), most)
            needs.append((FOR_MODES, k, bending))
            highest = max(highest, float(frequency(k, depth, fluid.gravity)))
        each = [astuple(WaterSizes.of(rule, wetted, radius, k, bending, refinement)) for rule, k, bending in needs]
        sizes, self._k = WaterSizes(*np.min(each, axis=0)), float(wavenumber(highest, depth, fluid.gravity))
        with journal.stage("mesh"):
            self._basin = basin = plate_basin(wetted, depth, sizes, self._k)
        with journal.stage("assembly"):
            sea = open_sea(basin, highest, fluid.gravity, refinement)
            coupling = underside_coupling(wetted.lift, basin, wetted.detail)
        water = UnderPlate(coupling, basin, sea, fluid, highest, wetted.least_draft, wetted.basis, job.engine)
        super().__init__(job, wetted, water, highest)
        per_wave, self.unknowns = 2 * np.pi / (self._k * sizes.sea), len(basin.volume.points)
        self.checks = [journal.resolution("water", per_wave, _LEAST_PER_WAVE, "Raise hydrodynamics.refinement")]
        if job.case.modes and "resonances" in job.case.modes.kinds:
            journal.warn(
                "The waves of a resonance grow with distance, and so magnify the errors of the water's mesh: a plate's "
                "may be 10 % out in frequency and 40 % in damping. Trust only those that hold as "
                "hydrodynamics.refinement is raised. Damped modes do not suffer so."
            )

    @cached_property
    def sectors(self) -> list[Sector]:
        water = self.coefficients
        return split(water.basin, water.sea) if self.wetted.one_system else water.in_basis.sectors

    def flow(self, omega: float, motion: Array, heading: float | None) -> HybridFlow:
        return self.coefficients.in_basis.flow(omega, self.wetted.amounts @ motion, heading)

    def forces(self, flow: HybridFlow) -> Array:
        return self.fluid.weight * (self.coefficients.coupling.T @ flow.head)

    def probe(self, points: Array) -> Probe:
        return head_probe(self._basin, self.sectors, points)

    @cached_property
    def view(self) -> View:
        return water_view(self._basin, self.sectors, self._k, _DRAWN_SEA)

    def facts(self) -> Facts:
        highest = self.typical_omega / (2 * np.pi)
        return [*basin_facts(self._basin), ("Highest frequency that the water resolves (Hz)", highest)]
