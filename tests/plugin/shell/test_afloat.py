"""Floating shells, against the rigid body, the plate and the beam."""

import numpy as np
import pytest
from scipy.integrate import trapezoid

import wetmodes as wm
from wetmodes.job import Job
from wetmodes.journal import Journal
from wetmodes.kinds.shell.setup import set_up
from wetmodes.solvers.algebra.choice import choose_engine

pytestmark = pytest.mark.filterwarnings("ignore::wetmodes.ResultWarning")
RHO, G = 1025.0, 9.81
SEA, PANELS = {"depth": np.inf, "density": RHO, "gravity": G}, {"method": "panels", "refinement": 0.5}
SIZE, DRAFT = np.array([20.0, 10, 4]), 1.5
AREAS = 2 * SIZE.prod() / SIZE  # of each pair of faces
MASS, HEIGHT = RHO * SIZE[0] * SIZE[1] * DRAFT, SIZE[2] / 2 - DRAFT
SPREAD = SIZE**2 * (AREAS / 4 + (AREAS.sum() - AREAS) / 12) / AREAS.sum()  # the means of x², y² and z²
RADII = np.sqrt(SPREAD.sum() - SPREAD)
TILTING = MASS * G * (SIZE[1::-1] ** 2 / 12 / DRAFT - DRAFT / 2 - HEIGHT)  # mg GM, in roll and pitch
RESTORING = np.array([0, 0, MASS * G / DRAFT, *TILTING, 0])


def afloat(path, water=PANELS, **keys):
    return wm.Model({"kind": "shell", "file": path, "draft": "auto", **keys}, SEA, water)


def omegas(modes):
    return 2 * np.pi * np.array([mode.frequency_hz for mode in modes])


@pytest.fixture(scope="module")
def pontoon(box_deck):
    return box_deck(SIZE, (8, 4, 3), 0.1, 2e11, MASS / AREAS.sum() / 0.1, bending=1000, poisson=0.3)


def test_a_stiff_box_moves_as_the_rigid_body(pontoon):
    body = {"shape": "prism", "outline": [[-10, -5], [10, -5], [10, 5], [-10, 5]], "draft": DRAFT, "floating": True}
    body |= {"centre_of_gravity": [0, 0, HEIGHT], "radii_of_gyration": RADII.tolist()}
    modes, waves = {"count": 6, "kinds": ["dry", "undamped"]}, {"omegas": [0.6, 1.2], "headings": [30]}
    points, fine = np.array([[10, 5, 2.5], [-10, 5, -1.5], [0, -5, 0]]), {"method": "panels"}
    ours = wm.run(afloat(pontoon, fine).case(modes=modes, waves=waves | {"points": points.tolist()}))
    theirs = wm.run(wm.Model({"kind": "rigid", "bodies": [body]}, SEA, fine).case(modes=modes, waves=waves))
    assert (omegas(ours.modes.dry)[:3] == 0).all() and (omegas(ours.modes.undamped)[:3] == 0).all()
    exact = np.sort(np.sqrt(RESTORING / MASS / np.r_[1, 1, 1, RADII**2]))
    assert omegas(ours.modes.dry) == pytest.approx(exact, rel=1e-3)
    assert omegas(ours.modes.undamped)[3:] == pytest.approx(omegas(theirs.modes.undamped)[-3:], rel=0.01)
    motion = theirs.waves.motion[:, 0, None]
    assert abs(ours.waves.displacement - motion[..., :3] - np.cross(motion[..., 3:], points)).max() < 0.02
    assert ours.static["draft"] == pytest.approx(DRAFT)
    assert [ours.static["mass"], ours.static["displaced_mass"]] == pytest.approx([MASS, MASS])
    assert ours.static["centre_of_gravity"] == pytest.approx([0, 0, HEIGHT], abs=1e-6)


def test_the_assembled_restoring_stiffness_is_the_rigid_bodys(pontoon):
    case = afloat(pontoon).case(modes={"count": 6, "kinds": ["dry"]})
    setup = set_up(Job.of(case, choose_engine("scipy"), Journal()))
    restoring, motions = setup.system.assembled - setup.elastic.stiffness, setup.elastic.movable[0]
    assert abs(restoring - restoring.T).max() < 1e-8 * abs(restoring).max()
    scale = np.sqrt(MASS * G * np.array([1 / DRAFT] * 3 + [DRAFT] * 3))
    assert abs((motions.T @ (restoring @ motions) - np.diag(RESTORING)) / np.outer(scale, scale)).max() < 1e-3


def test_a_shallow_tray_is_a_floating_plate(box_deck):
    bottom = ["PSHELL,2,2,.2,2,,2", "MAT1,2,3.e10,,.3,500."]
    tray = box_deck((40, 16, 0.2), (16, 6, 1), 0.005, 3e10, 1e-3, *bottom, faces="xXyYz", bending=1000)
    plate = wm.Plate(length=40, width=16, bending_stiffness=3e10 * 0.2**3 / 12 / 0.91, mass_per_area=100, poisson=0.3)
    modes, waves = (
        {"count": 8, "kinds": ["dry", "undamped"], "added_mass_at_hz": 1.2 / 2 / np.pi},
        {"omegas": [1.2], "headings": [20]},
    )
    points = [[-20, 8], [0, 0], [10, -4], [20, 0]]
    ours = wm.run(afloat(tray).case(modes=modes, waves=waves | {"points": [[*p, -100 / RHO] for p in points]}))
    theirs = wm.run(wm.Model(plate, SEA, PANELS).case(modes=modes | {"count": 5}, waves=waves | {"points": points}))
    assert omegas(ours.modes.dry)[3:] == pytest.approx(omegas(theirs.modes.dry), rel=0.01)
    assert omegas(ours.modes.undamped)[3:] == pytest.approx(omegas(theirs.modes.undamped), rel=0.02)
    assert abs(ours.waves.displacement[..., 2] - theirs.waves.deflection).max() < 0.02


