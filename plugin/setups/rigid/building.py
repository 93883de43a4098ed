"""From a case to rigid bodies in their water."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import linalg

from wetmodes.case.case import Case
from wetmodes.case.hydrodynamics import AutoWater, Bem, HybridFem, Panels
from wetmodes.case.rigid import Body, Rigid
from wetmodes.case.sea import Sea
from wetmodes.case.wamit import Wamit
from wetmodes.journal import Journal
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.footprints import bounds
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Hull
from wetmodes.setups.rigid.bodies import RigidBodies
from wetmodes.setups.rigid.columns import ColumnWater
from wetmodes.setups.rigid.floats import PlacedBody, check_balance, check_stability, float_of
from wetmodes.setups.rigid.geometry import refuse_for_volume_mesh, shapes_of
from wetmodes.setups.rigid.imported import ImportedWater
from wetmodes.setups.rigid.imported_run import ImportedRun
from wetmodes.setups.rigid.scene import Scene
from wetmodes.setups.rigid.water import RigidWater
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.errors import TooLargeError
from wetmodes.solvers.waves import frequency

_TRIAL_REFINEMENT = 0.5  # of the water that estimates the natural frequencies
_MARGIN = 1.15  # by which a natural frequency may differ from that estimate
_MOST_WAVES = 5  # along a body, that its modes are meshed for: shorter ones hardly change its added mass


def set_up(case: Case, engine: Engine, journal: Journal, omegas: Sequence[float]) -> RigidBodies:
    assert isinstance(case.structure, Rigid) and case.sea
    method = case.hydrodynamics
    if isinstance(method, Wamit):
        return _in_imported_water(case, ImportedRun(method, case.structure.bodies, case.sea, journal), journal)
    with journal.stage("geometry"):
        scene = _scene(case.structure.bodies, case.sea, journal)
    if isinstance(method, Bem):
        refuse_for_volume_mesh(scene.shapes, scene.depth)
        highest = max(omegas, default=_wave_of(scene, 0.5))
        with journal.stage("meshing"):
            water = ColumnWater(scene, highest, method.refinement, bool(case.waves and case.waves.second_order))
        return RigidBodies(scene, water, highest)
    _check_stability(scene)
    if isinstance(method, HybridFem | Panels):
        return _in_meshed_water(case, scene, method, omegas, engine, journal)
    assert isinstance(method, AutoWater)
    # Panels reach 1 % sooner. But they cannot end a column in deep water, and very many need more memory.
    try:
        chosen = Panels(refinement=method.refinement) if scene.is_finite else HybridFem(refinement=method.refinement)
        setup = _in_meshed_water(case, scene, chosen, omegas, engine, journal)
    except TooLargeError as refusal:
        try:
            setup = _in_meshed_water(
                case, scene, chosen := HybridFem(refinement=method.refinement), omegas, engine, journal
            )
        except InputError:
            raise refusal from None
    setup.chosen_water = chosen
    return setup


def _in_meshed_water(
    case: Case, scene: Scene, method: HybridFem | Panels, omegas: Sequence[float], engine: Engine, journal: Journal
) -> RigidBodies:
    with journal.stage("geometry"):
        water_for = _mesher(scene, method, engine)
    if case.modes and not (case.modes.added_mass_at_hz and "resonances" not in case.modes.kinds):
        trial = water_for([_wave_of(scene, 0.25)], _TRIAL_REFINEMENT, Journal(journal.progress, journal.seconds))
        with journal.stage("modes"):
            omegas = [*omegas, *_resolved(scene, _natural_omegas(scene, trial, case.modes.count), journal)]
        del trial
    omegas = omegas or [_wave_of(scene, 0.5)]
    return RigidBodies(scene, water_for(omegas, method.refinement, journal), _typical(scene, omegas))


def _mesher(
    scene: Scene, method: HybridFem | Panels, engine: Engine
) -> Callable[[Sequence[float], float, Journal], RigidWater]:
    """What makes the water for some frequencies and a refinement. Each method is slow to import."""
    if isinstance(method, Panels):
        from wetmodes.setups.rigid.panels import PanelMesher

        return PanelMesher(scene, method.divide)
    from wetmodes.setups.rigid.hybrid import hybrid_water

    refuse_for_volume_mesh(scene.shapes, scene.depth)
    return lambda omegas, refinement, journal: hybrid_water(
        scene.shapes, scene.centres, scene.depth, scene.fluid, omegas, refinement, engine, journal
    )


def _in_imported_water(case: Case, run: ImportedRun, journal: Journal) -> RigidBodies:
    with journal.stage("geometry"):
        scene = _scene(run.bodies, run.sea, journal)
    with journal.stage("assembly"):
        water = ImportedWater(run, scene, journal)
    _check_stability(scene := water.scene)
    water.check_waves(case.waves.water_omegas(case) if case.waves else ())
    if case.modes:
        water.check_coverage(case.modes.water_omegas(case) or _natural_omegas(scene, water, case.modes.count).tolist())
    return RigidBodies(scene, water, _typical(scene, water.band), water.band)


def _check_stability(scene: Scene) -> None:
    for index, afloat in scene.floats.items():
        check_stability(scene.bodies[index], afloat, scene.fluid.gravity)


def _scene(tables: Sequence[Body], sea: Sea, journal: Journal) -> Scene:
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
    return Scene(bodies, floats, depth, fluid)


def _wave_of(scene: Scene, waves: float) -> float:
    """The frequency at which so many waves lie along the largest body."""
    length = max(np.ptp(bounds(shape, scene.depth)[:, :2], axis=0).max() for shape in scene.shapes)
    return float(frequency(2 * np.pi * waves / length, scene.depth, scene.fluid.gravity))


def _typical(scene: Scene, omegas: Sequence[float]) -> float:
    """Where the search for modes starts: long waves, in which the added mass is positive, if the water has them."""
    return float(np.clip(_wave_of(scene, 0.25), min(omegas, default=0), max(omegas, default=np.inf)))


def _natural_omegas(scene: Scene, water: RigidWater, count: int) -> Array:
    """Of the lowest modes, those that oscillate, with the added mass of infinite frequency."""
    structure, free = scene.structure, scene.free
    mass = structure.mass.to_dense() + free.T @ water.water.inertia(np.inf).real @ free
    squares = linalg.eigvalsh((structure.stiffness + structure.springs).to_dense(), mass)
    return np.sqrt(squares[:count][squares[:count] > 1e-10 * squares[-1]])


def _resolved(scene: Scene, natural: Array, journal: Journal) -> list[float]:
    if not len(natural):
        return []
    if natural[-1] > (highest := _wave_of(scene, _MOST_WAVES)):
        journal.warn(
            f"The water is not meshed for the short waves of modes above {highest / (2 * np.pi):.3g} Hz, so their "
            "radiation damping is not to be trusted. Add their frequencies to [waves] to have it meshed for them."
        )
    return np.minimum([natural[0] / _MARGIN, natural[-1] * _MARGIN], highest).tolist()
