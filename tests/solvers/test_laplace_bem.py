import numpy as np
import pytest

from wetmodes.solvers.water.laplace_bem import LaplaceBem

RECTANGLE = np.array([0, 1j, 2 + 1j, 2])
NOTCHED = np.array([0, 2j, 1 + 2j, 1 + 1j, 2 + 1j, 2])


def divided(corners, count):
    return (corners[:, None] + (np.roll(corners, -1) - corners)[:, None] * np.arange(count) / count).ravel()


@pytest.mark.parametrize(
    ("corners", "area"), [(NOTCHED, 3), (1e3 * NOTCHED, 3e6), (np.array([0, 1e-3j, 1 + 1e-3j, 1]), 1e-3)]
)
def test_a_uniform_flow_has_its_exact_energy_and_a_constant_has_none(corners, area):
    nodes = divided(corners, 9)
    energy, potential = LaplaceBem(nodes).energy, 3 * nodes.real + 4 * nodes.imag
    assert potential @ energy @ potential == pytest.approx(25 * area, rel=1e-5)
    assert abs(energy.sum(axis=1)).max() < 1e-7 * abs(energy).max()


def test_the_energy_is_symmetric_and_positive_but_for_the_constant():
    energy = LaplaceBem(divided(NOTCHED, 8)).energy
    assert energy == pytest.approx(energy.T, abs=1e-10)
    assert np.linalg.eigvalsh(energy)[1] > 0.01


def test_a_harmonic_function_is_recovered_at_second_order():
    """ψ = eˣ cos z, for which |∇ψ|² = e²ˣ."""
    inside = np.array([0.7 + 0.4j, 1.6 + 0.8j])
    errors = []
    for count in (16, 32):
        nodes = divided(RECTANGLE, count)
        bem, potential = LaplaceBem(nodes), np.exp(nodes).real
        energy_error = potential @ bem.energy @ potential / ((np.exp(4) - 1) / 2) - 1
        errors.append(abs(np.append(bem.interior(inside) @ potential / np.exp(inside).real - 1, energy_error)))
    assert errors[1].max() < 1e-3
    assert np.log2(errors[0] / errors[1]).min() > 1.8