LENGTH, BREADTH, DEPTH, WALL, CARGO = 60.0, 8.0, 3.0, 0.02, 2e5
STEEL = 7850 * WALL * 2 * (LENGTH * BREADTH + LENGTH * DEPTH + BREADTH * DEPTH)
BARGE_DRAFT = (STEEL + CARGO) / RHO / LENGTH / BREADTH
AXIS, STATIONS = DEPTH / 2 - BARGE_DRAFT, np.array([10.5, 12])  # through elements, and through nodes
PLACES = {"points": [[10.5, y, AXIS + DEPTH / 2] for y in (1, 3)], "cuts": [{"at": [x, 0, AXIS]} for x in STATIONS]}


def barge(box_deck, young):
    cargo = [f"CONM2,{n},{grid},,{CARGO / 2}" for n, grid in ((1, 1010010), (2, 1010410))]
    return box_deck((LENGTH, BREADTH, DEPTH), (20, 4, 2), WALL, young, 7850, *cargo, bending=200)


@pytest.fixture(scope="module")
def laden(box_deck):
    """So stiff that its sag moves no buoyancy."""
    return wm.run(afloat(barge(box_deck, 2e13)).case(waves={"omegas": [0.02, 0.9], **PLACES}))


def test_a_barge_sags_under_its_cargo_as_a_beam_does(laden):
    end, ahead = 7850 * WALL * BREADTH * DEPTH * G, LENGTH / 2 - STATIONS
    lift, thrust = (CARGO * G + 2 * end) / LENGTH, -RHO * G * BREADTH * BARGE_DRAFT**2 / 2
    moments = -lift * ahead**2 / 2 + end * ahead + thrust * (-2 / 3 * BARGE_DRAFT - AXIS)
    loads, stress = (np.array(laden.static["waves"][key]) for key in ("section_load", "stress"))
    assert loads[:, 0] == pytest.approx([thrust, thrust], rel=0.005)
    assert loads[:, 2] == pytest.approx(lift * ahead - end, rel=0.005)
    assert loads[:, 4] == pytest.approx(moments, rel=0.01)
    assert abs(loads[:, 1::2]).max() < 1e-6 * abs(moments).max()
    second = WALL * (BREADTH * DEPTH**2 / 2 + DEPTH**3 / 6) + 200 * BREADTH * WALL**3 / 6
    deck = moments[0] * DEPTH / 2 / second + thrust / (2 * WALL * (BREADTH + DEPTH))
    assert deck < 0 and stress[:, 0].mean() == pytest.approx(deck, rel=0.03)  # shear lag varies it across the deck


def test_a_very_long_wave_lifts_a_barge_without_bending_it(laden):
    long, short = laden.waves.section_load[:, 0]
    assert laden.waves.displacement[0, 0, 2] == pytest.approx(1, abs=0.002)
    assert abs(long[[2, 4]] / short[[2, 4]]).max() < 0.002
    assert laden.waves.stress[1, :, 0].mean() == pytest.approx(short[4] * DEPTH / 2 / 0.812, rel=0.05)


def test_results_come_back_as_they_were_saved(laden, tmp_path):
    laden.save(tmp_path, pictures=False)
    back = wm.load(tmp_path)
    assert back.static == laden.static
    for name in ("displacement", "stress", "section_load"):
        assert np.array_equal(getattr(back.waves, name), getattr(laden.waves, name))


def test_a_random_sea_is_the_sum_of_its_waves(box_deck):
    grid, peak = np.linspace(0.3, 1.1, 17), 2 * np.pi / 11
    sea = {"spectrum": {"kind": "jonswap", "hs": 2, "tp": 11, "gamma": 1}, "highest_omega": 1.1, **PLACES}
    results = wm.run(afloat(barge(box_deck, 2e11)).case(random=sea, waves={"omegas": grid.tolist(), **PLACES}))
    spectrum = 5 / 16 * 2**2 * peak**4 / grid**5 * np.exp(-1.25 * (peak / grid) ** 4)
    waves, found = results.waves, results.random.data
    raos = np.array([waves.displacement[:, 0, 2], waves.stress[:, 0, 0], waves.section_load[:, 0, 4]])
    deviations = [found["std"][0][2], found["stress"]["std"][0][0], found["section_moment"]["std"][0][1]]
    assert deviations == pytest.approx(np.sqrt(trapezoid(spectrum * abs(raos) ** 2, grid)), rel=0.02)


def test_a_fin_too_deep_to_make_waves_has_the_damping_of_its_material(box_deck):
    fin = box_deck((1, 1, 2), (1, 1, 6), 0.03, 2e11, 7850, "SPC1,1,123456,1000000,1000100", keel=-30, faces="x")
    model = wm.Model({"kind": "shell", "file": fin, "damping_ratio": 0.02, "prestress": False}, SEA, PANELS)
    modes = model.modes(2, kinds=["undamped", "damped", "resonances"])
    for lossy in (modes.damped, modes.resonances):
        assert [mode.damping_ratio for mode in lossy] == pytest.approx([0.02, 0.02], rel=0.01)
        assert omegas(lossy) == pytest.approx(omegas(modes.undamped), rel=0.002)
