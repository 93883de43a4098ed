import numpy as np
import pytest
from pytest import approx

from wetmodes.formats.abaqus.reading import read_abaqus
from wetmodes.meshing.errors import InputError
from wetmodes.solvers.wetted import transfer

NODES = "*Node, nset=all\n1, 0, 0, 0\n2, 2., 0\n3, 2, 1, 0\n4, 0, 1, 0\n"
QUAD = "*Element, type=S4R, elset=skin\n7, 1, 2, 3, 4\n"
STEEL = "*Material, name=Steel\n*Density\n8000.,\n*Elastic\n2e11, 0.25\n"
SECTION = "*Shell Section, elset=skin, material=steel\n0.01, 5\n"
PLATE = NODES + QUAD + SECTION + STEEL
PLY = "*Material, name=ply\n*Density\n1500\n*Elastic, type=lamina\n1e11, 1e10, 0., 5e9, 4e9, 3e9\n"
BAR = NODES + STEEL + "*Element, type=B31, elset=bar\n1, 1, 2\n"
POINT = "*Node, nset=ref\n9, 1, 0.5, 3\n"


@pytest.fixture
def read(tmp_path):
    def read(text, units="SI", encoding="utf-8"):
        (tmp_path / "deck.inp").write_text(text, encoding)
        model, read.warnings = read_abaqus(tmp_path / "deck.inp", units)
        return model

    return read


def test_a_plate_in_millimetres_with_an_offset(read):
    text = PLATE.replace("2e11", "2e5").replace("8000.", "8e-9").replace("steel\n0.01", "steel,\n offset=SPOS\n10")
    model = read("** Längs\r\n" + text, "mm-t-s", "utf-16")
    shells = model.shells
    assert model.points[2] == approx([0.002, 0.001, 0]) and list(shells.numbers) == [7]
    assert shells.stiffness[0, 3, 3] == approx(2e11 * 1e-6 / 12 / (1 - 0.25**2))
    assert shells.shear[0] == approx(5 / 6 * 8e8 * np.eye(2))
    assert [*shells.mass, *shells.offset] == approx([80, -0.005])


def test_instances_are_moved_then_turned_and_named(read):
    part = f'*Part, name="a b"\n{NODES}{QUAD}{SECTION}*End Part\n*Assembly, name=Assembly\n'
    first = '*Instance, name=A-1, part="a b"\n*End Instance\n'
    second = '*Instance, name=A-2, part="a b"\n5, 0, 0\n1, 0, 0, 1, 0, 1, 90\n*End Instance\n'
    sets = (
        "*Nset, nset=_Ends, internal, instance=A-2, generate\n1, 4, 3\n*Nset, nset=both\n_Ends, A-1.2\n*End Assembly\n"
    )
    model = read(part + first + second + sets + STEEL + "*Boundary\nboth, 3\nA-1.all, 6, 6\n")
    assert model.points[6] == approx([0, 6, 0])
    assert list(model.grids) == [1, 2, 3, 4, 11, 12, 13, 14] and "10 in A-2" in read.warnings[0]
    assert list(model.held) == [5, 8, 11, 17, 23, 26, 44]


def test_other_files_are_read_in_place(read, tmp_path):
    (tmp_path / "Sub").mkdir()
    (tmp_path / "Sub/My nodes.txt").write_text(NODES.partition("\n")[2])
    (tmp_path / "Sub/rest.inp").write_text(QUAD + SECTION)
    model = read('*NODE, INPUT="Sub\\My nodes.txt", NSET=N\n*INCLUDE,INPUT=Sub/rest.inp\n' + STEEL + "*BOUNDARY\nN,1\n")
    assert model.shells.nodes.tolist() == [[0, 1, 2, 3]] and list(model.held) == [0, 6, 12, 18]


def test_quadratic_shells_are_split_and_keep_their_supports(read):
    middles = "*Node, nset=all\n5, 1, 0, 0\n6, 2, .5, 0\n7, 1, 1, 0\n8, 0, .5, 0\n9, 3, 0\n10, 2.5, 0\n11, 2.5, .5\n"
    cells = (
        "*Element, type=S8R, elset=skin\n1, 1, 2, 3, 4,\n5, 6, 7, 8\n*Element, type=S6, elset=skin\n2,2,9,3,10,11,6\n"
    )
    model = read(NODES + middles + cells + SECTION + STEEL + "*Boundary\nall, 1\n")
    a, b, c, d = model.points[model.shells.nodes].transpose(1, 0, 2)
    assert np.cross(c - a, d - b)[:, 2] / 2 == approx([0.5] * 4 + [0.125] * 4)
    assert model.points[-1] == approx([1, 0.5, 0]) and model.grids[-1] == 12 and len(model.held) == 12


