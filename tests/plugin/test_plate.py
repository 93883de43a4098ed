import numpy as np
import pytest

import wetmodes as wm
from wetmodes.kinds.plate import setup
from wetmodes.waters.hybrid_fem import under_plate

MAT = {"length": 300, "width": 60, "thickness": 2, "young": 11.9e9, "poisson": 0.13, "density": 256.25}
RAFT = {"length": 60, "width": 30, "bending_stiffness": 1e8, "mass_per_area": 300}
SLAB = {"thickness": 1, "young": 1e9, "density": 300}
SEA, CORNERS = wm.Sea(depth=20), [[-30, -15], [30, -15], [30, 15], [-30, 15], [0, 0]]
OCC = 'SetFactory("OpenCASCADE");'
HALVES = f"{OCC} Rectangle(1) = {{-30, -15, 0, 30, 30}}; Rectangle(2) = {{0, -15, 0, 30, 30}};"
JOINED = f'{HALVES} Coherence; Physical Surface("plate") = {{1, 2}}; Physical Surface("bow") = {{2}};'
POOL = (
    f"{OCC} Rectangle(1) = {{-30, -15, 0, 60, 30}}; Rectangle(2) = {{4, -6, 0, 12, 12}};"
    "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}"
)


@pytest.fixture
def drawn(tmp_path):
    def write(text):
        path = tmp_path / "plate.geo"
        path.write_text(text + "\n")
        return path

    return write


def hz(modes):
    return np.array([mode.frequency_hz for mode in modes])


def in_waves(plate, sea=SEA, engine="auto", **keys):
    return wm.Model(plate, sea, engine=engine).waves(**{"periods": [6], "headings": [30], "points": CORNERS, **keys})


def test_a_free_circular_plate_in_air_converges_to_the_known_values(drawn):
    def errors(size):
        disk = wm.Plate(
            file=drawn(f"{OCC} Disk(1) = {{0, 0, 0, 1}};"), element_size=size, bending_stiffness=1, mass_per_area=1
        )
        found = 2 * np.pi * hz(wm.Model(disk, SEA).modes(8, kinds=["in_air"]).in_air)
        assert not found[:3].any()
        return abs(found[3:] / [5.358, 5.358, 9.003, 12.44, 12.44] - 1)

    coarse, fine = errors(0.1), errors(0.05)
    assert coarse.max() < 2e-3 and np.all(fine < coarse / 3)


def test_a_very_stiff_plate_moves_as_the_rigid_body():
    flexible = in_waves(wm.Plate(**{**RAFT, "bending_stiffness": 1e14}), periods=[6, 9])
    outline, held = CORNERS[:4], np.diag([1e12, 1e12, 0, 0, 0, 1e15])  # a plate does not move sideways
    body = {"shape": "prism", "outline": outline, "draft": 300 / 1025, "floating": True, "extra_stiffness": held}
    rigid = wm.Model(wm.Rigid(bodies=[body]), SEA).waves(periods=[6, 9], headings=[30])
    heave, roll, pitch = rigid.motion[:, 0, 2:5].T[:, :, None]
    x, y = np.transpose(CORNERS)
    assert flexible.deflection == pytest.approx(heave + roll * y - pitch * x, abs=0.005)


def test_the_mat_follows_yago_and_endos_measurements(engine):
    points = [[-150, 0], [-75, 0], [0, 0], [150, 0]]
    waves = in_waves(
        wm.Plate(**MAT), wm.Sea(depth=58.5), engine, periods=None, wavelengths=[120], headings=[0], points=points
    )
    assert abs(waves.deflection[0]) == pytest.approx([0.80, 0.26, 0.14, 0.20], abs=0.06)
    moments = abs(waves.bending_moment[0, :, 0])
    assert moments[[0, -1]].max() < 0.02 * moments.max()  # the ends are free


def test_one_sparse_system_agrees_with_the_dry_modes(engine, monkeypatch):
    plate = wm.Plate(**RAFT, damping_ratio=0.05, moorings=[{"at": [20, 5], "stiffness": 3e6}])
    keys = {"points": [[-30, -15], [-10, 3], [30, 10]], "pressure_points": [[0, 0, -5], [200, 50, -1]]}
    modal = in_waves(plate, engine=engine, **keys)
    monkeypatch.setattr(setup, "MOST_DRY_MODES", 0)
    whole = in_waves(plate, engine=engine, **keys)
    for name in ("deflection", "bending_moment", "pressure"):
        expected = getattr(modal, name)
        assert getattr(whole, name) == pytest.approx(expected, abs=0.005 * abs(expected).max())


