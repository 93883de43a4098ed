"""Plane polygons, with points as complex numbers and the last joined to the first."""

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array


def _fan(polygon: Array) -> tuple[Array, Array]:
    """Areas and centres of the triangles from the first point to each edge."""
    here = polygon - polygon[..., :1]
    ahead = np.roll(here, -1, axis=-1)
    return (here.conj() * ahead).imag / 2, polygon[..., :1] + (here + ahead) / 3


def area(polygon: Array) -> Array:
    """Positive when it runs counterclockwise. Polygons lie along the last axis."""
    return _fan(polygon)[0].sum(axis=-1)


def centroid(polygon: Array) -> Array:
    areas, centres = _fan(polygon)
    return (areas * centres).sum(axis=-1) / areas.sum(axis=-1)


def contains(polygon: Array, points: Array) -> Array:
    """Whether each point lies inside, by its winding number."""
    rays = polygon - points[..., None]
    return abs(np.angle(np.roll(rays, -1, axis=-1) * rays.conj()).sum(axis=-1)) > np.pi


def counterclockwise(points: Array, cells: Array) -> Array:
    return np.where(area(points[cells])[:, None] > 0, cells, cells[:, ::-1])


def boundary_loop(points: Array, cells: Array) -> Array:
    """The nodes round the outside of a connected mesh of counterclockwise cells."""
    edges = set(zip(cells.ravel().tolist(), np.roll(cells, -1, axis=1).ravel().tolist(), strict=True))
    following = {start: end for start, end in edges if (end, start) not in edges}
    loop = [min(following, key=lambda node: points[node].real)]
    while following[loop[-1]] != loop[0]:
        if len(loop) > len(following):
            raise InputError("its outline touches itself at a single node. Widen the joint", "structure.file")
        loop.append(following[loop[-1]])
    return np.array(loop)


def _wet_reach(polygon: Array) -> tuple[Array, Array]:
    """The edges with a part below z = 0, and the shares of each at which that part starts and ends."""
    start, end = polygon.imag, np.roll(polygon, -1).imag
    edges = np.flatnonzero(np.minimum(start, end) < 0)
    start, end = start[edges], end[edges]
    crossing = start / np.where(start == end, 1, start - end)
    return edges, np.column_stack([np.where(start < 0, 0, crossing), np.where(end < 0, 1, crossing)])


def _points_at(polygon: Array, edges: Array, shares: Array) -> Array:
    return polygon[edges, None] + shares * (np.roll(polygon, -1) - polygon)[edges, None]


def area_below(polygon: Array) -> float:
    """Of the part of a counterclockwise polygon under z = 0."""
    ends = _points_at(polygon, *_wet_reach(polygon))
    return float(-(ends.imag.mean(axis=1) * np.diff(ends.real)[:, 0]).sum())


def below(polygon: Array) -> tuple[Array, Array, Array]:
    """The path of a counterclockwise polygon under z = 0, the edge under each of its steps, and the shares on it."""
    level = np.where(abs(polygon.imag) < 1e-9 * np.ptp(polygon.imag), polygon.real, polygon)
    edges, reach = _wet_reach(level)
    entries = np.flatnonzero(level.imag[edges] >= 0)
    if len(entries) != 1:
        raise InputError(f"it enters the water in {len(entries)} places, and a section must have one hull", "structure")
    edges, reach = np.roll(edges, -entries[0]), np.roll(reach, -entries[0], axis=0)
    ends = _points_at(level, edges, reach)
    return np.concatenate([[ends[0, 0].real], ends[:-1, 1], [ends[-1, 1].real]]), edges, reach
