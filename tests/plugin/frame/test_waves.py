"""A frame in regular waves."""

import numpy as np
import pytest

import wetmodes as wm
from wetmodes.journal import Journal
from wetmodes.running import set_up
from wetmodes.solvers.algebra.choice import choose_engine
from wetmodes.solvers.analyses.coupled import Coupled
from wetmodes.solvers.water.morison import harmonic_drag
from wetmodes.solvers.waves import wavenumber

pytestmark = pytest.mark.filterwarnings("ignore::wetmodes.ResultWarning")


def pile(diameter=1.0, young=210e9, damping_ratio=0.01, **water):
    members = [wm.Members(between=[(1, 2)], diameter=diameter, wall=0.02)]
    frame = wm.Frame(
        nodes=[[0, 0, -20], [0, 0, 5]],
        members=members,
        fixed=[1],
        masses=[wm.PointMass(node=2, mass=6e4)],
        young=young,
        density=7850,
        damping_ratio=damping_ratio,
    )
    return wm.Model(frame, wm.Sea(depth=20), wm.Morison(**water))


def test_a_stiff_pile_carries_morisons_load():
    omega, height = 0.8, 3.0
    k = wavenumber(omega, 20, 9.81)
    waves = pile(young=1e16, cm=2, cd=1.2).waves(omegas=[omega], height=height, headings=[30])
    inertia = -1j * 2 * 1025 * np.pi / 4 * 9.81 * np.tanh(20 * k)
    squares = omega**2 * (np.sinh(40 * k) + 40 * k) / (4 * k * np.sinh(20 * k) ** 2)
    drag = 8 / (3 * np.pi) * 1.2 / 2 * 1025 * height / 2 * squares
    assert waves.base_shear[0] == pytest.approx((inertia + drag) * np.array([0.75**0.5, 0.5]), rel=2e-3)


def test_without_drag_the_modes_give_the_solution_of_the_whole_system(engine):
    case = pile(damping_ratio=0, cd=0).case(waves={"omegas": [1.0, 3.1]})
    setup = set_up(case, choose_engine(engine), Journal())
    system, top = Coupled.of(setup.structure, setup.water.coefficients), (setup.structure.labels == [2, 1]).all(axis=1)
    for omega, found in zip([1.0, 3.1], wm.run(case, engine).waves.rao("x").values.ravel(), strict=True):
        load = system.spread(system.water.load(omega, 0))
        assert found == pytest.approx(
            np.linalg.solve(system.dynamic_stiffness(omega).to_dense(), load)[top][0], rel=3e-3
        )


@pytest.mark.parametrize("current", [0, 0.6])
def test_at_resonance_it_has_the_first_harmonic_of_a_time_history(current):
    model = pile(cd=1.2, current=current, current_heading=70)
    period, height = model.modes(1).undamped[0].period, 2.0
    wave = wm.RegularWave(height=height, period=period)
    history = model.simulate(duration=150 * period, step=period / 100, ramp=10 * period, wave=wave, heading=20)
    phases = np.exp(2j * np.pi * history.times[-2000:] / period) / 1000 / (height / 2)
    with_drag, without = (model.waves(periods=[period], headings=[20], height=h) for h in (height, None))
    assert with_drag.displacement[0, 0, :2] == pytest.approx(phases @ history.displacement[-2000:, 0, :2], rel=0.02)
    assert with_drag.overturning_moment[0] == pytest.approx(phases @ history.base_loads[-2000:, 2:], rel=0.02)
    assert abs(without.displacement[0, 0, 0]) > 1.1 * abs(with_drag.displacement[0, 0, 0])


@pytest.mark.parametrize("mean", [[0, 0], [0.4, -0.2], [3, 1]])
def test_the_harmonic_drag_is_the_first_harmonic_of_the_drag(mean):
    amplitude, turns = np.array([1 + 0.3j, -0.5j]), np.exp(-2j * np.pi * np.arange(2000) / 2000)
    r = np.array(mean)[:, None] + np.outer(amplitude, turns).real
    slope = harmonic_drag(np.array(mean)[:, None], amplitude[:, None])[..., 0]
    assert slope @ amplitude == pytest.approx(np.linalg.norm(r, axis=0) * r @ turns.conj() / 1000, rel=1e-3)


def test_it_says_when_drag_is_left_out():
    case = pile().case(waves={"periods": [8]})
    assert any("waves.height" in warning for warning in wm.run(case).warnings)
    with pytest.raises(wm.InputError, match="pressure_points"):
        pile().waves(periods=[8], pressure_points=[[3, 0, -1]])


def test_a_sweep_is_warned_of_the_crest_of_its_longest_wave():
    members = [wm.Members(between=[(1, 2)], diameter=1, wall=0.02)]
    frame = wm.Frame(nodes=[[0, -5], [0, 4]], members=members, fixed=[1], young=210e9, density=7850)
    model = wm.Model(frame, wm.Sea(depth=5))
    short, both = (wm.run(model.case(waves={"periods": periods, "height": 2})).warnings for periods in ([6], [6, 18]))
    assert [any("above the still water" in warning for warning in found) for found in (short, both)] == [False, True]