def test_a_long_wave_lifts_the_plate_with_it_in_deep_water():
    waves = in_waves(wm.Plate(**RAFT), wm.Sea(depth=np.inf), periods=None, wavenumbers=[0.003])
    phases = 0.003 * np.array(CORNERS) @ [np.cos(np.pi / 6), np.sin(np.pi / 6)]
    assert waves.deflection[0] == pytest.approx(np.exp(1j * phases), abs=0.005)
    assert waves.hull_pressure[0, -1] == pytest.approx(1025 * 9.81, rel=0.01)


@pytest.mark.filterwarnings("ignore:The plate's bending changes")
def test_a_limp_light_sheet_moves_as_the_water():
    waves = in_waves(
        wm.Plate(length=60, width=30, bending_stiffness=1e4, mass_per_area=5, element_size=2),
        periods=None,
        wavenumbers=[0.08],
    )
    phases = 0.08 * np.array(CORNERS) @ [np.cos(np.pi / 6), np.sin(np.pi / 6)]
    assert waves.deflection[0] == pytest.approx(np.exp(1j * phases), abs=0.015)


def test_turning_an_orthotropic_plate_and_its_wave_changes_nothing():
    deck = {"mass_per_area": 300, "twisting_stiffness": 4e7}
    along = wm.Plate(length=60, width=30, bending_stiffness=4e8, bending_stiffness_y=1e8, poisson=0.4, **deck)
    across = wm.Plate(length=30, width=60, bending_stiffness=1e8, bending_stiffness_y=4e8, poisson=0.1, **deck)
    one, other = in_waves(along), in_waves(across, headings=[60], points=np.flip(CORNERS, axis=1))
    assert other.deflection == pytest.approx(one.deflection, abs=0.003)
    assert other.bending_moment[0, -1, [1, 0, 2]] == pytest.approx(one.bending_moment[0, -1], rel=0.01)


def test_a_slab_and_its_stated_stiffness_are_the_same_deck():
    slab = wm.Plate(length=1, width=1, thickness=2, young=9e9, young_y=1e9, shear_modulus=6e8, density=200)
    assert slab.decks()[0] == pytest.approx((6e9 / 0.99, 6e9 / 9 / 0.99, 2e8 / 0.99, 4e8, 400))


def test_moorings_add_their_stiffness_to_heave_roll_and_pitch():
    springs = [{"at": at, "stiffness": 1e6} for at in CORNERS[:4]]
    modes = wm.Model(wm.Plate(**{**RAFT, "bending_stiffness": 1e13}, moorings=springs), SEA).modes(3, kinds=["dry"])
    squares = (1025 * 9.81 + np.array([1, 3, 3]) * 4e6 / 1800) / 300
    assert (2 * np.pi * hz(modes.dry)) ** 2 == pytest.approx(squares, rel=1e-4)


def test_a_stepped_strip_bends_as_the_stepped_beam(drawn):
    strip = drawn(JOINED.replace("-15", "-1").replace("30, 30", "30, 2"))
    plate = wm.Plate(file=strip, poisson=0, regions=[{"group": "bow", "thickness": 1.5}], **SLAB)
    beam = wm.Beam(segments=[{"length": 30}, {"length": 30, "thickness": 1.5}], **SLAB)
    ours, theirs = (hz(wm.Model(s, SEA).modes(5, kinds=["in_air"]).in_air) for s in (plate, beam))
    assert ours[3:] == pytest.approx(theirs[2:4], rel=1e-3)


def test_drafts_that_hardly_differ_give_the_uniform_plate(drawn):
    stepped = wm.Plate(file=drawn(JOINED), regions=[{"group": "bow", "density": 306}], **SLAB)
    assert in_waves(stepped).deflection == pytest.approx(
        in_waves(wm.Plate(length=60, width=30, **SLAB)).deflection, abs=0.005
    )


def test_the_water_in_a_moon_pool_is_free_and_rises_with_a_long_wave(drawn):
    plate = wm.Plate(file=drawn(POOL), **SLAB)
    waves = in_waves(plate, periods=[40], headings=[90], pressure_points=[[10, 0, 0]])
    assert waves.pressure[0, 0] == pytest.approx(1025 * 9.81, rel=0.01)
    assert waves.motions[0].parts.keys() == {"structure", "surface"}
    with pytest.raises(wm.InputError, match="not on the plate"):
        in_waves(plate, points=[[10, 0]])


