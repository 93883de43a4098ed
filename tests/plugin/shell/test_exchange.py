"""A shell's water and loads going out to other programs, and matrices coming in."""

from itertools import product

import numpy as np
import pytest
import xarray as xr
from pyNastran.bdf.bdf import read_bdf
from pyNastran.bdf.mesh_utils.loads import sum_forces_moments
from scipy import linalg, sparse

import wetmodes as wm
from wetmodes.cli import main
from wetmodes.formats.dmig_export import _dmig
from wetmodes.formats.nastran_deck.reading import read_nastran
from wetmodes.journal import Journal
from wetmodes.kinds.shell import nodal_water
from wetmodes.running import set_up
from wetmodes.solvers.algebra.choice import choose_engine
from wetmodes.solvers.structures.shells.assembly import Assembly
from wetmodes.solvers.structures.shells.elastic import mass_and_centre

pytestmark = pytest.mark.filterwarnings("ignore::wetmodes.ResultWarning")
SEA, SIZE = {"depth": np.inf}, np.array([20.0, 9, 3])
TANK = {"inside": [10, 3, 0.2], "level": 0.4, "density": 500}
HERTZ, PANELS = 0.35, {"method": "panels", "refinement": 0.5}


def box(path, length=1.0, mass=1.0, turned=False, cells=(10, 6, 1)):
    """With some triangles, half its elements inside out, and a lump that trims it. Units are in m and kg."""
    grids, lines = {}, ["SOL 103", "CEND", "BEGIN BULK", "CORD2R,5,,0.,0.,0.,0.,.6,.8", ",1.,0.,0."]
    faces = []
    for axis, side in product(range(3), (0, 1)):
        u, v = (axis + 1) % 3, (axis + 2) % 3
        for i, j in product(range(cells[u]), range(cells[v])):
            corners = np.zeros((4, 3), int)
            corners[:, axis], corners[:, u], corners[:, v] = (
                side * cells[axis],
                [i, i + 1, i + 1, i],
                [j, j, j + 1, j + 1],
            )
            a, b, c, d = (grids.setdefault(tuple(corner), 100 + 3 * len(grids)) for corner in corners)
            faces += [(a, b, c), (a, c, d)] if (axis, i) == (2, 4) else [(a, b, c, d)]
    for corner, grid in grids.items():
        place = ",".join(f"{x:.6f}" for x in SIZE * corner / cells / length)
        lines.append(f"GRID,{grid},,{place},{5 if turned and grid % 2 else ''}")
    for number, face in enumerate(faces, 11):
        lines.append(f"{'CTRIA3' if len(face) == 3 else 'CQUAD4'},{number},1,{','.join(map(str, face))}")
    lines += [
        f"PSHELL,1,1,{0.2 / length:.6f},1,,1",
        f"MAT1,1,{3e10 * length / mass:.6e},,.2,{1500 * length**3 / mass:.6e}",
    ]
    path.write_text("\n".join([*lines, f"CONM2,1,{grids[0, 1, 0]},,{4000 / mass:.3f}", "ENDDATA", ""]))
    return path


def shell(path, water=PANELS, **keys):
    return wm.Model({"kind": "shell", "file": path, "draft": "auto", "prestress": False, **keys}, SEA, water)


def hertz(modes):
    return np.array([mode.frequency_hz for mode in modes])


def including(deck, other):
    whole = deck.with_name("whole.bdf")
    whole.write_text(deck.read_text().replace("ENDDATA", f"INCLUDE '{other.name}'\nENDDATA"))
    return read_bdf(whole, debug=None)


def dry_matrices(deck, units="SI"):
    model = read_nastran(deck, units)[0]
    assembly = Assembly(model)
    return model, assembly.stiffness.to_sparse(), assembly.mass.to_sparse()


