"""Nastran decks, against hand calculations and pyNastran."""

from dataclasses import fields

import numpy as np
import pytest
from numpy.testing import assert_allclose

from wetmodes.formats.nastran_deck.reading import read_nastran
from wetmodes.meshing.errors import InputError
from wetmodes.solvers.structures.shells.model import plane_stress
from wetmodes.solvers.wetted import transfer

GRIDS = "GRID,1,,0.,0.,0.\nGRID,2,,2.,0.,0.\nGRID,3,,2.,1.,0.\nGRID,4,,0.,1.,0.\n"
STEEL = "MAT1,1,2.+11,,.25,8000.\n"
WALL = "PSHELL,1,1,.01,1,,1\n"
QUAD = "CQUAD4,1,1,1,2,3,4\n"
PLATE = GRIDS + STEEL + WALL + QUAD
PBAR = "PBAR,2,1,.01,2.-5,1.-5,3.-5\n"
TURNED = "CORD2R,5,,0.,0.,0.,0.,0.,1.\n,0.,1.,0.\n"  # its x is y, and its y is −x
SKEW = "CORD2R,6,,1.,2.,3.,2.,3.,5.\n,4.,1.,0.\n"
PLY = "MAT8,8,1.4+11,1.+10,.3,5.+9,5.+9,3.+9,1600.\n"
MATRICES = "DMIG,K,0,6,1\nDMIG,K,9,1,,9,1,7.\n,9,5,2.\nDMIG,M,0,6,1\nDMIG,M,9,4,,9,4,3.\n"


@pytest.fixture
def read(tmp_path):
    def model_and_warnings(bulk, control="", units="SI", **options):
        head = "" if control is None else f"SOL 103\nCEND\n{control}\nBEGIN BULK\n"
        (tmp_path / "deck.bdf").write_text(head + bulk)
        return read_nastran(tmp_path / "deck.bdf", units, **options)

    return model_and_warnings


@pytest.fixture
def theirs(tmp_path):
    """The last deck, as pyNastran reads it."""
    nastran = pytest.importorskip("pyNastran.bdf.bdf")
    return lambda: nastran.read_bdf(tmp_path / "deck.bdf", debug=None)


def residual(tie, motions):
    return np.einsum("ijk,jk->i", tie.terms, motions[tie.nodes])


def test_a_plate_has_the_stiffness_of_its_material(read):
    model, warnings = read(PLATE + "CTRIA3,2,1,1,3,4\nGRID,9,,5.,5.,5.,,123\nEIGRL,1,,,6\nPLOAD4,1,1,1.\n")
    plane = plane_stress(2e11, 0.25)
    assert_allclose(model.shells.stiffness[0], np.kron(np.diag([0.01, 1e-6 / 12]), plane))
    assert_allclose(model.shells.shear[0], 5 / 6 * 8e8 * np.eye(2), rtol=1e-6)
    assert model.shells.nodes.tolist() == [[0, 1, 2, 3], [0, 2, 3, 3]]
    assert (model.grids.tolist(), model.held.size, model.axes, warnings) == ([1, 2, 3, 4], 0, None, [])


def test_a_shell_takes_every_field(read):
    quad = "CQUAD4,1,1,1,2,3,4,90.,.3\n,,1,1.,2.,2.,3.\nCTRIA3,2,1,2,3,4,5\n,,,.02,.03\n"
    cards = "PSHELL,1,1,.01,1,2.,,,5.\n,,,2\nMAT2,2,1.+9\nPARAM,WTMASS,.5\n"
    shells = read(GRIDS + STEEL + TURNED + quad + cards)[0].shells
    assert_allclose(shells.thickness, 0.02)
    assert_allclose(shells.mass, (160 + 5) / 2)
    assert_allclose(shells.stiffness[0, 3:, 3:], 2 * plane_stress(2e11, 0.25) * 0.02**3 / 12)
    assert_allclose(shells.stiffness[0, 0, 3], -1e9 * 0.02**2)
    assert_allclose(shells.direction, [[0, 2, 0], [0, 1, 0]], atol=1e-15)
    assert shells.offset.tolist() == [0.3, 0] and np.isinf(shells.shear[:, [0, 1], [0, 1]]).all()


