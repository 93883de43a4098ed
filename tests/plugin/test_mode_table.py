"""Soft, rigid and overdamped modes of given matrices, and their rows in the table."""

import csv
import json

import numpy as np
import pytest
from scipy import linalg

from wetmodes.cli import main
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.analyses.modes import LostMode, NaturalMode
from wetmodes.studies.modes.rows import matched_rows

HZ = 1 / (2 * np.pi)


def punched(name, matrix, digits):
    kind = 4 if np.iscomplexobj(matrix) else 2
    lines = [f"DMIG,{name},0,6,{kind},0"]
    for row, column in zip(*np.nonzero(np.triu(matrix)), strict=True):
        term = matrix[row, column]
        parts = ",".join(f"{part:.{digits - 1}E}" for part in (term.real, term.imag)[: kind // 2])
        lines.append(f"DMIG,{name},{column + 1},3,,{row + 1},3,{parts}")
    return "\n".join(lines) + "\n"


@pytest.fixture
def run(tmp_path, engine):
    def modes_of(count, kinds, digits=10, **matrices):
        (tmp_path / "a.pch").write_text("".join(punched(name, np.array(m), digits) for name, m in matrices.items()))
        text = '[structure]\nkind = "nastran"\nfile = "a.pch"\n' + 'damping = "BAAX"\n' * ("BAAX" in matrices)
        text += '[hydrodynamics]\nmethod = "dmig"\nfile = "a.pch"\nadded_mass = "MADD"\n' * ("MADD" in matrices)
        (tmp_path / "a.toml").write_text(f"{text}[modes]\ncount = {count}\nkinds = {json.dumps(kinds)}\n")
        out = tmp_path / "out"
        assert not main(["run", str(tmp_path / "a.toml"), "-o", str(out), "--engine", engine, "--no-pictures"])
        results = json.loads((out / "results.json").read_text())
        hz = {kind: [mode["frequency_hz"] for mode in modes] for kind, modes in results["modes"].items()}
        return hz, " ".join(results["warnings"]), list(csv.DictReader((out / "modes.csv").read_text().splitlines()))

    return modes_of


def beam(elements, bending, uneven=0.0):
    """K and M of a free beam of 100 m and 1000 kg/m."""
    lengths = 1 + uneven * np.random.default_rng(0).uniform(-1, 1, elements)
    stiffness, mass = np.zeros((2, 2 * elements + 2, 2 * elements + 2))
    for i, h in enumerate(100 * lengths / lengths.sum()):
        own, arms = slice(2 * i, 2 * i + 4), np.outer([1, h, 1, h], [1, h, 1, h])
        bends = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
        weighs = [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]
        stiffness[own, own] += bending / h**3 * arms * bends
        mass[own, own] += 1000 * h / 420 * arms * weighs
    return stiffness, mass


def test_a_tower_whose_terms_are_exact_keeps_its_first_mode_without_a_warning(run):
    stiffness, mass = beam(200, 1e11)
    hz, warnings, _ = run(2, ["dry"], KAAX=stiffness[2:, 2:], MAAX=mass[2:, 2:])
    assert hz["dry"] == pytest.approx(HZ * np.array([1.875104, 4.694091]) ** 2, rel=1e-4) and not warnings


@pytest.mark.parametrize(("elements", "uneven"), [(20, 0), (150, 0), (150, 0.3), (220, 0)])
def test_a_rounded_tower_is_right_or_is_warned_of(run, elements, uneven):
    stiffness, mass = beam(elements, np.pi * 1e11, uneven)
    hz, warnings, _ = run(1, ["dry"], KAAX=stiffness[2:, 2:], MAAX=mass[2:, 2:])
    assert ("rounding" in warnings) == (elements > 20)
    assert hz["dry"][0] > 0
    assert warnings or hz["dry"][0] == pytest.approx(HZ * 1.875104**2 * np.sqrt(np.pi), rel=1e-4)


@pytest.mark.parametrize("uneven", [0, 0.3])
def test_a_hull_keeps_its_heave_and_pitch_dry_and_wet(run, uneven):
    stiffness, mass = beam(80, np.pi * 1e11, uneven)
    hz, warnings, _ = run(2, ["dry", "undamped"], KAAX=stiffness + 2 * mass, MAAX=mass, MADD=mass)
    written = np.vectorize(lambda term: float(f"{term:.9E}"))(stiffness + 2 * mass)
    lapack = HZ * np.sqrt(1 / linalg.eigvalsh(mass, written)[:-3:-1])
    assert hz["dry"] == pytest.approx(lapack, rel=1e-4)
    assert hz["undamped"] == pytest.approx(lapack / np.sqrt(2), rel=1e-4)
    assert "may move dry mode 1" in warnings


@pytest.mark.parametrize(("elements", "digits", "uneven"), [(5, 10, 0), (60, 10, 0), (60, 10, 0.3), (8, 6, 0.3)])
@pytest.mark.parametrize("count", [1, 3])
def test_a_free_beam_has_two_rigid_motions(run, elements, digits, uneven, count):
    stiffness, mass = beam(elements, np.pi * 1e11, uneven)
    hz, warnings, _ = run(count, ["dry"], digits, KAAX=stiffness, MAAX=mass)
    assert hz["dry"] == pytest.approx([0, 0, HZ * 4.730041**2 * np.sqrt(np.pi)][:count], rel=2e-3, abs=0)
    assert "unstable" not in warnings and (elements > 5 or not warnings)


def test_soft_springs_beside_a_stiff_link_are_not_lost(run):
    stiffness = linalg.block_diag([[4e9 + 4, -4e9], [-4e9, 4e9 + 4]], 1e-3)
    hz, _, _ = run(3, ["dry"], KAAX=stiffness, MAAX=np.eye(3))
    assert hz["dry"][:2] == pytest.approx(HZ * np.sqrt([1e-3, 4]), rel=1e-5)


def test_a_slight_instability_is_not_passed_off_as_a_rigid_motion(run):
    _, warnings, _ = run(1, ["dry"], KAAX=[[4e9 - 41, -4e9], [-4e9, 4e9 - 41]], MAAX=np.eye(2))
    assert "unstable" in warnings


@pytest.mark.parametrize("overdamped", [[0], [1], [3], [1, 2], [0, 1, 2, 3]])
def test_an_overdamped_mode_keeps_the_place_of_its_undamped_one(run, overdamped):
    omegas, ratios = np.array([1.0, 2, 3, 4]), np.full(4, 0.05)
    ratios[overdamped] = 2
    turn = linalg.qr(np.random.default_rng(0).normal(size=(4, 4)))[0]
    stiffness, damping = (turn @ np.diag(terms) @ turn.T for terms in (omegas**2, 2 * ratios * omegas))
    hz, warnings, rows = run(3, ["undamped", "damped"], KAAX=stiffness, MAAX=np.eye(4), BAAX=damping)
    exact = [None if i in overdamped else HZ * omegas[i] * np.sqrt(1 - 0.05**2) for i in range(3)]
    assert hz["damped"] == pytest.approx(exact)
    assert [float(row["Damped (Hz)"]) if row["Damped (Hz)"] else None for row in rows] == hz["damped"]
    assert ("overdamped" in warnings) == (None in exact)


def test_an_overdamped_mode_keeps_its_place_beside_a_rigid_motion_and_a_loss(run):
    hz, _, _ = run(3, ["damped"], KAAX=np.diag([0, 1, 25]) * (1 + 0.02j), MAAX=np.eye(3), BAAX=np.diag([0.1, 0, 20]))
    assert hz["damped"] == [0, pytest.approx(HZ, rel=1e-3), None]


def test_rows_pair_shapes_while_the_results_rise(run):
    hz, _, rows = run(2, ["dry", "undamped", "damped"], KAAX=np.diag([4, 9]), MAAX=np.eye(2), MADD=np.diag([3, 35]))
    assert hz["undamped"] == pytest.approx([HZ / 2, HZ])
    for kind in ("Undamped", "Damped"):
        assert [float(row[f"{kind} (Hz)"]) for row in rows] == pytest.approx([HZ, HZ / 2])
        assert [row[f"{kind} (mode)"] for row in rows] == ["2", "1"]


def test_modes_without_a_partner_get_rows_of_their_own():
    a, b, c = (NaturalMode(1, shape) for shape in np.eye(3))
    found = {"dry": [a, b], "damped": [LostMode(""), c], "resonances": [c, b, NaturalMode(1, a.shape + b.shape / 3), a]}
    rows = matched_rows(found, Matrix.of_dense(np.eye(3)))
    assert rows == {"dry": [0, 1], "damped": [0, 2], "resonances": [2, 1, 3, 0]}
