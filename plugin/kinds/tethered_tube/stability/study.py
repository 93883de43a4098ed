"""From the tube to its regions, its chart, the place of a wave on it, and a time history."""

import numpy as np

from wetmodes.case.stability import LARGEST_AMPLITUDE, SLACK, StabilityAnalysis
from wetmodes.case.table import listed
from wetmodes.job import Job
from wetmodes.journal import Journal
from wetmodes.kinds.tethered_tube.setup import TubeSetup
from wetmodes.kinds.tethered_tube.stability.chart import present_chart
from wetmodes.kinds.tethered_tube.stability.history import present_history
from wetmodes.kinds.tethered_tube.stability.regions import RESONANCES, Trace, present_regions, trace
from wetmodes.kinds.tethered_tube.stability.wave import present_wave, wave_tension
from wetmodes.meshing.errors import InputError
from wetmodes.outcome import Outcome, Series
from wetmodes.results.stability import Stability
from wetmodes.setup import Setup
from wetmodes.solvers.analyses.parametric import ParametricSystem
from wetmodes.solvers.structures.tethered_tube import LATERAL, Tube

MOST_FREQUENCY_RATIO = 500  # of the two modes: a period of the lower is followed in steps of the higher
MOST_DETUNING = 100  # how many times lower or higher than the natural frequencies a pulsation may be


def study(job: Job, setup: Setup) -> Stability:
    case, analysis, journal = job.case, job.case.stability, job.journal
    assert analysis and isinstance(setup, TubeSetup)
    system, amplitudes = _system(setup.tube), listed(analysis.amplitudes)
    marks = {}  # amplitude and frequency
    if analysis.point:
        _require_nearby(system, analysis.point.omega, "stability.point.omega")
        marks["Time history"] = analysis.point.amplitude, analysis.point.omega
    _warn(system, max([*amplitudes, *(amplitude for amplitude, _ in marks.values())]), journal)
    placed = Outcome()
    if analysis.wave:
        _require_nearby(system, 2 * np.pi / analysis.wave.period, "stability.wave.period")
        tension = wave_tension(case, setup.tube, journal)
        placed = present_wave(system, tension, journal)
        if tension.amplitude <= LARGEST_AMPLITUDE:
            marks["Wave"] = tension.amplitude, tension.omega
    largest = max([*amplitudes, *(1.05 * amplitude for amplitude, _ in marks.values())]) or SLACK
    names = setup.tube.lateral_names()
    traces = [trace(system, r, r.in_words(names), amplitudes, largest) for r in journal.steps("regions", RESONANCES)]
    point = next(iter(marks.values()), None) or marks.setdefault("Time history", _most_telling(traces, analysis))
    dots = [Series(label, np.array([mu]), np.array([omega]), "dots") for label, (mu, omega) in marks.items()]
    found = Stability({}) + placed + present_regions(system, traces, amplitudes, journal)
    found += present_chart(system, traces, largest, dots)
    return found + present_history(system, setup, *point, analysis.cycles)


def _system(tube: Tube) -> ParametricSystem:
    matrices = tube.mass_matrix, tube.damping, tube.stiffness, tube.pulsation
    system = ParametricSystem.of(*(matrix[LATERAL] for matrix in matrices))
    lower, higher = system.omegas
    if higher > MOST_FREQUENCY_RATIO * lower:
        raise InputError(
            f"sway and roll have the frequencies {lower:.3g} and {higher:.3g} rad/s, and their ratio may be "
            f"{MOST_FREQUENCY_RATIO} at most. Give the legs their real stiffness, and check inertia and the angles",
            "structure.leg_axial_stiffness",
        )
    return system


def _require_nearby(system: ParametricSystem, omega: float, key: str) -> None:
    lower, higher = system.omegas
    if not lower / MOST_DETUNING <= omega <= higher * MOST_DETUNING:
        raise InputError(
            f"a pulsation of {omega:.3g} rad/s is over {MOST_DETUNING} times away from the natural frequencies, "
            f"{lower:.3g} and {higher:.3g} rad/s. Check its unit",
            key,
        )


def _warn(system: ParametricSystem, amplitude: float, journal: Journal) -> None:
    if amplitude > SLACK:
        journal.warn(
            f"Beyond μ = {SLACK} the legs go slack in every cycle and the model no longer holds; "
            f"the amplitudes go up to {amplitude:g}."
        )
    if np.count_nonzero(system.decay_rates) == 1:
        journal.warn(
            "Only one mode of sway and roll is damped. Where they are coupled, the other then grows slowly far from "
            "the sum resonance too, and the region may have no upper bound. Give both modes their damping."
        )


def _most_telling(traces: list[Trace], analysis: StabilityAnalysis) -> tuple[float, float]:
    """At the largest amplitude, the fastest growth of the first open region; else the tip of the sum resonance."""
    amplitude = max(listed(analysis.amplitudes))
    sections = (trace.sections[amplitude] for trace in traces)
    return amplitude, next((section.omega for section in sections if section), traces[0].tip)