@pytest.mark.filterwarnings("ignore:Modes above")
def test_wet_modes_of_a_square_come_in_pairs_and_survive_the_asymptote(monkeypatch):
    monkeypatch.setattr(under_plate, "_MODE_KR", 32)
    model = wm.Model(wm.Plate(**{**RAFT, "length": 30, "bending_stiffness": 5e7}), SEA)
    modes = model.modes(6)
    for kind in (modes.undamped, modes.damped):
        assert kind[1].frequency_hz == pytest.approx(kind[2].frequency_hz, rel=1e-3)
    assert all(0 < mode.damping_ratio < 1 for mode in modes.damped)
    monkeypatch.setattr(under_plate, "_MODE_KR", 0)
    with pytest.warns(wm.ResultWarning, match="asymptote"):
        assert hz(model.modes(6, kinds=["undamped"]).undamped) == pytest.approx(hz(modes.undamped), rel=0.01)


def test_resonances_come_with_a_warning():
    with pytest.warns(wm.ResultWarning, match="grow with distance"):
        modes = wm.Model(wm.Plate(**RAFT), SEA).modes(1, kinds=["damped", "resonances"])
    assert hz(modes.resonances) == pytest.approx(hz(modes.damped), rel=0.1)


def test_the_modal_method_agrees_with_the_direct():
    plate = wm.Plate(**RAFT)
    assert in_waves(plate, method="modal").deflection == pytest.approx(in_waves(plate).deflection, abs=0.003)


def test_the_modal_method_is_refused_where_the_modes_are_too_many():
    with pytest.raises(wm.InputError, match="Choose direct"):
        in_waves(wm.Plate(**{**RAFT, "length": 900, "width": 900}), method="modal")


def test_an_exported_deck_gives_back_the_wet_modes(tmp_path):
    model, deck = wm.Model(wm.Plate(**RAFT, element_size=15), SEA), tmp_path / "raft.bdf"
    model.export_dmig(deck, at_hz=0.2)
    ours = model.modes(4, kinds=["damped"], added_mass_at_hz=0.2)
    water = wm.Dmig(file=deck, damping="BRAD")
    for structure in (wm.Nastran(file=deck), model.structure):
        read = wm.Model(structure, SEA, water).modes(4, kinds=["damped"])
        assert hz(read.damped) == pytest.approx(hz(ours.damped), rel=0.005)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"width": None}, "width: it is missing"),
        ({"file": "plate.geo"}, "either length and width, or file"),
        ({"thickness": 2}, "does not go with thickness"),
        ({"mass_per_area": None}, "mass_per_area: it is missing"),
        ({"mass_per_area": 30_000}, "touches the bed"),
        ({"bending_stiffness_y": 2e9}, "poisson: .* less than 0.224"),
        ({"bending_stiffness": 1e25}, "already rigid"),
        ({"element_size": 0.01}, "the limit is"),
        ({"length": 6e4, "width": 3e4}, "the limit is"),
        ({"regions": [{"group": "bow"}]}, "Give file"),
        ({"moorings": [{"at": [31, 0], "stiffness": 1}]}, "moorings: .* not on the plate"),
    ],
)
def test_bad_keys_are_refused(keys, words):
    with pytest.raises(wm.InputError, match=words):
        in_waves(wm.Plate(**{**RAFT, **keys}))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"points": [3.0]}, r"as \[x, y\]"),
        ({"pressure_points": [[0, 0, -0.1]]}, "not in the water"),
        ({"periods": [0.5]}, "memory"),
    ],
)
def test_bad_waves_are_refused(keys, words):
    with pytest.raises(wm.InputError, match=words):
        in_waves(wm.Plate(**RAFT), **keys)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HALVES, "touch without sharing"),
        (f"{OCC} Rectangle(1) = {{-30, -15, 0, 60, 30}}; Disk(2) = {{0, 0, 0, 5}};", "overlap"),
        (f"{OCC} Box(1) = {{0, 0, 0, 9, 9, 1}};", "not level"),
        (f"{OCC} Circle(1) = {{0, 0, 0, 9}};", "no surface"),
        (JOINED.replace("bow", "stern"), "It has plate, stern"),
    ],
)
def test_bad_drawings_are_refused(drawn, text, words):
    with pytest.raises(wm.InputError, match=words):
        in_waves(wm.Plate(file=drawn(text), regions=[{"group": "bow"}], **SLAB))
