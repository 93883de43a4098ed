"""Hulls as they come enclose the volumes that they stand for, and face the water everywhere."""

import numpy as np
import pytest
from scipy.spatial import KDTree

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.contact import wetted_surface
from wetmodes.meshing.hulls.footprints import bounds, inside, overlap, section
from wetmodes.meshing.hulls.mending import wetted_hull
from wetmodes.meshing.hulls.panels import NONE, areas, halved, sags, sides, unit, vector_areas
from wetmodes.meshing.hulls.sketches import skins, with_topsides
from wetmodes.meshing.mesh import grid
from wetmodes.meshing.shapes import Circle, Prism
from wetmodes.meshing.water.facets import volume

DEPTH = 30


def panels_of(points):
    mesh = grid(points)
    return mesh.points[mesh.cells]


def box(low, high, counts=(2, 2, 2)):
    axes = [np.linspace(a, b, count + 1) for a, b, count in zip(low, high, counts, strict=True)]
    faces = [
        np.stack(np.meshgrid(*axes[:i], [end[i]], *axes[i + 1 :], indexing="ij"), axis=-1).squeeze(i)
        for i in range(3)
        for end in (low, high)
    ]
    return np.concatenate([panels_of(face) for face in faces])


def revolved(profile, count, start=0):
    turn, (r, z) = start + np.linspace(0, 2 * np.pi, count + 1)[:, None], np.transpose(profile)
    return panels_of(np.stack(np.broadcast_arrays(r * np.cos(turn), r * np.sin(turn), z), axis=-1))


def polygon_area(radius, count):
    return count / 2 * radius**2 * np.sin(2 * np.pi / count)


def hull_of(*parts, sheets=NONE):
    """In any order, and facing either way."""
    panels, random = np.concatenate(parts), np.random.default_rng(0)
    panels = np.where(random.random((len(panels), 1, 1)) < 0.5, panels, panels[:, ::-1])
    return wetted_hull(random.permutation(panels), DEPTH, sheets)


def volumes(panels):
    """By Gauss's theorem along x, y and z. They agree only on a closed surface that faces outward."""
    triangles = halved(panels)[0]
    return (triangles.mean(axis=1) * vector_areas(triangles)).sum(axis=0)


def assert_encloses(hull, expected, rel=1e-3):
    assert [*volumes(hull.panels), volume(hull.surface)] == pytest.approx([expected] * 4, rel=rel)
    assert_convex(hull.panels)


def assert_convex(panels):
    along = unit(sides(panels))
    assert (np.cross(np.roll(along, 1, axis=1), along) @ unit(vector_areas(panels))[..., None] > -1e-6).all()
    assert areas(panels).min() > 1e-6


def assert_symmetric(panels, signs):
    marks = np.hstack([panels.min(axis=1) + panels.max(axis=1), vector_areas(panels)])
    assert KDTree(marks).query(marks * np.tile(signs, 2))[0].max() < 1e-4


def repaired(hull):
    return {repair.what: pytest.approx(areas(repair.corners).sum(), rel=1e-3) for repair in hull.repairs}


def test_sound_panels_stay_as_they_are_and_repeats_go():
    panels = box((-4, -2, -2), (4, 2, 0))
    hull = hull_of(panels, np.roll(panels[:1], 1, axis=1))
    assert_encloses(hull, 64)
    assert len(hull.panels) == 20 and hull.conforming
    assert repaired(hull) == {"Repeated panels dropped": 2, "Lid dropped": 32}


@pytest.mark.parametrize("missing", [[1], [9], [0, 9, 10]], ids=["at the waterline", "below", "touching"])
def test_missing_panels_are_put_back(missing):
    hull = hull_of(np.delete(box((-4, -2, -2), (4, 2, 0), (8, 8, 2)), missing, axis=0))
    assert_encloses(hull, 64)
    assert repaired(hull)["Hole closed"] == len(missing) / 2


