"""Where a regular wave lies on the chart, and how far that is from instability."""

from dataclasses import replace

import numpy as np

from wetmodes.case.case import BaseCase
from wetmodes.case.sea import Sea
from wetmodes.case.stability import LARGEST_AMPLITUDE, SLACK, StabilityWave
from wetmodes.journal import Journal
from wetmodes.kinds.tethered_tube.stability.regions import RESONANCES, finite
from wetmodes.kinds.tethered_tube.stability.tension import LegTension, leg_tension, wave_load
from wetmodes.kinds.tethered_tube.table import TetheredTube
from wetmodes.meshing.errors import InputError
from wetmodes.outcome import Listing, Outcome
from wetmodes.solvers.analyses.floquet import growth_rate, multipliers
from wetmodes.solvers.analyses.instability import critical_amplitude, section
from wetmodes.solvers.analyses.parametric import ParametricSystem
from wetmodes.solvers.kinematics import Ocean
from wetmodes.solvers.structures.tethered_tube import Tube

_DIFFRACTION = 0.2  # diameter over wavelength beyond which the load is no longer that of inertia alone
_BREAKING = 1 / 7  # height over wavelength, in deep water (Miche)
_RESONANT = 0.1  # relative distance from a natural frequency within which the damping governs the response
_MASS_MISMATCH = 0.1
_LABELS = {
    "omega": "Frequency (rad/s)",
    "heave": "Amplitude of heave (m)",
    "tension": "Pulsation of the tension, T0 (N)",
    "amplitude": "Amplitude μ",
    "least_tension": "Least tension of a leg, with sway and roll (N)",
    "slack_height": "Wave height at which the legs go slack (m)",
    "growth_rate": "Growth rate (1/s)",
    "critical_amplitude": "Least unstable μ at this frequency",
    "critical_height": "Wave height that gives this μ (m)",
    "nearest_unstable_omega": "Nearest unstable frequency at this μ (rad/s)",
}


def wave_tension(case: BaseCase, tube: Tube, journal: Journal) -> LegTension:
    table, wave = case.structure, case.stability and case.stability.wave
    assert isinstance(table, TetheredTube) and table.submergence and table.length and wave
    omega, anchors = 2 * np.pi / wave.period, table.submergence - tube.anchor[1]
    if case.sea is None and anchors <= table.submergence + tube.radius:
        raise InputError("it is missing. The anchors are no lower than the tube, so they do not give the depth", "sea")
    sea = case.sea or Sea(depth=anchors)
    ocean = Ocean(sea.fluid, sea.up_wave_depth())
    load = wave.cm * wave.height / 2 * wave_load(tube.radius, table.length, table.submergence, omega, ocean)
    journal.warn(_doubts_of_load(table, wave, ocean))
    tube = replace(tube, exact=True)  # the legs stretch as they really do; heave is the same in both models
    for natural in [*np.sqrt(tube.lateral_modes()[0]), tube.heave_omega]:
        if abs(omega / natural - 1) < _RESONANT:
            journal.warn(
                f"The wave is close to the natural frequency {natural:.4g} rad/s, where the legs' tension depends on "
                "damping_ratios. Heave is undamped unless they have a third entry."
            )
    try:
        return leg_tension(tube, load, omega, wave.height)
    except np.linalg.LinAlgError:
        raise InputError("the wave meets an undamped mode. Give it damping", "structure.damping_ratios") from None


def _doubts_of_load(table: TetheredTube, wave: StabilityWave, ocean: Ocean) -> list[str]:
    assert table.submergence and table.length
    fluid, depth, k = ocean.fluid, ocean.depth, float(ocean.wavenumber(2 * np.pi / wave.period))
    wavelength = 2 * np.pi / k
    mass = wave.cm * fluid.density * np.pi * table.radius**2 * table.length - table.net_buoyancy / fluid.gravity
    doubts = {
        f"The tube's diameter is over {_DIFFRACTION} of the wavelength, {wavelength:.3g} m: the wave's load leaves "
        "out diffraction, and is rough.": 2 * table.radius > _DIFFRACTION * wavelength,
        "Less than a radius of water lies over the tube in the wave's trough, or under it: the surface or the bed "
        "changes the load. Check the wave's cm.": (
            min(table.submergence - wave.height / 2, depth - table.submergence) < 2 * table.radius
        ),
        "The wave is so steep that it would break.": wave.height > _BREAKING * wavelength * np.tanh(k * depth),
        f"The tube's size, its net buoyancy and the wave's cm give a mass of {mass:.4g} kg with the added mass, but "
        f"mass is {table.mass:.4g} kg. The frequencies and the wave's tension depend on it.": (
            abs(mass / table.mass - 1) > _MASS_MISMATCH
        ),
    }
    return [sentence for sentence, applies in doubts.items() if applies]


def present_wave(system: ParametricSystem, tension: LegTension, journal: Journal) -> Outcome:
    amplitude, omega = tension.amplitude, tension.omega
    critical = critical_amplitude(system, omega, min(max(SLACK, amplitude), LARGEST_AMPLITUDE))
    rate = nearest = None
    if amplitude <= LARGEST_AMPLITUDE:
        rate = float(growth_rate(multipliers(system, amplitude, omega), omega))
        nearest = omega if rate > 0 else _nearest_unstable(system, amplitude, omega)
    record = {
        "omega": omega,
        "heave": tension.heave,
        "tension": tension.pulsation,
        "amplitude": amplitude,
        "least_tension": tension.least,
        "slack_height": finite(tension.slack_height),
        "growth_rate": rate,
        "critical_amplitude": finite(critical),
        "critical_height": finite(tension.height * critical / amplitude) if amplitude else None,
        "nearest_unstable_omega": nearest,
    }
    slack, unstable = tension.least < 0, bool(rate and rate > 0)
    if slack:
        journal.warn(
            f"In this wave the legs go slack: their tension would fall to {tension.least:.4g} N, and the model no "
            "longer holds."
        )
    if rate and unstable:
        journal.warn(f"In this wave sway and roll are unstable: they double every {np.log(2) / rate:.3g} s.")
    verdict = " and ".join(word for word, applies in (("unstable", unstable), ("slack", slack)) if applies) or "stable"
    rows = [("The tube is", verdict), *((_LABELS[name], value) for name, value in record.items())]
    listing = Listing("stability_wave", "The wave", ["Quantity", "Value"], rows)
    return Outcome({"wave": {**record, "unstable": unstable, "slack": slack}}, [listing])


def _nearest_unstable(system: ParametricSystem, amplitude: float, omega: float) -> float | None:
    sections = [section(system, resonance, amplitude) for resonance in RESONANCES]
    edges = [edge for found in sections if found for edge in found.band]
    return min(edges, key=lambda edge: abs(edge - omega), default=None)
