import meshio
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import wetmodes as wm
from wetmodes.kinds.rigid.geometry import shapes_of
from wetmodes.meshing.hulls.panels import areas, is_triangle
from wetmodes.meshing.outline import area
from wetmodes.solvers.structures.rigid import Displacement
from wetmodes.waters.spatial import refuse_for_volume_mesh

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


def hams(panels, symmetry="0 0"):
    nodes = [f"{n} {x} {y} {z}" for n, (x, y, z) in enumerate(np.reshape(panels, (-1, 3)), 1)]
    count = np.shape(panels)[1]
    cells = [f"{n + 1} {count} " + " ".join(str(count * n + i + 1) for i in range(count)) for n in range(len(panels))]
    header = ["---Hull Mesh File---", "# Number of Panels, Nodes", f"{len(cells)} {len(nodes)} {symmetry}", "#Start"]
    return "\n".join([*header, *nodes, "#End", "#Start", *cells, "#End", "---End Hull Mesh File---"])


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


def test_hams_files_hold_triangles_and_quadrilaterals(tmp_path, box):
    assert_is_the_barge(shape_in(tmp_path / "a.pnl", hams(box((0, -2, -3), HIGH)[[0, 2, 3, 4]], "1 0")))
    assert_is_the_barge(shape_in(tmp_path / "a.pnl", hams(triangles_of(box((-6, 0, -3), HIGH)[[0, 1, 3, 4]]), "0 1")))


def test_nemohs_lists_may_end_with_any_zeros(tmp_path, box):
    text = nemoh(box(LOW, HIGH)).replace("0 0. 0. 0.", "0 0 0 0 0")
    assert_is_the_barge(shape_in(tmp_path / "a.mar", text + " 0\nmade by hand\n"))


@pytest.mark.parametrize("layout", [[12], [6, 6], [3, 3, 3, 3], [5, 5, 2], [1] * 12])
def test_a_gdf_is_read_as_fortran_reads_it(tmp_path, box, layout):
    text = "A hull\n1.D0, 9.81\n0,0\n6 NPANC\n"
    for number, panel in enumerate(box(LOW, HIGH), 1):
        lines = np.split(panel.ravel(), np.cumsum(layout)[:-1])
        text += "\n".join(", ".join(map(str, line)) for line in lines) + f" {number}\n"
    assert_is_the_barge(shape_in(tmp_path / "a.gdf", text + "0 NPAND\nThe end\n"))


def test_panels_beyond_npan_are_passed_over_with_a_warning(tmp_path, box, gdf):
    assert_is_the_barge(hull := shape_in(tmp_path / "a.gdf", gdf(box(LOW, HIGH)).replace("\n6\n", "\n5\n")))
    assert "line 25" in hull.warnings[0]


def test_decimal_commas_are_refused(tmp_path, box, gdf):
    for name, write in (("a.gdf", gdf), ("a.mar", nemoh), ("a.pnl", hams)):
        with pytest.raises(wm.InputError, match="decimal points"):
            shape_in(tmp_path / name, write(box(LOW, HIGH)).replace(".", ","))


def test_dipole_panels_are_sheets_and_are_mirrored(tmp_path, box, gdf):
    keel = "1 NPAND\n-6 2 -3  6 2 -3  6 3 -3  -6 3 -3\n"
    hull = shape_in(tmp_path / "a.gdf", gdf(box((-6, 0, -3), HIGH)[[0, 1, 3, 4]], "0 1") + keel)
    assert_is_the_barge(hull)
    assert areas(hull.sheets) == pytest.approx([12, 12])
    with pytest.raises(wm.InputError, match=r'body 1 has sheets.*"panels"'):
        refuse_for_volume_mesh([hull], 20)


def test_a_gdf_in_its_own_axes_is_warned_of_and_moved_by_origin_z(tmp_path, box, gdf):
    text = gdf(box((-6, -2, -1), (6, 2, 2)))
    assert "origin_z = -2." in shape_in(tmp_path / "a.gdf", text).warnings[0]
    assert_is_the_barge(hull := shape_in(tmp_path / "a.gdf", text, origin_z=-2))
    assert not hull.warnings


def test_a_body_needs_no_panels_where_it_stands_on_another(tmp_path, box, gdf):
    (path := tmp_path / "a.gdf").write_text(gdf(box(LOW, HIGH)[1:]))
    barge, base = wm.Body(shape="file", file=path), {"shape": "cylinder", "submergence": 3}
    assert_is_the_barge(shapes_of([barge, wm.Body(**base, radius=7)], 20)[0])
    with pytest.raises(wm.InputError, match="hole at"):
        shapes_of([barge, wm.Body(**base, radius=3)], 20)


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
    assert_is_the_barge(hull := shape_in(path, scale=0.001, draft=3))
    assert len(hull.panels) == 5 and not is_triangle(hull.panels).any()


