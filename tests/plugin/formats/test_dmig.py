"""Decks give the same matrices in every notation, ours read back, and a bad one names its fault."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import eigvalsh

from wetmodes.formats import bulk, dmig
from wetmodes.formats.dmig import read_structure, read_water
from wetmodes.formats.dmig_export import deck_text
from wetmodes.meshing.errors import InputError
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.structures.beam import BeamProperties, BeamSection
from wetmodes.solvers.water.water import GivenWater
from wetmodes.solvers.waves import Fluid

seeded = settings(derandomize=True, database=None, deadline=None)

GRIDS = "GRID,1,,0.,0.,0.\nGRID,2,,1.,0.,0.\n"
MASS = "DMIG,M,0,6,1\nDMIG,M,1,3,,1,3,1.\nDMIG,M,2,3,,2,3,2.\n"
HEAD = "DMIG,K,0,6,2\nDMIG,K,2,3,,2,3,5.\n"
STIFFNESS = HEAD + "DMIG,K,1,3,,1,3,4.\n,2,3,-1.5\n"
K = np.array([[4, -1.5], [-1.5, 5]])


def fixed(width, head, *fields, mark=""):
    return (f"{head:8}" + "".join(f"{field:>{width}}" for field in fields)).ljust(72) + mark + "\n"


def square(name, values, kind=2):
    terms = (
        f"DMIG,{name},{j + 1},3,,{i + 1},3,{value}\n" for i, row in enumerate(values) for j, value in enumerate(row)
    )
    return f"DMIG,{name},0,1,{kind}\n" + "".join(terms)


def saved(folder, text, name="deck.bdf"):
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def structure_of(folder, text, damping=None):
    return read_structure(saved(folder, text + MASS), "k", "M", damping)


def beam(elements=4, bending_stiffness=470.0, damping_ratio=0.0):
    properties = BeamProperties(np.full(elements, bending_stiffness), np.full(elements, 4.18))
    return BeamSection(
        np.linspace(0, 10, elements + 1), properties, {2: 30.0}, 0.5, Fluid(1000, 9.81), damping_ratio
    ).structure


def water_on(structure):
    dofs = np.arange(structure.size)[:1:-1]
    factor, damping = np.random.default_rng(1).normal(size=(2, len(dofs), len(dofs)))
    return GivenWater(dofs, factor @ factor.T, damping)


def spread(structure, dofs, values):
    """Over all degrees of freedom, in the order of grid point and component."""
    order = np.lexsort([structure.components, structure.grids[structure.nodes]])
    return Matrix.of_block(structure.size, dofs, values).to_dense()[np.ix_(order, order)]


COLUMN = ("K", 1, 3, "", 1, 3, "4.", "")
NOTATIONS = {
    "free": STIFFNESS,
    "lower case": STIFFNESS.lower(),
    "free, padded": STIFFNESS.replace(",", " , ").replace("\n", ",,,,,,,,,,\n"),
    "free, marks": HEAD + "DMIG,K,1,3,,1,3,4.,,+1\n+1,2,3,-1.5\n",
    "free, one line": HEAD + "DMIG,K,1,3,,1,3,4.,,2,3,-1.5\n",
    "free large": HEAD + "DMIG*,K,1,3,,*A\n*A,1,3,4.\n*,2,3,-1.5\n",
    "small": HEAD + fixed(8, "DMIG", *COLUMN) + fixed(8, "", 2, 3, "-1.5"),
    "small, marks": HEAD + fixed(8, "DMIG", *COLUMN, mark="+K1") + fixed(8, "+K1", 2, 3, "-1.5"),
    "marks, sorted": fixed(8, "DMIG", *COLUMN, mark="+K1") + HEAD + fixed(8, "+K1", 2, 3, "-1.5"),
    "large": HEAD
    + fixed(16, "DMIG*", "K", 1, 3)
    + fixed(16, "*", 1, 3, "4.D0")
    + fixed(16, "*", 2, 3, "-1.500000000D+00"),
    "tabs": HEAD + "DMIG\tK\t1\t3\t\t1\t3\t4.\n+\t2\t3\t-1.5\n",
    "comments": STIFFNESS.replace("\n", " $ kN, 梁\n\n$ DMIG,K\n"),
    "exponents": STIFFNESS.replace("4.", ".4+1").replace("-1.5", "-1500.-3").replace(",5.", ",5e0"),
    "upper": HEAD + "DMIG,K,1,3,,1,3,4.\nDMIG,K,2,3,,1,3,-1.5\n",
    "equal mirror": STIFFNESS + "DMIG,K,2,3,,1,3,-1.5\n",
    "square": square("K", K),
    "control": "SOL 103\nCEND\nSET 1 = 1,2,\n 3\nDMIG,K,junk\nbegin bulk\n" + STIFFNESS,
}


@pytest.mark.parametrize("notation", NOTATIONS)
def test_every_notation_gives_the_same_matrix(tmp_path, notation):
    structure, warnings = structure_of(tmp_path, NOTATIONS[notation])
    assert_array_equal(structure.stiffness.to_dense(), K)
    assert_array_equal(structure.mass.to_dense(), np.diag([1, 2]))
    assert (structure.grids.tolist(), structure.components.tolist()) == ([1, 2], [3, 3])
    assert not structure.precision.half_units.size  # short terms are exact
    assert not (warnings or structure.mesh.points.any() or structure.springs.terms or structure.loss.terms)


def test_includes_are_relative_to_the_including_file(tmp_path):
    saved(tmp_path, "BEGIN BULK\ninclude k.pch $ stiffness\n", "my parts/bulk.dat")
    saved(tmp_path, STIFFNESS, "my parts/k.pch")
    deck = saved(tmp_path, f"SOL 103\nCEND\nINCLUDE 'my parts\\\n   bulk.dat'\n{MASS}ENDDATA 12ab\nINCLUDE 'gone'\n")
    assert_array_equal(read_structure(deck, "K", "M", None)[0].stiffness.to_dense(), K)


def test_includes_are_limited(tmp_path, monkeypatch):
    for level in range(30):
        saved(tmp_path, f"INCLUDE '{level + 1}.bdf'\n", f"{level}.bdf")
    with pytest.raises(InputError, match="nested 20 deep"):
        bulk.read_cards(tmp_path / "0.bdf")
    monkeypatch.setattr(bulk, "MOST_INCLUDES", 3)
    with pytest.raises(InputError, match="may include 3 files"):
        bulk.read_cards(tmp_path / "0.bdf")


@pytest.mark.parametrize("header_and_term", ["4\nDMIG,K,1,3,,1,3,4.,3.", "3,0,1\nDMIG,K,1,3,,1,3,5.,36.86989764584402"])
def test_complex_terms_take_energy_out(tmp_path, header_and_term):
    structure, _ = structure_of(tmp_path, f"DMIG,K,0,6,{header_and_term}\n")
    assert_allclose([structure.stiffness.to_dense()[0, 0], structure.loss.to_dense()[0, 0]], [4, 3])
    # Nastran's Ma − iB/ω is our Ma + iB/ω.
    water, _ = read_water(saved(tmp_path, "DMIG,A,0,6,4\nDMIG,A,2,3,,2,3,7.,-2.\n"), "A", None, structure)
    assert (water.dofs.tolist(), water.complex_added_mass(1.0).tolist()) == ([1], [[7 + 2j]])


def test_only_damping_stays_unsymmetric(tmp_path):
    text = square("K", [[4, -1.49], [-1.51, 5]]) + square("B", [[1, 2], [3, 4]], kind=4)
    structure, (warning,) = structure_of(tmp_path, text, "B")
    assert_allclose(structure.stiffness.to_dense(), K)
    assert "K is unsymmetric by 0.45 %" in warning
    water, (warning,) = read_water(tmp_path / "deck.bdf", "K", "B", structure)
    assert_allclose(water.added_mass, K)
    assert water.damping.tolist() == structure.damping.to_dense().tolist() == [[1, 2], [3, 4]]
    assert not structure_of(tmp_path, square("K", [[4, -1.500001], [-1.5, 5]]))[1]


def test_constraints_and_scalar_points(tmp_path):
    points = "GRDSET,,,,,,,3\nGRID,1\nGRID*,2,,1.,2.,3.\nGRID,3,,,,,,12\nSPOINT,7,THRU,8\nSPOINT,9\n"
    structure, _ = structure_of(tmp_path, points + STIFFNESS + "DMIG,K,7,,,7,0,9.\nDMIG,M,3,3,,3,3,6.\n")
    assert (structure.grids[structure.nodes].tolist(), structure.components.tolist()) == ([3, 7], [3, 0])
    assert_array_equal(structure.stiffness.to_dense(), np.diag([0, 9]))
    assert (structure.mesh.cell_type, structure.mesh.points[1].tolist()) == ("vertex", [1, 2, 3])


def test_what_is_ignored_is_said_once(tmp_path):
    cards = "GRID,1,5\nGRID,2,5,,,,6\nCORD2R,5\nCBAR,1\nCBAR,2\nSPC1,1,3,1\nMPC,1\nPARAM,POST,0\n"
    ignored, position, displacement = structure_of(tmp_path, cards + STIFFNESS)[1]
    assert "its CBAR, MPC, SPC1 cards" in ignored and "line 1: CP" in position and "line 2: CD" in displacement


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("DMIG,KAAX,0,6,2\n", "no DMIG matrix K. It has KAAX, M"),
        (GRIDS + STIFFNESS + ",9,3,1.\n", r"deck\.bdf, line 7: K has a term on grid 9 .* Add one"),
        (GRIDS + STIFFNESS + ",1,0,1.\n", "line 7: .* no such component"),
        (STIFFNESS + ",1,7,1.\n", "line 5: grid 1 component 7"),
        (STIFFNESS + ",1,3,4.\n", "line 5: .* twice"),
        (STIFFNESS + "DMIG,K,2,3,,1,3,-1.6\n", "line 5: .* both triangles"),
        (STIFFNESS + ",1,5,1.,2.\n", "line 5: K is real"),
        (STIFFNESS + ",1,5\n", "line 5: .* a blank"),
        (STIFFNESS + ",1.5,5,1.\n", "line 5: .* whole number"),
        *[(STIFFNESS + f",1,5,{value}\n", "line 5: .* finite number") for value in ("nan", "inf", "1.+999", "1. 5")],
        (STIFFNESS + "DMIG,K,0,6,2\n", "line 5: K needs one header"),
        ("DMIG,K,1,3,,1,3,4.\n", "line 1: K needs one header"),
        ("DMIG,K,0,9,2\n", "form 9"),
        ("DMIG,K,0,6,5\n", "type 5"),
        ("DMIG,K,0,6,2\n", "no term on a free component"),
        (square("K", [[4, 0], [-1.5, 5]]), "unsymmetric by 34 %"),
        (STIFFNESS + "DMIG,B,0,6,4\nDMIG,B,1,3,,1,3,1.,1.\n", "line 5: B is complex"),
        (GRIDS + "GRID,2,,3.\n" + STIFFNESS + square("B", K), "line 3: grid 2 is already"),
        ("GRID,1,,,,,,17\nGRID,2\n" + STIFFNESS + square("B", K), "line 1: PS"),
        ("SPOINT,1,THRU,99999999\n" + STIFFNESS + square("B", K), "SPOINT may span"),
        (",1,3,1.\n", "line 1: this line continues no card"),
        (HEAD + "+A,2,3,-1.5\nDMIG,K,1,3,,1,3,4.,,+A\n", "line 3: this line comes before"),
        ("GRID 1 0 0. 0. 0.\n", "line 1: .* not the name of a card"),
        ("INCLUDE 'deck.bdf'\n", "line 1: .* includes itself"),
        ("INCLUDE 'gone.pch'\n", r"line 1: .*gone\.pch"),
        ("INCLUDE 'open\n", "line 1: .* never ends"),
    ],
)
def test_a_bad_deck_names_its_fault(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        structure_of(tmp_path, text, "B" if "DMIG,B" in text else None)


def test_water_goes_by_grid_point_and_component(tmp_path):
    structure = beam()
    text = "GRID,2,,2.5\nDMIG,A,0,6,2\nDMIG,A,6,5,,6,5,1.\n,2,3,2.,,2,1,3.\n"
    water, (warning,) = read_water(saved(tmp_path, text), "a", None, structure)
    assert (water.dofs.tolist(), water.added_mass.tolist()) == ([2, 10], [[0, 2], [2, 1]])
    assert "grid 2 component 1" in warning and not water.damping.any()


def test_water_that_does_not_fit_is_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"line 5: .* grid 7 .* run from 1 to 6"):
        read_water(saved(tmp_path, STIFFNESS + ",7,3,1.\n"), "K", None, beam())
    path = saved(tmp_path, "GRID,2,,2500.\n" + STIFFNESS)
    with pytest.raises(InputError, match=r"grid 2 at \(2500"):
        read_water(path, "K", None, beam())
    punched, _ = read_structure(saved(tmp_path, STIFFNESS + MASS, "bare.pch"), "K", "M", None)
    assert_array_equal(read_water(path, "K", None, punched)[0].added_mass, K)
    monkeypatch.setattr(dmig, "MOST_WETTED", 1)
    with pytest.raises(InputError, match="wets 2 degrees of freedom"):
        read_water(path, "K", None, punched)


@pytest.mark.parametrize("damping_ratio", [0, 0.02])
def test_pynastran_reads_our_deck(tmp_path, damping_ratio):
    nastran = pytest.importorskip("pyNastran.bdf.bdf")
    structure = beam(damping_ratio=damping_ratio)
    water, every = water_on(structure), np.arange(structure.size)
    text, warnings = deck_text(structure, water, 0.9)
    assert not warnings and "M2PP = MADD" in text and ("K2PP" if damping_ratio else "K2GG") + " = KAAX" in text
    model = nastran.read_bdf(saved(tmp_path, text), debug=None)
    control = model.case_control_deck.subcases[0]
    assert model.sol == 107 and model.cMethods[control["CMETHOD"][0]].method == "HESS" and not model.reject_cards
    assert all(name in control for name in ("M2GG", "M2PP", "B2PP", "K2PP" if damping_ratio else "K2GG"))
    assert_allclose([node.xyz for node in model.nodes.values()], structure.mesh.points)
    assert [node.ps for node in model.nodes.values()] == ["1246"] * 5 + ["12346"]
    stiffness = (1 + 2j * damping_ratio) * structure.stiffness + structure.springs
    for name, dofs, values in [
        ("KAAX", every, stiffness.to_dense()),
        ("MAAX", every, structure.mass.to_dense()),
        ("MADD", water.dofs, water.added_mass),
        ("BRAD", water.dofs, water.damping),
    ]:
        theirs, rows, columns = model.dmig[name].get_matrix(is_sparse=False)
        dof = {
            pair: i for i, pair in enumerate(zip(structure.grids[structure.nodes], structure.components, strict=True))
        }
        block = np.ix_(*([dof[tuple(index[i])] for i in range(len(index))] for index in (rows, columns)))
        assert len(rows) == len(dofs)
        assert_allclose(theirs, Matrix.of_block(structure.size, dofs, values).to_dense()[block], rtol=1e-10, atol=1e-12)


@pytest.mark.parametrize("with_control", [True, False])
def test_an_export_reads_back_to_the_same_modes(tmp_path, with_control):
    ours = beam(elements=40, damping_ratio=0.01)
    ours = replace(ours, damping=0.1 * ours.mass)
    text = deck_text(ours, GivenWater.none(), 1.0)[0]
    bare = text[: text.index("SOL 107")] + "BEGIN BULK\n" + text[text.index("GRID*") :]
    path = saved(tmp_path, text if with_control else bare)
    read, warnings = read_structure(path, "KAAX", "MAAX", "BAAX")
    assert (read.precision.half_units < 1e-11 * abs(read.precision.values)).all()
    assert not warnings and not read_water(path, "MADD", "BRAD", read)[0].dofs.size
    for before, after in [
        (ours.stiffness + ours.springs, read.stiffness),
        (ours.loss + ours.damping, read.loss + read.damping),
    ]:
        assert_allclose(
            eigvalsh(after.to_dense(), read.mass.to_dense()),
            eigvalsh(before.to_dense(), ours.mass.to_dense()),
            rtol=1e-6,
        )


def test_rounding_that_would_drown_the_buoyancy_is_warned_of():
    (warning,) = deck_text(beam(elements=200, bending_stiffness=1e7), GivenWater.none(), 1.0)[1]
    assert "coarser mesh" in warning


@seeded
@given(arrays(float, (3, 11, 11), elements=st.floats(1e-30, 1e30) | st.floats(-1e30, -1e-30)))
def test_any_water_survives_a_round_trip(tmp_path_factory, parts):
    structure, upper = beam(), np.triu(parts[0] + 1j * parts[1])
    water = GivenWater(np.arange(11), upper + upper.T, parts[2])
    path = saved(tmp_path_factory.getbasetemp(), deck_text(structure, water, 1.0)[0])
    read, _ = read_water(path, "MADD", "BRAD", structure)
    for after, before in [(read.added_mass, water.added_mass), (read.damping, water.damping)]:
        expected = spread(structure, water.dofs, before)
        assert_allclose(spread(structure, read.dofs, after), expected, rtol=0, atol=1e-9 * abs(expected).max())


SCRAPS = st.sampled_from([b"", b",", b"\n", b"*", b"-", b"0", b"9" * 30, b"+308", b"\t", b"\nINCLUDE ", b"'"])


@settings(seeded, max_examples=300)
@given(
    st.sampled_from(sorted(NOTATIONS)),
    st.lists(st.tuples(st.integers(0, 400), st.integers(0, 9), SCRAPS | st.binary(max_size=2)), min_size=1, max_size=3),
)
def test_a_damaged_deck_gives_a_result_or_our_error(tmp_path_factory, notation, wounds):
    data = bytearray((NOTATIONS[notation] + GRIDS + "SPOINT,5,THRU,6\n" + MASS).encode())
    for start, length, scrap in wounds:
        data[start % len(data) : start % len(data) + length] = scrap
    path = tmp_path_factory.getbasetemp() / "damaged.bdf"
    path.write_bytes(data)
    with suppress(InputError):
        structure, _ = read_structure(path, "K", "M", None)
        assert np.isfinite(structure.stiffness.to_dense()).all()
        read_water(path, "M", "K", structure)