def test_a_corner_that_is_off_leaves_a_watertight_skin():
    panels = box((-4, -2, -2), (4, 2, 0))
    panels[0, 2] += 0.004
    hull = hull_of(panels)
    assert_encloses(hull, 64)
    assert len(hull.panels) == 20 and hull.conforming


def test_round_patches_with_no_corner_in_common_leave_no_area_open():
    hull = hull_of(revolved([(5, 0), (5, -2), (5, -4)], 36), revolved([(5, -4), (2, -4), (0, -4)], 29, 0.05))
    assert_encloses(hull, 100 * np.pi, rel=0.01)
    assert vector_areas(hull.panels).sum(axis=0) == pytest.approx([0, 0, -18 * 25 * np.sin(np.pi / 18)], abs=0.01)


@pytest.mark.parametrize("depth_in", [0, 0.5], ids=["butting", "entering"])
def test_an_open_brace_joins_uncut_round_columns(depth_in):
    column = revolved([(3, 0), (3, -3), (3, -8), (0, -8)], 24)
    turn = np.linspace(0, 2 * np.pi, 9)[:, None]
    y, z = 0.7 * np.cos(turn), 0.7 * np.sin(turn) - 3.3
    x = (8 - np.sqrt(9 - y**2) + depth_in) * np.linspace(-1, 1, 5)
    hull = hull_of(
        *(column + np.array([end, 0, 0]) for end in (-8, 8)), panels_of(np.stack(np.broadcast_arrays(x, y, z), -1))
    )
    assert_encloses(hull, 16 * polygon_area(3, 24) + 10.05 * polygon_area(0.7, 8), rel=2e-3)
    assert not hull.conforming and inside(hull, np.array([5.02, 0, -3.3]), DEPTH)
    for signs in ([-1, 1, 1], [1, -1, 1]):
        assert_symmetric(hull.panels, signs)


@pytest.mark.parametrize("seed", range(40))
def test_unfused_boxes_enclose_their_union(seed):
    """On whole coordinates, so that faces, edges and panels coincide in every way."""
    random, filled, boxes = np.random.default_rng(seed), np.zeros((8, 8, 8), bool), []
    for _ in range(random.integers(2, 5)):
        low, sizes = random.integers(1, 5, 3), random.integers(1, 4, 3)
        filled[tuple(map(slice, low, low + sizes))] = True
        counts = sizes * random.integers(1, 3) if random.random() < 0.6 else random.integers(1, 4, 3)
        boxes.append(box(low - [0, 0, 5], low + sizes - [0, 0, 5], counts))
    hull = hull_of(*boxes)
    assert_encloses(hull, filled[..., :5].sum())
    assert section(hull, 0).area == pytest.approx(filled[..., 4].sum(), abs=1e-2)


@pytest.mark.parametrize("counts", [(2, 1, 1), (3, 2, 2)], ids=["sharing edges", "not matching"])
@pytest.mark.parametrize("faces", [slice(None), slice(-2, None)], ids=["tank", "part of a deck"])
def test_what_lies_inside_is_dropped(counts, faces):
    hull = hull_of(box((0, 0, -4), (8, 4, 0), (4, 2, 2)), box((0, 0, -4), (4, 2, -2), counts)[faces])
    assert_encloses(hull, 128)
    assert areas(hull.panels).sum() == pytest.approx(128, rel=1e-3)


def test_a_sheet_is_cut_at_the_skin_and_must_be_declared():
    barge, plate = box((-2, -2, -4), (2, 2, 0)), box((-3, -3, -3), (3, 3, -1), (1, 1, 1))[4:5]
    assert areas(hull_of(barge, sheets=plate).sheets).sum() == pytest.approx(20, rel=1e-3)
    with pytest.raises(InputError, match=r"encloses no volume.*thin"):
        hull_of(barge, plate)


