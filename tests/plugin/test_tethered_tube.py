"""The tube on tension legs: its stiffness, modes, regions, time history and wave, and what it refuses."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import wetmodes as wm
from wetmodes.solvers.structures.tethered_tube import Tube

pytestmark = pytest.mark.filterwarnings("ignore::wetmodes.ResultWarning")

KEYS = {
    "radius": 10,
    "mass": 46.5e6,
    "inertia": 1.3e9,
    "net_buoyancy": 175e6,
    "leg_length": 50,
    "leg_axial_stiffness": 5e8,
    "leg_angle": 10,
    "attachment_angle": 60,
    "damping_ratios": [0.01, 0.02, 0.03],
}
IN_WAVES = {"length": 100, "submergence": 30, "leg_axial_stiffness": 5e9, "leg_angle": 0}


def model(sea=None, **keys):
    return wm.Model(wm.TetheredTube(**KEYS | keys), sea)


def stability(structure=None, sea=None, **keys):
    return wm.run(model(sea, **structure or {}).case(stability={"amplitudes": [0.1]} | keys))


def stretches(tube, motion):
    """Of the legs at +x and −x, when the tube is moved and turned by finite amounts."""
    sway, heave, roll = motion
    turn = np.array([[np.cos(roll), np.sin(roll)], [-np.sin(roll), np.cos(roll)]])
    legs = [
        turn @ (side * tube.attachment) + [sway, heave] - side * tube.anchor for side in np.array([[1, 1], [-1, 1]])
    ]
    return np.linalg.norm(legs, axis=1) - tube.leg_length


def energy_hessian(tube, tension):
    def energy(motion):
        stretch = stretches(tube, motion)
        return 2 * np.sum(tension * stretch + tube.leg_axial_stiffness / tube.leg_length * stretch**2 / 2)

    steps = np.diag([1e-2, 1e-2, 1e-3])
    differences = [[energy(a + b) - energy(a - b) - energy(b - a) + energy(-a - b) for a in steps] for b in steps]
    return differences / (4 * np.outer(steps.diagonal(), steps.diagonal()))


@pytest.mark.parametrize("angles", [(0, 45), (10, 60), (40, 20), (-15, 100)])
def test_the_exact_stiffness_is_the_curvature_of_the_legs_energy(angles):
    tube = Tube(10, 14e6, 1.3e9, 175e6, 50, 5e8, *np.radians(angles), (0, 0, 0))
    expected = energy_hessian(tube, tube.pretension)
    assert tube.stiffness == pytest.approx(expected, rel=1e-4, abs=10)
    assert tube.pulsation == pytest.approx(energy_hessian(tube, 3 * tube.pretension) - expected, rel=1e-4, abs=10)
    motion = np.array([3e-6, 5e-6, 1e-6])
    common, opposite = tube.tension_changes(motion)
    assert [common + opposite, common - opposite] == pytest.approx(1e7 * stretches(tube, motion), rel=1e-4)


def test_on_vertical_legs_the_simplified_model_lacks_only_the_tensions_resistance_to_roll():
    tube = Tube(10, 14e6, 1.3e9, 175e6, 50, 5e8, 0, np.radians(60), (0, 0, 0))
    assert tube.stiffness - replace(tube, exact=False).stiffness == pytest.approx(np.diag([0, 0, 175e6 * 5]))


def test_modes_have_the_stated_damping_and_the_frequencies_of_the_stability_analysis():
    results = wm.run(model().case(modes={"count": 3, "kinds": ["undamped", "damped", "resonances"]}, stability={}))
    tension, sin, cos = 175e6 / (4 * np.cos(np.radians(10))), np.sin(np.radians(10)), np.cos(np.radians(10))
    heave = np.sqrt(4 * (tension * sin**2 + 5e8 * cos**2) / 50 / 46.5e6)
    lower, higher = results.stability.omegas
    assert [2 * np.pi * mode.frequency_hz for mode in results.modes.undamped] == pytest.approx([lower, heave, higher])
    for modes in (results.modes.damped, results.modes.resonances):
        assert [mode.damping_ratio for mode in modes] == pytest.approx([0.01, 0.03, 0.02])
    assert all(check.passed for check in results.stability.checks)


def test_a_history_grows_inside_a_region_at_the_floquet_rate_and_decays_outside():
    keys = {"damping_ratios": [0.005, 0.005]}
    low, high = stability(keys, amplitudes=[0.4]).stability.regions["1+2"].floquet[0]

    def history(omega):
        outcome = stability(keys, point={"amplitude": 0.4, "omega": omega}, cycles=400).stability
        times, _, roll = outcome.history
        third, last = (np.std(quarter) for quarter in np.array_split(roll, 4)[2:])
        return np.log(last / third) / (times[-1] / 4), outcome

    observed, inside = history((low + high) / 2)
    assert observed > 0 and observed == pytest.approx(inside.data["point"]["growth_rate"], rel=0.1)
    observed, outside = history(high + (high - low) / 4)
    assert observed < 0 and outside.data["point"]["growth_rate"] < 0
    moved = inside.motions[0].parts["structure"].displacement
    assert moved[-1, 0, 0] == pytest.approx(inside.history[1][-1]) and not moved[:, -2:].any()


@pytest.mark.parametrize("depth", [None, 120, np.inf])
def test_a_wave_loads_the_legs_with_twice_the_displaced_mass_times_its_acceleration(depth):
    wave = stability(IN_WAVES, depth and wm.Sea(depth=depth), wave={"height": 4, "period": 14}).stability.wave
    omega, h = 2 * np.pi / 14, min(depth or 30 + 5 + 50, 5000)
    k = brentq(lambda k: 9.81 * k * np.tanh(k * h) - omega**2, 1e-4, 1)
    force = 2 * 1025 * np.pi * 100 * 100 * 2 * omega**2 * np.sinh(k * (h - 30)) / np.sinh(k * h)
    ratio = omega / np.sqrt(4 * 5e9 / 50 / 46.5e6)
    assert wave["tension"] == pytest.approx(force / 4 / abs(1 - ratio**2 - 2j * 0.03 * ratio))
    assert wave["amplitude"] == pytest.approx(wave["tension"] / (175e6 / 2))


def test_a_wave_turns_unstable_at_its_critical_height_and_slack_at_its_slack_height():
    def in_wave(height):
        results = stability(IN_WAVES, wave={"height": height, "period": 11.3})
        return results.stability.wave, " ".join(results.warnings)

    calm, warnings = in_wave(1)
    assert not calm["unstable"] and not warnings
    below, above = (in_wave(share * calm["critical_height"])[0] for share in (0.99, 1.01))
    assert above["unstable"] and not below["unstable"]
    assert below["nearest_unstable_omega"] == pytest.approx(below["omega"], rel=1e-3)
    rough, warnings = in_wave(1.01 * calm["slack_height"])
    assert rough["slack"] and "slack" in warnings and "unstable" in warnings


def test_slack_legs_overlapping_regions_and_a_mass_without_added_mass_are_warned_of():
    results = stability(IN_WAVES | {"mass": 14.3e6}, amplitudes=[0.6], wave={"height": 1, "period": 10})
    assert "slack" in results.warnings[0] and "added mass" in results.warnings[1]
    close = {"leg_angle": 0, "attachment_angle": 70, "leg_axial_stiffness": 5e7, "inertia": 8e9}
    assert any("runs into" in sentence for sentence in stability(close, amplitudes=[0.5]).warnings)


def test_legs_at_the_sides_leave_no_sum_resonance():
    region = stability({"leg_angle": 0, "attachment_angle": 90, "damping_ratios": [0, 0]}).stability.regions["1+2"]
    assert (region.threshold, region.floquet, region.multiple_scales) == (None, [None], [None])


def test_a_band_without_end_is_null_in_the_file_and_is_warned_of(tmp_path):
    results = stability({"damping_ratios": [0, 0.02]})
    results.save(tmp_path, pictures=False)
    summary = json.loads((tmp_path / "results.json").read_text())
    assert summary["stability"]["regions"]["1+2"]["multiple_scales"] == [[0, None]]
    assert "Only one mode" in summary["warnings"][0]
    assert wm.load(tmp_path).stability.regions == results.stability.regions


@pytest.mark.parametrize(
    ("structure", "analyses", "key"),
    [
        ({"net_buoyancy": 0}, {}, "net_buoyancy"),
        ({"leg_angle": 90}, {}, "leg_angle"),
        ({"damping_ratios": [0.01, -0.01]}, {}, "damping_ratios"),
        ({"leg_axial_stiffness": 1e7}, {}, "leg_axial_stiffness"),
        ({"leg_axial_stiffness": 1e16, "leg_angle": 0}, {}, "leg_axial_stiffness"),
        ({"attachment_angle": 175, "leg_angle": 0}, {}, "attachment_angle"),
        ({"attachment_angle": 175, "leg_angle": 0, "leg_model": "simplified"}, {}, "attachment_angle"),
        ({"attachment_angle": 0, "leg_model": "simplified"}, {}, "leg_model"),
        ({"submergence": 9}, {}, "submergence"),
        ({}, {"modes": {"kinds": ["in_air"]}}, "modes.kinds"),
        ({}, {"stability": {"amplitudes": [-0.1]}}, "stability.amplitudes"),
        ({}, {"stability": {"point": {"amplitude": 0.1, "omega": 1e-9}}}, "stability.point.omega"),
        ({"submergence": 30}, {"stability": {"wave": {"height": 1, "period": 9}}}, "structure.length"),
    ],
)
def test_bad_input_names_its_key(structure, analyses, key):
    with pytest.raises(wm.InputError) as refusal:
        wm.run(model(**structure).case(**analyses or {"stability": {}}))
    assert refusal.value.key.endswith(key)