def test_a_laminate_of_one_material_is_a_plate(read):
    plate = read(PLATE)[0].shells
    layered = read(GRIDS + STEEL + QUAD + "PCOMP,1,0.,,,,,,SYM\n,1,.001,30.,,,.004,-10.\n")[0].shells
    assert_allclose(layered.stiffness, plate.stiffness, atol=1e-5)
    assert_allclose(layered.shear, plate.shear, rtol=1e-6, atol=1e-5)
    assert_allclose([layered.mass, layered.offset], [[80], [0.005]])


def test_a_sandwich_shears_in_its_core(read):
    cards = "MAT1,2,1.+6,4.+5,,100.\nPCOMP,1\n,1,.0001,,,2,.05\n,1,.0001\n"
    assert_allclose(read(GRIDS + STEEL + QUAD + cards)[0].shells.shear[0, 0, 0], 4e5 * 0.0501**2 / 0.05, rtol=1e-3)


def test_a_laminate_agrees_with_pynastran(read, theirs):
    shells = read(GRIDS + PLY + QUAD + "PCOMP,1,,2.\n,8,.001,30.,,8,.002,-60.\n,8,.003,10.\n")[0].shells
    laminate = theirs().properties[1]
    assert_allclose(shells.stiffness[0], laminate.get_ABD_matrices(), rtol=1e-6)
    assert_allclose(shells.mass, laminate.MassPerArea())


def test_systems_and_masses_agree_with_pynastran(read, theirs):
    systems = SKEW + "CORD2C,7,6,1.,0.,0.,1.,1.,1.\n,3.,0.,0.\nCORD2S,8,7,1.,20.,0.,2.,50.,1.\n,3.,90.,0.\n"
    grids = "CORD1R,9,11,12,13\nGRID,11,6,1.,2.,3.\nGRID,12,7,2.,30.,1.\nGRID,13,8,2.,40.,70.\nGRID,14,9,1.,1.,2.\n"
    parts = "CTRIA3,2,1,11,12,13\nCBAR,3,2,13,14,1\nCONROD,4,1,14,1,.02,,,3.\nCONM2,5,14,,70.,.1,.2,.3\n"
    model, deck = read(PLATE + PBAR + systems + grids + parts)[0], theirs()
    assert_allclose(model.points, [deck.nodes[grid].get_position() for grid in model.grids], atol=1e-12)
    corners, ends = model.points[model.shells.nodes], model.points[model.beams.nodes]
    areas = np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1) / 2
    masses = np.r_[areas * model.shells.mass, np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) * model.beams.mass]
    assert_allclose(masses, [deck.elements[number].Mass() for number in (1, 2, 3, 4)])
    assert_allclose(model.points[-1] + model.masses.offsets[0], deck.masses[5].Centroid())


@pytest.mark.parametrize("kind", "CS")
def test_curved_axes_follow_their_coordinates(read, kind):
    at = np.array([2.0, 40.0, 70.0]) + np.vstack([np.zeros(3), 1e-6 * np.eye(3)])
    cards = "".join(f"GRID,{11 + i},6,{a},{b},{c},6\nCONM2,{11 + i},{11 + i},,1.\n" for i, (a, b, c) in enumerate(at))
    model = read(PLATE + SKEW.replace("2R", "2" + kind) + cards)[0]
    steps = model.points[5:] - model.points[4]
    assert_allclose(model.axes[4], steps.T / np.linalg.norm(steps, axis=1), atol=1e-6)


def test_a_mass_is_turned_and_placed(read):
    masses = read(PLATE + TURNED + "CONM2,7,3,5,9.,1.\n,4.,1.,5.,,,6.\nCONM2,8,3,-1,9.,2.,1.,4.\n")[0].masses
    assert_allclose(masses.offsets, [[0, 1, 0], [0, 0, 4]])
    assert_allclose(masses.inertia[0], [[5, 1, 0], [1, 4, 0], [0, 0, 6]])


