"""Liquid in a shell's tanks, against closed forms."""

import numpy as np
import pytest

import wetmodes as wm

pytestmark = pytest.mark.filterwarnings("ignore::wetmodes.ResultWarning")
G, SIZE, STEEL = 9.81, (4.0, 3.0, 2.0), 52 * 0.02 * 7850
SEA, PANELS = {"depth": np.inf, "density": 1025, "gravity": G}, {"method": "panels", "refinement": 0.5}
CORNERS = (1000000, 1000004, 1000400, 1000404)
ROLLERS = f"SPC1,1,3,{','.join(map(str, CORNERS))}"


def omegas(modes):
    return 2 * np.pi * np.array([mode.frequency_hz for mode in modes])


def on_land(box_deck, level, *cards):
    path = box_deck(SIZE, (4, 4, 4), 0.02, 2e11, 7850, *cards, bending=1000)
    tank = {"inside": [0, 0, 0.1], "level": level, "density": 1000}
    return wm.Model({"kind": "shell", "file": path, "tanks": [tank]})


def springs(component, stiffness):
    return [f"CELAS2,{10 * component + n},{stiffness / 4:.6e},{grid},{component}" for n, grid in enumerate(CORNERS)]


def test_a_rectangular_tank_sloshes_as_theory_says(box_deck):
    found = on_land(box_deck, 1.2, ROLLERS.replace(",3,", ",123,")).modes(5, kinds=["sloshing"]).sloshing
    numbers = np.sort(np.pi * np.hypot(*np.mgrid[:4, :4] / np.array([4, 3])[:, None, None]).ravel())[1:6]
    assert omegas(found) == pytest.approx(np.sqrt(G * numbers * np.tanh(1.2 * numbers)), rel=0.01)


@pytest.mark.parametrize(("level", "omega"), [(1.2, 0.05), (2.0, 10), (5.0, 10)], ids=["slack", "full", "pressed"])
def test_all_the_liquid_moves_with_a_slow_tank_or_a_full_one(box_deck, level, omega):
    stiffness = (STEEL + 1000 * 12 * min(level, 2)) * omega**2
    model = on_land(box_deck, level, ROLLERS, *springs(1, stiffness), "SPC1,1,2,1000000,1000004")
    assert omegas(model.modes(1, kinds=["undamped"]).undamped) == pytest.approx([omega], rel=0.005)


@pytest.mark.parametrize("level", [1.2, 5.0], ids=["slack", "pressed"])
def test_all_the_liquid_heaves_with_its_tank(box_deck, level):
    stiffness = (STEEL + 1000 * 12 * min(level, 2)) * 20**2
    guides = [f"SPC1,1,12,{','.join(str(grid + up) for grid in CORNERS)}" for up in (0, 40000)]
    model = on_land(box_deck, level, *springs(3, stiffness), *guides)
    assert omegas(model.modes(1, kinds=["undamped"]).undamped) == pytest.approx([20], rel=0.005)


def test_a_tank_on_rollers_is_carried(box_deck):
    found = omegas(on_land(box_deck, 1.2, ROLLERS).modes(4, kinds=["dry"]).dry)
    assert (found[:3] == 0).all() and found[3] > 0


def test_the_head_on_a_full_tank_stretches_it(box_deck):
    """The force across a cut is the pressure on the section, although the walls bulge."""
    path = box_deck(SIZE, (4, 4, 4), 0.02, 2e11, 7850, ROLLERS.replace(",3,", ",123,"), keel=-0.5, bending=100)
    structure = {"kind": "shell", "file": path, "tanks": [{"inside": [0, 0, 0], "level": 21.5, "density": 1000}]}
    waves = {"omegas": [0.1], "cuts": [{"at": [0, 0, 0.75], "normal": [0, 0, 1]}]}
    loads = wm.run(wm.Model(structure, SEA, PANELS).case(waves=waves)).static["waves"]["section_load"]
    assert loads[0][2] == pytest.approx(G * (1000 * 20 * 12 - 0.02 * 7850 * (12 + 14 * 0.75)), rel=1e-3)


def test_a_slack_tank_takes_its_free_surface_from_the_metacentric_height(box_deck):
    size, depth, density = np.array([20.0, 10, 4]), 1.0, 500
    areas = 2 * size.prod() / size
    path = box_deck(size, (8, 4, 4), 0.05, 2e11, 7850, bending=4000)
    structure = {"kind": "shell", "file": path, "draft": "auto"}
    structure["tanks"] = [{"inside": [0, 0, 0.5], "level": depth, "density": density}]
    results = wm.run(wm.Model(structure, SEA, PANELS).case(modes={"count": 6, "kinds": ["dry"]}))
    steel, liquid = 0.05 * 7850 * areas.sum(), density * 200 * depth
    draft = (steel + liquid) / 1025 / 200
    solid = (steel + liquid) * draft / 2 - steel * 2 - liquid * depth / 2 + 1025 * 200 * size[1::-1] ** 2 / 12
    stiffness = G * np.r_[1025 * 200, solid - density * 200 * size[1::-1] ** 2 / 12]
    spread = size**2 * (areas / 4 + (areas.sum() - areas) / 12) / areas.sum()
    inertia = steel * np.r_[1, (spread.sum() - spread)[:2]]  # dry modes move no liquid
    assert omegas(results.modes.dry) == pytest.approx(np.r_[0, 0, 0, np.sort(np.sqrt(stiffness / inertia))], rel=0.002)
    assert results.static["draft"] == pytest.approx(draft)
    assert results.static["liquid_mass"] == pytest.approx([liquid])


def test_a_hull_keeps_each_of_its_motions_among_the_sloshing_modes(box_deck):
    """They lie among its own, and just above each of them the tank's added mass is negative."""
    path = box_deck((12.0, 8.0, 4.0), (6, 4, 4), 0.02, 2e11, 12000, bending=1e4)
    hull = {
        "kind": "shell",
        "file": path,
        "draft": "auto",
        "tanks": [{"inside": [0, 0, 0.1], "level": 1.5, "density": 300}],
    }
    modes = wm.Model(hull, SEA, PANELS).modes(6, kinds=["undamped", "damped"])
    for found in (modes.undamped, modes.damped):
        assert {mode.name for mode in found} == {"surge", "sway", "yaw", "heave", "roll", "pitch"}
    assert omegas(modes.damped) == pytest.approx(omegas(modes.undamped), rel=0.1)


def test_a_tank_on_land_takes_a_refinement_and_warns_of_a_level_in_millimetres(box_deck):
    model = on_land(box_deck, 150, ROLLERS.replace(",3,", ",123,"))
    case = wm.Case(structure=model.structure, hydrodynamics=PANELS, modes={"count": 1, "kinds": ["undamped"]})
    assert "148 m above the model" in wm.run(case).warnings[0]
