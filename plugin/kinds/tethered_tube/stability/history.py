"""The motion after a small disturbance, at one point of the chart."""

import numpy as np

from wetmodes.kinds.tethered_tube.setup import TubeSetup
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Chart, Listing, Motion, Outcome, Series, Variable
from wetmodes.solvers.analyses.floquet import free_motion, growth_rate, multipliers
from wetmodes.solvers.analyses.parametric import ParametricSystem

_DISTURBANCE = 1e-3  # sway in radii, and roll in rad
_MOST_GROWTH = 100  # the history ends there: the motion is no longer small
_SAMPLES = 24  # to a cycle of the faster mode, or of the pulsation
_MOST_SAMPLES = 200_000
_FRAMES = 60
_CYCLES_SHOWN = np.array([2, 8])  # at most, of the slower and of the faster mode: the frames must follow both
_VISIBLE = 0.1  # share of the larger modal displacement below which a mode need not be followed


def present_history(system: ParametricSystem, setup: TubeSetup, amplitude: float, omega: float, cycles: int) -> Outcome:
    radius = setup.tube.radius
    samples = min(int(_SAMPLES * max(system.omegas[-1] / omega, 1)), _MOST_SAMPLES)
    cycles = min(cycles, _MOST_SAMPLES // samples)
    start = _DISTURBANCE * np.array([radius, 1])
    times, motion = free_motion(system, amplitude, omega, start, cycles, samples, _MOST_GROWTH)
    sway, roll = motion.T
    rate = float(growth_rate(multipliers(system, amplitude, omega), omega))
    verdict = "grows" if rate > 0 else "decays" if rate < 0 else "stays bounded"
    title = f"At μ = {amplitude:.3g} and {omega:.4g} rad/s the motion {verdict}"
    curves = [Series("Roll × radius", times, radius * roll), Series("Sway", times, sway)]
    shown = np.linspace(max(times[-1] - _time_shown(system, motion[-2 * samples :]), 0), times[-1], _FRAMES)
    frames = np.column_stack([np.interp(shown, times, sway), np.zeros(_FRAMES), np.interp(shown, times, roll)])
    columns, rows = ["Time (s)", "Sway (m)", "Roll (rad)"], np.column_stack([times, motion])
    return Outcome(
        {"point": {"amplitude": amplitude, "omega": omega, "growth_rate": rate}},
        [Listing("stability_history", "Time history", columns, rows, shown=False)],
        [Chart("stability_history", title, "Time (s)", "Displacement (m)", curves)],
        [Motion("stability_motion", title, omega, setup.drawn(frames), times=shown)],
        arrays={"times": times, "sway": sway, "roll": roll},
        variables=[
            Variable("time", ["time"], times, "s", is_coordinate=True),
            Variable("sway", ["time"], sway, "m"),
            Variable("roll", ["time"], roll, "rad"),
        ],
    )


def _time_shown(system: ParametricSystem, ending: Array) -> float:
    sizes = abs(np.linalg.solve(system.shapes, ending.T)).max(axis=1)
    return float((_CYCLES_SHOWN * 2 * np.pi / system.omegas)[sizes >= _VISIBLE * sizes.max()].min())
