import numpy as np
import pytest
from scipy import optimize, special

import wetmodes as wm
from wetmodes.kinds.plate.plan import PlatePlan

SEA, OCC = wm.Sea(depth=20), 'SetFactory("OpenCASCADE");'
UNIT = {"bending_stiffness": 1, "mass_per_area": 1}
DECK = {"bending_stiffness": 1e8, "mass_per_area": 300}
RAFT = {"length": 60, "width": 30, **DECK}
PARTS = f"{OCC} Rectangle(1) = {{-30, -15, 0, 40, 30}}; Rectangle(2) = {{10, -15, 0, 20, 30}}; Coherence;"
SEAM = 'Physical Curve("seam") = Curve In BoundingBox{9, -16, -1, 11, 16, 1};'


def across(x, spring=0.0):
    return {"between": [[x, -100], [x, 100]], "rotational_stiffness": spring}


def along(y, spring=0.0):
    return {"between": [[-100, y], [100, y]], "rotational_stiffness": spring}


@pytest.fixture
def drawn(tmp_path):
    def write(text):
        (tmp_path / "plate.geo").write_text(text + "\n")
        return tmp_path / "plate.geo"

    return write


def in_air(count, **keys):
    modes = wm.Model(wm.Plate(**keys), SEA).modes(count, kinds=["in_air"]).in_air
    return 2 * np.pi * np.array([mode.frequency_hz for mode in modes])


def test_a_strip_hinged_in_the_middle_has_the_modes_of_pinned_and_of_free_halves():
    omegas = in_air(8, length=2, width=0.05, poisson=0, element_size=0.05, hinges=[across(0)], **UNIT)
    assert not omegas[:4].any()
    assert omegas[4:] == pytest.approx(np.array([3.926602, 4.730041, 7.068583, 7.853205]) ** 2, rel=2e-5)


def test_two_stiff_pontoons_flap_on_their_spring():
    omegas = in_air(4, length=5, width=1, hinges=[across(0.5, 1e-5)], **UNIT)
    a, b = 3, 2  # the kink's inertia is that of the ramp beyond it, less its heave and pitch
    assert omegas == pytest.approx([0, 0, 0, np.sqrt(1e-5 * 3 * (a + b) ** 3 / (a * b) ** 3)], rel=1e-4)


@pytest.mark.parametrize(
    ("hinges", "mechanisms"),
    [
        ([across(-10), across(7), along(2)], 3),
        ([across(x) for x in range(-27, 30, 3)], 19),
        ([across(0), {"between": [[0, 0], [30, 0]]}], 1),  # a stem cannot fold unless the bar does too
        ([{"between": [[0, -15], [0, 5]]}], 0),
        ([across(0), along(0, 1e6)], 1),
    ],
)
@pytest.mark.filterwarnings("ignore:Hinge 1 ends inside")
def test_each_free_line_across_a_raft_adds_a_mode_without_stiffness(hinges, mechanisms):
    assert np.count_nonzero(in_air(mechanisms + 5, hinges=hinges, **RAFT) == 0) == 3 + mechanisms


@pytest.mark.parametrize("spring", [1e12, 1e30])
def test_very_stiff_hinges_are_no_hinges(spring):
    keys = {"element_size": 2.5, **RAFT}
    assert in_air(9, hinges=[across(10, spring), along(-5, spring)], **keys) == pytest.approx(in_air(9, **keys), 1e-4)


def test_any_shape_keeps_its_deflection_across_hinges_that_cross_and_end():
    hinges = [across(7), along(2), {"between": [[-9, 2], [-9, 15]]}, {"between": [[20, -9], [20, -3]]}]
    plate = PlatePlan(wm.Plate(hinges=hinges, **RAFT), 20, SEA.fluid).meshed(4)
    shape = np.random.default_rng(0).standard_normal(plate.size)
    for hinge in hinges:
        ends = np.clip(hinge["between"], [-30, -15], [30, 15])
        line, step = np.linspace(*ends, 97), 1e-7 * (ends[0] == ends[1])
        before, on, after = (plate.deflection_at(line + side * step) @ shape for side in (-1, 0, 1))
        assert after == pytest.approx(before, abs=1e-5)
        assert abs(after - 2 * on + before).max() > 1e-8


@pytest.mark.parametrize("hinge", [{"group": "seam"}, {"between": [[17, -6], [-1, 18]]}])
def test_an_oblique_hinge_in_a_turned_drawing_is_the_straight_one(drawn, hinge):
    turned = "Rotate {{0, 0, 1}, {0, 0, 0}, Atan2(3, 4)} { Surface{1, 2}; } Coherence;"
    seam = 'Physical Curve("seam") = Curve In BoundingBox{-2, -7, -1, 18, 19, 1};'
    found = in_air(9, file=drawn(PARTS + turned + seam), hinges=[{**hinge, "rotational_stiffness": 2e6}], **DECK)
    assert found == pytest.approx(in_air(9, hinges=[across(10, 2e6)], **RAFT), rel=1e-3)