@pytest.mark.parametrize("turn", ["75", "own"])
def test_plies_turn_from_the_orientation_and_stack_upwards(read, turn):
    axes = "*Orientation, name=o\n0, 1, 0, -1, 0, 0\n3, -60\n*Orientation, name=own\n1, 0, 0, 0, 1, 0\n3, 105\n"
    section = f"*Shell Section, elset=skin, composite, orientation=o\n0.01, 3, ply, {turn}, one\n0.01,, steel\n"
    shells = read(NODES + QUAD + axes + section + PLY + STEEL).shells
    assert shells.direction[0] == approx([0.75**0.5, 0.5, 0]) and shells.mass == approx([95])
    c, s = np.cos(np.radians(75)), np.sin(np.radians(75))
    fibre = np.array([c * c, s * s, 2 * c * s])  # a unit stretch along the fibres
    steel = 2e11 / (1 - 0.25**2)
    assert fibre @ shells.stiffness[0, :3, :3] @ fibre == approx(0.01 * (1e11 + steel))
    assert fibre @ shells.stiffness[0, :3, 3:] @ fibre == approx(0.01**2 / 2 * (steel - 1e11))


@pytest.mark.parametrize(
    ("shape", "sizes", "area", "centroid", "about_first"),
    [
        ("RECT, offset2=0.5", "0.1, 0.4", 0.04, [0, -0.2], 0.1 * 0.4**3 / 12),
        ("RECT", "2", 4, [0, 0], 4 / 3),
        ("CIRC, offset1=1", "0.2", np.pi / 100, [-0.2, 0], np.pi * 1e-4 / 4),
        ("CIRC", "0.1", np.pi / 100, [0, 0], np.pi * 1e-4 / 4),
        ("CIRC", "0.2, 0.4", np.pi / 50, [0, 0], np.pi * 0.1 * 0.2**3 / 4),
        ("PIPE", "0.2, 0.1", 0.03 * np.pi, [0, 0], np.pi * 15e-4 / 4),
        ("BOX", "4, 6, 2, 1, 1, 1", 20, [0.1, 0], (4 * 6**3 - 4**3) / 12),
        ("I", "1, 5, 0, 4, 0, 1, 1", 8, [0, 2.25], (4 + 64) / 12 + 8 * 1.25**2),
        ("L", "4, 3, 1, 2", 8, [1.5, 1.25], (4 + 16) / 12 + 8 * 0.75**2),
    ],
)
def test_beam_shapes(read, shape, sizes, area, centroid, about_first):
    beams = read(f"{BAR}*Beam Section, elset=bar, material=steel, section={shape}\n{sizes}\n1, 1, 0\n").beams
    assert [*beams.area, *beams.mass, beams.moments[0, 1, 1]] == approx([area, 8000 * area, about_first])
    assert beams.offsets[0] == approx(np.array([[0, *centroid]] * 2)) and beams.y_axis[0] == approx([0, 1, 0])


def test_a_general_section_and_a_truss(read):
    section = "*Beam General Section, elset=bar, density=10\n2, 3, 1, 4, 5\n\n7e10, 3e10\n*Centroid\n0.1, 0.2\n"
    truss = "*Element, type=T3D2, elset=rod\n2, 3, 4\n*Solid Section, elset=rod, material=steel\n0.5,\n"
    beams = read(BAR.replace("B31", "B33") + section + truss).beams
    assert beams.moments.tolist() == [[[4, 1], [1, 3]], [[0, 0], [0, 0]]] and np.isinf(beams.shear_areas).all()
    assert beams.offsets[0, 0] == approx([0, 0.2, -0.1]) and beams.shear_centre[0] == approx([-0.1, -0.2])
    assert [*beams.mass, *beams.young, *beams.torsion] == approx([20, 4000, 7e10, 2e11, 5, 0])


