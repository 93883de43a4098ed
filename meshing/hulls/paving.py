"""Few and convex panels over plane polygons, under plates, and over cylinders and prisms."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.panels import convex, turned_over
from wetmodes.meshing.mesh import Array, raised
from wetmodes.meshing.shapes import Circle, Prism, WettedSurface, equal_area_polygon
from wetmodes.meshing.water.solids import SAME, as_polygon, enclosing, loops_of

_SIDES = 32  # of the polygon that stands for a circle
_FEW_CORNERS = 12  # a plan with more is paved in rings, since strips from every corner would be thin
_INNER_RING = 0.7  # of the outline
_MOST_ROWS = 16  # down a wall
_BIAS = 1e-3  # toward x, by which mirror images break a tie alike
_WAYS = 6  # in which strips are tried


def trapezoids(region: shapely.Geometry, tolerance: float) -> Array:
    """(n, 4, 2) counterclockwise panels over polygons. They depend on the shape alone, so mirror images agree."""
    tiles = [np.empty((0, 4, 2))]
    for polygon in shapely.get_parts(region.simplify(tolerance)):
        if not polygon.area:
            continue
        rings = loops_of(shapely.geometry.polygon.orient(polygon))
        if len(rings) == 1 and len(rings[0]) <= 4 and polygon.convex_hull.area < (1 + SAME) * polygon.area:
            best = rings[0][None, [0, 1, 2, -1]]
        else:
            edges = np.concatenate([np.column_stack([ring, np.roll(ring, -1)]) for ring in rings])
            steps = edges[:, 1] - edges[:, 0]
            ways = (steps / abs(steps))[np.argsort(-abs(steps) - _BIAS * abs(steps.real))[:_WAYS]]
            best = min(((way * _strips(edges / way, tolerance), way) for way in [1, 1j, *ways]), key=_cost)[0]
        tiles.append(np.stack([best.real, best.imag], axis=-1))
    return np.concatenate(tiles)


def _cost(tiling: tuple[Array, complex]) -> tuple[int, float]:
    tiles, way = tiling
    return len(tiles), abs(tiles - np.roll(tiles, 1, axis=1)).sum() * (1 - _BIAS * abs(way.real))


def _strips(edges: Array, tolerance: float) -> Array:
    """Trapezoids with level tops and bottoms, each as high as its two sides allow. Points are x + iy."""
    heights = np.unique(edges.imag)
    groups = np.cumsum(np.r_[0, np.diff(heights) > 2 * tolerance])
    levels, rows = np.bincount(groups, heights) / np.bincount(groups), groups[np.searchsorted(heights, edges.imag)]

    def at(edge: int, row: int) -> complex:
        low, high = levels[rows[edge]]
        start, end = edges[edge].real
        return complex(start + (end - start) * (levels[row] - low) / (high - low), levels[row])

    spans: dict[tuple[int, int], list[int]] = {}
    for row, above in pairwise(range(len(levels))):
        crossing = np.flatnonzero((rows.min(axis=1) <= row) & (rows.max(axis=1) > row)).tolist()
        crossing.sort(key=lambda edge: (at(edge, row) + at(edge, above)).real)
        for pair in zip(crossing[::2], crossing[1::2], strict=True):
            runs = spans.setdefault(pair, [])
            runs[:] = [*runs[:-1], above] if runs and runs[-1] == row else [*runs, row, above]
    tiles = []
    for (left, right), runs in spans.items():
        for low, high in zip(runs[::2], runs[1::2], strict=True):
            a, b, c, d = at(left, low), at(right, low), at(right, high), at(left, high)
            wide_below, wide_above = (b - a).real > tolerance, (c - d).real > tolerance
            if wide_below and wide_above:
                tiles.append([a, b, c, d])
            elif wide_below or wide_above:
                tiles.append([a, b, (c + d) / 2, (c + d) / 2] if wide_below else [c, d, (a + b) / 2, (a + b) / 2])
    return np.array(tiles, complex).reshape(-1, 4)


def underside_panels(footprints: Sequence[tuple[shapely.Geometry, float]]) -> WettedSurface:
    """The bottoms, walls and steps of parts that may adjoin, each with its draft in m. No panel spans two parts."""
    plans, drafts = np.array([plan for plan, _ in footprints]), np.array([draft for _, draft in footprints])
    tolerance, faces = SAME * np.sqrt(shapely.area(plans).sum()), []
    for top, bottom in pairwise([0, *np.unique(drafts)]):
        tiles = np.concatenate([trapezoids(plan, tolerance) for plan in plans[drafts == bottom]])
        faces.append(turned_over(convex(raised(tiles @ [1, 1j], -bottom))))
        deeper = shapely.get_parts(shapely.union_all(plans[drafts >= bottom]).simplify(tolerance))
        for ring in shapely.get_rings([shapely.geometry.polygon.orient(part) for part in deeper]):
            ends = np.array(list(pairwise(shapely.get_coordinates(ring) @ [1, 1j])))
            faces.append(raised(ends[:, [0, 1, 1, 0]], -np.array([bottom, bottom, top, top])))
    corners = np.concatenate(faces)
    return WettedSurface(corners, np.zeros(len(corners), bool), np.zeros(len(corners), int))


def prism_panels(prism: Prism, depth: float) -> Array:
    """Coarse panels on the wetted faces. None of them lies across a plane of symmetry."""
    bottom = prism.lowest(depth)
    if np.isinf(bottom):
        raise InputError("a column in deep water has no end, so it cannot be covered with panels. Give it a draft")
    ring, tiles = _plan(prism.plan)
    breadth = max(np.ptp(ring.real), np.ptp(ring.imag)) / 2
    z = np.linspace(bottom, prism.top, 1 + min(int(np.ceil((prism.top - bottom) / breadth)), _MOST_ROWS))
    ends = np.column_stack([ring, np.roll(ring, -1)])[:, [0, 1, 1, 0]]
    faces = [raised(ends, np.array([low, low, high, high])) for low, high in pairwise(z)]
    faces += [convex(raised(tiles, prism.top))] if prism.top < 0 else []
    faces += [turned_over(convex(raised(tiles, bottom)))] if bottom > -depth else []
    return np.concatenate(faces)


def _plan(plan: Circle | Array) -> tuple[Array, Array]:
    """The corners of the wall, and (n, 4) tiles within them."""
    if isinstance(plan, Circle):
        ring = equal_area_polygon(plan, _SIDES)
        return ring, _rings(ring, plan.centre)
    circle = enclosing(plan)
    middle, size, ring = circle.centre, circle.radius, plan - circle.centre
    parts = [whole := as_polygon(ring)]
    for way in (1, 1j):  # the direction of a mirror
        if whole.symmetric_difference(as_polygon((ring / way).conj() * way)).area < SAME * size**2:
            aside = np.imag(ring / way).astype(float)
            aside[abs(aside) < SAME * size] = 0
            before = np.flatnonzero(aside * np.roll(aside, -1) < 0)
            shares = aside[before] / (aside - np.roll(aside, -1))[before]
            ring = np.insert(ring, before + 1, ring[before] + shares * (np.roll(ring, -1) - ring)[before])
            half = 2 * size * way * np.array([-1, 1, 1 + 1j, -1 + 1j])
            parts = [part.intersection(as_polygon(side * half)) for part in parts for side in (1, -1)]
    if len(plan) > _FEW_CORNERS and np.all(np.imag(np.conj(ring) * np.roll(ring, -1)) > SAME * size**2):
        return middle + ring, _rings(middle + ring, middle, paired=False)
    return middle + ring, middle + np.concatenate([trapezoids(part, SAME * size) for part in parts]) @ [1, 1j]


def _rings(ring: Array, centre: complex, paired: bool = True) -> Array:
    """A row of quadrilaterals along the outline, and a fan within it: of kites if `paired`, else of triangles."""
    inner = centre + _INNER_RING * (ring - centre)
    ahead = np.roll(inner, -1)
    fan = np.column_stack([np.full(len(ring), centre), inner, ahead, np.roll(inner, -2) if paired else ahead])
    return np.vstack([np.column_stack([ring, np.roll(ring, -1), ahead, inner]), fan[:: 1 + paired]])
