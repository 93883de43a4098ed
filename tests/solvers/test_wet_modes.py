from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg

from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.analyses.coupled import Coupled
from wetmodes.solvers.analyses.modes import LostMode
from wetmodes.solvers.analyses.resonances import resonance, without_duplicates
from wetmodes.solvers.analyses.wet_modes import WetModes
from wetmodes.solvers.water.water import GivenWater


def oscillators(springs, dampers):
    """Uncoupled, each with a mass of 1 kg of which the water adds three quarters."""
    size = len(springs)
    water = GivenWater(np.arange(size), 0.75 * np.eye(size), np.diag(dampers))
    return Coupled(Matrix.of_dense(np.diag(springs) * 1.0), Matrix(size), Matrix.of_dense(np.eye(size) / 4), water)


def search(algebra, system, count):
    return WetModes(algebra, system, count, typical_omega=3, precision=1e-15)


@pytest.fixture(scope="module")
def pontoon(make_beam, make_water):
    beam = make_beam()
    return Coupled.of(beam.structure, make_water(beam))


@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.parametrize("damper", [0, 0.6])
def test_oscillators_have_their_closed_form(algebra, size, damper):
    springs = np.array([1, 4, 9])[:size]
    system = oscillators(springs, np.full(size, damper))
    modes = search(algebra, system, 8)
    assert modes.count == size
    for i, spring in enumerate(springs):
        exact = np.sqrt(spring - damper**2 / 4) - 0.5j * damper
        assert modes.undamped(i).omega == pytest.approx(np.sqrt(spring))
        assert modes.damped(i).omega == pytest.approx(exact)
        assert resonance(algebra, system, modes, modes.damped(i)).omega == pytest.approx(exact)


def test_an_overdamped_mode_is_lost_and_the_next_is_not(algebra):
    system = oscillators([1, 9], [3, 0.2])
    modes = search(algebra, system, 2)
    assert "overdamped" in modes.damped(0).reason
    assert isinstance(resonance(algebra, system, modes, modes.damped(0)), LostMode)
    assert modes.damped(1).omega == pytest.approx(np.sqrt(8.99) - 0.1j)


def test_a_free_motion_has_no_frequency(algebra):
    modes = search(algebra, oscillators([0, 4], [0.1, 0.2]), 2)
    assert [modes.undamped(i).omega for i in range(2)] == pytest.approx([0, 2])
    assert [modes.damped(i).omega for i in range(2)] == pytest.approx([0, np.sqrt(3.99) - 0.1j])


def test_twin_modes_keep_distinct_shapes(algebra):
    system = oscillators([4, 4, 9], [0.2, 0.2, 0.2])
    modes = search(algebra, system, 2)
    damped = [modes.damped(i) for i in range(2)]
    resonances = without_duplicates([resonance(algebra, system, modes, mode) for mode in damped])
    for twins in ([modes.undamped(i) for i in range(2)], damped, resonances):
        assert twins[0].omega == pytest.approx(twins[1].omega)
        assert np.linalg.cond([mode.shape for mode in twins]) < 10
    assert isinstance(without_duplicates([damped[0], damped[0]])[1], LostMode)


def test_structural_loss_damps_bending_but_not_buoyancy(algebra, make_beam, fluid):
    """A uniform beam on springs has ω² = ρgb/m + (1 − 2iζ) × that of bending."""
    structure = make_beam(damping_ratio=0.02).structure
    modes = search(algebra, Coupled.of(structure, GivenWater.none()), 6)
    bending = linalg.eigvalsh(structure.stiffness.to_dense(), structure.mass.to_dense())[:6]
    exact = np.sqrt(fluid.weight * 0.5 / 4.18 + (1 - 0.04j) * bending)
    assert [modes.damped(i).omega for i in range(6)] == pytest.approx(exact, rel=1e-7)


def test_the_nth_undamped_mode_is_the_nth_of_its_own_water(algebra, pontoon):
    modes = search(algebra, pontoon, 8)
    for i in range(8):
        omega = modes.undamped(i).omega
        squares = linalg.eigvalsh(pontoon.stiffness.real.to_dense(), pontoon.total_mass(omega).real.to_dense())
        assert np.sqrt(squares[i]) == pytest.approx(omega, rel=1e-5)


def test_a_damped_mode_is_a_root_with_the_water_of_its_own_frequency(algebra, pontoon):
    modes = search(algebra, pontoon, 8)
    damped = [modes.damped(i) for i in range(8)]
    assert np.all(np.diff([mode.omega.real for mode in damped]) > 0.1)
    for mode in damped:
        elastic, viscous, inertial = (matrix @ mode.shape for matrix in pontoon.quadratic(mode.omega.real))
        assert mode.omega.imag < 0
        assert 1j * mode.omega * viscous + mode.omega**2 * inertial == pytest.approx(
            elastic, abs=1e-4 * max(abs(elastic))
        )


@pytest.mark.parametrize("index", [0, 5])
def test_a_resonance_moves_with_no_load(algebra, pontoon, index):
    modes = search(algebra, pontoon, 8)
    mode = resonance(algebra, pontoon, modes, modes.damped(index))
    assert mode.omega.imag < 0
    residual = pontoon.dynamic_stiffness(mode.omega) @ mode.shape
    assert np.linalg.norm(residual) < 1e-5 * np.linalg.norm(pontoon.stiffness @ mode.shape)


def test_a_limp_float_has_distinct_modes_whatever_the_first_basis(algebra, make_beam, make_water):
    """Its edges flap in a way that the lowest undamped shapes do not hold."""
    beam = make_beam(100, stiffness=1e-4, mass=0.5)
    system = Coupled.of(beam.structure, make_water(beam, ((0, 0.2),)))
    searches = [WetModes(algebra, system, 8, typical_omega, 1e-15) for typical_omega in (1, 3)]
    one, other = (np.array([modes.damped(i).omega for i in range(8)]) for modes in searches)
    assert np.all(np.diff(one.real) > 0.1)
    assert one == pytest.approx(other, rel=1e-5)


def test_a_motion_of_negative_mass_is_not_counted_as_a_mode(algebra):
    class TurningWater(GivenWater):
        def complex_added_mass(self, omega):
            return (
                super().complex_added_mass(omega) - 5 * (omega.real < 2) * self.added_mass[:, 1:] @ self.added_mass[1:]
            )

        def projected(self, shapes):
            return TurningWater(*vars(super().projected(shapes)).values())

    plain = oscillators([1, 100], [0.2, 0.2])
    modes = search(algebra, replace(plain, water=TurningWater(*vars(plain.water).values())), 2)
    assert [modes.undamped(i).omega for i in range(2)] == pytest.approx([1, 10])
    assert [modes.damped(i).omega for i in range(2)] == pytest.approx(np.sqrt([0.99, 99.99]) - 0.1j)
