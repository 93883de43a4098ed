"""The water round prisms: a plan drawn down in graded layers of twenty-node hexahedra."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.meshing.shapes import Circle
from wetmodes.meshing.water.basin import Basin
from wetmodes.meshing.water.plan import cell_centres, mesh_plan
from wetmodes.meshing.water.quadratic import slid
from wetmodes.meshing.water.solids import SAME, Solid, mirror_partners
from wetmodes.meshing.water.strips import graded

_EDGE_GROWTH = 1.2  # the logarithm of the ratio of neighbouring layers' heights, away from an edge
_WATER, _AIR = -1, -2  # in place of a solid's number
_LOWER, _UPPER = np.array([0, 3, 2, 1, 11, 10, 9, 8]), np.array([4, 5, 6, 7, 12, 13, 14, 15])
_SIDES = np.array([[i, j, j + 4, i + 4, i + 8, j + 16, i + 12, i + 16] for i, j in ((0, 1), (1, 2), (2, 3), (3, 0))])


def graded_levels(solids: Sequence[Solid], depth: float, top_layer: float, growth: float) -> Array:
    """z from 0 to the bed, through every level edge. Each layer is about exp(growth) times as high as the last."""
    edges = [(z, solid.edge_size) for solid in solids for z in solid.levels(depth) if np.isfinite(solid.edge_size)]
    places, heights = np.array([(0, top_layer), *edges]).T
    rates = np.array([growth, *[max(growth, _EDGE_GROWTH)] * len(edges)])
    first = heights * rates / np.expm1(rates)  # the size at the very edge that gives the first layer its height
    breaks = np.unique([0, -depth, *(z for solid in solids for z in solid.levels(depth))])[::-1]
    levels = [np.zeros(1)]
    for high, low in pairwise(breaks):
        if high - low < SAME * heights.min():
            continue
        half = np.geomspace(min(first.min(), high - low) / 20, (high - low) / 2, 200)
        z = np.concatenate([[high], high - half, low + half[-2::-1], [low]])
        sizes = (first + rates * abs((z[1:] + z[:-1])[:, None] / 2 - places)).min(axis=1)
        counts = np.concatenate([[0], np.cumsum(-np.diff(z) / sizes)])
        levels.append(np.interp(np.linspace(0, counts[-1], int(counts[-1] + 0.8) + 1)[1:-1], counts, z))
        levels.append(np.array([low]))
    return np.concatenate(levels)


def find_mirrors(solids: Sequence[Solid], outer: Circle) -> tuple[int, ...]:
    return tuple(axis for axis in range(2) if mirror_partners(solids, outer, axis) is not None)


def layered_basin(solids: Sequence[Solid], outer: Circle, levels: Array, size: float, mirrors: Sequence[int]) -> Basin:
    """`size` is that of the largest elements of the free surface, and `mirrors` any of `find_mirrors`."""
    plan = graded(mesh_plan(solids, outer, size, mirrors), solids, -levels[-1])
    points, cells = _extruded(plan, levels)
    filling = _filling(solids, cell_centres(plan), levels)
    inside, above, below = filling[1:-1], filling[:-2], filling[2:]
    wet, neighbours = inside == _WATER, _neighbours(plan)
    beside = np.where(neighbours < 0, _AIR, inside[:, neighbours])
    # What lies across each of the six faces of each wet cell.
    across = np.concatenate([above[..., None], below[..., None], beside], axis=-1)[wet]
    used, numbers = np.unique(cells[wet], return_inverse=True)
    volume = Mesh(points[used], numbers.reshape(-1, 20), "hexahedron20")
    volume = slid(volume, _sharp(solids, plan, points[:: len(plan.points), 2], SAME * outer.radius)[used])
    faces = volume.cells[:, np.vstack([_UPPER, _LOWER, _SIDES])]
    wall = _wall(volume.points, faces[:, 2:][across[:, 2:] == _AIR], outer, mirrors)
    owners = across[across >= 0][None]
    for axis in mirrors:
        partners = mirror_partners(solids, outer, axis)
        assert partners is not None
        owners = np.vstack([owners, partners[owners]])
    surface = faces[across[:, 0] == _AIR, 0]
    return Basin(volume, surface, wall, faces[across >= 0], owners, outer, levels, tuple(mirrors))


def _wall(points: Array, rims: Array, outer: Circle, mirrors: Sequence[int]) -> Array:
    """Of the upright faces with no neighbour, those on the cylinder. The others must lie on mirrors."""
    corners = (points[rims[:, :4], :2] - [outer.centre.real, outer.centre.imag]) / outer.radius
    on_wall = (np.linalg.norm(corners, axis=-1) > 1 - 1e-4).all(axis=1)
    for torn in rims[~on_wall & ~(abs(corners[..., list(mirrors)]) < SAME).all(axis=1).any(axis=1)][:1]:
        x, y, _ = points[torn[0]]
        raise InputError(f"the mesh of the water tears at ({x:.7g}, {y:.7g}). Leave out the finest detail there")
    return rims[on_wall]


def _extruded(plan: Mesh, levels: Array) -> tuple[Array, Array]:
    """Points, not all of them used, and (layers, cells of the plan, 20) nodes."""
    z = np.interp(np.arange(2 * len(levels) - 1) / 2, np.arange(len(levels)), levels)
    points = plan.points + z[:, None, None] * [0, 0, 1]
    columns = plan.cells[:, np.r_[0:4, 0:4, 4:8, 4:8, 0:4]]
    rows = 2 * np.arange(len(levels) - 1)[:, None, None] + np.repeat([2, 0, 2, 0, 1], 4)
    return points.reshape(-1, 3), rows * len(plan.points) + columns


def _sharp(solids: Sequence[Solid], plan: Mesh, z: Array, tolerance: float) -> Array:
    """Which of the extruded points lie on an edge toward which the mesh is graded."""
    points, sharp = plan.points[:, 0] + 1j * plan.points[:, 1], np.zeros((len(z), len(plan.points)), bool)
    for solid in solids:
        if np.isfinite(solid.edge_size):
            beside = (z <= solid.top) & (z >= solid.lowest(np.inf))
            sharp |= np.outer(np.isin(z, solid.levels(-z[-1])), solid.on_outline(points, tolerance))
            sharp |= np.outer(beside, solid.at_corner(points, tolerance))
    return sharp.ravel()


def _filling(solids: Sequence[Solid], centres: Array, levels: Array) -> Array:
    """(layers + 2, cells of the plan): what fills each cell, with a layer of air above and the bed as air below."""
    middles = (levels[1:] + levels[:-1]) / 2
    filling = np.full((len(levels) + 1, len(centres)), _WATER)
    filling[[0, -1]] = _AIR
    for number, solid in enumerate(solids):
        layers = (middles < solid.top) & (middles > solid.lowest(np.inf))
        filling[np.ix_(np.r_[solid.top >= 0, layers, False], solid.covers(centres))] = number
    return filling


def _neighbours(plan: Mesh) -> Array:
    """(cells, 4): the cell across each edge, which its middle node names, or −1."""
    middles, own = plan.cells[:, 4:], np.arange(len(plan.cells))[:, None]
    sums = np.bincount(middles.ravel(), np.repeat(own + 1, 4)).astype(int)
    return sums[middles] - (own + 1) - 1
