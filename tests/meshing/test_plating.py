"""The wetted faces of shell models, how they float, and the water's panels over them."""

import numpy as np
import pytest
import shapely

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.panels import areas, convex, turned_over, welded, widths
from wetmodes.meshing.plating.faces import Faces
from wetmodes.meshing.plating.floating import settle
from wetmodes.meshing.plating.panelling import coarse_panels, surface_panels
from wetmodes.meshing.plating.spaces import leaks, sea_faces, tank_faces

approx = pytest.approx


def grid(nodes):
    return np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=2).reshape(-1, 4, 3)


def plate(low, high, step=1.0):
    lines = [np.linspace(a, b, round((b - a) / step) + 1) for a, b in zip(low, high, strict=True)]
    flat = [len(line) for line in lines].index(1)
    return grid(np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1).squeeze(flat))


def box(low, high, without=(), step=1.0):
    """Its sides are numbered −x, +x, −y, +y, floor, deck."""
    ends = [[np.where(np.arange(3) == axis, end, corner) for corner in (low, high)]
            for axis in range(3) for end in (low, high)]  # fmt: skip
    return np.concatenate([plate(*pair, step) for side, pair in enumerate(ends) if side not in without])


def revolved(radii, heights, count=32):
    ring = np.outer(np.exp(2j * np.pi * np.arange(count + 1) / count), radii)
    return grid(np.stack(np.broadcast_arrays(ring.real, ring.imag, heights), axis=-1))


def model(*parts):
    """Merged, with normals at random."""
    points, cells = welded(np.concatenate(parts), 1e-9)
    corners = convex(points[cells])
    turned = np.random.default_rng(0).random(len(corners)) < 0.5
    corners[turned] = turned_over(corners[turned])
    return welded(corners, 1e-9)


def wetted(faces):
    """The area that is wet on one side, that on both, and the volume."""
    return faces.areas[~faces.thin].sum(), faces.areas[faces.thin].sum(), faces.volume


def moon_pool():
    hull, well = box((-5, -3, -2), (5, 3, 1)), box((-1, -1, -2), (1, 1, 1), (4, 5))
    return [hull[(abs(hull.mean(axis=1)[:, :2]) > 1).any(axis=1)], well]


HULL, BULKHEAD = box((-5, -2, -2), (5, 2, 1)), plate((0, -2, -2), (0, 2, 1))
OPEN = box((-5, -2, -2), (5, 2, 1), (5,))
HOLED = HULL[np.linalg.norm(HULL.mean(axis=1) - [2.5, 0.5, -2], axis=1) > 0.1]
SEAS = {
    "bulkhead": ([HULL, BULKHEAD], np.inf, (96, 0, 80)),
    "no deck": ([OPEN, BULKHEAD], 9, (96, 0, 80)),
    "between rows": ([OPEN + np.array([0, 0, 0.25])], 9, (89, 0, 70)),
    "nearly on a row": ([OPEN + np.array([0, 0, -1e-7])], 9, (96, 0, 80)),
    "bilge keel": ([HULL, plate((-3, 2, -2), (3, 3, -2))], 9, (96, 6, 80)),
    "skirt": ([HULL, box((-5, -2, -3), (5, 2, -2), (4, 5))], 9, (96, 28, 80)),
    "catamaran": ([HULL, HULL + np.array([0, 8, 0]), plate((-5, 2, 1), (5, 6, 1))], 9, (192, 0, 160)),
    "moon pool": (moon_pool(), 9, (136, 0, 112)),
    "double bottom": ([HULL, plate((-5, -2, -1), (5, 2, -1)), BULKHEAD], 9, (96, 0, 80)),
    "loose tank and plate": ([HULL, box((1, -1, -1.5), (3, 1, 0.5)), plate((-3, -1, -1), (-2, 1, -1))], 9, (96, 0, 80)),
    "loose fin": ([HULL, plate((7, 0, -3), (9, 0, 1))], 9, (96, 6, 80)),
    "on the bed": ([HULL], 2, (56, 0, 80)),
    "in the soil": ([box((-5, -2, -2), (5, 2, 1), (4, 5))], 1.5, (42, 0, 60)),
    "wall": ([plate((0, 0, -2), (9, 0, 1))], 2, (0, 18, 0)),
    "sunken": ([HULL - [0, 0, 3]], 9, (164, 0, 120)),
    "on the surface": ([HULL + np.array([0, 0, 2])], 9, (0, 0, 0)),
    "doubled plating": ([HULL, HULL[:40]], 9, (96, 0, 80)),
}


@pytest.mark.parametrize("name", SEAS)
def test_the_sea_finds_the_outer_plating(name):
    parts, depth, expected = SEAS[name]
    points, cells = model(*parts)
    faces = sea_faces(points, cells, depth)
    assert wetted(faces) == approx(expected)
    assert (abs(faces.corners.mean(axis=1) - points[cells[faces.cells]].mean(axis=1)) < 0.5).all()
    assert not len(leaks(points, cells, faces))
    corners, thin = coarse_panels(faces)
    assert wetted(Faces(corners, thin, thin)) == approx(expected)


