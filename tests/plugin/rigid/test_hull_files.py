import meshio
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import wetmodes as wm
from wetmodes.meshing.outline import area
from wetmodes.setups.rigid.geometry import shapes_of
from wetmodes.solvers.structures.rigid import Displacement

LOW, HIGH = (-6, -2, -3), (6, 2, 0)
BARGE = Displacement.of(
    shapes_of([wm.Body(shape="prism", outline=[[-6, -2], [6, -2], [6, 2], [-6, 2]], draft=3)], 9)[0], 0
)
OCC = 'SetFactory("OpenCASCADE");\n'


def shape_in(path, text=None, depth=20, shape="file", **keys):
    if text is not None:
        path.write_text(text)
    return shapes_of([wm.Body(shape=shape, file=path, **keys)], depth)[0]


def assert_is_the_barge(hull, centre=0):
    displaced = Displacement.of(hull, centre)
    assert displaced.solid == pytest.approx(BARGE.solid, abs=1e-3)
    assert displaced.waterplane == pytest.approx(BARGE.waterplane, abs=1e-3)
    assert (hull.surface.points[hull.surface.cells, 2] < 0).any(axis=1).all()


def nemoh(panels, symmetry=0):
    nodes = [f"{n} {x} {y} {z}" for n, (x, y, z) in enumerate(np.reshape(panels, (-1, 3)), 1)]
    cells = [" ".join(str(4 * n + i) for i in (1, 2, 3, 4)) for n in range(len(panels))]
    return "\n".join([f"2 {symmetry}", *nodes, "0 0. 0. 0.", *cells, "0 0 0 0"])


def triangles_of(panels):
    return panels[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)


def save(path, panels, **keys):
    corners = triangles_of(panels).reshape(-1, 3)
    meshio.write_points_cells(path, corners, [("triangle", np.arange(len(corners)).reshape(-1, 3))], **keys)
    return path


@pytest.mark.parametrize("turned", [[], [0, 1, 2, 3, 4, 5], [0, 3]], ids=["out", "in", "mixed"])
@pytest.mark.parametrize("top", [0, 2], ids=["lid", "freeboard"])
def test_normals_may_point_either_way_and_dry_parts_are_dropped(tmp_path, box, gdf, turned, top):
    panels = box(LOW, (6, 2, top))
    panels[turned] = panels[turned, ::-1]
    assert_is_the_barge(shape_in(tmp_path / "a.GDF", gdf(panels), centre=(100, 50)), 100 + 50j)


def test_symmetry_flags_mirror_the_panels(tmp_path, box, gdf):
    assert_is_the_barge(shape_in(tmp_path / "a.gdf", gdf(box((0, 0, -3), HIGH)[[0, 3, 4]], "1 1")))
    assert_is_the_barge(shape_in(tmp_path / "a.gdf", gdf(box((0, -2, -3), HIGH)[[0, 2, 3, 4]], "1 0")))
    assert_is_the_barge(shape_in(tmp_path / "a.dat", nemoh(box((-6, 0, -3), HIGH)[[0, 1, 3, 4]], 1)))


def test_triangles_may_be_written_as_quadrilaterals(tmp_path, box, gdf):
    assert_is_the_barge(shape_in(tmp_path / "a.gdf", gdf(triangles_of(box(LOW, HIGH))[:, [0, 1, 2, 2]])))


def test_patches_whose_corners_do_not_match_are_sewn(tmp_path, box, gdf):
    floors = [box((a, -2, -3), (b, 2, 0))[0] for a, b in ((-6, -1), (-1, 2), (2, 6))]
    sides = [box((a, -2, -3), (b, 2, 0))[[2, 4]] for a, b in ((-6, 0), (0, 6))]
    assert_is_the_barge(shape_in(tmp_path / "a.gdf", gdf([*floors, *np.vstack(sides), *box(LOW, HIGH)[[1, 3]]])))


def test_a_tank_inside_the_hull_is_not_wetted(tmp_path, box, gdf):
    assert_is_the_barge(shape_in(tmp_path / "a.gdf", gdf([*box(LOW, HIGH), *box((0, -1, -2), (2, 1, 1))])))


def test_the_twin_hulls_of_a_catamaran_are_one_body(tmp_path, box, gdf):
    hull = shape_in(tmp_path / "a.gdf", gdf(box((-6, 3, -3), (6, 5, 1)), "0 1"))
    assert Displacement.of(hull, 0).waterplane.diagonal() == pytest.approx([48, 576, 784])


