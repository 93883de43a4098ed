"""Beams and membrane sections from files, and from a script's own Gmsh model."""

import gmsh
import meshio
import numpy as np
import pytest

import wetmodes as wm

TANK = wm.Sea(depth=1.1, density=1000)
FOAM = {"width": 0.5, "young": 103e6, "density": 220}
MODEL_B_HZ = [0.160347, 0.275228, 0.429252, 0.531616]  # an independent solver's
STEPPED = """Point(1) = {0, 0, 0}; Point(2) = {4, 0, 0}; Point(3) = {10, 0, 0}; Line(1) = {1, 2}; Line(2) = {3, 2};
Physical Curve("bow") = {1}; Physical Curve("rest") = {2};"""


def hertz(**keys):
    return [mode.frequency_hz for mode in wm.Model(wm.Beam(**FOAM, **keys), TANK).modes(4, kinds=["undamped"]).undamped]


@pytest.fixture
def session():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield gmsh.model.occ
    gmsh.finalize()


def test_regions_of_a_geo_file_are_segments(tmp_path):
    (tmp_path / "b.GEO").write_text(STEPPED)
    common = {"thickness": 0.038, "joints": [{"at": 7.3, "rotational_stiffness": 100}]}
    drawn = hertz(file=tmp_path / "b.GEO", regions=[{"group": "bow", "thickness": 0.07}], **common)
    assert drawn == pytest.approx(hertz(segments=[{"length": 4, "thickness": 0.07}, {"length": 6}], **common), rel=2e-4)


def test_a_step_file_in_millimetres_gives_model_b(session, tmp_path):
    session.addRectangle(0, 0, 0, 10_000, 38)
    session.synchronize()
    gmsh.write(str(tmp_path / "b.step"))
    assert hertz(file=tmp_path / "b.step", element="membrane") == pytest.approx(MODEL_B_HZ, rel=2e-3)


def test_what_meshio_reads(tmp_path):
    points = np.outer(np.linspace(-5, 5, 41), [1, 0, 0])
    meshio.write(tmp_path / "b.vtu", meshio.Mesh(points, [("line", np.arange(40)[:, None] + [0, 1])]))
    assert hertz(file=tmp_path / "b.vtu", thickness=0.038) == pytest.approx(MODEL_B_HZ, rel=3e-4)


def test_a_script_finds_its_model_and_options_untouched(session, tmp_path):
    def state(name):
        gmsh.write(str(tmp_path / f"{name}.opt"))
        # Gmsh's read-only statistics always describe the latest mesh of any model.
        options = [line for line in (tmp_path / f"{name}.opt").read_text().splitlines() if "(read-only)" not in line]
        mesh = [part.tolist() for part in gmsh.model.mesh.getNodes()]
        return (
            gmsh.model.list(),
            gmsh.model.getCurrent(),
            gmsh.model.getPhysicalGroups(),
            mesh,
            options,
        )

    gmsh.model.add("mine")
    face = session.addRectangle(0, 0, 0, 10, 0.038)
    session.addRectangle(20, 0, 0, 1, 1)  # not part of the beam
    session.synchronize()
    gmsh.model.addPhysicalGroup(2, [face], name="beam")
    for option, value in {"MeshSizeMax": 0.04, "RecombineAll": 1, "ElementOrder": 2, "SubdivisionAlgorithm": 1}.items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.generate(2)
    before = state("before")
    assert hertz(file=wm.gmsh_model(), element="membrane") == pytest.approx(MODEL_B_HZ, rel=2e-3)
    assert state("after") == before


@pytest.mark.parametrize(
    ("geo", "keys", "words"),
    [
        (STEPPED, {"regions": [{"group": "bw", "thickness": 1}]}, "no physical group 'bw'. It has: bow, rest"),
        (STEPPED.replace("{4, 0, 0}", "{4, 1, 0}"), {}, "one line along x"),
        (STEPPED.replace("{3, 2}", "{3, 1}"), {}, "gap or overlap"),
        ("Point(1) = {0, 0", {}, "Gmsh cannot read"),
        ("Exit;", {}, "b.geo"),
    ],
)
def test_a_drawing_that_is_no_beam_is_refused(tmp_path, geo, keys, words):
    (tmp_path / "b.geo").write_text(geo + "\n")
    with pytest.raises(wm.InputError, match=words):
        hertz(file=tmp_path / "b.geo", thickness=0.038, **keys)


@pytest.mark.parametrize("name", ["b.msh", "b.vtu", "b.stl", "b.step", "b.xyz"])
def test_a_damaged_drawing_gets_our_own_error(tmp_path, name):
    (tmp_path / name).write_bytes(b"$MeshFormat\n4.1 0 8\n\x00\xff<VTKFile solid")
    with pytest.raises(wm.InputError, match=name):
        hertz(file=tmp_path / name, thickness=0.038)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_whole_last_line_of_a_geo_file_counts_however_it_was_saved(tmp_path, encoding):
    (tmp_path / "half.geo").write_text("Point(1) = {0, 0, 0}; Point(2) = {5, 0, 0}; Line(1) = {1, 2};\n")
    (tmp_path / "b.geo").write_text('Include "half.geo";\nPoint(3) = {10, 0, 0}; Line(2) = {2, 3};', encoding)
    assert hertz(file=tmp_path / "b.geo", thickness=0.038) == pytest.approx(MODEL_B_HZ, rel=3e-4)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["b.geo", "half.geo"]