@pytest.mark.parametrize("name", ["sphere.step", "sphere.iges"])
def test_a_sphere_from_cad_displaces_half_its_volume(tmp_path, name):
    import gmsh

    gmsh.initialize(interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.model.occ.addSphere(0, 0, 0, 2000)  # these formats are in millimetres
    gmsh.model.occ.synchronize()
    gmsh.write(str(tmp_path / name))
    gmsh.finalize()
    displaced = Displacement.of(shape_in(tmp_path / name), 0)
    assert (displaced.volume, displaced.centroid[2]) == pytest.approx((16 * np.pi / 3, -0.75), rel=2e-3)


@pytest.mark.parametrize("keys", [{"origin_z": -1}, {"draft": 3}], ids=str)
def test_facets_keep_the_volume_and_waterplane_at_any_draft(tmp_path, keys):
    displaced = Displacement.of(shape_in(tmp_path / "a.geo", OCC + "Sphere(1) = {0, 0, 0, 2};\n", **keys), 0)
    assert (displaced.volume, displaced.waterplane[0, 0]) == pytest.approx((9 * np.pi, 3 * np.pi), rel=2e-3)


def test_a_thin_brace_takes_few_facets(tmp_path):
    columns = "Box(1) = {-24, -15, -20, 4, 30, 25};\nBox(2) = {20, -15, -20, 4, 30, 25};\n"
    hull = shape_in(tmp_path / "a.geo", OCC + columns + "Cylinder(3) = {-22, 0, -15, 44, 0, 9, 0.5};\n", depth=50)
    assert Displacement.of(hull, 0).volume - 4800 == pytest.approx(np.pi / 4 * 40 * np.hypot(1, 9 / 44), rel=3e-3)
    assert (abs(hull.panels[..., 0]) < 19).any(axis=1).sum() < 600


def test_a_heave_plate_is_wetted_outside_its_column(tmp_path):
    text = OCC + 'Cylinder(1) = {0, 0, -10, 0, 0, 12, 2};\nDisk(9) = {0, 0, -6, 5};\nPhysical Surface("thin") = {9};\n'
    hull = shape_in(tmp_path / "a.geo", text)
    assert (Displacement.of(hull, 0).volume, areas(hull.sheets).sum()) == pytest.approx(np.pi * np.r_[40, 21], rel=1e-3)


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
        r"hole at \(0, 0, -3\).*thin = true": (gdf(whole[1:]), {}),
        r"through the bed at \(-6, .*-3\)": (gdf(whole), {"depth": 2}),
        "touches the bed": (gdf(whole), {"depth": 3, "floating": True}),
        "under water": (gdf(box((0, 0, 1), (1, 1, 2))), {}),
        r"hole at \(0, 0, -1\).*raise it by 1 m with origin_z": (gdf(box((-6, -2, -4), (6, 2, -1))[:5]), {}),
        "encloses no volume.*thin": (gdf(whole[:1]), {}),
        "is closed, so it is not thin": (gdf(whole), {"thin": True, "origin_z": -1}),
        "IGDEF = 1": (gdf(whole).replace("\n6\n", "\n6 1\n"), {}),
        "0.3048 for feet": (gdf(whole, scales="1 32.174"), {}),
        "NPAN = 6": (gdf(whole)[:-60], {}),
        "line 5": (gdf(whole).replace("-6.000000", "-6.O", 1), {}),
    }
    for message, (text, keys) in faults.items():
        with pytest.raises(wm.InputError, match=rf"bodies\[1\].file: .*a.gdf.*{message}"):
            shape_in(path, text, **keys)


@pytest.mark.parametrize("suffix", [".gdf", ".dat", ".pnl", ".stl", "binary.stl"])
@settings(max_examples=60, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    place=st.floats(0, 1),
    cut=st.integers(0, 40),
    junk=st.sampled_from([b"", b"9", b"-", b"e99", b"\n", b"nan", b"\xff"]),
)
def test_a_damaged_file_gives_a_hull_or_our_own_error(tmp_path, box, gdf, suffix, place, cut, junk):
    panels, path = box(LOW, (6, 2, 1)), tmp_path / f"a{suffix}"
    writers = {".gdf": gdf, ".dat": nemoh, ".pnl": hams}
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
