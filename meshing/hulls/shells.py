"""The solids that loose panels enclose, whichever way the panels face and whatever lies inside."""

from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.hulls.panels import (
    areas,
    components,
    edges_of,
    extent,
    halved,
    twins,
    unit,
    vector_areas,
    welded,
)
from wetmodes.meshing.hulls.seams import on_level, open_edges, rims, sewn, spanned
from wetmodes.meshing.mesh import Array

INNER, LOOSE = -1, -2  # in place of a solid's number: a face within one, and a face with the same space on both sides
_SHEET = 0.95  # a patch whose one rim spans so much of its own area is a sheet, and has no hole


@dataclass(frozen=True)
class Shells:
    """Welded triangles. Those of the skin of a solid face out of it."""

    points: Array
    cells: Array
    solids: Array  # for each cell: the number of its solid, INNER or LOOSE
    origins: Array  # for each cell: its panel, or −1 − the number of the hole that it spans
    surrounds: Array  # for each hole: the area of the patches round it
    seams: Array  # the panels that were sewn to their neighbours


def shells_of(panels: Array, depth: float, tolerance: float) -> Shells:
    triangles, origins = halved(panels)
    points, loose = welded(triangles, tolerance)
    cells, kept = sewn(points, loose, depth)
    seams, origins = np.unique(origins[kept][(cells != loose[kept]).any(axis=1)]), origins[kept]
    patches, groups = _patches(points, cells, depth)
    caps, surrounds = _caps(points, cells, patches, groups, depth)
    holes = np.repeat(np.arange(len(caps)), [len(cap) for cap in caps])
    cells, groups = np.vstack([cells, *caps]), np.pad(groups, (0, len(holes)))
    cells, solids = _skins(points, cells, groups, depth)
    return Shells(points, cells, solids, np.r_[origins, -1 - holes], np.array(surrounds), seams)


def _names(cells: Array, groups: Array) -> Array:
    """For each edge of each cell, a number that it shares with its twins in the same group."""
    return np.unique(edges_of(cells)[1] * (groups.max(initial=0) + 1) + np.repeat(groups, 3), return_inverse=True)[1]


def _patches(points: Array, cells: Array, depth: float) -> tuple[Array, Array]:
    """Each cell's patch, which ends where the surface branches; and its group, which is 0 but for closed patches.

    A closed patch is a solid by itself, so what shares some of its edges is not joined to it.
    """
    one, other = twins(edges_of(cells)[1])
    patches = components(len(cells), one // 3, other // 3)
    unclosed = patches[open_edges(points, cells, depth, _names(cells, patches))[1] // 3]
    return patches, np.where(np.isin(patches, unclosed), 0, patches + 1)


def _caps(points: Array, cells: Array, patches: Array, groups: Array, depth: float) -> tuple[list[Array], list[float]]:
    edges, places = open_edges(points, cells, depth, _names(cells, groups))
    loops = rims(points, edges)
    beside = [np.unique(patches[places[steps] // 3]) for _, steps in loops]
    counts = np.bincount(np.concatenate([np.empty(0, int), *beside]))
    sizes = np.bincount(patches, areas(points[cells]))
    caps, surrounds = [], []
    for (rim, _), around in zip(loops, beside, strict=True):
        cap = spanned(points, rim)
        if counts[around].max(initial=0) > 1 or areas(points[cap]).sum() < _SHEET * sizes[around].sum():
            caps.append(cap)
            surrounds.append(float(sizes[around].sum()))
    return caps, surrounds


def _skins(points: Array, cells: Array, groups: Array, depth: float) -> tuple[Array, Array]:
    """The cells turned outward, and the solid of each.

    Round every edge, the two sides that face one another across a wedge bound the same space. A set of sides so
    joined is the skin of a solid if it encloses a positive volume, and the lining of a room if a negative one.
    """
    edges, names, count = edges_of(cells)[0], _names(cells, groups), len(cells)
    start, level = points[edges.min(axis=1)], on_level(points, edges, depth)
    axis = unit(points[edges.max(axis=1)] - start)
    arm = points[np.roll(cells, 1, axis=1).ravel()] - start
    # On the surface and the bed, angles start from the side that has no water, and no wedge spans it.
    dry = np.where(start[:, 2:] == 0, 1, -1) * [0, 0, 1]
    across = unit(np.cross(axis, np.where(level[:, None], dry, np.eye(3)[abs(axis).argmin(axis=1)])))
    angles = np.arctan2((arm * across).sum(axis=1), (arm * np.cross(across, axis)).sum(axis=1)) % (2 * np.pi)
    order = np.lexsort((angles, names))
    last = np.r_[np.diff(names[order]) > 0, True]
    following = np.roll(order, -1)
    following[last] = order[np.roll(last, 1)]
    backward = edges[:, 0] > edges[:, 1]
    ahead, behind = (np.arange(3 * count) // 3 + count * side for side in (backward, ~backward))
    wet = ~(last & level[order])
    shells = components(2 * count, ahead[order[wet]], behind[following[wet]])
    corners = points[cells] - points.mean(axis=0)
    shares = corners[..., 0].mean(axis=1) * vector_areas(corners)[:, 0]  # of ∮ x nx, to which level openings add 0
    volumes = np.bincount(shells, np.r_[shares, -shares]) / extent(corners) ** 3
    front, back = shells[:count], shells[count:]
    turned = volumes[back] > volumes[front]
    outer = np.where(turned, back, front)
    solids = np.where(
        volumes[outer] < -1e-10, INNER, np.where((front == back) | (volumes[outer] < 1e-10), LOOSE, outer)
    )
    return np.where(turned[:, None], cells[:, ::-1], cells), solids
