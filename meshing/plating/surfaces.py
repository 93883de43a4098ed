"""Panels over the free surface in a tank, gathered into patches."""

import numpy as np
import shapely

from wetmodes.meshing.hulls.panels import unit
from wetmodes.meshing.hulls.paving import trapezoids
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.plating.rooms import SNAP
from wetmodes.meshing.plating.spaces import Tank

_CRUMB = 0.3  # of a cell of the grid


def surface_panels(tank: Tank, size: float) -> tuple[Array, Array]:
    """(k, 4, 2) counterclockwise pieces of the free surface, and the patch of each, which is about `size` wide."""
    if tank.surface.is_empty:
        return np.empty((0, 4, 2)), np.empty(0, int)
    axes = _axes(tank.surface)
    surface, baffles = (shapely.transform(shape, lambda xy: xy @ axes.T) for shape in (tank.surface, tank.baffles))
    low, high = np.reshape(surface.bounds, (2, 2))
    counts, near = np.maximum(np.round((high - low) / size + 1e-6), 1).astype(int), SNAP * max(high - low)
    step = (high - low) / counts
    x, y = (low[axis] + step[axis] * np.r_[-1, 1 : counts[axis], counts[axis] + 1] for axis in (0, 1))
    lines = [shapely.LineString([(at, y[0]), (at, y[-1])]) for at in x[1:-1]]
    lines += [shapely.LineString([(x[0], at), (x[-1], at)]) for at in y[1:-1]]
    for baffle in shapely.get_parts(baffles):  # carried on to the next line, to part the cell that it ends in
        for tip, before in shapely.get_coordinates(baffle)[[[0, 1], [-1, -2]]]:
            if not baffle.is_closed and surface.boundary.distance(shapely.Point(tip)) > near:
                way = unit(tip - before)
                corner = low + step * (np.floor((tip - near * way - low) / step) + (way > 0))
                reach = min(abs(corner - tip)[abs(way) > SNAP] / abs(way[abs(way) > SNAP]))
                lines.append(shapely.LineString([tip, tip + (reach + near) * way]))
    noded = shapely.union_all([surface.boundary, baffles, *lines], grid_size=1e-4 * near)
    parts = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    parts = parts[shapely.area(parts) > near * shapely.length(parts)]
    parts = parts[shapely.contains(surface, shapely.point_on_surface(parts))]
    tiles = [_pieces(part, near) for part in parts]
    patches = _joined(parts, baffles, _CRUMB * step.prod(), 4 * near)
    patches = np.repeat(patches, [len(own) for own in tiles])
    return np.concatenate(tiles) @ axes, np.unique(patches, return_inverse=True)[1]


def _pieces(part: shapely.Polygon, near: float) -> Array:
    """A convex part is a fan from the corner that stands most apart, so that an arc gives no needles."""
    part = part.simplify(near)
    if part.convex_hull.area > (1 + SNAP) * part.area:
        return trapezoids(part, near)
    ring = shapely.get_coordinates(part.convex_hull.exterior)[:0:-1]  # the hull runs clockwise
    apex = np.sort(np.linalg.norm(ring[:, None] - ring, axis=2))[:, 1].argmax()
    corners = np.minimum(np.arange(1, len(ring) - 1, 2)[:, None] * [0, 1, 1, 1] + [0, 0, 1, 2], len(ring) - 1)
    return np.roll(ring, -apex, axis=0)[corners]


def _axes(surface: shapely.Geometry) -> Array:
    """As rows, the two directions at right angles along which most of the outline runs. For a round one, x and y."""
    rings = shapely.get_rings(shapely.get_parts(surface))
    steps = np.concatenate([np.diff(shapely.get_coordinates(ring) @ [1, 1j]) for ring in rings])
    mean = (steps**4 / np.maximum(abs(steps), 1e-50) ** 3).sum() / abs(steps).sum()
    angle = np.angle(mean) / 4 if abs(mean) > 0.05 else 0.0
    return np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def _joined(parts: Array, baffles: shapely.Geometry, least: float, near: float) -> Array:
    """The patch of each part. A small one joins the neighbour that it shares most with, if no baffle is between."""
    patches, areas, tree = np.arange(len(parts)), shapely.area(parts), shapely.STRtree(parts)
    spots = shapely.get_coordinates(shapely.point_on_surface(parts))
    for crumb in np.argsort(areas, kind="stable")[: (areas < least).sum()]:
        own = patches == patches[crumb]
        if areas[own].sum() >= least:
            continue
        halo = parts[crumb].buffer(near)
        others = tree.query(halo, "intersects")
        shared = shapely.length(shapely.intersection(shapely.boundary(parts[others]), halo))
        for other in others[np.argsort(-shared)][: (shared > 10 * near).sum()]:
            sights = [[one, two] for one in spots[own] for two in spots[patches == patches[other]]]
            if not own[other] and not shapely.intersects(baffles, shapely.linestrings(sights)).any():
                patches[own] = patches[other]
                break
    return patches
