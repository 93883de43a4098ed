"""From a case to a plate in its water."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from wetmodes.case.case import Case
from wetmodes.case.hydrodynamics import Dmig, HybridFem
from wetmodes.case.plate import Plate
from wetmodes.case.sea import Sea
from wetmodes.journal import Journal
from wetmodes.meshing.session import import_gmsh
from wetmodes.results.exhibits import Check
from wetmodes.setups.plate.basin import FOR_MODES, FOR_WAVES, WaterSizes, plate_basin, radius_of
from wetmodes.setups.plate.deck import Layout, plate_points, resolution_check
from wetmodes.setups.plate.floating import DryPlate, FloatingPlate
from wetmodes.setups.plate.responses import AsOneSystem, InDryModes
from wetmodes.setups.setup import Setup, given_water
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.structures.plate import BendingPlate
from wetmodes.solvers.structures.plate_resolution import Panels
from wetmodes.solvers.water.hybrid.resolution import meshed_depth, open_sea
from wetmodes.solvers.water.under_plate import UnderPlate, underside_coupling
from wetmodes.solvers.water.water import GivenWater
from wetmodes.solvers.waves import Fluid, frequency, wavenumber

MOST_DRY_MODES = 300  # where waves would need more, plate and water are solved as one system
_BASIS_REACH = 2.5  # the dry modes kept go up to this multiple of the wavenumber under the plate...
_BASIS_PER_MODE, _BASIS_SPARE = 3, 20  # ...or of the number of wet modes; and these many more
_MODE_MARGIN = 1.1  # on the estimate of the highest wet frequency
_MODE_KR, _MODE_RIPPLES = 40, 4  # modes' waves are meshed up to this k × radius, or this multiple of their bending
_LEAST_PER_WAVE = 2.5  # elements of water in a wavelength
_THICKEST = 0.1  # draft per width


def set_up(case: Case, engine: Engine, journal: Journal, omegas: Sequence[float]) -> Setup:
    table, sea, omega = case.structure, case.sea or Sea(depth=np.inf), max(omegas, default=0.0)
    assert isinstance(table, Plate)
    if case.sea is None:
        journal.warn(f"There is no [sea], so the buoyancy springs are those of water of {sea.density:g} kg/m³.")
    import_gmsh()  # so that the stages do not time it
    with journal.stage("mesh"):
        layout = Layout(table, sea.up_wave_depth(), Fluid(sea.density, sea.gravity))
        plate = layout.meshed(layout.element_size(case.modes, omega))
    for name, analysis in case.analyses.items():
        plate_points(getattr(analysis, "points", None) or (), plate, f"{name}.points")
    kinds = set(case.modes.kinds if case.modes else ())
    if omegas or kinds != {"in_air"}:
        layout.check_rounding(plate)
    structure = layout.structure(plate)
    checks = [resolution_check(plate, max(layout.bending_wavenumbers(case.modes, omega)), journal)]
    if isinstance(case.hydrodynamics, Dmig):
        return DryPlate(plate, structure, given_water(case.hydrodynamics, structure, journal), checks)
    assert isinstance(case.hydrodynamics, HybridFem)
    wet_modes = case.modes.count if case.modes and kinds - {"dry", "in_air"} else 0
    if not wet_modes and not omegas:
        return DryPlate(plate, structure, GivenWater.none(), checks)
    demand = _Demand(plate, layout.panels, omegas, wet_modes, case.hydrodynamics.refinement)
    with journal.stage("mesh"):
        drafts = (plate.sections.mass / sea.density)[plate.sections.of_cells]
        basin = plate_basin(plate, drafts, demand.depth, demand.sizes(), demand.k, mirrored=not demand.is_large)
    with journal.stage("assembly"):
        outside = open_sea(basin, demand.omega, sea.gravity, case.hydrodynamics.refinement)
        coupling, fluid = underside_coupling(plate, basin), layout.panels.fluid
        water = UnderPlate(structure, coupling, basin, outside, fluid, demand.omega, drafts.min(), demand.basis, engine)
        response = AsOneSystem(water) if demand.is_large else InDryModes(water)
    return FloatingPlate(plate, water, response, [*checks, demand.check(journal)])


class _Demand:
    """What waves of some frequencies and a number of wet modes ask of the water."""

    def __init__(
        self, plate: BendingPlate, panels: Panels, omegas: Sequence[float], modes: int, refinement: float
    ) -> None:
        self._panels, self._refinement, self._radius = panels, refinement, radius_of(plate)
        self.depth = meshed_depth(panels.depth, self._radius, omegas, panels.fluid.gravity)
        # For the waves, then for the modes: the rule, and the wavenumbers in the sea and in the plate.
        self._needs, self._mode_omega, self.omega, basis = [], 0.0, max(omegas, default=0.0), 0.0
        if omegas:
            bending = panels.wet_wavenumber(self.omega)
            self._needs.append((FOR_WAVES, self._wavenumber(self.omega), bending))
            basis = panels.modes_below(_BASIS_REACH * bending)
        self.is_large = basis > MOST_DRY_MODES
        self.basis = int(max(basis, _BASIS_PER_MODE * modes) + _BASIS_SPARE * refinement)
        if modes:
            bending, self._mode_omega = panels.wavenumber_of_mode(max(modes, 3)), panels.frequency_of_wet_mode(modes)
            most = refinement * max(_MODE_KR / self._radius, _MODE_RIPPLES * bending)
            k = min(self._wavenumber(_MODE_MARGIN * self._mode_omega), most)
            self._needs.append((FOR_MODES, k, bending))
            self.omega = max(self.omega, float(frequency(k, self.depth, panels.fluid.gravity)))
        self.k = self._wavenumber(self.omega)

    def _wavenumber(self, omega: float) -> float:
        return float(wavenumber(omega, self.depth, self._panels.fluid.gravity))

    def sizes(self) -> WaterSizes:
        each = [WaterSizes.of(rule, self._panels, self._radius, *ks, self._refinement) for rule, *ks in self._needs]
        return WaterSizes(*np.min([astuple(sizes) for sizes in each], axis=0))

    def check(self, journal: Journal) -> Check:
        panels, per_wave = self._panels, 2 * np.pi / (self.k * self.sizes().sea)
        if self._mode_omega > self.omega:
            journal.warn(
                f"Modes above {self.omega / (2 * np.pi):.3g} Hz make waves too short to mesh, so their water follows "
                "its asymptote. Their frequencies are good to about 1 %, but their damping is an estimate. "
                "hydrodynamics.refinement raises that limit."
            )
        if per_wave < _LEAST_PER_WAVE:
            journal.warn(
                f"The water's mesh is too coarse: the shortest wave spans {per_wave:.1f} elements, and needs "
                f"{_LEAST_PER_WAVE} at the least. Raise hydrodynamics.refinement."
            )
        if panels.drafts.max() > _THICKEST * 4 * panels.area / panels.perimeter:
            journal.warn(
                f"A draft of {panels.drafts.max():.3g} m is deep for a plate of this width. The pressure on its sides, "
                "its surge and sway, and the height of its centre of gravity are left out; kind rigid has them."
            )
        return Check("Water elements per wavelength", per_wave, f"≥ {_LEAST_PER_WAVE}", per_wave >= _LEAST_PER_WAVE)
