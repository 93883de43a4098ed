"""[waves]"""

from typing import cast

import numpy as np

from wetmodes.case.case import Case
from wetmodes.case.waves import WavesAnalysis
from wetmodes.journal import Journal
from wetmodes.meshing.mesh import Array
from wetmodes.results.exhibits import Motion
from wetmodes.results.sweeps import evenly_chosen, wave_title
from wetmodes.results.waves import Waves
from wetmodes.setups.setup import Reading, Setup, SetupWithWaves, WaveGauges
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.analyses.coupled import Coupled
from wetmodes.solvers.analyses.harmonic import direct_response, modal_response
from wetmodes.solvers.errors import SolveError

_MOST_FIELDS, _MOST_WATER_FIELDS = 200, 12  # waves of a sweep whose fields are kept
_LEAST_REACH = 2  # the highest mode kept, as a multiple of the wave's frequency


def study(case: Case, setup: Setup, engine: Engine, journal: Journal) -> Waves:
    analysis = case.waves
    assert analysis
    gauges = cast(SetupWithWaves, setup).gauges(analysis)
    readings = [
        reading
        for omega in journal.steps("waves", analysis.water_omegas(case))
        for reading in read_waves(setup, gauges, engine, analysis, omega, journal)
    ]
    with_water = evenly_chosen(len(readings), _MOST_WATER_FIELDS)
    motions = []
    for i in sorted({*evenly_chosen(len(readings), _MOST_FIELDS), *with_water}):
        wave = readings[i]
        parts = setup.parts(wave["_shape"], wave["omega"] if i in with_water else None, wave["heading"])
        motions.append(Motion(f"wave_{i + 1}", f"Wave of {wave_title(wave)}", wave["omega"], parts, to_scale=True))
    shown = gauges.present(readings, journal)
    data = [{key: value for key, value in reading.items() if key[0] != "_"} for reading in readings]
    return Waves(data, shown.listings, shown.charts, motions, shown.checks, shown.arrays)


def read_waves(
    setup: Setup, gauges: WaveGauges, engine: Engine, analysis: WavesAnalysis, omega: float, journal: Journal
) -> list[Reading]:
    """The readings at one frequency, one for each heading."""
    system, headings = Coupled.of(setup.structure, gauges.water), analysis.directions
    loads = system.spread(np.column_stack([gauges.water.load(omega, heading) for heading in headings]))
    shapes = _response(engine, system, analysis, omega, loads, journal)
    if not np.isfinite(shapes).all():
        raise SolveError(f"the response at {omega / (2 * np.pi):.4g} Hz is not finite")
    return [
        {"omega": omega, "heading": heading, **gauges.read(omega, heading, shape), "_shape": shape}
        for heading, shape in zip(headings, shapes.T, strict=True)
    ]


def _response(
    engine: Engine, system: Coupled, analysis: WavesAnalysis, omega: float, loads: Array, journal: Journal
) -> Array:
    if not system.mass.size:
        return loads
    if analysis.method == "direct":
        return direct_response(engine, system, omega, loads)
    shapes, kept = modal_response(engine, system, omega, loads, analysis.modes, analysis.method == "modal_diagonal")
    if kept[-1] < _LEAST_REACH * omega and len(kept) < system.mass.size:
        journal.warn(
            f"The {len(kept)} modes kept do not reach {_LEAST_REACH} times the frequency of every wave, so the "
            "response is incomplete. Raise waves.modes, or leave it out."
        )
    return shapes