def test_holes_and_seams_are_leaks():
    points, cells = model(HOLED, BULKHEAD, plate((-3, 2, -2), (3, 3, -2)))
    found = leaks(points, cells, sea_faces(points, cells, 9))
    assert len(found) == 4 and found.mean(axis=0) == approx([2.5, 0.5, -2])
    points, cells = model(plate((0, 0, -2), (2, 2, -2)), plate((2.0001, 0, -2), (4, 2, -2), 0.5))
    found = leaks(points, cells, sea_faces(points, cells, 9))
    assert len(found) and found[:, 0] == approx(2, abs=1e-3)


def test_a_tank_ends_at_its_bulkhead_and_goes_round_what_is_in_it():
    points, cells = model(OPEN, BULKHEAD, box((1, -1, -1.5), (2, 0, 0.5)), plate((3, -2, -2), (3, 1, 1)))
    tank = tank_faces(points, cells, (4, 0, 7), -0.5, 9)
    assert wetted(tank.faces) == approx((52, 4.5, -29))
    assert (tank.surface.area, tank.baffles.length) == approx((19, 3))
    assert tank.centroid == approx((30 * np.array([2.5, 0, -1.25]) - [1.5, -0.5, -1]) / 29)
    assert tank_faces(points, cells, (1.5, -0.5, -1), 0, 9).volume == approx(1.5)


@pytest.mark.parametrize("level", [1, 5])
def test_a_full_tank_wets_its_deck(level):
    tank = tank_faces(*model(HULL, BULKHEAD), (2, 0, 0), level, None)
    assert tank.surface.is_empty and wetted(tank.faces) == approx((94, 0, -60))
    assert tank.faces.water_plane == approx(np.zeros((3, 3)), abs=1e-9) and (tank.faces.cells >= 0).all()


@pytest.mark.parametrize(("depth", "volume"), [(None, 80), (1.5, 60)])
def test_the_ground_closes_a_tube(depth, volume):
    tank = tank_faces(*model(box((-5, -2, -2), (5, 2, 1), (4, 5))), (0, 0, -1), 0, depth)
    floor = tank.faces.cells == -1
    assert tank.volume == approx(volume) and tank.faces.areas[floor] @ tank.faces.normals[floor] == approx([0, 0, 40])


@pytest.mark.parametrize(
    ("parts", "inside", "level", "words"),
    [
        ([OPEN, plate((0, -2, -2), (0, 2, -1))], (2, 0, -1), 1.5, r"run out at \(.*, 1\)"),
        ([HOLED], (-3, 0, -1), 0, r"run out at \([23], [01], -2\)"),
        ([OPEN], (9, 0, -1), 1.5, "outside every space"),
        ([OPEN], (0, 0, -4), 0, "outside every space"),
        ([OPEN], (0, 0, 0), -3, "Raise the level"),
        ([HULL, BULKHEAD], (0, 0, -1), 0, "lies on plating"),
    ],
)
def test_bad_tanks_are_refused(parts, inside, level, words):
    with pytest.raises(InputError, match=words):
        tank_faces(*model(*parts), inside, level, 9)


def test_a_level_barge_is_not_turned():
    turn, shift, levels = settle(*model(OPEN), 30e3, np.array([0, 0, -1.5]), [((0, 0, -1.9), -1.5, 500)], 1000, 9)
    assert (turn == np.eye(3)).all() and shift == approx([0, 0, 1]) and levels == approx([-0.5])


@pytest.mark.parametrize("far", [0, 4e6])
def test_a_barge_heels_as_the_wall_sided_formula_says(far):
    slope, radius = 0.2, 4**2 / 12 / 1.5
    height = 0.75 + radius - 1
    centre = np.array([0, slope * (height + radius * slope**2 / 2), -1])
    (points, cells), offset = model(HULL), np.array([far, far, 0])
    turn = settle(points + offset, cells, 60e3, centre + offset, [], 1000, 9)[0]
    assert turn[2] == approx(np.array([0, -slope, 1]) / np.hypot(1, slope), abs=1e-8)


@pytest.mark.parametrize("level", [-1.2, 1, 3])
def test_a_trimmed_barge_balances_and_its_tank_keeps_its_volume(level):
    points, cells = model(HULL, plate((3, -2, -2), (3, 2, 1)))
    centre, inside = np.array([-0.9, 0.05, -1.5]), np.array([4, 0, -1.8])
    turn, shift, (after,) = settle(points, cells, 50e3, centre, [(inside, level, 400)], 1000, 9)
    moved = points @ turn.T + shift
    hull, tank = sea_faces(moved, cells, 9), tank_faces(moved, cells, turn @ inside + shift, after, 9)
    assert tank.volume == approx(8 * min(level + 2, 3)) and turn[1, 0] == approx(0) and abs(turn[2, :2]).min() > 1e-3
    assert 1000 * hull.volume == approx(50e3 + 400 * tank.volume)
    weight = 50e3 * (turn @ centre + shift) + 400 * tank.volume * tank.centroid
    assert hull.centroid[:2] == approx(weight[:2] / (1000 * hull.volume), abs=1e-7)


