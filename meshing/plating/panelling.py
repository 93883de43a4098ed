"""The water's own mesh: few panels over the wetted faces of a fine model, and over the surface in a tank."""

import numpy as np
import shapely

from wetmodes.meshing.connectivity import components, edges_of, twins
from wetmodes.meshing.hulls.panels import NONE, WELD, as_panels, convex, extent, halved, unit, vector_areas, welded
from wetmodes.meshing.hulls.paving import trapezoids
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.plating.faces import Faces, enclosed
from wetmodes.meshing.plating.rooms import SNAP
from wetmodes.meshing.plating.spaces import Tank
from wetmodes.meshing.water.solids import loops_of

_FOLDS = (2e-3, 1e-6)  # rad, between faces in one plane: as files round them, and then as arithmetic does
_WARP = 0.01  # of its width: a face that is further out of its plane is halved
_FEW_CORNERS = 12  # a round plate with more is paved in rings
_CRUMB = 0.3  # of a cell of the grid


def coarse_panels(faces: Faces, most: int = 1500) -> tuple[Array, Array]:
    """The corners of few convex panels on the same surface, and whether each is thin."""
    size = extent(faces.corners)
    parts = [_merged(faces.corners[faces.thin == thin], size, thin) for thin in (False, True)]
    return np.concatenate(parts), np.repeat([False, True], [len(part) for part in parts])


def _merged(corners: Array, size: float, thin: bool) -> Array:
    """With each plane stretch tiled anew."""
    tiles = [NONE]
    for fold in _FOLDS:
        if not len(corners):
            break
        points, cells = welded(corners, 1e-3 * SNAP * size)
        edges, names = edges_of(cells)
        one, other = (edge[edges[edge, 0] != edges[edge, 1]] // 4 for edge in twins(names))
        vectors = vector_areas(corners)
        normals = unit(vectors)
        alike = np.linalg.norm(np.cross(normals[one], normals[other]), axis=1) < fold
        alike &= thin | ((normals[one] * normals[other]).sum(axis=1) > 0)
        planes, left = components(len(corners), one[alike], other[alike]), np.ones(len(corners), bool)
        for own in np.split(np.argsort(planes, kind="stable"), np.cumsum(np.bincount(planes))[:-1]):
            if len(own) > 1:
                normal = unit(np.sign(vectors[own] @ normals[own[0]]) @ vectors[own])
                paved = _paved(points, cells[own], normal, size)
                if paved is not None:
                    tiles.append(paved)
                    left[own] = False
        corners = corners[left]
    warps = abs(((corners[:, 1] - corners[:, 0]) * unit(vector_areas(corners))).sum(axis=1))
    warped = warps**2 > _WARP**2 * np.linalg.norm(vector_areas(corners), axis=1)
    return convex(np.concatenate([*tiles, corners[~warped], as_panels(halved(corners[warped])[0])]))


def _paved(points: Array, cells: Array, normal: Array, size: float) -> Array | None:
    """Tiles over cells, or None if they are not in one plane."""
    edges, names = edges_of(cells)
    rim = points[edges[(np.bincount(names)[names] == 1) & (edges[:, 0] != edges[:, 1])]]
    heights = points[cells] @ normal
    if np.ptp(heights) > WELD * size:
        return None
    first = unit(np.cross([0, 0, 1], normal)) if abs(normal[2]) < 1 - 1e-6 else unit(np.cross([0, 1, 0], normal))
    axes = np.array([first, np.cross(normal, first)])
    region = enclosed((rim[..., None, :] * axes).sum(axis=-1))
    tolerance = min(WELD * size, 1e-3 * region.area / region.length)
    flat = _rings(region.simplify(tolerance))
    flat = trapezoids(region, tolerance) if flat is None else flat
    tiles = flat @ axes + heights.mean() * normal
    for end in (rim[..., 2].min(), rim[..., 2].max()):  # the water line and the foot stay exactly where they are
        tiles[abs(tiles[..., 2] - end) <= 2 * tolerance, 2] = end
    return tiles


def _rings(region: shapely.Geometry) -> Array | None:
    """Over a round plate, rows of quadrilaterals of which each has half as many as the one outside it. Else None."""
    if region.geom_type != "Polygon" or region.interiors or 4 * np.pi * region.area < 0.85 * region.length**2:
        return None
    ring, centre = loops_of(shapely.geometry.polygon.orient(region))[0], complex(*region.centroid.coords[0])
    if len(ring) <= _FEW_CORNERS:
        return None
    rows = []
    while len(ring) > _FEW_CORNERS:
        inner = centre + max(1 - 4 * np.pi / len(ring), 0.5) * (ring - centre)
        inner[1:-1:2] = (inner[:-2:2] + inner[2::2]) / 2
        if len(ring) % 2 == 0:
            inner[-1] = (inner[-2] + inner[0]) / 2
        rows.append(np.column_stack([ring, np.roll(ring, -1), np.roll(inner, -1), inner]))
        ring = inner[::2]
    tiles = np.vstack([*rows, np.column_stack([np.full(len(ring), centre), ring, *[np.roll(ring, -1)] * 2])])
    steps = np.roll(tiles, -1, axis=1) - tiles
    if ((steps.conj() * np.roll(steps, -1, axis=1)).imag < 0).any():
        return None
    return np.stack([tiles.real, tiles.imag], axis=-1)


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
    tiles = [trapezoids(part, near) for part in parts]
    patches = _joined(parts, baffles, _CRUMB * step.prod(), 4 * near)
    patches = np.repeat(patches, [len(own) for own in tiles])
    return np.concatenate(tiles) @ axes, np.unique(patches, return_inverse=True)[1]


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
