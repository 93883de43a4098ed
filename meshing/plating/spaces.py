"""The faces of a shell model that the sea wets, and those that the liquid in a tank does."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from wetmodes.meshing.connectivity import components
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.panels import convex, place, turned_over, unit, vector_areas
from wetmodes.meshing.mesh import Array, raised
from wetmodes.meshing.plating.faces import Faces, enclosed, level_edges, tiled
from wetmodes.meshing.plating.rooms import OUTSIDE, SNAP, Rooms, Wedges

__all__ = ["Faces", "Tank", "leaks", "sea_faces", "tank_faces"]

_NUDGE = np.array([0.37, 0.23, 0.31])  # of the snapping distance, and along no likely plate
_SEAM = 0.02  # of an edge's length: a gap that nobody means
_HOLE = 0.05  # of the plating that is wet on both sides because of it: a larger opening is taken as meant


@dataclass(frozen=True)
class Tank:
    faces: Faces
    surface: shapely.Geometry  # the free surface in (x, y). Empty if the space is pressed full
    level: float
    volume: float
    centroid: Array

    @property
    def baffles(self) -> shapely.Geometry:
        """The lines along which thin plates pierce the surface."""
        edges = level_edges(self.faces.corners[self.faces.thin], self.level)
        return shapely.line_merge(shapely.multilinestrings(shapely.linestrings(edges)))


def sea_faces(points: Array, cells: Array, depth: float) -> Faces:
    """The outer plating between the bed and z = 0."""
    return Rooms(Wedges.of(points, cells), points, 0.0, -depth).faces(OUTSIDE)


def tank_faces(points: Array, cells: Array, inside: Array, level: float, depth: float | None) -> Tank:
    """The liquid in the space round a point. With no sea, the ground is at the lowest node."""
    rooms = Rooms(Wedges.of(points, cells), points, level, points[:, 2].min() if depth is None else -depth)
    faces = rooms.faces(room_round(rooms, inside))
    lid, surface = _closing(rooms, faces, level)
    floor, ground = _closing(rooms, faces, rooms.bed)
    rigid = convex(raised(tiled(ground, SNAP * rooms.size) @ [1, 1j], rooms.bed))
    up = rooms.points[cells[np.r_[lid, floor]]]
    wrong = (vector_areas(up)[:, 2] > 0) == (np.arange(len(up)) < len(lid))
    up[wrong] = turned_over(up[wrong])
    whole = Faces(
        np.concatenate([faces.corners, up, rigid]),
        np.r_[faces.cells, lid, floor, np.full(len(rigid), -1)],
        np.r_[faces.thin, np.zeros(len(up) + len(rigid), bool)],
    )
    return Tank(whole, surface, level, -faces.volume, faces.centroid)


def room_round(rooms: Rooms, inside: Array) -> int:
    """The room that holds a point, or that is straight below it if it is above the level."""
    spot, near = np.array(inside, float), SNAP * rooms.size
    if not len(rooms.corners):
        raise InputError(f"no plating is below the tank's level, z = {rooms.level:.5g}. Raise the level")
    if spot[2] >= rooms.bed - near:
        spot[2] = min(max(spot[2], rooms.bed + near / 2), rooms.level - near / 2)
    one, other = rooms.at(spot + np.outer([near, -near], _NUDGE))
    where = place(np.array(inside, float))
    if one != other:
        raise InputError(f"the point {where} lies on plating. Move it into the tank")
    if one != OUTSIDE:
        return int(one)
    low, high = rooms.corners.min(axis=(0, 1)), rooms.corners.max(axis=(0, 1))
    if ((low <= spot) & (spot <= high))[:2].all() and (opening := rooms.opening(spot)) is not None:
        raise InputError(
            f"filled to z = {rooms.level:.5g}, the tank round {where} would run out at {place(opening)}. "
            "Lower the level, or close the opening and merge the nodes there"
        )
    raise InputError(
        f"the point {where} is outside every space that holds liquid up to z = {rooms.level:.5g}. "
        "Move it into the tank, and keep the level between the tank's floor and its rim"
    )


def _closing(rooms: Rooms, faces: Faces, height: float) -> tuple[Array, shapely.Geometry]:
    """The cells that lie flat on the liquid's top or foot, and what they leave open of it."""
    region, used = enclosed(level_edges(faces.corners[~faces.thin], height)), rooms.wedges.used
    flat = used[(rooms.points[rooms.wedges.cells[used], 2] == height).all(axis=1)]
    flat = flat[shapely.contains_xy(region, *rooms.points[rooms.wedges.cells[flat], :2].mean(axis=1).T)]
    rest = shapely.get_parts(region - enclosed(level_edges(rooms.points[rooms.wedges.cells[flat]], height)))
    return flat, shapely.union_all([shapely.Polygon(), *rest[shapely.area(rest) > SNAP * region.area]])