def test_masses_and_springs(read):
    model = read(
        PLATE + "*Orientation, name=o\n0, 1, 0, -1, 0, 0\n*Element, type=MASS, elset=m\n1, 3\n*Mass, elset=m\n40.,\n"
        "*Element, type=ROTARYI, elset=j\n2, 3\n*Rotary Inertia, elset=j, orientation=o\n3, 4, 5, 0, 1, 0\n"
        "*Spring, elset=a\n\n50.\n*Element, type=SpringA, elset=a\n3, 1, 3\n"
        "*Spring, elset=g, orientation=o\n4\n7.\n*Element, type=Spring1, elset=g\n4, 2\n"
        "*Nonstructural Mass, elset=skin, units=total mass\n10\n"
        "*Nonstructural Mass, elset=skin, units=mass per area\n1\n"
    )
    assert model.masses.mass == approx([40, 0]) and model.shells.mass == approx([86])
    assert model.masses.inertia[1] == approx(np.array([[4, 0, 0], [0, 3, 1], [0, 1, 5]]))
    assert model.springs.nodes.tolist() == [[0, 2], [1, -1]]
    assert model.springs.stiffness[0, 0, [0, 1, 6]] == approx([40, 20, -40])
    assert model.springs.stiffness[1] == approx(np.diag(7 * np.eye(12)[4]))


def test_supports_are_those_of_the_first_step(read):
    steps = (
        "*Step\n*Frequency\n5\n*Boundary{}\n2, XSYMM\n*Cload\n1, 3, 5.\n*End Step\n*Step\n*Boundary\n3, 1\n*End Step\n"
    )
    assert list(read(PLATE + "*Boundary\n1, pinned\n" + steps.format("")).held) == [0, 1, 2, 6, 10, 11]
    assert list(read(PLATE + "*Boundary\n1, pinned\n" + steps.format(", op=NEW")).held) == [6, 10, 11]
    assert read.warnings == ["*BOUNDARY after the first step is not read"]


def test_supports_and_equations_follow_a_transform(read):
    axes = "*Nset, nset=n\n4\n*Transform, nset=n, type=C\n0, 0, 0, 0, 0, 1\n"
    model = read(PLATE + axes + "*Boundary\n4, 1\n*Equation\n2\n4, 5, 2.\n2, 3, -1.\n")
    equation, support = model.ties
    assert not model.held.size and support.terms.ravel() == approx([0, 1, 0, 0, 0, 0])
    assert list(equation.nodes) == [3, 1] and equation.terms.ravel() == approx([0, 0, 0, -2, 0, 0, 0, 0, -1, 0, 0, 0])


COUPLING = "*Surface, type=node, name=s\nall, 1.\n*Coupling, constraint name=c, ref node=ref, surface=s\n"


@pytest.mark.parametrize(
    ("text", "rows", "first"),
    [
        ("*MPC\nBEAM, all, 9\n", 24, 0),
        ("*Rigid Body, ref node=ref, elset=skin\n", 24, 0),
        ("*Rigid Body, ref node=9, pin nset=all\n", 12, 0),
        (COUPLING + "*Kinematic\n1, 2\n6\n", 12, 0),
        (COUPLING + "*Distributing, weighting method=UNIFORM\n", 6, 4),
    ],
)
def test_links_allow_rigid_motions(read, text, rows, first):
    model = read(PLATE + POINT + text)
    assert sum(len(tie.terms) for tie in model.ties) == rows and model.ties[0].nodes[0] == first
    for tie in model.ties:
        assert np.einsum("rnc,ncm->rm", tie.terms, transfer(model.points[tie.nodes])) == approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLATE + "*Element, type=C3D4\n8,1,2,3,4\n9,1,2,3,4\n*Tie, name=t\n", r"TYPE=C3D4 \(2, .*\*TIE \(1, .*line 18"),
        (PLATE.replace("=steel", "=steel, nodal thickness"), "SHELL SECTION, NODALTHICKNESS"),
        (NODES + QUAD, "no section or property: 1 of type S4R"),
        (PLATE + SECTION, "second for element 7"),
        (PLATE + "1e11, 0.3, 500\n", "line 15: .ELASTIC has more than one"),
        (PLATE.replace("3, 4\n", "3, 5\n"), "line 7: .* '5', which is not defined"),
        (PLATE.replace("3, 4\n", "3\n"), "3 nodes where S4R takes 4"),
        (PLATE.replace("3, 2, 1, 0", "3, 2,5, 1,5, 0"), "line 4: .* no normal"),
        (PLATE + "*Node\n12, 5, 5\n*Nset, nset=n\n1 2\n", "'1 2' where a whole number"),
        (PLATE + "*MPC\nSLIDER, 1, 2, 3\n", "SLIDER"),
        (PLATE + "*Include, input=deck.inp\n", "includes itself"),
        (BAR + "*Beam Section, elset=bar, material=steel, section=rect\n1, 1\n1, 0, 0\n", "first axis along"),
        (BAR + "*Beam Section, elset=bar, material=steel, section=pipe\n1, 2\n", "make no PIPE"),
    ],
    ids=range(13),
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
