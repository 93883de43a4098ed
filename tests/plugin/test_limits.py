"""A model outside its theory is warned of before the solve, with the size of the error."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm
from scipy.optimize import brentq

import wetmodes as wm
from wetmodes.catalogue import Case
from wetmodes.journal import Journal
from wetmodes.kinds.plate.limits import plate_limits
from wetmodes.kinds.plate.plan import PlatePlan
from wetmodes.running import set_up
from wetmodes.solvers.algebra.choice import choose_engine

YOUNG, DENSITY = 210e9, 7850
DRY = {"count": 2, "kinds": ["dry"]}
SLAB = {"kind": "plate", "length": 40, "width": 40, "thickness": 1, "young": 1e10, "density": 400}
POOL = """SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 40, 40}; Rectangle(2) = {15, 15, 0, 10, 10};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
"""
HALVES = """SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 20, 40}; Rectangle(2) = {20, 0, 0, 20, 40}; Coherence;
Physical Surface("plate") = {1, 2}; Physical Surface("apron") = {2};
"""


def said(structure, depth=20, **tables):
    journal = Journal()
    set_up(Case(sea={"depth": depth}, structure=structure, **tables), choose_engine("scipy"), journal)
    return " ".join(journal.warnings)


def share(pattern, text):
    return int(re.search(pattern + r" about (\d+)%", text)[1]) / 100


def pile(diameter, wall, top=10, **keys):
    members = [{"between": [[1, 2]], "diameter": diameter, "wall": wall}]
    frame = {"kind": "frame", "nodes": [[0, -20], [0, top]], "members": members, "fixed": [1]}
    return frame | {"young": YOUNG, "density": DENSITY} | keys


def tube_section(diameter, wall):
    return np.pi * wall * (diameter - wall), np.pi / 64 * (diameter**4 - (diameter - 2 * wall) ** 4)


@pytest.mark.parametrize("diameter", [3, 6])
def test_the_error_of_a_stocky_pile_is_that_against_timoshenko(diameter):
    area, inertia = tube_section(diameter, 0.06)
    shear, bending = 0.53 * YOUNG / 2.6 * area, YOUNG * inertia

    def free_end(omega):
        """The state is deflection, rotation, moment and shear force."""
        line, turning = DENSITY * area * omega**2, DENSITY * inertia * omega**2
        slopes = np.array([[0, 1, 0, 1 / shear], [0, 0, 1 / bending, 0], [0, -turning, 0, -1], [-line, 0, 0, 0]])
        return np.linalg.det(expm(30 * slopes)[2:, 2:])

    thin = 4.694**2 / 30**2 * np.sqrt(bending / (DENSITY * area))
    error = thin / brentq(free_end, 0.5 * thin, thin) - 1
    text = said(pile(diameter, 0.06), modes=DRY, hydrodynamics={"cm": 1})
    assert "shear" in text and share("mode 2 is", text) == approx(error, rel=0.15)


def test_a_slender_pile_passes():
    assert not said(pile(1, 0.02), modes=DRY)


@pytest.mark.parametrize(("load", "words"), [(0.1, ""), (0.5, "lower the frequency of mode 1"), (1.1, "buckle")])
def test_a_deck_softens_its_pile_up_to_eulers_load(load, words):
    euler = np.pi**2 * YOUNG * tube_section(1, 0.02)[1] / (4 * 30**2)
    text = said(pile(1, 0.02, masses=[{"node": 2, "mass": load * euler / 9.81}]), modes={"count": 1})
    assert words in text and bool(words) == bool(text)
    if "lower" in words:
        assert share("by", text) == approx(1 - np.sqrt(1 - load), abs=0.02)


def test_a_steep_wave_loads_a_pile_above_the_still_water():
    def in_wave(height, top=10):
        simulate = {"wave": {"height": height, "period": 5}, "duration": 10, "step": 0.1}
        return said(pile(0.5, 0.02, top), simulate=simulate, hydrodynamics={"cm": 1, "cd": 10})

    # Drag alone, in deep water: the crest adds a to the depth 1 / 2k.
    assert share("would be", in_wave(3)) == approx(3 * (2 * np.pi / 5) ** 2 / 9.81, abs=0.02)
    assert "still water" not in in_wave(0.3) + in_wave(3, top=-1)


@pytest.mark.parametrize(("current", "warned"), [(0.5, False), (2, True)])
def test_a_strong_current_would_refract_the_waves(current, warned):
    sea = {"spectrum": {"kind": "jonswap", "hs": 1, "tp": 7}}
    assert ("refract" in said(pile(1, 0.02), random=sea, hydrodynamics={"current": current})) == warned


@pytest.mark.parametrize("element", ["beam", "membrane"])
def test_a_deep_section_loses_stiffness_in_pitch(element):
    box = {"kind": "beam", "element": element, "thickness": 3, "young": 30e9, "density": 680}
    draft = 3 * 680 / 1025
    text = said(box | {"length": 8}, modes=DRY)
    assert share("pitch by", text) == approx((3 - draft) / 2 / (8**2 / 12 / draft), abs=0.005)
    assert not said(box | {"length": 80}, modes=DRY)


def test_deep_stepped_and_stated_sections():
    stepped = {"segments": [{"length": 4}, {"length": 4, "thickness": 2}], "thickness": 3, "young": 3e9, "density": 600}
    stated = {"length": 8, "bending_stiffness": 1e9, "mass_per_length": 2000}
    assert all("pitch" in said({"kind": "beam", **keys}, modes=DRY) for keys in (stepped, stated))


@pytest.mark.filterwarnings("ignore::wetmodes.ResultWarning")
def test_the_error_of_a_thick_beam_is_that_against_a_membrane():
    keys, modes = {"length": 20, "thickness": 1, "young": 1e10, "density": 100}, {"count": 8, "kinds": ["in_air"]}
    beam, membrane = (
        wm.Model(wm.Beam(**keys, element=element), wm.Sea(depth=20)).modes(10, kinds=["in_air"]).in_air
        for element in ("beam", "membrane")
    )
    error = share("wave is", said({"kind": "beam", **keys}, modes=modes))
    # Two of the membrane's modes stretch it, so its tenth is the beam's eighth.
    assert error == approx(beam[7].frequency_hz / membrane[9].frequency_hz - 1, rel=0.25)
    assert not said({"kind": "beam", **keys}, modes=modes | {"count": 4})


def test_a_thick_plate_shears():
    modes = {"count": 20, "kinds": ["dry"]}
    assert "shear" in said(SLAB | {"thickness": 4}, modes=modes)
    assert not said(SLAB, modes=modes)


class TestPlatesInWaves:
    @staticmethod
    def said(period, **keys):
        case = Case(sea={"depth": 20}, structure=SLAB | keys, waves={"periods": [period]})
        return " ".join(plate_limits(case, PlatePlan(case.structure, 20, case.sea.fluid)))

    def test_short_waves_push_the_sides(self):
        assert "sides stand still" in self.said(3) and not self.said(8)

    def test_a_moon_pool_resonates(self, tmp_path):
        (file := tmp_path / "pool.geo").write_text(POOL)
        drawn = {"file": file, "length": None, "width": None}
        assert "moon pool" in self.said(4.5, **drawn) and not self.said(8, **drawn)

    def test_uneven_weight_bends_it(self, tmp_path):
        (file := tmp_path / "halves.geo").write_text(HALVES)
        drawn = {"file": file, "length": None, "width": None}
        assert "uneven" in self.said(8, **drawn, regions=[{"group": "apron", "density": 600}])
        assert not self.said(8, **drawn, regions=[{"group": "apron", "young": 2e10}])


@pytest.mark.parametrize(("length", "warned"), [(50, False), (1000, True)])
def test_long_legs_vibrate_among_the_tubes_modes(length, warned):
    tube = {"kind": "tethered_tube", "radius": 10, "mass": 46.5e6, "inertia": 1.3e9, "net_buoyancy": 175e6}
    legs = {"leg_length": length, "leg_axial_stiffness": 2e10, "attachment_angle": 45}
    assert ("strings" in said(tube | legs, 2000, modes={"count": 3, "kinds": ["undamped"]})) == warned
