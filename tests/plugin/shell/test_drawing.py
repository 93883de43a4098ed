"""Drawn shells: their table, their meshes, what stands on them, and the refinement."""

import meshio
import numpy as np
import pytest

from wetmodes import Case, InputError, Shell
from wetmodes.journal import Journal
from wetmodes.kinds.shell import resolution
from wetmodes.kinds.shell.drawing import drawn_model
from wetmodes.meshing.connectivity import free_edges
from wetmodes.solvers.algebra.choice import choose_engine

STEEL = {"thickness": 0.01, "young": 2e11, "density": 8000}
OCC = 'SetFactory("OpenCASCADE");\n'
SQUARE = """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
"""
BAR = {"group": "bar", "height": 0.1, "thickness": 0.01}
CORNERS = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]


@pytest.fixture
def shell(tmp_path):
    def drawn(text, **keys):
        (tmp_path / "a.geo").write_text(text + "\n")
        return Shell(file=tmp_path / "a.geo", **STEEL | keys)

    return drawn


def areas(model):
    corners = model.points[model.shells.nodes]
    return np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1) / 2


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"file": "a.bdf", "poisson": 0.25}, "poisson: a deck brings"),
        ({"file": "a.INP", "stiffeners": [BAR]}, "stiffeners: a deck brings"),
        ({"file": "a.geo", **STEEL, "units": "mm-t-s"}, "units: only a deck"),
        ({"file": "a.geo", "thickness": 1, "young": 1}, "density: it is missing"),
        ({"file": "a.geo", **STEEL, "stiffeners": [BAR | {"flange_width": 1}]}, "flange_thickness: it is missing"),
    ],
)
def test_keys_that_do_not_fit_are_refused(keys, words):
    with pytest.raises(InputError, match=words):
        Shell(**keys)


def test_only_a_sea_brings_water():
    deck = Shell(file="a.bdf", units="SI")
    assert Case(structure=deck, modes={}).hydrodynamics is None
    assert Case(structure=deck, sea={"depth": 9}).hydrodynamics.method == "panels"
    with pytest.raises(InputError, match=r"needs a \[sea\]"):
        Case(structure=deck, waves={"periods": [5]})


def test_a_cone_is_meshed_in_rings_and_its_floor_is_held(shell):
    text = 'Cone(1) = {0, 0, 0, 0, 0, 3, 2, 1}; Physical Surface("wall") = {1}; Physical Surface("fixed") = {3};'
    model = drawn_model(shell(OCC + text), 0.5, (1, 1.3))
    x, y, z = model.points.T
    assert set(np.unique(z[z > 1e-9].round(9), return_counts=True)[1]) == {64}
    assert np.hypot(x, y)[z > 1e-9] == pytest.approx(2 - z[z > 1e-9] / 3)
    assert areas(model).sum() == pytest.approx(np.pi * (3 * 10**0.5 + 4), rel=2e-3)
    assert len(free_edges(model.shells.nodes)) == 64
    assert sorted(model.held) == np.flatnonzero(np.repeat(z < 1e-9, 6)).tolist()


def test_a_sphere_and_a_torus_are_closed_and_all_of_quadrilaterals(shell):
    model = drawn_model(shell(OCC + "Sphere(1) = {9, 0, 0, 1}; Torus(2) = {0, 0, 0, 3, 1};"), 1)
    assert len(model.shells.nodes) == 6 * 12**2 + 48**2 and not len(free_edges(model.shells.nodes))
    assert areas(model).sum() == pytest.approx(4 * np.pi + 12 * np.pi**2, rel=4e-3)


def test_domes_and_tips_are_meshed_in_rings(shell):
    text = """Sphere(1) = {0, 0, 0, 1, 0, Pi/2}; Cone(2) = {0, 0, 0, 0, 0, -2, 1, 0};
    BooleanUnion { Volume{1}; Delete; } { Volume{2}; Delete; }
    Sphere(3) = {9, 0, 0, 1}; Dilate {{9, 0, 0}, {1, 1, 2}} { Volume{3}; }"""
    model = drawn_model(shell(OCC + text), 1)
    spheroid = 2 * np.pi * (1 + 4 * np.pi / 27**0.5)
    assert areas(model).sum() == pytest.approx(np.pi * (2 + 5**0.5) + spheroid, rel=4e-3)
    assert not len(free_edges(model.shells.nodes))


