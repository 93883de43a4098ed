"""Shells that have no answer, and questions that have none."""

import numpy as np
import pytest

import wetmodes as wm

pytestmark = pytest.mark.filterwarnings("ignore::wetmodes.ResultWarning")
SEA, DRY = {"depth": np.inf}, {"count": 1, "kinds": ["dry"]}


def run(path, sea=SEA, asked=None, **keys):
    return wm.run(wm.Model({"kind": "shell", "file": path, **keys}, sea).case(**asked or {"modes": DRY}))


def pontoon(box_deck, *cards, density=7850, **keys):
    return box_deck((10, 4, 2), (4, 2, 2), 0.02, 2e11, density, *cards, bending=100, **keys)


def test_a_box_that_is_too_heavy_sinks(box_deck):
    with pytest.raises(wm.InputError, match=r"structure\.draft.*sinks"):
        run(pontoon(box_deck, density=40_000), draft="auto")


@pytest.mark.parametrize("draft", [None, "auto"])
def test_a_box_with_a_high_load_capsizes(box_deck, draft):
    with pytest.raises(wm.InputError, match="capsizes"):
        run(pontoon(box_deck, "CONM2,1,1020102,,19648.,0.,0.,3.", keel=-1), draft=draft)


def strip(box_deck, share):
    """Upright and clamped at its foot, with a share of Greenhill's buckling weight."""
    density = share * 7.837 * 2e11 * 0.01**2 / 12 / 5**3 / 9.81
    return box_deck((1, 0.5, 5), (1, 1, 20), 0.01, 2e11, density, "SPC1,1,123456,1000000,1000100", faces="x")


def test_a_strip_buckles_under_its_own_weight(box_deck):
    with pytest.raises(wm.InputError, match=r"buckles.*, 5\]"):
        run(strip(box_deck, 1.02), None)
    assert run(strip(box_deck, 1.02), None, prestress=False).modes.dry[0].frequency_hz > 0


def test_a_strip_just_below_its_buckling_weight_stands(box_deck):
    modes = run(strip(box_deck, 0.98), None, {"modes": {"count": 1, "kinds": ["in_air", "dry"]}}).modes
    assert (modes.dry[0].frequency_hz / modes.in_air[0].frequency_hz) ** 2 == pytest.approx(0.02, abs=0.004)


@pytest.mark.parametrize("kind", ["in_air", "dry", "undamped"])
def test_a_mechanism_is_refused(box_deck, kind):
    """A pair of pinned rods on the deck, whose apex is free to swing about their feet."""
    rods = ["GRID,7,,0.,0.,4.", "CONROD,1,1020002,7,1,.01", "CONROD,2,1020202,7,1,.01"]
    rods += ["GRID,8,,1.,1.,5.", "CONROD,3,7,8,1,.01", "CONROD,4,1020203,8,1,.01"]
    with pytest.raises(wm.InputError, match=r"mechanism.*node [78],"):
        run(pontoon(box_deck, *rods), asked={"modes": {"count": 8, "kinds": [kind]}}, draft="auto")


def test_a_loose_part_is_refused(box_deck):
    loose = ["GRID,1,,0.,0.,3.", "GRID,2,,1.,0.,3.", "GRID,3,,0.,1.,3.", "CTRIA3,1,1,1,2,3"]
    with pytest.raises(wm.InputError, match=r"node [123],"):
        run(pontoon(box_deck, *loose), draft="auto")


@pytest.mark.parametrize(
    ("places", "words"),
    [
        ({"points": [[0, 0, 3]]}, r"waves\.points.*not on the plating.*\[0.0, 0.0, 1.5\]"),
        ({"points": [12]}, r"waves\.points.*no node 12"),
        ({"points": [[0, 0]]}, r"waves\.points.*\[x, y, z\]"),
        ({"cuts": [{"at": [0, 0, 0]}, {"at": [6, 0, 0]}]}, r"waves\.cuts\[2\].*does not pass through"),
    ],
)
def test_a_place_off_the_model_is_refused(box_deck, places, words):
    with pytest.raises(wm.InputError, match=words):
        run(pontoon(box_deck), asked={"waves": {"periods": [5], **places}}, draft=0.5)


def test_a_tank_that_nothing_carries_is_refused(box_deck):
    with pytest.raises(wm.InputError, match="nothing carries its tanks"):
        run(pontoon(box_deck), None, tanks=[{"inside": [0, 0, 0.5], "level": 1, "density": 1000}])


def test_a_free_shell_with_no_sea_is_weightless(box_deck):
    modes = run(pontoon(box_deck), None, {"modes": {"count": 7, "kinds": ["in_air", "dry"]}}).modes
    assert [mode.frequency_hz for mode in modes.dry] == pytest.approx([0] * 6 + [modes.in_air[6].frequency_hz], 1e-4)