def leaks(points: Array, cells: Array, faces: Faces) -> Array:
    """(k, 3), the lowest first: the middles of wetted free edges at unmerged seams, and round holes that are small."""
    if not faces.thin.any():
        return np.empty((0, 3))
    heights = faces.corners[..., 2]
    # Plating that lies flat at the top or the foot of the faces must stay within the layer.
    spare = 10 * SNAP * np.ptp(points, axis=0).max()
    top, foot = (z.max() + spare * (z == z.max()).all(axis=1).any() for z in (heights, -heights))
    rooms = Rooms(Wedges.of(points, cells), points, top, -foot)
    sheets, _, free, beside = rooms.partings()
    thin = np.isin(np.arange(len(cells)), faces.cells[faces.thin])
    wetted = thin[rooms.wedges.sides[0, free] % len(cells)]
    edges, beside = rooms.wedges.edges[free[wetted]], beside[:, wetted]
    if not len(edges):
        return np.empty((0, 3))
    ends, count = points[edges], 2 * len(cells)
    middles = ends.mean(axis=1)

    # A sheet's openings are the loops of its free edges, and whatever its walls lack to close round.
    loops = components(len(points), *edges.T)[edges[:, 0]]
    centres = np.column_stack([np.bincount(loops, x)[loops] for x in middles.T]) / np.bincount(loops)[loops, None]
    spans = np.linalg.norm(np.cross(ends[:, 0] - centres, ends[:, 1] - centres), axis=1) / 2
    vectors = vector_areas(rooms.corners)
    lacking = np.hypot(*(np.bincount(sheets.ravel(), np.r_[part, -part], count) for part in vectors.T[:2]))
    both = np.bincount(sheets.ravel(), np.tile(np.linalg.norm(vectors, axis=1) * thin[rooms.owners], 2), count)
    closed = np.bincount(beside.ravel(), np.tile(spans, 2), count) + lacking < _HOLE * both
    found = middles[_seams(ends) | (closed[beside].any(axis=0) & (beside[0] != beside[1]))]
    return found[np.argsort(found[:, 2], kind="stable")]


def _seams(ends: Array) -> Array:
    """Whether the middle of each edge lies on another that runs the same way."""
    middles, steps = ends.mean(axis=1), ends[:, 1] - ends[:, 0]
    others = KDTree(middles).query(middles, np.arange(min(8, len(ends))) + 1)[1]
    arms, ways, lengths = middles[:, None] - middles[others], unit(steps), np.linalg.norm(steps, axis=1)
    along = abs((arms * ways[others]).sum(axis=2)) < 0.501 * lengths[others]
    near = np.linalg.norm(np.cross(arms, ways[others]), axis=2) < _SEAM * np.minimum(lengths[others], lengths[:, None])
    parallel = np.linalg.norm(np.cross(ways[:, None], ways[others]), axis=2) < 0.2
    return (along & near & parallel & (others != np.arange(len(ends))[:, None])).any(axis=1)
