"""The solids that loose panels enclose, whichever way the panels face and whatever lies inside."""

from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.connectivity import components, edges_of, twins
from wetmodes.meshing.hulls.enclosures import enclosures
from wetmodes.meshing.hulls.panels import areas, halved, welded
from wetmodes.meshing.hulls.seams import on_level, open_edges, rims, sewn, spanned
from wetmodes.meshing.mesh import Array

_SHEET = 0.95  # a patch whose one rim spans so much of its own area is a sheet, and has no hole
_SLIVER = 2e-4  # of the hull's area: a smaller patch may be a scrap of a seam, whose rim must not leak


@dataclass(frozen=True)
class Watertight:
    """Welded triangles, and the solids that they bound."""

    points: Array
    cells: Array
    origins: Array  # for each cell: its panel, or −1 − the number of the hole that it spans
    solids: list[tuple[Array, Array]]  # the cells of each, and whether they must be turned to face out of it
    inner: Array  # for each cell: whether it is known to lie within a solid
    surrounds: Array  # for each hole: the area of the patches round it
    seams: Array  # the panels that were sewn to their neighbours


def made_watertight(panels: Array, depth: float, tolerance: float) -> Watertight:
    triangles, origins = halved(panels)
    if not len(triangles):
        return Watertight(np.empty((0, 3)), np.empty((0, 3), int), origins, [], origins < 0, np.empty(0), origins)
    points, loose = welded(triangles, tolerance)
    cells, kept = sewn(points, loose, depth)
    seams, origins = np.unique(origins[kept][(cells != loose[kept]).any(axis=1)]), origins[kept]
    patches, groups = _patches(points, cells, depth)
    edges, places = open_edges(points, cells, depth, _names(cells, groups))
    solids, inner = enclosures(points, cells, _names(cells, groups), depth)
    leaking = ~inner[places // 3]  # a deck in a sound room needs no cap
    caps, surrounds = _caps(points, cells, patches, edges[leaking], places[leaking] // 3)
    if caps:
        holes = np.repeat(np.arange(len(caps)), [len(cap) for cap in caps])
        cells, groups, origins = np.vstack([cells, *caps]), np.pad(groups, (0, len(holes))), np.r_[origins, -1 - holes]
        solids, inner = enclosures(points, cells, _names(cells, groups), depth)
    return Watertight(points, cells, origins, solids, inner, np.array(surrounds), seams)


def _names(cells: Array, groups: Array) -> Array:
    """For each edge of each cell, a number that it shares with its twins in the same group."""
    return np.unique(edges_of(cells)[1] * (groups.max(initial=0) + 1) + np.repeat(groups, 3), return_inverse=True)[1]


def _patches(points: Array, cells: Array, depth: float) -> tuple[Array, Array]:
    """Each cell's patch, which ends where the surface branches; and its group, which is 0 but for closed patches.

    A closed patch is a solid by itself, so what shares some of its edges is not joined to it.
    """
    edges, names = edges_of(cells)
    one, other = twins(names)
    wet = ~on_level(points, edges[one], depth)
    patches = components(len(cells), one[wet] // 3, other[wet] // 3)
    unclosed = patches[open_edges(points, cells, depth, _names(cells, patches))[1] // 3]
    return patches, np.where(np.isin(patches, unclosed), 0, patches + 1)


def _caps(points: Array, cells: Array, patches: Array, edges: Array, owners: Array) -> tuple[list[Array], list[float]]:
    """The triangles over each loop of open edges, and the area round it."""
    loops = rims(points, edges)
    beside = [np.unique(patches[owners[steps]]) for _, steps in loops]
    counts = np.bincount(np.concatenate([np.empty(0, int), *beside]))
    sizes = np.bincount(patches, areas(points[cells]))
    caps, surrounds = [], []
    for (rim, _), around in zip(loops, beside, strict=True):
        cap = spanned(points, rim)
        largest = max(_SHEET * sizes[around].sum(), _SLIVER * sizes.sum())
        if counts[around].max(initial=0) > 1 or areas(points[cap]).sum() < largest:
            caps.append(cap)
            surrounds.append(float(sizes[around].sum()))
    return caps, surrounds