# Each type's dimensions, and its rectangles as (bottom, top, left, right).
SHAPES = {
    "BAR": ((2, 4), [(0, 4, 0, 2)]),
    "BOX": ((6, 8, 1, 2), [(0, 1, 0, 6), (7, 8, 0, 6), (1, 7, 0, 2), (1, 7, 4, 6)]),
    "I": ((9, 6, 4, 2, 1, 3), [(0, 1, -3, 3), (1, 6, -1, 1), (6, 9, -2, 2)]),
    "I1": ((4, 2, 7, 9), [(0, 1, -3, 3), (1, 8, -1, 1), (8, 9, -3, 3)]),
    "H": ((5, 2, 8, 2), [(-4, 4, 0, 1), (-1, 1, 1, 6), (-4, 4, 6, 7)]),
    "T": ((6, 9, 1, 2), [(0, 8, -1, 1), (8, 9, -3, 3)]),
    "T1": ((6, 9, 1, 2), [(-1, 1, 0, 9), (-3, 3, 9, 10)]),
    "T2": ((6, 9, 1, 2), [(1, 9, -1, 1), (0, 1, -3, 3)]),
    "L": ((6, 9, 1, 2), [(0, 1, 0, 6), (1, 9, 0, 2)]),
    "CHAN": ((6, 9, 1, 2), [(0, 2, 0, 6), (7, 9, 0, 6), (2, 7, 0, 1)]),
    "CHAN1": ((5, 1, 5, 9), [(0, 2, 0, 6), (7, 9, 0, 6), (2, 7, 0, 1)]),
    "CHAN2": ((1, 2, 6, 9), [(0, 6, 0, 1), (0, 6, 8, 9), (0, 2, 1, 8)]),
}


def library_beam(kind, sizes):
    return GRIDS + STEEL + f"CBEAM,2,2,1,2,0.,1.,0.\nPBEAML,2,1,,{kind}\n,{','.join(str(float(s)) for s in sizes)}\n"


@pytest.mark.parametrize("kind", SHAPES)
def test_a_library_section_is_the_sum_of_its_squares(read, theirs, kind):
    sizes, rectangles = SHAPES[kind]
    beams = read(library_beam(kind, sizes))[0].beams
    squares = np.array([(y, z) for a, b, c, d in rectangles for y in range(a, b) for z in range(c, d)])
    assert_allclose(beams.moments[0], len(squares) * (np.cov(squares.T, bias=True) + np.eye(2) / 12), atol=1e-10)
    assert_allclose(beams.area, [len(squares)])
    assert_allclose(beams.area, [theirs().properties[2].Area()])


@pytest.mark.parametrize(
    ("kind", "sizes", "torsion", "centroid"),
    [
        ("ROD", (2,), 8 * np.pi, (0, 0)),
        ("TUBE", (2, 1), 7.5 * np.pi, (0, 0)),
        ("TUBE2", (2, 0.5), np.pi / 2 * (16 - 1.5**4), (0, 0)),
        ("BAR", (1, 2), 0.4574, (0, 0)),
        ("BOX", (1, 1, 1e-4, 1e-4), 1e-4, (0, 0)),
        ("T", (1, 1, 1e-4, 1e-4), 2e-12 / 3, (-1 / 4, 0)),
        ("T1", (1, 1, 1e-4, 1e-4), 2e-12 / 3, (0, -1 / 4)),
        ("T2", (1, 1, 1e-4, 1e-4), 2e-12 / 3, (1 / 4, 0)),
        ("L", (1, 1, 1e-4, 1e-4), 2e-12 / 3, (1 / 4, 1 / 4)),
        ("CHAN", (1, 1, 1e-4, 1e-4), 1e-12, (0, 1 / 3 + 3 / 7)),
    ],
)
def test_a_beam_lies_on_its_shear_centre(read, kind, sizes, torsion, centroid):
    beams = read(library_beam(kind, sizes))[0].beams
    assert_allclose(beams.torsion, torsion, rtol=1e-3)
    assert_allclose(beams.offsets[0], [(0, *centroid)] * 2, atol=1e-3)
    assert_allclose(-beams.shear_centre[0], centroid, atol=1e-3)


