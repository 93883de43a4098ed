"""[waves]"""

from dataclasses import replace
from typing import cast

import numpy as np

from wetmodes.case.case import BaseCase
from wetmodes.case.waves import WavesAnalysis
from wetmodes.journal import Journal
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.outcome import Motion, Part
from wetmodes.raos import evenly_chosen, wave_title
from wetmodes.results.waves import Waves
from wetmodes.setup import Reading, Setup, SetupWithWaves, WaveGauges
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.analyses.coupled import Coupled
from wetmodes.solvers.analyses.harmonic import direct_response, modal_response
from wetmodes.solvers.errors import SolveError
from wetmodes.solvers.water.water import WaterWithWaves
from wetmodes.sweeping import sweep

_MOST_FIELDS, _MOST_WATER_FIELDS = 200, 12  # waves of a sweep whose fields are kept
_LEAST_REACH = 2  # the highest mode kept, as a multiple of the wave's frequency


def study(case: BaseCase, setup: Setup, engine: Engine, journal: Journal) -> Waves:
    analysis = case.waves
    assert analysis
    gauges = cast(SetupWithWaves, setup).gauges(analysis)
    omegas, each = case.wave_omegas(), len(analysis.directions)
    with_water = set(evenly_chosen(len(omegas) * each, _MOST_WATER_FIELDS))
    drawn = with_water.union(evenly_chosen(len(omegas) * each, _MOST_FIELDS))

    def at_frequency(index: int) -> list[Reading]:
        """With the fields, drawn now while the water still holds its solution."""
        waves = read_waves(setup, gauges, engine, analysis, omegas[index], journal)
        for i, wave in enumerate(waves, index * each):
            if i in drawn:
                wave["_parts"] = setup.parts(
                    wave["_shape"], omegas[index] if i in with_water else None, wave["heading"]
                )
        return waves

    readings = [wave for waves in sweep(journal, "waves", range(len(omegas)), at_frequency) for wave in waves]
    meshes: list[Mesh] = []
    motions = [
        Motion(
            f"wave_{i + 1}", f"Wave of {wave_title(wave)}", wave["omega"], _on(meshes, wave["_parts"]), to_scale=True
        )
        for i, wave in enumerate(readings)
        if i in drawn
    ]
    shown = gauges.present(readings, journal)
    data = [{key: value for key, value in reading.items() if key[0] != "_"} for reading in readings]
    return Waves(data, shown.listings, shown.charts, motions, shown.checks, shown.arrays)


def _on(meshes: list[Mesh], parts: dict[str, Part]) -> dict[str, Part]:
    """Fields from other ranks or from a checkpoint bring copies of their meshes, which should be stored once."""

    def known(mesh: Mesh) -> Mesh:
        for old in meshes:
            if old is mesh or (np.array_equal(old.points, mesh.points) and np.array_equal(old.cells, mesh.cells)):
                return old
        meshes.append(mesh)
        return mesh

    return {name: replace(part, mesh=known(part.mesh)) for name, part in parts.items()}


def read_waves(
    setup: Setup, gauges: WaveGauges, engine: Engine, analysis: WavesAnalysis, omega: float, journal: Journal
) -> list[Reading]:
    """The readings at one frequency, one for each heading."""
    headings, shapes = analysis.directions, _response(setup, gauges, engine, analysis, omega, journal)
    if not np.isfinite(shapes).all():
        raise SolveError(f"the response at {omega / (2 * np.pi):.4g} Hz is not finite")
    return [
        {"omega": omega, "heading": heading, **gauges.read(omega, heading, shape), "_shape": shape}
        for heading, shape in zip(headings, shapes.T, strict=True)
    ]


def _response(
    setup: Setup, gauges: WaveGauges, engine: Engine, analysis: WavesAnalysis, omega: float, journal: Journal
) -> Array:
    headings, still = analysis.directions, not setup.structure.size
    if hasattr(gauges, "respond") and (still or analysis.method == "direct"):
        return gauges.respond(omega, headings)
    if still:
        return np.zeros((0, len(headings)), complex)
    system, basis = Coupled.of(setup.structure, gauges.water), setup.wet_basis()
    system = system if basis is None else system.projected(basis)
    water = cast(WaterWithWaves, system.water)
    loads = system.spread(np.column_stack([water.load(omega, heading) for heading in headings]))
    direct = analysis.method == "direct"
    shapes = (
        direct_response(engine, system, omega, loads)
        if direct
        else _modal(engine, system, analysis, omega, loads, journal)
    )
    return shapes if basis is None else basis @ shapes


def _modal(
    engine: Engine, system: Coupled, analysis: WavesAnalysis, omega: float, loads: Array, journal: Journal
) -> Array:
    shapes, kept = modal_response(engine, system, omega, loads, analysis.modes, analysis.method == "modal_diagonal")
    if kept[-1] < _LEAST_REACH * omega and len(kept) < system.mass.size:
        journal.warn(
            f"The {len(kept)} modes kept do not reach {_LEAST_REACH} times the frequency of every wave, so the "
            "response is incomplete. Raise waves.modes, or leave it out."
        )
    return shapes
