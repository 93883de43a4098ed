"""From a case to a plate in its water."""

from collections import Counter
from collections.abc import Sequence

from wetmodes.case.case import BaseCase
from wetmodes.journal import Journal
from wetmodes.kinds.plate.floating import DryPlate, FloatingPlate
from wetmodes.kinds.plate.harmonic import AsOneSystem, InDryModes
from wetmodes.kinds.plate.limits import plate_limits
from wetmodes.kinds.plate.plan import PlatePlan, coarseness, plate_points, resolution_check
from wetmodes.kinds.plate.table import Plate
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.session import import_gmsh
from wetmodes.setup import Setup, given_water, sea_of
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.structures.plate import BendingPlate
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.water.hybrid.resolution import open_sea
from wetmodes.solvers.water.under_plate import UnderPlate, underside_coupling
from wetmodes.solvers.water.water import GivenWater
from wetmodes.waters.dmig.table import Dmig
from wetmodes.waters.hybrid_fem.plate_mesh import plate_basin
from wetmodes.waters.hybrid_fem.table import HybridFem
from wetmodes.waters.hybrid_fem.under_plate import Demand

MOST_DRY_MODES = 300  # where waves would need more, plate and water are solved as one system


def set_up(case: BaseCase, engine: Engine, journal: Journal, omegas: Sequence[float]) -> Setup:
    table, sea, omega = case.structure, sea_of(case, journal), max(omegas, default=0.0)
    assert isinstance(table, Plate)
    import_gmsh()  # so that the stages do not time it
    with journal.stage("mesh"):
        plan = PlatePlan(table, sea.up_wave_depth(), sea.fluid)
        plate = plan.meshed(plan.element_size(case.modes, omega))
    journal.warn(plate_limits(case, plan))
    for name, analysis in case.analyses.items():
        plate_points(getattr(analysis, "points", None) or (), plate, f"{name}.points")
    kinds = set(case.modes.kinds if case.modes else ())
    if omegas or kinds != {"in_air"}:
        plan.check_rounding(plate)
    structure = plan.structure(plate)
    checks = [resolution_check(plate, max(plan.bending_wavenumbers(case.modes, omega)), journal)]
    if case.waves:
        journal.warn(plan.edge_warnings(plate))
    if isinstance(case.hydrodynamics, Dmig):
        return DryPlate(plate, structure, given_water(case.hydrodynamics, structure, journal), checks)
    assert isinstance(case.hydrodynamics, HybridFem)
    wet_modes = case.modes.count if case.modes and kinds - {"dry", "in_air"} else 0
    if not wet_modes and not omegas:
        return DryPlate(plate, structure, GivenWater.none(), checks)
    if "resonances" in kinds:
        journal.warn(
            "The waves of a resonance grow with distance, and so magnify the errors of the water's mesh: a plate's "
            "may be 10 % out in frequency and 40 % in damping. Trust only those that hold as "
            "hydrodynamics.refinement is raised. Damped modes do not suffer so."
        )
    band = case.sea_band()
    regular = list(Counter(omegas) - Counter(band))
    demand = Demand(plate, plan.parts, regular, band, wet_modes, case.hydrodynamics.refinement)
    one_system = demand.modes_in_waves > MOST_DRY_MODES
    if one_system and case.waves and case.waves.method != "direct":
        raise InputError(
            f"these waves reach about {demand.modes_in_waves:.0f} modes of the plate, and the modal methods take "
            f"{MOST_DRY_MODES}. Choose direct",
            "waves.method",
        )
    water = _water(plate, structure, demand, one_system, engine, journal)
    with journal.stage("assembly"):
        response = AsOneSystem(water) if one_system else InDryModes(water)
    return FloatingPlate(plate, water, response, [*checks, demand.check(journal)])


def _water(
    plate: BendingPlate, structure: Structure, demand: Demand, one_system: bool, engine: Engine, journal: Journal
) -> UnderPlate:
    fluid = demand.parts.fluid
    drafts = plate.sections.mass[plate.sections.of_cells] / fluid.density
    with journal.stage("mesh"):
        basin = plate_basin(plate, drafts, demand.depth, demand.sizes(), demand.k, one_system)
    with journal.stage("assembly"):
        sea = open_sea(basin, demand.omega, fluid.gravity, demand.refinement)
        coupling = underside_coupling(plate, basin, max(coarseness(plate.mesh), 1 / demand.parts.edge_wavenumber()))
    basis = demand.basis(for_waves=not one_system)
    return UnderPlate(structure, coupling, basin, sea, fluid, demand.omega, drafts.min(), basis, engine)