def test_bars_take_defaults_offsets_and_pins(read):
    bars = "BAROR,,2,,,1.,0.,0.\nCBAR,2,,9,2\n,,56,.1,,,.1\nCBAR,3,2,9,2,0.,0.,1.,BOO\n,,,,.2,,,,.3\nCBAR,4,2,9,2,4\n"
    beams = read(PLATE + TURNED + PBAR + ",\n,.5\nGRID,9,,0.,0.,0.,5\n" + bars)[0].beams
    assert_allclose(beams.y_axis, [[0, 1, 0], [0, 0, 1], [0, 1, 0]])
    assert_allclose(beams.offsets[:2], [[[0, 0.1, 0], [0.1, 0, 0]], [[0, 0, 0.2], [0, -0.3, 0]]])
    assert np.argwhere(beams.pins).tolist() == [[0, 10], [0, 11]]
    assert_allclose(beams.moments[0], np.diag([2e-5, 1e-5]))
    assert_allclose(beams.shear_areas[0], [0.005, np.inf])


@pytest.mark.parametrize("stations", [",\n,YES,1.,.03\n,\n", ",NO,1.,.03\n", ",\n,YESA,.5\n,NO,1.,.03\n"])
def test_a_taper_is_averaged(read, stations):
    card = f"PBEAM,2,1,.01,2.-5,1.-5,5.-6,3.-5\n{stations},.5,0.\n,,,,,.1,.2\n"
    model, [warning] = read(PLATE + "CBEAM,2,2,1,2,0.,0.,1.\n" + card)
    assert "tapered" in warning
    assert_allclose(model.beams.moments[0], [[2e-5, 5e-6], [5e-6, 1e-5]])
    assert_allclose(model.beams.shear_areas[0], [0.01, np.inf])
    assert_allclose(model.beams.offsets[0], [[0, -0.2, 0.1]] * 2)


def test_springs_act_along_their_axes(read):
    cards = "PBUSH,7,K,1.,2.,3.\nCBUSH,7,7,1,,,,,5\nCBUSH,8,7,1,2,4\nCELAS1,9,9,,,9,1\nPELAS,8,1.,,,9,6.\n"
    springs = read(PLATE + TURNED + cards + "CELAS2,10,4.,1,3,2,3\nGRID,9,,0.,0.,0.,5\n")[0].springs
    assert springs.nodes.tolist() == [[0, -1], [0, 1], [4, -1], [0, 1]]
    diagonals = [[2, 1, 3, 0, 0, 0], [1, 2, 3, 0, 3, 2], [0, 6, 0, 0, 0, 0], [0, 0, 4, 0, 0, 0]]
    assert_allclose(np.einsum("sii->si", springs.stiffness)[:, :6], diagonals)
    assert springs.stiffness[3, 2, 8] == -4


def test_links_let_the_whole_move_rigidly(read):
    links = "RBE2,7,1,135,2,THRU,3,9,1.-5\nRBAR,8,9,4,,123456,12\nRBE3,9,,9,123456,1.,123,1,2\n,2.,123,3,4\n,ALPHA,0.\n"
    model = read(PLATE + SKEW + "GRID,9,,1.,2.,3.,6\n" + links)[0]
    assert [tie.terms.shape[:2] for tie in model.ties] == [(3, 2)] * 3 + [(6, 5), (2, 2)]
    assert [model.grids[tie.nodes[0]] for tie in model.ties] == [2, 3, 9, 9, 9]
    for tie in model.ties:
        assert_allclose(residual(tie, transfer(model.points) @ np.arange(1, 7)), 0, atol=1e-12)
    assert_allclose(model.ties[2].terms[0, 0, :3], model.axes[4][:, 0])


def test_an_average_is_weighted(read):
    [tie] = read(PLATE + "GRID,9,,1.5,0.,0.\nRBE3,9,,9,1,1.,123,1,3.\n,123,2\n")[0].ties
    assert_allclose(tie.terms[0, :, 0], [1, -0.25, -0.75])