def test_a_round_hinge_does_not_lock(drawn):
    def determinant(k):
        def terms(r):  # w, the radial moment and the shear, of J0, I0, Y0 and K0
            x, signs = k * r, np.array([-1, 1, -1, 1])
            w = np.array([special.j0(x), special.i0(x), special.y0(x), special.k0(x)])
            slope = np.array([-special.j1(x), special.i1(x), -special.y1(x), -special.k1(x)])
            return np.array([w, signs * w - 0.7 * slope / x, signs * slope])

        hinge, rim, rows = terms(0.6), terms(1), np.zeros((6, 6))
        rows[[0, 1], :2], rows[[0, 1], 2:] = hinge[[0, 2], :2], -hinge[[0, 2]]
        rows[2, :2], rows[3, 2:], rows[4:, 2:] = hinge[1, :2], hinge[1], rim[1:]
        return np.linalg.det(rows)

    disks = f"{OCC} Disk(1) = {{0, 0, 0, 1}}; Disk(2) = {{0, 0, 0, 0.6}}; Coherence;"
    ring = 'Physical Curve("ring") = Curve In BoundingBox{-0.7, -0.7, -1, 0.7, 0.7, 1};'
    omegas = in_air(7, file=drawn(disks + ring), hinges=[{"group": "ring"}], element_size=0.06, **UNIT)
    assert abs(omegas / optimize.brentq(determinant, 1.5, 3) ** 2 - 1).min() < 2e-3


def test_a_free_hinge_carries_no_moment_in_waves_and_a_spring_that_of_its_kink():
    def at_hinge(spring):
        points = [[10 + step, 3] for step in (-1e-3, 0, 1e-3)] + [[-10, 3]]
        model = wm.Model(wm.Plate(hinges=[across(10, spring)], element_size=1.25, **RAFT), SEA)
        waves = model.waves(periods=[6], headings=[30], points=points)
        return waves.bending_moment[0, :, 0], np.diff(waves.deflection[0, :3], 2)[0] / 1e-3

    moments, _ = at_hinge(0)
    assert abs(moments[:3]).max() < 0.01 * abs(moments[3])
    moments, kink = at_hinge(1e7)
    assert moments[:3] == pytest.approx(1e7 * kink, rel=0.01)


def test_an_exported_deck_keeps_the_hinges(tmp_path):
    model = wm.Model(wm.Plate(hinges=[across(10), along(0, 1e6)], element_size=15, **RAFT), SEA)
    model.export_dmig(deck := tmp_path / "raft.bdf", at_hz=0.08)
    read = wm.Model(wm.Nastran(file=deck), SEA, wm.Dmig(file=deck))
    ours, theirs = ([mode.frequency_hz for mode in m.modes(6, kinds=["dry"]).dry] for m in (model, read))
    assert theirs == pytest.approx(ours, rel=1e-4)


def test_the_estimates_hold_all_the_modes_of_a_raft():
    keys = {"hinges": [*map(across, range(-20, 30, 10)), along(-5), along(5)], **RAFT}
    parts, k = PlatePlan(wm.Plate(**keys), 20, SEA.fluid).parts, np.sqrt(in_air(60, **keys) / np.sqrt(1e8 / 300))
    for number, wavenumber in enumerate(k, 1):
        assert parts.modes_below(wavenumber) >= number and parts.wavenumber_of_mode(number) >= wavenumber


@pytest.mark.parametrize(
    ("drawing", "hinges", "message"),
    [
        (None, [{}], r"hinges\[1\].between: give either"),
        (None, [{**across(0), "group": "seam"}], r"hinges\[1\].between: give either"),
        (None, [across(0, -1)], r"hinges\[1\].rotational_stiffness"),
        (None, [{"group": "seam"}], r"hinges\[1\].group: .* no physical curve 'seam'. Draw"),
        (None, [{"between": [[0, -15], [5, 15]]}], r"hinges\[1\].between: .* along x or y"),
        (None, [across(30)], r"hinges\[1\].between: no length"),
        (None, [across(45)], r"hinges\[1\].between: no length"),
        (None, [{"between": [[1, 1], [1, 1]]}], r"hinges\[1\].between: no length"),
        (None, [across(3), across(3.001)], r"hinges\[2\].between: it runs along"),
        (PARTS + SEAM, [{"group": "sean"}], r"hinges\[1\].group: .* It has seam"),
        (PARTS, [across(3)], r"hinges\[1\].between: .* BooleanFragments"),
    ],
)
def test_a_bad_hinge_is_refused_by_its_key(drawn, drawing, hinges, message):
    with pytest.raises(wm.InputError, match=message):
        in_air(4, hinges=hinges, **({"file": drawn(drawing), **DECK} if drawing else RAFT))
