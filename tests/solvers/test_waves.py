import numpy as np
import pytest

from wetmodes.solvers.waves import (
    depth_profile,
    depth_profile_norm,
    depth_wavenumbers,
    flexural_wavenumber,
    frequency,
    group_velocity,
    wavenumber,
)

G = 9.81


def test_dispersion_holds_from_shallow_to_deep_water():
    omega = np.geomspace(1e-3, 1e2, 50)
    assert frequency(wavenumber(omega, 3, G), 3, G) == pytest.approx(omega, rel=1e-12)
    assert wavenumber(omega, np.inf, G) == pytest.approx(omega**2 / G)


@pytest.mark.parametrize("depth", [0.1, 3, 4000])
def test_group_velocity_is_the_slope_of_the_dispersion_curve(depth):
    slope = 2e-5 / np.diff(wavenumber(np.array([2 - 1e-5, 2 + 1e-5]), depth, G))[0]
    assert group_velocity(2, depth, G) == pytest.approx(slope, rel=1e-7)


@pytest.mark.parametrize("omega", [0.05, 3, 30, 1.2 - 2j, 3 - 1j, 6 - 0.5j])
def test_every_depth_wavenumber_is_a_root(omega):
    k = depth_wavenumbers(omega, 1.1, G, 20)
    assert G * k * np.tanh(1.1 * k) == pytest.approx(np.full(21, omega**2), rel=1e-7)


def test_depth_wavenumbers_continue_without_a_jump():
    path = np.array([depth_wavenumbers(complex(3, -rate), 1.1, G, 8) for rate in np.linspace(0, 1.5, 61)])
    assert abs(np.diff(path, axis=0)).max() < 0.05
    assert np.all(path[1:, 0].imag < 0)  # a wave that left earlier was larger


@pytest.mark.parametrize("omega", [3, 3 - 1j])
def test_depth_profiles_are_orthogonal(omega):
    k, (points, weights) = depth_wavenumbers(omega, 2, G, 5), np.polynomial.legendre.leggauss(60)
    profiles = depth_profile(k[:, None], points - 1, 2)
    assert profiles * weights @ profiles.T == pytest.approx(np.diag(depth_profile_norm(k, 2)), abs=1e-10)


def test_a_limp_weightless_plate_carries_the_open_water_wave(fluid):
    assert flexural_wavenumber(3, 1e-6, 0, 1.1, fluid) == pytest.approx(wavenumber(3, 1.1, G), rel=1e-5)