def test_case_control_chooses_supports_and_equations(read):
    sets = "SPC1,1,3,1,THRU,2\nSPC,2,9,1,,10,1234\nSPC1,3,1,4\nSPCADD,4,1,2\nMPC,5,1,1,2.,2,2,3.\n,,1,4,5.\n"
    grids = "GRID,9,,0.,0.,1.,5\nGRID,10,,0.,0.,2.,6\nCONROD,9,9,10,1,.1\n"
    control = "MPC=5\nSUBCASE 1\nSPC = 3\nSUBCASE 2\nSPC = 4\nMETHOD = 1\nSPCFORCES = ALL"
    model, [warning] = read(PLATE + TURNED + SKEW + sets + grids, control)
    assert model.held.tolist() == [2, 8, 25] and "SPC = 4" in warning
    support, equation = model.ties
    assert support.nodes.tolist() == [5]
    assert_allclose(support.terms[3, 0, 3:], model.axes[5][:, 0])
    assert equation.terms.tolist() == [[[2, 0, 0, 5, 0, 0], [0, 3, 0, 0, 0, 0]]]


@pytest.mark.parametrize(("control", "held", "told"), [("", [], "no SPC card is used"), (None, [0], "only SPC set")])
def test_supports_that_nothing_chooses(read, control, held, told):
    model, [warning] = read(PLATE + "SPC1,3,1,1\n", control)
    assert model.held.tolist() == held and told in warning


def test_matrices_are_turned_to_basic_axes(read):
    bulk = TURNED + "GRID,9,,0.,0.,1.,5\nGRID,8,,0.,0.,7.\nPARAM,WTMASS,.5\n" + MATRICES
    stiffness, mass = read(PLATE + bulk, "K2GG = 2.*K,\n K\nM2GG = M")[0].given
    assert (stiffness[25, 25], stiffness[25, 27], mass[28, 28], mass.shape) == (21, -6, 3, (30, 30))
    model, [warning] = read(GRIDS + QUAD + bulk + "CONM2,1,1,,1.\n", matrices=("k", "m"))
    assert model.given[0][25, 25] == 7 and "CONM2" in warning
    assert not (model.shells.stiffness.any() or model.shells.mass.any() or model.masses.mass.any())


def test_a_deck_in_millimetres_is_the_same_model(read):
    def deck(m, kg):
        n = kg * m
        return (
            "".join(f"GRID,{i},,{x * m},{y * m},0.\n" for i, x, y in [(1, 0, 0), (2, 2, 0), (3, 2, 1), (9, 0, 1)])
            + f"MAT1,1,{2e11 * n / m**2},,.3,{8e3 * kg / m**3}\nPCOMP,1,0.\n,1,{0.01 * m},,,8,{0.02 * m}\n"
            + f"MAT1,8,{7e10 * n / m**2},,.3\nCTRIA3,1,1,1,2,3\nCBEAM,2,2,1,2,3\nPBEAML,2,1,,L\n"
            + f",{0.1 * m},{0.2 * m},{0.01 * m},{0.01 * m}\nCONM2,3,3,,{5 * kg},{m}\n,{n * m}\nRBE2,4,1,123456,9\n"
            + f"CBUSH,5,5,1,2,3\nPBUSH,5,K,,{n / m},,{n * m}\nDMIG,K,0,6,1\nDMIG,K,9,1,,9,1,{n / m}\n,9,5,{n}\n"
            + f"DMIG,M,0,6,1\nDMIG,M,9,4,,9,4,{n * m}\n"
        )

    si, scaled = (read(deck(*by), "K2GG=K\nM2GG=M", name)[0] for by, name in [((1, 1), "SI"), ((1e3, 1e-3), "mm-t-s")])
    for part in ("shells", "beams", "masses", "springs"):
        for name in {field.name for field in fields(getattr(si, part))} - {"y_axis"}:
            assert_allclose(getattr(getattr(scaled, part), name), getattr(getattr(si, part), name), err_msg=name)
    for ours, wanted in zip(scaled.given, si.given, strict=True):
        assert_allclose(ours.toarray(), wanted.toarray())
    assert_allclose(residual(scaled.ties[0], transfer(si.points) @ np.arange(1, 7)), 0, atol=1e-9)


