"""Modes, geometry and bad input."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import wetmodes as wm

AREA, MOMENT = np.pi * (0.5**2 - 0.48**2), np.pi / 4 * (0.5**4 - 0.48**4)
CANTILEVER = np.array([1.8751041, 4.6940911, 7.8547574]) ** 2 / 30**2 / (2 * np.pi)
SEA = {"kind": "pierson_moskowitz", "wind": 15}
TRIPOD = Path(__file__).parents[3] / "examples/frame/tripod.toml"


def hz(modes):
    return np.array([mode.frequency_hz for mode in modes])


@pytest.mark.parametrize("mass_matrix", ["consistent", "lumped"])
@pytest.mark.parametrize("flooded", [False, True])
def test_a_pile_has_the_modes_of_a_cantilever(pile, mass_matrix, flooded):
    modes = pile(flooded=flooded, mass_matrix=mass_matrix).modes(3, kinds=["dry", "undamped"])
    water = 1000 * np.pi * (0.5**2 + flooded * 0.48**2)
    assert hz(modes.dry) == approx(CANTILEVER * np.sqrt(2e11 * MOMENT / (8000 * AREA)), rel=2e-3)
    assert hz(modes.undamped) == approx(CANTILEVER * np.sqrt(2e11 * MOMENT / (8000 * AREA + water)), rel=2e-3)


def test_water_does_not_move_along_a_tube_or_twist_with_it(pile):
    found = hz(pile(nodes=[[0, 0, -30], [0, 0, 0]], flooded=True).modes(14, kinds=["undamped"]).undamped)
    for modulus in (2e11, 2e11 / 2.6):
        assert abs(found / (np.sqrt(modulus / 8000) / (4 * 30)) - 1).min() < 1e-3


def test_the_water_line_may_fall_within_an_element(pile):
    members = [{"between": [[1, 3], [3, 2]], "diameter": 1, "wall": 0.02}]
    with_node = pile(nodes=[[0, -30], [9, 7.3], [9 * 30 / 37.3, 0]], members=members).modes(3, kinds=["undamped"])
    without = pile(nodes=[[0, -30], [9, 7.3]]).modes(3, kinds=["undamped"])
    assert hz(without.undamped) == approx(hz(with_node.undamped), rel=1e-4)


def test_a_rigid_link_carries_a_mass_on_its_arm(pile):
    light = {"density": 1e-3, "masses": [{"node": 3, "mass": 1e4}], "rigid_links": [[2, 3]]}
    mode = pile(nodes=[[0, -30], [0, 0], [0, 10]], **light).modes(1, kinds=["dry"]).dry[0]
    flexibility = (30**3 / 3 + 10 * 30**2 + 10**2 * 30) / (2e11 * MOMENT)
    assert 2 * np.pi * mode.frequency_hz == approx((1e4 * flexibility) ** -0.5, rel=1e-5)


@pytest.mark.filterwarnings("ignore:The frame ends")  # it is dry, wherever it stands
def test_a_mass_on_a_bent_tube_twists_its_column(pile):
    nodes, light = [[0, 0, -25], [0, 0, 5], [12, 16, 5]], {"density": 1e-3, "masses": [{"node": 3, "mass": 1e4}]}
    found = hz(pile(nodes=nodes, members=tube([1, 2], [2, 3]), **light).modes(3, kinds=["dry"]).dry)
    flexibility = (30**3 / 3 + 20**3 / 3 + 1.3 * 20**2 * 30) / (2e11 * MOMENT)
    assert abs(2 * np.pi * found * np.sqrt(1e4 * flexibility) - 1).min() < 1e-5


def test_the_tower_is_near_the_paper_and_damped_as_asked(tower, engine):
    modes = tower(engine).modes(3)
    assert 2 * np.pi * hz(modes.undamped) == approx([1.22, 5.12, 10.89], rel=0.045)  # Watanabe et al. (1992)
    assert [mode.damping_ratio for mode in modes.damped] == approx([0.02] * 3)
    assert hz(modes.damped) == approx(hz(modes.undamped) * np.sqrt(1 - 0.02**2))


def test_a_drawing_answers_as_its_table_of_nodes():
    case = wm.read_case(TRIPOD)
    feet = [[14 * np.cos(angle), 14 * np.sin(angle), -30] for angle in np.radians([0, 120, 240])]
    column, braces = (section.model_dump(exclude={"group", "between"}) for section in case.structure.members)
    keys = case.structure.model_dump(exclude={"file"}) | {
        "nodes": [[0, 0, -22], [0, 0, -8], [0, 0, 15], *feet],
        "members": [
            {**column, "between": [[1, 2], [2, 3]]},
            {**braces, "between": [[foot, node] for foot in (4, 5, 6) for node in (1, 2)]},
        ],
        "fixed": [4, 5, 6],
        "masses": [{"node": 3, "mass": 6e5}],
    }
    sea = {"spectrum": SEA, "highest_omega": 2}
    drawn = wm.Model(case.structure, case.sea, engine="scipy").random(**sea, points=["top"])
    assert drawn.std == approx(
        wm.Model(wm.Frame(**keys), case.sea, engine="scipy").random(**sea).std, rel=1e-6, abs=1e-9
    )


def test_a_curve_without_a_section_is_refused():
    case = wm.read_case(TRIPOD)
    frame = case.structure.model_copy(update={"members": case.structure.members[:1]})
    with pytest.raises(wm.InputError, match="has no section"):
        wm.Model(frame, case.sea).modes(1)


def tube(*between, wall=0.02):
    return [{"between": between, "diameter": 1, "wall": wall}]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"fixed": []}, "mechanism: node 1 is loose"),
        ({"nodes": [[0, -30], [0, 0], [5, 0], [5, 5]], "members": tube([1, 2], [3, 4])}, "mechanism: node 3 is loose"),
        ({"members": tube([1, 7])}, r"members\[1\].between: there is no node 7"),
        ({"fixed": [0]}, "fixed: there is no node 0"),
        ({"masses": [{"node": "top", "mass": 1}]}, "there is no node 'top'"),
        ({"members": tube([1, 2], [2, 2])}, "between nodes 2 and 2 has no length"),
        ({"members": tube([1, 2], [2, 1])}, "given twice"),
        ({"members": tube([1, 2], wall=20)}, "wall: a wall of 20 m is thicker than the radius"),
        ({"nodes": [[0, -30], [0, 0, 0]]}, r"nodes\[2\]"),
    ],
)
def test_bad_frames_are_refused(pile, keys, message):
    with pytest.raises(wm.InputError, match=message):
        pile(**keys).modes(1)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"wave": None}, "nothing loads"),
        ({"points": [3]}, "simulate.points: there is no node 3"),
        ({"heading": 30}, "plane frame"),
        ({"step": 1e-9}, "steps"),
        ({"statistics_from": 20}, "statistics_from"),
        ({"spectrum": SEA}, "either wave or spectrum"),
    ],
)
def test_bad_runs_are_refused(pile, keys, message):
    with pytest.raises(wm.InputError, match=message):
        pile().simulate(**{"duration": 10, "step": 0.02, "wave": {"height": 1, "period": 8}} | keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"step": 0.5}, "step of 0.5 s is too long"),
        ({"modes": 8}, "too long for the modes kept"),
        ({"wave": {"height": 0.1, "period": 1.5}, "step": 0.005}, "too thick for Morison"),
        ({"wave": {"height": 15, "period": 8}}, "would break"),
    ],
)
def test_doubts_are_said(pile, keys, message):
    with pytest.warns(wm.ResultWarning, match=message):
        pile().simulate(**{"duration": 10, "step": 0.02, "wave": {"height": 1, "period": 8}} | keys)


def test_a_modulus_in_gigapascals_is_refused(pile):
    with pytest.raises(wm.InputError, match="young in Pa"):
        pile(young=210).random(spectrum=SEA)


def test_a_resonance_driven_by_waves_too_short_for_morison_is_said():
    case = wm.read_case(TRIPOD)
    with pytest.warns(wm.ResultWarning, match="overstates"):
        wm.Model(case.structure, case.sea, engine="scipy").random(spectrum=case.random.spectrum)