@pytest.mark.parametrize(
    ("name", "keys"),
    [("a.stl", {"binary": True}), ("a.stl", {"binary": False}), ("a.msh", {"file_format": "gmsh22"}), ("a.vtu", {})],
)
def test_meshes_are_scaled_and_lowered_to_their_draft(tmp_path, box, name, keys):
    path = save(tmp_path / name, 1000 * box((-6, -2, 0), (6, 2, 5)), **keys)
    assert_is_the_barge(shape_in(path, scale=0.001, draft=3))


def test_a_sphere_from_cad_displaces_half_its_volume(tmp_path):
    import gmsh

    gmsh.initialize(interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.model.occ.addSphere(0, 0, 0, 2000)  # STEP is in millimetres
    gmsh.model.occ.synchronize()
    gmsh.write(str(tmp_path / "sphere.step"))
    gmsh.finalize()
    displaced = Displacement.of(shape_in(tmp_path / "sphere.step"), 0)
    assert (displaced.volume, displaced.centroid[2]) == pytest.approx((16 * np.pi / 3, -0.75), rel=5e-3)


def test_hulls_and_plans_may_be_drawn_in_gmsh(tmp_path):
    assert_is_the_barge(shape_in(tmp_path / "a.geo", OCC + "Box(1) = {-6, -2, -3, 12, 4, 5};\n"))
    plan = shape_in(tmp_path / "a.geo", OCC + "Rectangle(1) = {-6, -2, 0, 12, 4};\n", shape="prism").plan
    assert sorted(plan.round(6), key=np.angle) == [-6 - 2j, 6 - 2j, 6 + 2j, -6 + 2j]
    plan = shape_in(tmp_path / "a.geo", OCC + "Circle(1) = {0, 0, 0, 5};\n", shape="prism").plan
    assert area(plan) == pytest.approx(25 * np.pi, rel=3e-4)
    with pytest.raises(wm.InputError, match="one closed outline"):
        shape_in(tmp_path / "a.geo", OCC + "Circle(1) = {0, 0, 0, 5};\nCircle(2) = {20, 0, 0, 5};\n", shape="prism")


def test_faults_of_a_hull_are_named_with_their_place(tmp_path, box, gdf):
    whole, path = box(LOW, HIGH), tmp_path / "a.gdf"
    faults = {
        r"hole at \(.*-3\)": (gdf(whole[1:]), {}),
        r"through the bed at \(-6, .*-3\)": (gdf(whole), {"depth": 2}),
        "touches the bed": (gdf(whole), {"depth": 3, "floating": True}),
        "under water": (gdf(box((0, 0, 1), (1, 1, 2))), {}),
        "parts overlap": (gdf([*whole, *box((5, -1, -2), (9, 1, 0))]), {}),
        "0.3048 for feet": (gdf(whole, scales="1 32.174"), {}),
        "NPAN = 6": (gdf(whole)[:-60], {}),
        "line 5": (gdf(whole).replace("-6.000000", "-6.O", 1), {}),
    }
    for message, (text, keys) in faults.items():
        with pytest.raises(wm.InputError, match=rf"bodies\[1\].file: .*a.gdf.*{message}"):
            shape_in(path, text, **keys)


@pytest.mark.parametrize("suffix", [".gdf", ".dat", ".stl", "binary.stl"])
@settings(max_examples=60, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    place=st.floats(0, 1),
    cut=st.integers(0, 40),
    junk=st.sampled_from([b"", b"9", b"-", b"e99", b"\n", b"nan", b"\xff"]),
)
def test_a_damaged_file_gives_a_hull_or_our_own_error(tmp_path, box, gdf, suffix, place, cut, junk):
    panels, path = box(LOW, (6, 2, 1)), tmp_path / f"a{suffix}"
    writers = {".gdf": gdf, ".dat": nemoh}
    data = (
        writers[suffix](panels).encode()
        if suffix in writers
        else save(path, panels, binary=suffix != ".stl").read_bytes()
    )
    at = int(place * len(data))
    path.write_bytes(data[:at] + junk + data[at + (len(junk) if "binary" in suffix else cut) :])
    try:
        assert Displacement.of(shape_in(path), 0).volume > 0
    except wm.InputError as error:
        assert path.name in str(error)