@pytest.mark.parametrize(
    ("bulk", "told"),
    [
        (PLATE.replace(STEEL, "MAT1,1,2.1+5,,.3,7.85-9\n").replace("2.,", "2000.,"), 'like units = "mm-t-s".'),
        (PLATE.replace(STEEL, "MAT1,1,2.9+7,,.3,7.3-4\n"), 'like units = "in-lbf-s".'),
        (PLATE.replace("8000.", "8000.,,,.02"), "damping is left out"),
        (PLATE.replace(".25", ""), "other two are zero"),
        (PLATE + "GRID,9\n" + MATRICES, "chooses DMIG K, M"),
    ],
)
def test_warnings(read, bulk, told):
    [warning] = read(bulk)[1]
    assert told in warning


@pytest.mark.parametrize(
    ("cards", "told"),
    [
        ("CHEXA,7\nCHEXA,8\nNSM,1\nFOO,1", r"2 CHEXA \(from .*line 8\); 1 NSM .*; 1 FOO"),
        ("GRID,4,,1.", "line 8: GRID 4 has the number of the GRID at .*line 4"),
        ("CTRIA3,1,1,1,2,3", "line 8: CTRIA3 1 has the number of the CQUAD4"),
        ("CTRIA3,2,1,1,2,7", "line 8: CTRIA3 2 needs GRID 7"),
        ("CTRIA3,2,7,1,2,3", "needs PSHELL or PCOMP 7"),
        ("CTRIA3,2,1,1,2,9\nGRID,9,,5.", "line 8: CTRIA3 2 has no area"),
        ("CQUAD4,2,1,1,2,9,3\nGRID,9,,.5,1.", "crosses itself"),
        ("CQUAD4,2,1,1,2,3,3", "names a grid twice"),
        ("CTRIA3,2,2,1,2,3\nPSHELL,2,1", "no thickness"),
        ("CTRIA3,2,2,1,2,3\nPSHELL,2,1,-1.", "negative thickness"),
        ("CTRIA3,2,2,1,2,3,5\nCORD2R,5,,,,,1.\n,,,1.\nPSHELL,2,8,.1\n" + PLY, "normal to the x axis"),
        ("CBAR,2,2,1,1,3\n" + PBAR, "line 8: CBAR 2 has no length"),
        ("CBAR,2,2,1,2,1.\n" + PBAR, "no orientation"),
        ("CBAR,2,2,1,2,3\nPBARL,2,1,,HAT\n,1.,1.,1.,1.", "type 'HAT'"),
        ("CBAR,2,2,1,2,3\nPBARL,2,1,,TUBE\n,1.,2.", "make no TUBE"),
        ("GRID,9,5\nCORD1R,5,1,2,9", "rests on itself"),
        ("GRID,9,5", "needs coordinate system 5"),
        ("RBE3,9,,3,123456,1.,123,1,2", "do not settle"),
        ("RBE2,9,1,127,2", "components '127'"),
        ("RBAR,9,1,2,123,456", "independent at one end"),
        ("CBUSH,9,9,1\nPBUSH,9,K,1.", "no axes"),
        ("SPC1,1,1,1\nSPC1,2,1,2", "SPC sets 1, 2"),
        ("BEGIN SUPER=1", "separate part"),
        ("CTRIA3,2,1,1,2,9\nGRID,9,,,1.+300", "too large"),
        ("PARAM,CK1,2.", "CK1"),
    ],
)
def test_refusals(read, cards, told):
    with pytest.raises(InputError, match=told):
        read(PLATE + cards, None)


@pytest.mark.parametrize(("control", "told"), [("SPC = 2", "line 3: SPC = 2 chooses"), ("M2PP = M", "with M2GG")])
def test_case_control_is_checked(read, control, told):
    with pytest.raises(InputError, match=told):
        read(PLATE + "SPC1,1,1,1\n", control)
