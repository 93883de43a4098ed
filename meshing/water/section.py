"""Panels round the water under a floating section. Points of the vertical plane are complex numbers x + iz."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.session import add_polygon, scratch_model

_CORNER_SHARE = 1 / 30  # size at a corner, as a share of the shorter side that meets there
_SHARP_TURN = 0.3  # rad; a lesser turn of the boundary is hardly singular, and is not graded
MOST_PANELS = 6000  # the influence matrices are dense


@dataclass(frozen=True)
class Bed:
    """Depth against x: straight between the stations, level beyond them."""

    x: Array
    depth: Array

    def at(self, x: Array | float) -> Array:
        return np.asarray(np.interp(x, self.x, self.depth))

    def uneven_reach(self) -> Array:
        """The stations that bound a slope."""
        slopes = np.flatnonzero(np.diff(self.depth))
        return self.x[np.union1d(slopes, slopes + 1)]


@dataclass(frozen=True)
class PanelSizes:
    hull: float  # m, the longest panel on the hull
    surface: float  # m, the longest on the free surface
    margin: float  # m of free surface beyond the hull and any slope of the bed
    refinement: float = 1  # divides every size
    growth: float = 0.25  # size gained per distance from a finer place; less costs panels, more costs accuracy


@dataclass(frozen=True)
class WaterBoundary:
    """A closed polygon, clockwise: panel i runs from node i to the next. Each part lists its nodes."""

    nodes: Array
    hull: Array  # toward +x
    surfaces: tuple[Array, Array]  # left and right, toward +x
    ends: tuple[Array, Array]  # the left and right vertical closures, upward


def water_boundary(hull: Array, bed: Bed, sizes: PanelSizes) -> WaterBoundary:
    """Mesh the water's boundary, given the wetted hull from its left water line to its right."""
    hull = _without_straight_nodes(hull)
    slopes = bed.uneven_reach()
    reach = np.concatenate([hull.real, slopes])
    left, right = reach.min() - sizes.margin, reach.max() + sizes.margin
    bed_x = np.concatenate([[right], slopes[::-1], [left]])
    floor = bed_x - 1j * bed.at(bed_x)
    polygon = np.concatenate([[left], hull, [right], floor])
    sides = _divide(polygon, _size_rule(polygon, hull, (left, right), sizes))
    starts = np.cumsum([0] + [len(side) for side in sides])

    def nodes_of(first: int, last: int) -> Array:
        return np.arange(starts[first], starts[last + 1] + 1) % starts[-1]

    n, last = len(hull), len(sides) - 1
    return WaterBoundary(
        nodes=np.concatenate(sides),
        hull=nodes_of(1, n - 1),
        surfaces=(nodes_of(0, 0), nodes_of(n, n)),
        ends=(nodes_of(last, last), nodes_of(n + 1, n + 1)[::-1]),
    )


def distance_to_path(points: Array | complex, path: Array) -> Array:
    """The distance from each point to a polyline."""
    offset, step = np.asarray(points)[..., None] - path[:-1], np.diff(path)
    return np.abs(offset - np.clip((offset / step).real, 0, 1) * step).min(axis=-1)


def _without_straight_nodes(path: Array) -> Array:
    step = np.diff(path)
    return path[np.concatenate([[True], np.abs(np.angle(step[1:] / step[:-1])) > 1e-7, [True]])]


def _size_rule(polygon: Array, hull: Array, span: tuple[float, float], sizes: PanelSizes) -> Callable[[complex], float]:
    """Panel size at a point: it grows with the distance from the hull, the free surface and singular corners."""
    before, after = polygon - np.roll(polygon, 1), np.roll(polygon, -1) - polygon
    # Clockwise, a left turn juts into the water. The flow is also singular where the hull meets the surface.
    sharp = (np.angle(after / before) > _SHARP_TURN) | np.isin(polygon, hull[[0, -1]])
    corners = polygon[sharp]
    finest = _CORNER_SHARE * np.minimum(np.minimum(abs(before), abs(after))[sharp], 4 * sizes.hull)

    def size(point: complex) -> float:
        to_surface = min(
            abs(point - min(max(point.real, span[0]), hull[0].real)),
            abs(point - min(max(point.real, hull[-1].real), span[1])),
        )
        candidates = (
            (finest + sizes.growth * np.abs(point - corners)).min(),
            sizes.hull + sizes.growth * distance_to_path(point, hull),
            sizes.surface + sizes.growth * to_surface,
        )
        return float(min(candidates)) / sizes.refinement

    length = np.abs(np.diff(hull)).sum()
    surface = span[1] - span[0] - (hull[-1] - hull[0]).real
    _refuse_beyond_limit(sizes.refinement * (length / sizes.hull + surface / sizes.surface))
    return size


def _refuse_beyond_limit(panels: float) -> None:
    if panels > MOST_PANELS:
        raise InputError(
            f"the water needs at least {panels:.0f} panels, and the limit is {MOST_PANELS}. Ask for longer waves or "
            "fewer modes, shorten the uneven part of the bed, or lower hydrodynamics.refinement"
        )


def _divide(polygon: Array, size: Callable[[complex], float]) -> list[Array]:
    """For each side of the polygon, its nodes in order, without the last."""
    with scratch_model() as gmsh:
        lines = add_polygon(gmsh.model.geo, polygon)
        gmsh.model.geo.synchronize()
        gmsh.model.mesh.setSizeCallback(lambda dim, tag, x, y, z, default: size(complex(x, y)))
        gmsh.model.mesh.generate(1)
        sides = []
        for corner, line in zip(polygon, lines, strict=True):
            _, coordinates, along = gmsh.model.mesh.getNodes(1, line)
            inner = (coordinates[0::3] + 1j * coordinates[1::3])[np.argsort(along)]
            sides.append(np.concatenate([[corner], inner]))
    _refuse_beyond_limit(sum(map(len, sides)))
    return sides