def test_a_lone_sheet_has_bounds_and_a_picture_but_no_inside():
    sheet = wetted_hull(NONE, DEPTH, box((0, -3, -5), (1, 3, 2))[:4])
    assert bounds(sheet, DEPTH).tolist() == [[0, -3, -5], [0, 3, 0]] and not inside(sheet, np.array([0, 0, -1]), DEPTH)
    picture = with_topsides(skins([sheet], DEPTH, 1), [sheet])
    assert areas(picture.points[picture.cells]).sum() == pytest.approx(30)
    assert wetted_surface([sheet], DEPTH)[0].thin.all()


ELL = np.array([0, 6, 6 + 2j, 2 + 2j, 2 + 5j, 5j])
PETAL = (3 + np.cos(4 * np.linspace(0, 2 * np.pi, 60, endpoint=False))) * np.exp(2j * np.pi * np.arange(60) / 60)


@pytest.mark.parametrize("plan", [Circle(0, 3), np.array([-4 - 1j, 4 - 1j, 4 + 1j, -4 + 1j]), PETAL, ELL])
def test_prisms_are_paved_to_their_volume(plan):
    prism = Prism(plan, -1, -3)
    panels = wetted_surface([prism], np.inf)[0].corners
    assert volumes(panels) == pytest.approx([2 * section(prism, -2).area] * 3, rel=1e-4)
    assert_convex(panels)
    for signs in ([-1, 1, 1], [1, -1, 1]) if plan is not ELL else ():
        assert_symmetric(panels, signs)


def test_an_endless_column_has_no_panels():
    with pytest.raises(InputError, match="draft"):
        wetted_surface([Prism(Circle(0, 1))], np.inf)


@pytest.mark.parametrize("radius", [2, 5])
def test_a_column_hides_the_top_of_the_base_that_it_stands_on(radius):
    wetted, repairs = wetted_surface([Prism(Circle(0, radius), 0, -4), Prism(Circle(0, 5), -4)], 10)
    upward = vector_areas(wetted.corners)[:, 2]
    assert np.bincount(wetted.owners, abs(upward)) == pytest.approx([0, np.pi * (25 - radius**2)], abs=0.01)
    assert [areas(repair.corners).sum() for repair in repairs] == pytest.approx([np.pi * radius**2] * 2, rel=1e-3)
    assert_symmetric(wetted.corners, [-1, 1, 1])


def test_a_float_and_its_spar_touch_though_their_facets_differ():
    ring, spar = hull_of(revolved([(8, 0), (8, -2), (3, -2), (3, 0)], 45)), Prism(Circle(0, 3), 0, -9)
    assert overlap(ring, spar, DEPTH, sags(ring.panels).max()) is None
    assert overlap(ring, Prism(Circle(0, 3.2), 0, -9), DEPTH, sags(ring.panels).max())
    wetted, _ = wetted_surface([ring, spar], DEPTH)
    assert np.bincount(wetted.owners, areas(wetted.corners)) == pytest.approx(np.pi * np.r_[32 + 55, 42 + 9], rel=5e-3)


def test_panels_that_are_each_rounded_apart_make_one_hull():
    panels = revolved([(5, 0), (5, -2), (5, -4), (2, -4), (0, -4)], 48)
    hull = hull_of(panels + np.random.default_rng(1).uniform(-1e-3, 1e-3, panels.shape) * (panels[..., 2:] < 0))
    assert volume(hull.surface) == pytest.approx(4 * polygon_area(5, 48), rel=1e-3)


def test_a_triangle_that_repeats_half_of_a_panel_is_not_wetted_twice():
    panels = revolved([(5, 0), (5, -2), (5, -4), (0, -4)], 12)
    for order in ([0, 1, 2, 2], [2, 1, 0, 0], [0, 2, 3, 3]):
        for both in ([panels[:1, order], panels], [panels, panels[:1, order]]):
            found = wetted_hull(np.concatenate(both), np.inf).panels
            assert np.linalg.norm(vector_areas(found), axis=1).sum() == pytest.approx(
                np.linalg.norm(vector_areas(panels), axis=1).sum()
            )