def test_the_deck_with_the_exported_water_has_our_wet_modes(tmp_path):
    deck = box(tmp_path / "box.bdf", 1e-3, 1e3, turned=True)
    model = shell(deck, units="mm-t-s", tanks=[TANK], prestress=True)
    with pytest.warns(wm.ResultWarning, match="linearly between its nodes"):
        model.export_dmig(tmp_path / "water.bdf", HERTZ)
    read, (dry, stiffness, mass) = including(deck, tmp_path / "water.bdf"), dry_matrices(deck, "mm-t-s")
    turn = linalg.block_diag(*np.repeat(dry.axes, 2, axis=0)) * np.tile([1, 1, 1, 1e-3, 1e-3, 1e-3], len(dry.grids))

    def water(name):
        terms, rows, columns = read.dmig[name].get_matrix(is_sparse=False, apply_symmetry=True)
        rows, columns = ([6 * np.searchsorted(dry.grids, g) + c - 1 for g, c in of.values()] for of in (rows, columns))
        return 1e3 * turn[:, rows] @ terms @ turn[:, columns].T

    inverses = linalg.eigvalsh(mass + water("MADD"), stiffness + water("KHYD") + mass + water("MADD"))
    theirs = np.sqrt(abs(1 / inverses[::-1][:8] - 1)) / (2 * np.pi)
    # The file freezes the sloshing too, which our own search for modes never does.
    case = model.case(modes={"count": 8, "kinds": ["undamped"], "added_mass_at_hz": HERTZ})
    system = set_up(case, choose_engine(), Journal()).coupled()
    frozen = system.stiffness, system.total_mass(2 * np.pi * HERTZ)
    ours = np.sqrt(abs(linalg.eigvalsh(*(matrix.real.to_dense() for matrix in frozen))[:8])) / (2 * np.pi)
    assert theirs[:3].max() < 1e-4
    assert theirs[3:6] == pytest.approx(ours[3:6], rel=0.01)
    assert theirs[6:] == pytest.approx(ours[6:], rel=0.05)
    heave = np.tile(np.eye(6)[2], len(dry.grids))
    assert heave @ water("BRAD") @ heave > 1e4


def test_a_drawn_tank_goes_out_as_a_whole_deck_with_its_hoop_tension(tmp_path):
    (tmp_path / "tank.geo").write_text(
        'SetFactory("OpenCASCADE");\nCylinder(1) = {0, 0, 0, 0, 0, 9, 6};\nDelete { Volume{1}; }\n'
        'Delete { Surface{2}; }\nPhysical Surface("wall") = {1};\nPhysical Surface("fixed") = {3};\n'
    )
    keys = {"kind": "shell", "file": tmp_path / "tank.geo", "thickness": 0.005, "young": 2e11, "density": 7850}
    keys |= {"element_size": 3, "tanks": [{"inside": [0, 0, 1], "level": 6, "density": 1000}]}
    wm.Model(keys).export_dmig(tmp_path / "tank.bdf", 5)
    back, slack = {"kind": "nastran", "file": tmp_path / "tank.bdf"}, keys | {"prestress": False}
    theirs, ours, unstressed = (hertz(wm.Model(k).modes(2, kinds=["dry"]).dry) for k in (back, keys, slack))
    assert theirs == pytest.approx(ours, rel=2e-3) and ours[0] > 1.02 * unstressed[0]


def test_too_many_wetted_motions_are_refused_with_the_size(tmp_path, monkeypatch):
    monkeypatch.setattr(nodal_water, "_MOST", 50)
    with pytest.raises(wm.InputError, match=r"dense.* GB"):
        shell(box(tmp_path / "box.bdf")).water_matrices(HERTZ)


def test_the_pressures_accelerate_the_mass(tmp_path):
    deck, omega = box(tmp_path / "box.bdf", 1e-3, 1e3, turned=True), 1.1
    model = shell(deck, None, units="mm-t-s", tanks=[TANK])
    model.export_loads(tmp_path / "loads.bdf", omegas=[omega], headings=[40])
    read, (dry, _, mass) = including(deck, tmp_path / "loads.bdf"), dry_matrices(deck, "mm-t-s")
    total, centre = mass_and_centre(dry.points, mass)

    def resultant(number):
        force, moment = sum_forces_moments(read, 1e3 * centre, 9_000_000 + number)
        return np.r_[force, moment / 1e3 / SIZE[0]]

    assert np.linalg.norm(resultant(2)[:3]) == pytest.approx(total * 9.81, rel=1e-3)
    assert abs(resultant(0)).max() < 2e-3 * total * 9.81
    whole, pressure = (resultant(n) + 1j * resultant(n + 1) for n in (10, 12))
    assert abs(whole[:3]).max() < 1e-6 * abs(pressure).max()
    assert abs(whole[3:]).max() < 0.01 * abs(pressure).max()  # pyNastran puts an element's mean pressure at its centre
    corners = [int(grid) for grid in dry.grids[(dry.points % SIZE == 0).all(axis=1)]]
    waves = model.waves(omegas=[omega], headings=[40], points=corners)
    moved, places = np.reshape(waves.data[0]["displacement"], (8, 3)), waves.arrays["points"]
    rise = np.linalg.lstsq(np.c_[np.ones(8), places[:, :2] - centre[:2]], moved[:, 2], None)[0][0]
    assert pressure[2] == pytest.approx(-(omega**2) * total * rise.conjugate(), rel=0.03)


