"""Random response and time histories, against closed forms and each other."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad, solve_ivp, trapezoid
from scipy.special import h1vp

import wetmodes as wm
from wetmodes.solvers.waves import wavenumber

pytestmark = pytest.mark.filterwarnings("ignore:Drag makes")
MOMENT, AREA = np.pi / 4 * (0.5**4 - 0.48**4), np.pi * (0.5**2 - 0.48**2)
STORM = {"duration": 3000, "step": 0.04, "ramp": 50, "statistics_from": 150, "seed": 1}


def wind(speed):
    return {"kind": "pierson_moskowitz", "wind": speed}


def record(folder, values, step=0.01):
    np.savetxt(folder / "quake.txt", values)
    return {"file": folder / "quake.txt", "unit": "m/s2", "step": step}


def test_a_stiff_pile_feels_morisons_closed_forms(pile):
    run = pile(top=5, young=2e16).simulate(wave={"height": 4, "period": 8}, duration=24, step=0.01, ramp=8)
    omega = 2 * np.pi / 8
    k = wavenumber(omega, 30, 9.81)
    inertia = 2 * 1000 * np.pi / 4 * 9.81 * 2 * np.tanh(30 * k)
    drag = 0.5 * 1000 * 9.81 * 2**2 * (0.5 + 30 * k / np.sinh(60 * k))
    phase = omega * run.times[800:]
    expected = -inertia * np.sin(phase) + drag * np.cos(phase) * abs(np.cos(phase))
    assert run.base_loads[800:, 0] == approx(expected, abs=1e-3 * inertia)
    assert run.elevation[800:] == approx(2 * np.cos(phase), abs=1e-4)


def test_a_current_bends_a_pile_as_a_uniform_load_even_with_one_mode(pile):
    model, load = pile(water={"current": 1.5}), 0.5 * 1000 * 1.5**2
    still = model.random(spectrum={"kind": "jonswap", "hs": 1e-4, "tp": 20}, modes=1, highest_omega=1)
    run = model.simulate(duration=60, step=0.02, ramp=20, statistics_from=50)
    for result in (still, run):
        assert result.mean[0, 0] == approx(load * 30**4 / (8 * 2e11 * MOMENT), rel=1e-4)
        assert result.base_shear["mean"][0] == approx(load * 30, rel=1e-4)
        assert result.overturning_moment["mean"][1] == approx(load * 30**2 / 2, rel=1e-4)
    assert still.stress["mean"][0] == approx(load * 30**2 / 2 * 0.5 / MOMENT, rel=1e-4)


def test_only_the_current_normal_to_a_sloping_tube_loads_it(pile):
    run = pile(nodes=[[0, 0, -30], [30, 0, 0]], water={"current": 1, "current_heading": 60}).simulate(
        duration=150, step=0.02, ramp=60, statistics_from=140
    )
    flow, along = np.array([0.5, np.sqrt(0.75), 0]), np.array([1, 0, 1]) / np.sqrt(2)
    normal = flow - (flow @ along) * along
    force = 500 * np.linalg.norm(normal) * normal * 30 * np.sqrt(2)
    assert run.base_shear["mean"] == approx(force[:2], rel=1e-3)
    assert run.overturning_moment["mean"] == approx(np.cross([15, 0, 15], force)[:2], rel=1e-3)


def test_the_stress_at_the_foot_is_that_of_the_overturning_moment(pile):
    quake = {"omega": 15, "damping_ratio": 0.6, "intensity": 1e-3}
    response = pile(top=5, masses=[{"node": 2, "mass": 2e4}]).random(spectrum=wind(12), ground=quake)
    assert response.stress["std"][0] == approx(response.overturning_moment["std"][1] * 0.5 / MOMENT, rel=1e-3)


def test_slow_ground_motion_loads_the_base_with_the_whole_mass(pile, tmp_path):
    times = np.arange(0, 200, 0.02)
    ground = record(tmp_path, np.sin(2 * np.pi * times / 200) ** 3, 0.02) | {"start": 10, "scale": 2}
    run = pile(flooded=True, water={"cd": 0}).simulate(duration=100, step=0.02, ground=ground)
    mass = 30 * (8000 * AREA + 1000 * np.pi * (0.5**2 + 0.48**2))
    assert run.base_shear["min"][0] == approx(-2 * mass, rel=1e-3)
    assert run.times[np.argmin(run.base_loads[:, 0])] == approx(60, abs=0.5)


@pytest.mark.filterwarnings("ignore:A displacement")
def test_stepping_with_drag_agrees_with_an_adaptive_integrator(pile):
    """A heavy top makes the pile one oscillator, whose shape is that of a load at its tip."""
    model = pile(density=1e-3, masses=[{"node": 2, "mass": 5e6}], water={"cm": 1, "cd": 10, "current": 0.3}, young=2e10)
    run = model.simulate(duration=600, step=0.1, modes=1)
    s, weights = np.polynomial.legendre.leggauss(20)
    s, stiffness = (s + 1) / 2, 3 * 2e10 * MOMENT / 30**3
    shape = s**2 * (3 - s) / 2

    def rates(time, state):
        flow = 0.3 - shape * state[1]
        drag = 5000 * 15 * weights @ (shape * flow * abs(flow))
        return state[1], (drag - stiffness * state[0] - 0.04 * np.sqrt(stiffness * 5e6) * state[1]) / 5e6

    exact = solve_ivp(rates, (0, 600), [0, 0], t_eval=run.times, rtol=1e-9, atol=1e-12).y[0]
    assert run.displacement[:, 0, 0] == approx(exact, abs=3e-3 * exact.max())


def test_a_synthesised_sea_has_its_variance_follows_its_seed_and_does_not_repeat(pile):
    keys = {"spectrum": {"kind": "jonswap", "hs": 5, "tp": 10}, "duration": 3000, "step": 0.05, "highest_omega": 4}
    first, again, other = (pile().simulate(**keys, seed=seed).elevation for seed in (1, 1, 2))
    assert 4 * first.std() == approx(5, rel=0.01)
    assert np.array_equal(first, again) and abs(np.corrcoef(first, other)[0, 1]) < 0.3
    echo = np.fft.irfft(abs(np.fft.rfft(first, 2 * len(first))) ** 2)[: len(first)]
    overlap = np.arange(len(first), 0, -1)
    assert (abs(echo / overlap)[2000:-4000] < 0.8 * first.var()).all()


def test_without_drag_time_and_frequency_agree_and_the_structures_damping_is_found(tower):
    model = tower(water={"cd": 0})
    run, response = model.simulate(spectrum=wind(15), identify_damping=True, **STORM), model.random(spectrum=wind(15))
    assert run.std[0] == approx(response.std[0], rel=0.015)
    assert run.base_shear["std"] == approx(response.base_shear["std"], rel=0.015)
    assert run.max[0, 0] == approx(model.random(spectrum=wind(15), duration=2850).expected_max[0, 0], rel=0.25)
    assert run.identified_damping[0] == approx(0.02, rel=1e-4) and np.isnan(run.identified_damping[2:]).all()
    assert response.drag_share[0, 0] == 0


def test_identified_damping_keeps_the_variance_and_rises_with_the_wind(tower):
    runs = [tower().simulate(spectrum=wind(speed), identify_damping=True, **STORM) for speed in (15, 22, 30)]
    ratios = [run.identified_damping[0] for run in runs]
    assert 0.02 < ratios[0] < ratios[1] < ratios[2] < 0.1
    for run in runs:
        assert run.identified_std[0, 0] == approx(run.std[0, 0], rel=2e-3)


def test_linearised_drag_is_the_same_in_time_and_in_frequency(tower):
    model = tower(water={"current": 0.5})
    run = model.simulate(spectrum=wind(30), duration=12_000, step=0.1, ramp=50, identify_damping=True)
    assert run.linearised_std[0, 0] == approx(model.random(spectrum=wind(30)).std[0, 0], rel=0.015)


def test_an_earthquake_determines_the_damping_of_higher_modes(tower, tmp_path):
    ground = record(tmp_path, np.random.default_rng(0).standard_normal(3000))
    ratios = tower().simulate(duration=40, step=0.01, ground=ground, identify_damping=True).identified_damping
    assert ((ratios[:3] >= 0.02) & (ratios[:3] < 0.03)).all()


def test_a_plane_frame_turned_in_space_with_its_waves_answers_the_same(tower):
    plane, turn = tower(water={"current": 0.4}), np.array([np.cos(np.pi / 6), np.sin(np.pi / 6)])
    nodes = [[*(x * turn), z] for x, z in plane.structure.nodes]
    space = tower(nodes=nodes, water={"current": 0.4, "current_heading": 30})
    storm = {"spectrum": wind(20), "duration": 200, "step": 0.04, "ramp": 20}
    flat, turned = plane.simulate(**storm).displacement[:, 0], space.simulate(**storm, heading=30).displacement[:, 0]
    assert turned == approx(np.column_stack([flat[:, :1] * turn, flat[:, 2]]), abs=1e-3 * flat.max())
    flat, turned = plane.random(spectrum=wind(20)), space.random(spectrum=wind(20), heading=30)
    assert turned.std[0] == approx([*(flat.std[0, 0] * turn), flat.std[0, 2]], rel=1e-3)
    assert turned.stress["expected_max"] == approx(flat.stress["expected_max"], rel=2e-3)


def test_spreading_shares_the_variance_between_x_and_y(pile):
    model = pile(nodes=[[0, 0, -30], [0, 0, 5]], water={"cd": 0})
    long, short = (
        model.random(spectrum=wind(15), spreading=spreading, highest_omega=3).std[0] for spreading in (None, 2)
    )
    assert short[:2] ** 2 == approx(long[0] ** 2 * np.array([0.75, 0.25]), rel=1e-3)


def test_ground_spectrum_gives_the_variance_of_an_oscillator(pile):
    model = pile(density=1e-3, masses=[{"node": 2, "mass": 1e4}], water={"cm": 1, "cd": 0}, damping_ratio=0.002)
    natural = np.sqrt(3 * 2e11 * MOMENT / 30**3 / 1e4)

    def density(omega):
        r = (omega / 15) ** 2
        return (
            0.01
            * (1 + 1.44 * r)
            / ((1 - r) ** 2 + 1.44 * r)
            / abs(natural**2 - omega**2 - 0.004j * natural * omega) ** 2
        )

    response = model.random(ground={"omega": 15, "damping_ratio": 0.6, "intensity": 0.01})
    assert response.std[0, 0] ** 2 == approx(quad(density, 0, 200, points=[natural], limit=200)[0], rel=1e-3)


def test_a_measured_spectrum_in_hertz_answers_as_its_formula(tower, tmp_path):
    hz = np.linspace(0.02, 1, 500)
    density = 2 * np.pi * 0.0081 * 9.81**2 / (2 * np.pi * hz) ** 5 * np.exp(-0.74 * (9.81 / 15 / (2 * np.pi * hz)) ** 4)
    np.savetxt(tmp_path / "sea.csv", np.column_stack([hz, density]), delimiter=",", header="f (Hz),S (m2/Hz)")
    measured = tower().random(spectrum={"file": tmp_path / "sea.csv"})
    assert measured.std == approx(tower().random(spectrum=wind(15)).std, rel=2e-3)
    assert measured.sea["hs"] == approx(4.80, abs=0.01)


def test_a_beams_random_response_is_the_integral_of_its_regular_ones():
    model = wm.Model(wm.Beam(length=100, bending_stiffness=1e9, mass_per_length=1000), wm.Sea(depth=30), engine="scipy")
    omegas = np.linspace(0.25, 3.2, 150)
    waves, response = model.waves(omegas=omegas, points=[0, 50]), model.random(spectrum=wind(15), points=[0, 50])
    sea = (0.0081 * 9.81**2 / omegas**5 * np.exp(-0.74 * (9.81 / 15 / omegas) ** 4))[:, None]
    assert response.std[:, 2] ** 2 == approx(trapezoid(sea * abs(waves.deflection) ** 2, omegas, axis=0), rel=3e-3)
    moment = trapezoid(sea * abs(waves.bending_moment) ** 2, omegas, axis=0)[1]
    assert response.bending_moment["std"][1] ** 2 == approx(moment, rel=3e-3)


def test_froudes_law_scales_the_response(pile):
    def response(scale):
        members = [{"between": [[1, 2]], "diameter": scale, "wall": 0.02 * scale}]
        frame = pile(nodes=[[0, -30 * scale], [0, 5 * scale]], members=members, young=2e11 * scale).structure
        sea = {"kind": "jonswap", "hs": 6 * scale, "tp": 10 * scale**0.5}
        return wm.Model(frame, wm.Sea(depth=30 * scale), engine="scipy").random(spectrum=sea).std / scale

    assert response(1 / 50) == approx(response(1), rel=1e-5)


def test_a_columns_force_in_a_spread_sea_follows_maccamy_and_fuchs():
    column = wm.Rigid(bodies=[{"shape": "cylinder", "radius": 8}])
    response = wm.Model(column, wm.Sea(depth=30), engine="scipy").random(spectrum=wind(15), spreading=2)

    def density(omega):
        k = wavenumber(omega, 30, 9.81)
        force = 4 * 1025 * 9.81 * np.tanh(30 * k) / k**2 / abs(h1vp(1, 8 * k))
        return force**2 * 0.0081 * 9.81**2 / omega**5 * np.exp(-0.74 * (9.81 / 15 / omega) ** 4)

    assert response.force["std"][0][:2] == approx(np.sqrt(quad(density, 0.2, 5)[0] * np.array([0.75, 0.25])), rel=3e-3)