def test_parts_that_touch_are_joined_and_keep_their_groups(shell):
    text = """Box(1) = {0, 0, 0, 4, 2, 2}; Rectangle(7) = {0, 0, 1, 4, 2};
    Point(21) = {0, 1, 2}; Point(22) = {4, 1, 2}; Line(31) = {21, 22};
    Point(23) = {2, 1, 0}; Point(24) = {2, 1, 1}; Line(32) = {23, 24};
    Physical Surface("hull") = {1:6}; Physical Surface(8) = {7}; Physical Point("winch") = {24};
    Physical Curve("bar") = {31}; Physical Curve("pillar") = {32};"""
    tee = BAR | {"flange_width": 0.1, "flange_thickness": 0.01}
    table = shell(
        OCC + text,
        regions=[{"group": 8, "thickness": 0.02, "extra_mass": 40}],
        stiffeners=[tee, BAR | {"group": "pillar", "density": 1000}],
        masses=[{"group": "winch", "mass": 7}],
    )
    model = drawn_model(table, 0.5)
    beams, is_tee = model.beams, model.beams.area > 0.0015
    assert not len(free_edges(model.shells.nodes))
    assert areas(model) @ model.shells.mass == pytest.approx(40 * 80 + 8 * 200)
    assert np.linalg.norm(np.diff(model.points[beams.nodes], axis=1), axis=2).T @ beams.mass == pytest.approx(
        4 * 16 + 1
    )
    assert np.allclose(beams.offsets[is_tee], [0, 0, -0.005 - (0.05 + 0.105) / 2])
    assert np.allclose(beams.y_axis[is_tee], [0, 0, -1]) and not beams.offsets[~is_tee].any()
    assert np.isin(beams.nodes[~is_tee], model.shells.nodes).sum() == 2
    assert np.allclose(model.points[model.masses.nodes], [[2, 1, 1]])


def test_a_side_in_pieces_keeps_its_rows_and_columns(shell):
    model = drawn_model(shell(OCC + "Rectangle(1) = {0, 0, 0, 3, 1}; Rectangle(2) = {1, 1, 0, 1, 1};"), 5, (2, 1))
    assert areas(model) == pytest.approx(np.full(16, 0.25))


def test_the_built_in_kernel_takes_in_a_stiffener(shell):
    text = 'Point(5) = {0.2, 0.4, 0}; Point(6) = {0.8, 0.6, 0}; Line(5) = {5, 6}; Physical Curve("bar") = {5};'
    model = drawn_model(shell(SQUARE + text, stiffeners=[BAR | {"side": "outside"}]))
    assert np.allclose(model.beams.offsets, [0, 0, 0.055]) and areas(model).sum() == pytest.approx(1)


def test_a_post_through_a_plate_of_the_built_in_kernel_is_refused(shell):
    text = 'Point(5) = {0.33, 0.44, -1}; Point(6) = {0.33, 0.44, 1.1}; Line(5) = {5, 6}; Physical Curve("bar") = {5};'
    with pytest.raises(InputError, match=r"cross at \[0.33, 0.44, 0\].*BooleanFragments"):
        drawn_model(shell(SQUARE + text, stiffeners=[BAR]), 0.25)


@pytest.mark.parametrize(
    ("more", "second", "words"),
    [
        ([[0.3, 0.5, 0], [0.7, 0.5, 0], [0.7, 0.5, 1], [0.3, 0.5, 1]], [4, 5, 6, 7], "without sharing nodes"),
        ([[1, 0, 0], [2, 0, 0], [2, 1, 0]], [4, 5, 6, 2], "without sharing nodes"),
        ([], [3, 2, 1, 0], "is there twice"),
    ],
)
def test_faults_of_a_mesh_file_are_refused(tmp_path, more, second, words):
    meshio.write_points_cells(tmp_path / "a.vtu", np.array(CORNERS + more, float), [("quad", [[0, 1, 2, 3], second])])
    with pytest.raises(InputError, match=words):
        drawn_model(Shell(file=tmp_path / "a.vtu", **STEEL))


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        ('Physical Surface("a") = {1};', {"regions": [{"group": "b"}]}, "no physical surface 'b'. It has a"),
        ('Physical Surface("fixed") = {1};', {}, "all of it is in the group"),
        ('Point(9) = {0, 0, 1}; Physical Point("fixed") = {9};', {}, r"\[0, 0, 1\] that is on no plating"),
    ],
)
def test_groups_that_miss_are_refused(shell, text, keys, words):
    with pytest.raises(InputError, match=words):
        drawn_model(shell(SQUARE + text, **keys), 0.5)


def test_a_clamped_plate_is_refined_to_its_known_frequencies(shell):
    table, journal = shell(SQUARE + 'Physical Curve("fixed") = {1:4};', thickness=0.001), Journal()
    _, (check,), modes = resolution.converged_model(table, 6, choose_engine("scipy"), journal)
    exact = np.array([35.985, 73.394, 73.394, 108.22, 131.58, 132.20]) * np.sqrt(2e11 * 1e-6 / 12 / 0.91 / 8000)
    error = abs([mode.omega for mode in modes] / exact - 1).max()
    assert check.passed and not journal.warnings and error < 0.004
    assert check.value == pytest.approx(error, rel=0.5)


def test_a_mesh_that_cannot_be_fine_enough_is_warned_of(shell, monkeypatch):
    monkeypatch.setattr(resolution, "MOST_UNKNOWNS", 4000)
    monkeypatch.setattr(resolution, "TOLERANCE", 1e-6)
    table, journal = shell(SQUARE + 'Physical Curve("fixed") = {1:4};'), Journal()
    _, (check,), _ = resolution.converged_model(table, 1, choose_engine("scipy"), journal)
    assert not check.passed and "may be" in journal.warnings[0]