def as_matrices(deck, digits=12, rotations=True):
    dry, *matrices = dry_matrices(deck)
    if not rotations:  # by Guyan's reduction
        stiffness, turns = matrices[0].toarray(), np.arange(6 * len(dry.grids)) % 6 > 2
        following = np.diag(1.0 * ~turns)
        following[np.ix_(turns, ~turns)] = -np.linalg.solve(stiffness[turns][:, turns], stiffness[turns][:, ~turns])
        matrices = [following.T @ (matrix @ following) for matrix in matrices]
    labels, cards = (dry.grids.repeat(6), np.tile(np.arange(1, 7), len(dry.grids))), []
    for name, matrix in zip(("KAAX", "MAAX"), matrices, strict=True):
        matrix = sparse.csr_array((matrix + matrix.T) / 2)
        matrix.data = np.array([float(f"{term:.{digits - 1}e}") for term in matrix.data])
        cards += _dmig(name, matrix, *labels)
    given = deck.with_name("given.bdf")
    given.write_text(deck.read_text().replace("ENDDATA", "\n".join([*cards, "ENDDATA"])))
    return wm.Model({"kind": "nastran", "file": given, "draft": "auto"}, SEA, PANELS)


def test_given_matrices_float_as_the_shell_does(tmp_path):
    deck = box(tmp_path / "box.bdf", cells=(5, 2, 1))
    tables = {"modes": {"kinds": ["undamped", "in_air"]}, "waves": {"omegas": [1.1], "points": [100]}}
    given, ours = (wm.run(model.case(**tables)) for model in (as_matrices(deck, 10), shell(deck)))
    assert hertz(given.modes.undamped) == pytest.approx(hertz(ours.modes.undamped), rel=1e-3)
    assert hertz(given.modes.in_air) == pytest.approx(hertz(ours.modes.in_air), rel=1e-5)
    assert np.array(given.waves.data[0]["displacement"]) == pytest.approx(
        np.array(ours.waves.data[0]["displacement"]), abs=2e-3
    )
    assert "stress" in ours.waves.data[0] and "stress" not in given.waves.data[0]


def test_matrices_without_rotations_move_the_plating_too(tmp_path):
    deck = box(tmp_path / "box.bdf", cells=(5, 2, 1))
    given, ours = (hertz(m.modes(6, kinds=["dry"]).dry) for m in (as_matrices(deck, rotations=False), shell(deck)))
    assert given == pytest.approx(ours, rel=1e-3)


def test_matrices_with_too_few_digits_are_refused(tmp_path):
    with pytest.raises(wm.InputError, match="ten digits"):
        as_matrices(box(tmp_path / "box.bdf", cells=(5, 2, 1)), 5).modes()


def test_the_keys_of_a_computed_water_need_one(tmp_path):
    with pytest.raises(wm.InputError, match='method = "panels"'):
        wm.Model({"kind": "nastran", "file": box(tmp_path / "box.bdf"), "units": "mm-t-s"})


def test_the_dataset_of_a_free_shell_gives_its_motion(tmp_path):
    model, omega = shell(box(tmp_path / "box.bdf")), 1.1
    model.export_netcdf(tmp_path / "box.nc", omegas=[omega], headings=[40])
    data = xr.load_dataset(tmp_path / "box.nc").squeeze()
    force = data.excitation_force.sel(complex="re").values + 1j * data.excitation_force.sel(complex="im").values
    terms = data.hydrostatic_stiffness + data.extra_stiffness - omega**2 * (data.inertia_matrix + data.added_mass)
    amounts = np.linalg.solve(terms.values - 1j * omega * data.radiation_damping.values, force)
    waves = model.waves(omegas=[omega], headings=[40], points=[100])
    moved = amounts[:3] + np.cross(amounts[3:6], waves.arrays["points"][0] - data.center_of_mass.values)
    assert moved == pytest.approx(np.ravel(waves.data[0]["displacement"]), abs=0.01)
    in_air = np.sqrt(np.diag(data.extra_stiffness)[6:] / np.diag(data.inertia_matrix)[6:]) / (2 * np.pi)
    assert in_air == pytest.approx(hertz(model.modes(10, kinds=["in_air"]).in_air)[6:], rel=1e-6)
    assert float(data.disp_mass) == pytest.approx(data.inertia_matrix.values[0, 0], rel=1e-5)


def test_the_command_line_writes_wamit_files_with_the_modes_asked_for(tmp_path):
    box(tmp_path / "box.bdf")
    case = tmp_path / "box.toml"
    case.write_text(
        '[sea]\ndepth = inf\n[structure]\nkind = "shell"\nfile = "box.bdf"\ndraft = "auto"\n'
        "[modes]\ncount = 7\n[waves]\nomegas = [1.0]\n"
    )
    assert main(["export", str(case), "--wamit", str(tmp_path / "box.1")]) == 0
    restoring = {(i, j): value for i, j, value in np.loadtxt(tmp_path / "box.hst")}
    assert max(restoring) == (7, 7) and restoring[3, 3] == pytest.approx(SIZE[0] * SIZE[1], rel=1e-3)
