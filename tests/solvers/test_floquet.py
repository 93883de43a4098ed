"""Floquet theory and multiple scales, against Mathieu's equation, an adaptive integrator and each other."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import mathieu_a, mathieu_b

from wetmodes.solvers.analyses.floquet import chart_multipliers, free_motion, growth_rate, multipliers
from wetmodes.solvers.analyses.instability import critical_amplitude, exact_threshold, section
from wetmodes.solvers.analyses.parametric import ParametricSystem, Resonance, first_order_band, first_order_threshold

SUM, LOWER, HIGHER = Resonance(0, 1), Resonance(0, 0), Resonance(1, 1)


def two_modes(ratios=(0, 0), omegas=(1, 2.7), coupling=0.8):
    omegas = np.array(omegas, float)
    pulsation = np.array([[1.5, coupling], [coupling, 1.1]])
    return ParametricSystem.of(np.eye(2), np.diag(2 * omegas * ratios), np.diag(omegas**2), pulsation)


def rate(system, amplitude, omega):
    return growth_rate(multipliers(system, amplitude, omega), omega)


def width(band):
    return band[1] - band[0]


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("amplitude", [0.02, 0.4, 1.0])
def test_the_edges_are_mathieus_characteristic_values(order, amplitude):
    """ü + (1 + μ cos ωt) u = 0 has a = 4 / ω² and q = μ a / 2."""
    system = ParametricSystem.of(np.eye(1), np.zeros((1, 1)), np.eye(1), np.eye(1))
    a = 4 / np.array(section(system, Resonance(0, 0, order), amplitude).band) ** 2
    q = amplitude * a / 2
    assert a == pytest.approx([mathieu_a(order, q[0]), mathieu_b(order, q[1])], rel=1e-9)


def test_any_matrices_give_the_multipliers_and_motion_of_an_adaptive_integrator():
    noise = np.random.default_rng(1).normal(size=(4, 3, 3))
    mass, damping, stiffness = np.eye(3) + 0.1 * noise[0], 0.1 * noise[1], np.diag([-1, 3, 9]) + 0.3 * noise[2]
    system = ParametricSystem.of(mass, damping, stiffness, noise[3])

    def slope(t, state):
        u, v = state.reshape(2, 3, 6)
        force = damping @ v + (stiffness + 0.7 * np.cos(2.3 * t) * noise[3]) @ u
        return np.ravel([v, -np.linalg.solve(mass, force)])

    solution = solve_ivp(slope, (0, 2 * np.pi / 2.3), np.eye(6).ravel(), "DOP853", rtol=1e-12, atol=1e-12)
    expected = solution.y[:, -1].reshape(6, 6)
    assert np.sort(multipliers(system, 0.7, 2.3)) == pytest.approx(np.sort(np.linalg.eigvals(expected)), abs=1e-9)
    _, motion = free_motion(system, 0.7, 2.3, np.array([1.0, 0, 0]), 3, 7, np.inf)
    assert motion[-1] == pytest.approx(np.linalg.matrix_power(expected, 3)[:3, 0], rel=1e-8)


def test_the_interpolated_chart_is_that_of_each_point():
    system, amplitudes, omegas = two_modes((0.01, 0.02)), np.linspace(0, 2, 40), np.geomspace(0.1, 8, 30)
    found = growth_rate(chart_multipliers(system, amplitudes, omegas), omegas)
    assert found == pytest.approx(rate(system, amplitudes[:, None], omegas), abs=1e-9)


@pytest.mark.parametrize("resonance", [SUM, LOWER, HIGHER], ids=lambda resonance: resonance.name)
@pytest.mark.parametrize("damping", [0, 0.01])
def test_the_two_methods_converge_at_least_as_the_amplitude_squared(resonance, damping):
    def error(amplitude):
        system = two_modes((damping * amplitude, 2 * damping * amplitude))
        exact = section(system, resonance, amplitude).band
        return abs(np.subtract(exact, first_order_band(system, resonance, amplitude))).max()

    assert error(0.04) / error(0.02) > 3.8
    assert error(0.02) < 1e-3


def test_unequal_damping_widens_the_sum_resonance_and_equal_decay_narrows_it():
    def widths(ratios):
        system = two_modes(ratios)
        return np.array([width(section(system, SUM, 0.2).band), width(first_order_band(system, SUM, 0.2))])

    assert np.all(widths((0.002, 0.02)) > 2 * widths((0, 0)))
    assert np.all(widths((0.0135, 0.005)) < 0.9 * widths((0, 0)))


@pytest.mark.parametrize("resonance", [SUM, LOWER, HIGHER], ids=lambda resonance: resonance.name)
def test_a_damped_region_opens_at_its_threshold(resonance):
    system = two_modes((0.001, 0.002))
    threshold = exact_threshold(system, resonance, 0.5)
    assert threshold == pytest.approx(first_order_threshold(system, resonance), rel=1e-3)
    assert section(system, resonance, 0.9999 * threshold) is None
    opened = section(system, resonance, 1.0001 * threshold)
    assert critical_amplitude(system, opened.omega, 0.5) == pytest.approx(threshold, rel=1e-5)


@pytest.mark.parametrize("resonance", [SUM, HIGHER], ids=lambda resonance: resonance.name)
def test_a_very_narrow_region_is_found(resonance):
    system = two_modes(omegas=(1, 80.3), coupling=0.01)
    band = section(system, resonance, 0.05).band
    assert width(band) < 1e-5 * band[0]
    assert width(band) == pytest.approx(width(first_order_band(system, resonance, 0.05)), rel=1e-3)


def test_the_sum_resonance_is_not_mistaken_for_the_difference_beside_it():
    omegas = np.array([1, 80.0])
    system = ParametricSystem.of(np.eye(2), np.zeros((2, 2)), np.diag(omegas**2), np.array([[2, -1.5], [-1.5, 5]]))
    for amplitude in np.linspace(0.1, 0.5, 9):
        assert section(system, SUM, amplitude).band == pytest.approx(first_order_band(system, SUM, amplitude), abs=1e-3)


def test_regions_that_overlap_have_one_band_with_stable_motion_on_both_sides():
    system = two_modes((0.002, 0.002), omegas=(1, 1.1))
    low, high = section(system, LOWER, 0.4).band
    assert section(system, HIGHER, 0.4).band == pytest.approx((low, high))
    assert np.all(rate(system, 0.4, np.linspace(low, high, 500)[1:-1]) > 0)
    assert np.all(rate(system, 0.4, np.array([low - 1e-6, high + 1e-6])) < 0)


def test_uncoupled_modes_have_no_sum_resonance_even_within_a_simple_one():
    system = two_modes(omegas=(1, 1.1), coupling=0)
    assert rate(system, 0.4, 2.1) > 0
    assert section(system, SUM, 0.4) is None and first_order_band(system, SUM, 0.4) is None


def test_damping_in_one_mode_alone_leaves_the_other_unstable_far_away():
    system = two_modes((0, 0.02))
    assert first_order_band(system, SUM, 0.3) == (0, np.inf)
    assert section(system, SUM, 0.3).band[1] > 3 * SUM.tip(system)
