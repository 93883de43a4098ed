import numpy as np
import pytest

from wetmodes.solvers.analyses.coupled import Coupled
from wetmodes.solvers.analyses.harmonic import absorbed_power, modal_response
from wetmodes.solvers.waves import wavenumber

BEDS = {"level": ((0, 1.1),), "uneven": ((-1, 1.5), (4, 0.5), (11, 0.8))}


@pytest.fixture(scope="module")
def beam(make_beam):
    return make_beam()


@pytest.fixture(scope="module", params=BEDS)
def water(request, beam, make_water):
    return make_water(beam, BEDS[request.param])


def motion_in_waves(algebra, system, omega, heading=0):
    return algebra.solve(system.dynamic_stiffness(omega), system.spread(system.water.load(omega, heading))[:, None])[
        :, 0
    ]


def leaving_power(water, omega, flow):
    return sum(abs(wave) ** 2 * water.wave_power(omega, side) for side, wave in enumerate(water.leaving_waves(flow)))


@pytest.mark.parametrize("omega", [0.3, 2.2, 6, 3 - 1j])
def test_added_mass_and_damping_are_symmetric(water, omega):
    inertia = water.complex_added_mass(omega)
    assert inertia == pytest.approx(inertia.T, abs=1e-9 * abs(inertia).max())


@pytest.mark.parametrize("omega", [0.3, 2.2, 6])
def test_damping_is_semi_definite_with_one_rank_for_each_way_out(water, omega):
    values = np.linalg.eigvalsh(water.complex_added_mass(omega).imag)
    assert abs(values[:-2]).max() < 1e-9 * values[-1]
    assert values[-2] > 1e-3 * values[-1]


@pytest.mark.parametrize("omega", [0.3, 2.2, 6])
def test_haskind_gives_the_damping_from_the_wave_loads(water, omega):
    """B = Σ X X* / 8P over the two headings, with P the power of a unit wave."""
    loads = [water.load(omega, 0), water.load(omega, 180)]
    haskind = sum(np.outer(load, load.conj()) / (8 * water.wave_power(omega, side)) for side, load in enumerate(loads))
    assert haskind == pytest.approx(omega * water.complex_added_mass(omega).imag, abs=1e-8 * abs(haskind).max())


def test_the_work_against_damping_leaves_as_waves(water):
    motion = np.random.default_rng(0).standard_normal(len(water.dofs))
    work = 3**3 / 2 * motion @ water.complex_added_mass(3).imag @ motion
    assert leaving_power(water, 3, water.flow(3, motion)) == pytest.approx(work, rel=1e-8)


@pytest.mark.parametrize(("heading", "side"), [(0, 0), (180, 1)])
@pytest.mark.parametrize("damping_ratio", [0, 0.05])
def test_wave_power_is_reflected_transmitted_or_absorbed(algebra, make_beam, water, damping_ratio, heading, side):
    """With no loss and a level bed, |R|² + |T|² = 1."""
    structure = make_beam(damping_ratio=damping_ratio).structure
    motion = motion_in_waves(algebra, Coupled.of(structure, water), 5, heading)
    absorbed = absorbed_power(structure, 5, motion)
    leaving = leaving_power(water, 5, water.flow(5, motion[water.dofs], heading))
    assert leaving + absorbed == pytest.approx(water.wave_power(5, side), rel=1e-8)
    assert (absorbed > 0.01 * leaving) == (damping_ratio > 0)


def test_the_float_rides_a_long_wave(algebra, beam, make_water, fluid):
    x, system = np.linspace(0, 10, 5), Coupled.of(beam.structure, make_water(beam))
    wave = np.exp(1j * wavenumber(0.2, 1.1, fluid.gravity) * x)
    assert beam.deflection(motion_in_waves(algebra, system, 0.2), x) == pytest.approx(wave, abs=5e-3)


def test_all_the_coupled_modes_give_the_direct_response(algebra, make_beam, water):
    system = Coupled.of(make_beam(damping_ratio=0.02).structure, water)
    loads = system.spread(water.load(5, 0))[:, None]
    modal = modal_response(algebra, system, 5, loads, system.mass.size, diagonal=False)[0]
    assert modal == pytest.approx(algebra.solve(system.dynamic_stiffness(5), loads), abs=1e-6)


@pytest.mark.parametrize("omega", [2.2, 3 - 0.5j])
def test_nothing_depends_on_where_the_open_sea_begins(beam, make_water, omega):
    near, far = (make_water(beam, margin=margin, refinement=2) for margin in (0.3, 2))
    assert near.complex_added_mass(omega) == pytest.approx(
        far.complex_added_mass(omega), abs=3e-4 * abs(far.complex_added_mass(omega)).max()
    )
    points = np.array([-1 - 0.3j, 5 - 0.5j, 5 - 1.1j, 11, 14 - 1j])  # inside one boundary, both, or neither
    motion = np.where(near.dofs % 2, 0, 1.0)
    pressures = [water.probe(points)(water.flow(omega.real, motion, 0)) for water in (near, far)]
    assert pressures[0] == pytest.approx(pressures[1], rel=1e-3)


def test_added_mass_converges_at_second_order_or_better(beam, make_water):
    heave = np.tile([1.0, 0], len(beam.x))
    values = [heave @ make_water(beam, refinement=r).complex_added_mass(4) @ heave for r in (0.5, 1, 2)]
    steps = abs(np.diff(values))
    assert steps[0] / steps[1] > 3.5
    assert steps[1] < 1e-3 * abs(values[2])


def test_added_mass_is_analytic_in_the_frequency(water):
    along, across = (
        (water.complex_added_mass(3 + step) - water.complex_added_mass(3 - step)) / step for step in (1e-4, 1e-4j)
    )
    assert along == pytest.approx(across, abs=1e-5 * abs(along).max())