@pytest.mark.parametrize(
    ("hull", "mass", "centre", "tanks", "depth", "words"),
    [
        (HULL, 130e3, (0, 0, -1), [], 9, r"sinks: its mass is 130000 kg.* 120000 kg\."),
        (OPEN, 130e3, (0, 0, -1), [], 9, r"120000 kg before it floods at \(.*, 1\)"),
        (OPEN, 110e3, (0.5, 0, -1.5), [], 9, r"trim.*floods at \(5, .*, 1\)"),
        (HOLED, 40e3, (0, 0, -1), [], 9, r"floods at \([23], [01], -2\)"),
        (plate((0, 0, 0), (2, 2, 0)), 10, (1, 1, 0), [], 9, "at most 0 kg"),
        (HULL, 80e3, (0, 0, -1), [], 1.9, "grounds"),
        (HULL, 80e3, (0, 0, 0), [], 9, "about the x axis.* -0.3333 m"),
        (HULL, 60e3, (0, 0, -0.1), [((0, 0, -1.5), -1, 500)], 9, "about the x axis.* -0.2167 m"),
        (OPEN, 40e3, (0.7, 0, -2), [((0, 0, 0), 0.9, 100)], 9, r"spills at \(5, .*, 1\)"),
    ],
)
def test_what_cannot_float_is_refused(hull, mass, centre, tanks, depth, words):
    with pytest.raises(InputError, match=words):
        settle(*model(hull), mass, np.array(centre), tanks, 1000, depth)


def test_plane_stretches_are_merged():
    assert (
        len(coarse_panels(sea_faces(*model(HULL + np.array([0, 0, 0.3]), BULKHEAD + np.array([0, 0, 0.3])), 9))[0]) == 5
    )
    faces = sea_faces(*model(revolved([0, 1, 2, 3, 3, 3, 3], [-2, -2, -2, -2, -1, -0.5, 1], 64)), 9)
    corners, thin = coarse_panels(faces)
    wall = corners[..., 2].max(axis=1) == 0
    assert wall.sum() == 64 and wetted(Faces(corners, thin, thin)) == approx(wetted(faces))
    assert (areas(corners) / widths(corners) ** 2)[~wall].max() < 6


@pytest.mark.parametrize("skew", [0, 0.3])
def test_a_fine_round_hull_is_coarsened_and_keeps_its_hydrostatics(skew):
    angles = np.linspace(0, 2, 30)
    hull = revolved(2 * np.sin(angles), -2 * np.cos(angles), 72) * [2, 1, 1]
    hull[..., 0] += skew * hull[..., 2]
    faces = sea_faces(*model(hull), 9)
    corners, thin = coarse_panels(faces, 600)
    coarse = Faces(corners, thin, thin)
    assert len(corners) <= 600 and corners[..., 2].max() == 0
    assert (coarse.volume, coarse.water_plane[0, 0]) == approx((faces.volume, faces.water_plane[0, 0]), rel=2e-3)
    spots = corners.min(axis=1) + corners.max(axis=1)
    assert np.sort(spots[:, 1]) == approx(np.sort(-spots[:, 1]))
    assert coarse.centroid == approx(faces.centroid, abs=4e-3)


def test_a_curved_sheet_is_coarsened_and_keeps_its_outline():
    angles = np.linspace(0.5, 1.2, 25)
    points, cells = model(revolved(np.sin(angles), -np.cos(angles) - 1, 64))
    faces = sea_faces(points, cells, 9)
    corners, thin = coarse_panels(faces, 500)
    assert thin.all() and len(thin) <= 500 and not len(leaks(points, cells, faces))
    assert areas(corners).sum() == approx(faces.areas.sum(), rel=5e-3)


@pytest.mark.parametrize("size", [0.7, 1, 2.3])
def test_no_patch_lies_on_both_sides_of_a_baffle(size):
    points, cells = model(OPEN, plate((1, -2, -2), (1, 1, 1)))
    turn = np.array([[0.8, -0.6, 0], [0.6, 0.8, 0], [0, 0, 1]])
    corners, patches = surface_panels(tank_faces(points @ turn.T, cells, (0, 0, -1), 0.5, None), size)
    x, y = (corners.mean(axis=1) @ turn[:2, :2]).T
    assert shapely.area(shapely.polygons(corners)).sum() == approx(40)
    assert not set(patches[(x < 1) & (y < 1)]) & set(patches[(x > 1) & (y < 1)])
    assert patches.max() + 1 == approx(40 / size**2, rel=0.35)


def test_a_round_surface_has_no_crumbs():
    tank = tank_faces(*model(revolved([3, 3], [0, 2], 50)), (0, 0, 1), 1.5, None)
    corners, patches = surface_panels(tank, 0.5)
    pieces = shapely.polygons(corners)
    assert shapely.is_ccw(shapely.get_exterior_ring(pieces)).all()
    assert shapely.area(shapely.convex_hull(pieces)).sum() == approx(tank.surface.area)
    assert np.bincount(patches, shapely.area(pieces)).min() > 0.25 * 0.5**2
