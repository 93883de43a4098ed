"""From a case to rigid bodies in their water."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import linalg

from wetmodes.case.case import BaseCase
from wetmodes.case.sea import Sea
from wetmodes.journal import Journal
from wetmodes.kinds.rigid.fleet import Fleet
from wetmodes.kinds.rigid.floats import PlacedBody, check_balance, check_stability, float_of
from wetmodes.kinds.rigid.geometry import refuse_for_volume_mesh, shapes_of
from wetmodes.kinds.rigid.model import RigidBodies
from wetmodes.kinds.rigid.table import Body, Rigid
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.footprints import bounds
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Hull
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.errors import TooLargeError
from wetmodes.solvers.waves import frequency
from wetmodes.waters.auto.table import AutoWater
from wetmodes.waters.bem.columns import ColumnWater
from wetmodes.waters.bem.table import Bem
from wetmodes.waters.hybrid_fem.table import HybridFem
from wetmodes.waters.panels.table import Panels
from wetmodes.waters.wamit.run import ImportedRun
from wetmodes.waters.wamit.table import Wamit
from wetmodes.waters.wamit.water import ImportedWater
from wetmodes.waters.water import RigidWater

_TRIAL_REFINEMENT = 0.5  # of the water that estimates the natural frequencies
_MARGIN = 1.15  # by which a natural frequency may differ from that estimate
_MOST_WAVES = 5  # along a body, that its modes are meshed for: shorter ones hardly change its added mass


def set_up(case: BaseCase, engine: Engine, journal: Journal, omegas: Sequence[float]) -> RigidBodies:
    assert isinstance(case.structure, Rigid) and case.sea
    method = case.hydrodynamics
    if isinstance(method, Wamit):
        return _in_imported_water(case, ImportedRun(method, case.structure.bodies, case.sea, journal), journal)
    with journal.stage("geometry"):
        fleet = _fleet(case.structure.bodies, case.sea, journal)
    if isinstance(method, Bem):
        refuse_for_volume_mesh(fleet.shapes, fleet.depth)
        highest = max(omegas, default=_wave_of(fleet, 0.5))
        with journal.stage("meshing"):
            water = ColumnWater(fleet, highest, method.refinement, bool(case.waves and case.waves.second_order))
        return RigidBodies(fleet, water, highest)
    _check_stability(fleet)
    if isinstance(method, HybridFem | Panels):
        return _in_meshed_water(case, fleet, method, omegas, engine, journal)
    assert isinstance(method, AutoWater)
    # Panels reach 1 % sooner. But they cannot end a column in deep water, and very many need more memory.
    try:
        chosen = Panels(refinement=method.refinement) if fleet.is_finite else HybridFem(refinement=method.refinement)
        setup = _in_meshed_water(case, fleet, chosen, omegas, engine, journal)
    except TooLargeError as refusal:
        try:
            setup = _in_meshed_water(
                case, fleet, chosen := HybridFem(refinement=method.refinement), omegas, engine, journal
            )
        except InputError:
            raise refusal from None
    setup.chosen_water = chosen
    return setup


def _in_meshed_water(
    case: BaseCase, fleet: Fleet, method: HybridFem | Panels, omegas: Sequence[float], engine: Engine, journal: Journal
) -> RigidBodies:
    with journal.stage("geometry"):
        water_for = _mesher(fleet, method, engine)
    if case.modes and not (case.modes.added_mass_at_hz and "resonances" not in case.modes.kinds):
        trial = water_for([_wave_of(fleet, 0.25)], _TRIAL_REFINEMENT, Journal(journal.progress, journal.seconds))
        with journal.stage("modes"):
            omegas = [*omegas, *_resolved(fleet, _natural_omegas(fleet, trial, case.modes.count), journal)]
        del trial
    omegas = omegas or [_wave_of(fleet, 0.5)]
    return RigidBodies(fleet, water_for(omegas, method.refinement, journal), _typical(fleet, omegas))


def _mesher(
    fleet: Fleet, method: HybridFem | Panels, engine: Engine
) -> Callable[[Sequence[float], float, Journal], RigidWater]:
    """What makes the water for some frequencies and a refinement. Each method is slow to import."""
    if isinstance(method, Panels):
        from wetmodes.waters.panels.water import PanelMesher

        return PanelMesher(fleet, method.divide)
    from wetmodes.waters.hybrid_fem.round_hulls import hybrid_water

    refuse_for_volume_mesh(fleet.shapes, fleet.depth)
    return lambda omegas, refinement, journal: hybrid_water(
        fleet.shapes, fleet.centres, fleet.depth, fleet.fluid, omegas, refinement, engine, journal
    )


def _in_imported_water(case: BaseCase, run: ImportedRun, journal: Journal) -> RigidBodies:
    with journal.stage("geometry"):
        fleet = _fleet(run.bodies, run.sea, journal)
    with journal.stage("assembly"):
        water = ImportedWater(run, fleet, journal)
    _check_stability(fleet := water.fleet)
    water.check_waves(case.wave_omegas())
    if case.modes:
        water.check_coverage(case.modes.water_omegas or _natural_omegas(fleet, water, case.modes.count).tolist())
    return RigidBodies(fleet, water, _typical(fleet, water.band), water.band)


def _check_stability(fleet: Fleet) -> None:
    for index, afloat in fleet.floats.items():
        check_stability(fleet.bodies[index], afloat, fleet.fluid.gravity)


def _fleet(tables: Sequence[Body], sea: Sea, journal: Journal) -> Fleet:
    assert sea.depth
    depth, fluid = sea.depth, sea.fluid
    bodies, floats = [], {}
    for index, (table, shape) in enumerate(zip(tables, shapes_of(tables, depth), strict=True)):
        bodies.append(PlacedBody.of(index + 1, table, shape, depth))
        journal.warn(shape.warnings if isinstance(shape, Hull) else ())
        if table.floating:
            floats[index] = float_of(table, bodies[index], fluid)
            check_balance(bodies[index], floats[index], fluid, journal)
        if table.unused:
            journal.warn(
                f"Body {index + 1} is held still, so {', '.join(table.unused)} had no effect. Set floating = true."
            )
    return Fleet(bodies, floats, depth, fluid)


def _wave_of(fleet: Fleet, waves: float) -> float:
    """The frequency at which so many waves lie along the largest body."""
    length = max(np.ptp(bounds(shape, fleet.depth)[:, :2], axis=0).max() for shape in fleet.shapes)
    return float(frequency(2 * np.pi * waves / length, fleet.depth, fleet.fluid.gravity))


def _typical(fleet: Fleet, omegas: Sequence[float]) -> float:
    """Where the search for modes starts: long waves, in which the added mass is positive, if the water has them."""
    return float(np.clip(_wave_of(fleet, 0.25), min(omegas, default=0), max(omegas, default=np.inf)))


def _natural_omegas(fleet: Fleet, water: RigidWater, count: int) -> Array:
    """Of the lowest modes, those that oscillate, with the added mass of infinite frequency."""
    structure, free = fleet.structure, fleet.free
    mass = structure.mass.to_dense() + free.T @ water.water.complex_added_mass(np.inf).real @ free
    squares = linalg.eigvalsh((structure.stiffness + structure.springs).to_dense(), mass)
    return np.sqrt(squares[:count][squares[:count] > 1e-10 * squares[-1]])


def _resolved(fleet: Fleet, natural: Array, journal: Journal) -> list[float]:
    if not len(natural):
        return []
    if natural[-1] > (highest := _wave_of(fleet, _MOST_WAVES)):
        journal.warn(
            f"The water is not meshed for the short waves of modes above {highest / (2 * np.pi):.3g} Hz, so their "
            "radiation damping is not to be trusted. Add their frequencies to [waves] to have it meshed for them."
        )
    return np.minimum([natural[0] / _MARGIN, natural[-1] * _MARGIN], highest).tolist()
