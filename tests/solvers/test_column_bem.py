import numpy as np
import pytest
from scipy.special import h1vp, hankel1, jnp_zeros, jv, jvp

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.shapes import Circle
from wetmodes.solvers.water.column_bem import ColumnBem
from wetmodes.solvers.waves import Fluid, frequency

FLUID, DEPTH, RADIUS = Fluid(1025, 9.81), 12.0, 10.0
SQUARE = np.array([-10 - 10j, 10 - 10j, 10 + 10j, -10 + 10j])
ORDERS = np.arange(-30, 31)


def columns(*plans, centres=None, depth=DEPTH, refinement=1, sharp=False):
    return ColumnBem(plans, centres or [0] * len(plans), depth, FLUID, refinement, sharp)


def omega_of(k, depth=DEPTH):
    return float(frequency(k, depth, FLUID.gravity))


def round_cylinder(k, r, angles, derivative=0):
    """MacCamy and Fuchs's wave, or its derivative by the angle."""
    radial = jv(ORDERS, k * r) - jvp(ORDERS, k * RADIUS) / h1vp(ORDERS, k * RADIUS) * hankel1(ORDERS, k * r)
    return np.exp(1j * np.outer(angles, ORDERS)) @ (1j**ORDERS * radial * (1j * ORDERS) ** derivative)


@pytest.mark.parametrize("depth", [DEPTH, np.inf])
@pytest.mark.parametrize("ka", [0.001, 0.5, jnp_zeros(1, 1)[0], 2.404826, jnp_zeros(0, 1)[0], 15])
def test_a_cylinder_has_the_exact_force_even_at_interior_resonances(ka, depth):
    k = ka / RADIUS
    exact = 4 * FLUID.weight * np.tanh(k * depth) / (k**2 * h1vp(1, ka))
    force = columns(Circle(0, RADIUS), depth=depth).load(omega_of(k, depth), 30)
    assert force[:2] == pytest.approx(exact * np.array([np.sqrt(3) / 2, 0.5]), rel=2e-4)
    z = np.linspace(-min(depth, 30 / k), 0, 20001)
    pressure = np.exp(k * z) + np.exp(-k * (z + 2 * depth))
    assert force[3:5] == pytest.approx(np.average(z, weights=pressure) * force[[1, 0]] * [-1, 1], rel=2e-3)


def test_the_error_falls_with_the_cube_of_the_element():
    exact = 4 * FLUID.weight * np.tanh(0.15 * DEPTH) / (0.15**2 * h1vp(1, 1.5))
    forces = np.array([columns(Circle(0, RADIUS), refinement=r).load(omega_of(0.15), 0)[0] for r in (0.5, 1)])
    coarse, fine = abs(forces / exact - 1)
    assert coarse > 6 * fine


@pytest.mark.parametrize("r", [10, 10.001, 10.1, 11, 40])
def test_the_pressure_is_exact_on_the_wall_near_it_and_far_away(r):
    k, angles = 0.15, np.linspace(0, 6, 17)
    probe = columns(Circle(0, RADIUS)).probe(np.column_stack([r * np.cos(angles), r * np.sin(angles), 0 * angles - 3]))
    exact = round_cylinder(k, r, angles) * np.cosh(k * (DEPTH - 3)) / np.cosh(k * DEPTH)
    assert probe(omega_of(k), 0) / FLUID.weight == pytest.approx(exact, abs=3e-3)


def test_run_up_is_the_highest_wave_on_the_wall():
    highest = abs(round_cylinder(0.2, RADIUS, np.linspace(0, np.pi, 200))).max()
    assert columns(Circle(0, RADIUS)).run_up(omega_of(0.2), 77) == pytest.approx([highest], rel=2e-3)


def test_second_order_forces_match_the_pressure_of_the_bessel_series():
    k, angles = 0.1, np.linspace(0, 2 * np.pi, 128, endpoint=False)
    omega, push = omega_of(k), -2 * np.pi * RADIUS * np.cos(angles) / len(angles)
    z, dz = (DEPTH / 2 * values for values in np.polynomial.legendre.leggauss(20))
    height, scale = z[:, None] + DEPTH / 2, -1j * FLUID.gravity / omega / np.cosh(k * DEPTH)
    u = round_cylinder(k, RADIUS, angles)
    along = scale * np.cosh(k * height) * round_cylinder(k, RADIUS, angles, 1) / RADIUS
    up = scale * k * np.sinh(k * height) * u
    stokes = -3j / 8 * omega * np.cosh(2 * k * height) / np.sinh(k * DEPTH) ** 4 * round_cylinder(2 * k, RADIUS, angles)
    exact = {
        "drift": (FLUID.weight * abs(u) ** 2 - FLUID.density * dz @ (abs(along) ** 2 + abs(up) ** 2)) / 4 @ push,
        "waterline": FLUID.weight / 4 * u**2 @ push,
        "velocity": -FLUID.density / 4 * dz @ (along**2 + up**2) @ push,
        "stokes": 2j * omega * FLUID.density * dz @ stokes @ push,
    }
    found = columns(Circle(0, RADIUS), sharp=True).second_order(omega, 0)
    assert {name: force[0, 0] for name, force in found.items()} == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize(
    "plans",
    [[SQUARE], [np.array([0, 30, 5 + 10j])], [Circle(0, 10), Circle(20.1, 10)], [SQUARE, Circle(25 + 9j, 6)]],
    ids=["square", "wedge", "narrow gap", "group"],
)
def test_the_drift_on_the_walls_is_the_momentum_that_the_far_field_loses(plans):
    water = columns(*plans, sharp=True)
    far, imbalance = water.far_field(omega_of(0.12), 25)
    near = water.second_order(omega_of(0.12), 25)["drift"].sum(axis=0)
    assert np.linalg.norm(near - far) < 2e-3 * np.linalg.norm(far)
    assert imbalance < 1e-3


def test_map_coordinates_change_only_the_phase():
    far, k = 512_000 + 6_700_000j, 0.1
    here, there = (columns(SQUARE + at, centres=[at + 3], sharp=True).load(omega_of(k), 90) for at in (0, far))
    assert there == pytest.approx(here * np.exp(1j * k * far.imag), rel=1e-6, abs=10)
    assert here[5] == pytest.approx(-3 * here[1])


def test_waves_too_short_for_memory_are_refused():
    with pytest.raises(InputError, match="shortest waves"):
        columns(Circle(0, RADIUS)).load(1000, 0)
