"""Better facets than Gmsh's own on the faces of a drawing: long ones on tubes, and all true to the volume."""

from itertools import pairwise
from types import ModuleType

import numpy as np

from wetmodes.meshing.connectivity import components, free_edges
from wetmodes.meshing.hulls.panels import areas, as_panels, sides, unit, vector_areas
from wetmodes.meshing.hulls.sizing import FacetSizes
from wetmodes.meshing.mesh import Array

_TURN = 2 * np.pi
_WARP = np.radians(6)  # the greatest fold within a quadrilateral
_TANGENT = 0.05  # faces that meet at less than 25°, whose tan² of the half angle this is, move their nodes as one

Ring = tuple[Array, Array]  # nodes round a tube, and their rising angles


def tube_facets(gmsh: ModuleType, face: int, points: Array, cells: Array, sizes: FacetSizes) -> tuple[Array, Array]:
    """Rows of long facets between the two rims of a whole cylinder or cone. Any other face keeps its cells."""
    edges = free_edges(cells)
    nodes, links = np.unique(edges), {frozenset(edge) for edge in edges.tolist()}
    rims = components(len(points), *edges.T)[nodes]
    u, v = np.reshape(gmsh.model.getParametrization(2, face, points[nodes].ravel()), (-1, 2)).T
    u = (u + 1e-6) % _TURN
    ends = [np.flatnonzero(rims == rim)[np.argsort(u[rims == rim])] for rim in np.unique(rims)]
    round_it = {frozenset(pair) for end in ends for pair in zip(nodes[end], np.roll(nodes[end], 1), strict=True)}
    if len(ends) != 2 or round_it != links:
        return points, cells
    low, high = sorted(ends, key=lambda end: v[end].mean())
    width = float(np.median(np.linalg.norm(np.diff(points[edges], axis=1), axis=2)))
    square = [end for end in (low, high) if np.ptp(v[end]) < 1e-4 * width]
    girth = areas(points[cells]).sum() / (v[high].mean() - v[low].mean())
    count = 4 * max(2, round(girth / width / 4))
    angles = u[max(square, key=len)] if square else _TURN * np.arange(count) / count
    first, last = v[low].max(), v[high].min()
    if last - first < 2 * width:
        return points, cells
    stations = np.linspace(first, last, 1 + int(np.ceil((last - first) / sizes.along(width))))
    # A rim that is cut on a slant, or divided otherwise, is joined to the rows by a short band of triangles.
    ragged = [
        len(end) != len(angles) or np.ptp(v[end]) > 1e-4 * width or abs(u[end] - angles).max() > 1e-4
        for end in (low, high)
    ]
    inner = stations[1 - ragged[0] : len(stations) - 1 + ragged[1]].clip(first + width * 2 / 3, last - width * 2 / 3)
    rings = [(nodes[low], u[low])]
    for station in inner:
        rings.append((len(points) + np.arange(len(angles)), angles))
        added = gmsh.model.getValue(2, face, np.column_stack([angles - 1e-6, np.full(len(angles), station)]).ravel())
        points = np.vstack([points, np.reshape(added, (-1, 3))])
    return points, np.vstack([_band(*pair) for pair in pairwise([*rings, (nodes[high], u[high])])])


def _band(lower: Ring, upper: Ring) -> Array:
    """Quadrilaterals between rings that match, else triangles, each on the edge that comes next round the tube."""
    (below, angles), (above, others) = lower, upper
    if len(angles) == len(others) and abs(angles - others).max() < 1e-4:
        return np.column_stack([below, np.roll(below, -1), np.roll(above, -1), above])
    middles = [ring + np.diff(ring, append=ring[0] + _TURN) / 2 for ring in (angles, others)]
    on_upper = np.argsort(np.concatenate(middles), kind="stable") >= len(below)
    j: Array = np.cumsum(on_upper) - on_upper
    i = np.arange(len(j)) - j
    ahead = np.where(on_upper, above.take(j + 1, mode="wrap"), below.take(i + 1, mode="wrap"))
    return as_panels(np.column_stack([below.take(i, mode="wrap"), ahead, above.take(j, mode="wrap")]))


def flattened(points: Array, cells: Array) -> Array:
    """With each warped quadrilateral as two triangles, on its shorter diagonal."""
    diagonals = np.linalg.norm(points[cells[:, :2]] - points[cells[:, 2:]], axis=2)
    quads = cells[:, 2] != cells[:, 3]
    turned = np.where((quads & (diagonals[:, 1] < diagonals[:, 0]))[:, None], np.roll(cells, 1, axis=1), cells)
    halves = turned[:, [0, 1, 2, 2]], turned[:, [0, 2, 3, 3]]
    one, other = (unit(vector_areas(points[half])) for half in halves)
    warped = quads & ((one * other).sum(axis=1) < np.cos(_WARP))
    return np.vstack([cells[~warped], *(half[warped] for half in halves)])


def true_to_volume(gmsh: ModuleType, points: Array, cells: dict[int, Array]) -> Array:
    """The nodes, each moved off every face that it lies on by the mean gap between that face and its facets.

    Flat faces so stay flat. The free rim of a sheet moves likewise, to keep its area, and level edges keep their z.
    """
    squares, loads = np.zeros((len(points), 3, 3)), np.zeros(points.shape)

    def pull(nodes: Array, vectors: Array, gaps: Array) -> None:
        """The nodes of (n, corners) pieces with these vector sizes, across these mean gaps."""
        normals, swept, sizes = np.zeros(points.shape), np.zeros(len(points)), np.zeros(len(points))
        np.add.at(normals, nodes, vectors[:, None])
        np.add.at(swept, nodes, (vectors * gaps).sum(axis=1)[:, None])
        np.add.at(sizes, nodes, np.linalg.norm(vectors, axis=1)[:, None])
        used = np.flatnonzero(sizes)
        along = unit(normals[used])
        squares[used] += along[:, :, None] * along[:, None]
        loads[used] += along * (swept[used] / np.linalg.norm(normals[used], axis=1).clip(sizes[used] / 2))[:, None]

    def gaps(dim: int, tag: int, at: Array) -> Array:
        if gmsh.model.getType(dim, tag) in ("Plane", "Line"):
            return np.zeros(at.shape)
        return np.reshape(gmsh.model.getClosestPoint(dim, tag, at.ravel())[0], at.shape) - at

    for face, quads in cells.items():
        triangles = np.vstack([quads[:, :3], quads[quads[:, 2] != quads[:, 3]][:, [0, 2, 3]]])
        corners = points[triangles]
        spots = (corners + corners.mean(axis=1, keepdims=True)) / 2  # Gauss's, exact for a gap of the second degree
        found = gaps(2, face, spots)
        # At the edge of a face the search may end on its far side.
        near = np.linalg.norm(found, axis=2) < np.linalg.norm(sides(corners), axis=2).max(axis=1, keepdims=True) / 4
        pull(triangles, vector_areas(corners), (found * near[..., None]).mean(axis=1))
    level, rims = np.zeros(len(points), bool), []
    for _, curve in gmsh.model.getEntities(1):
        if not len(ends := gmsh.model.mesh.getElementsByType(1, curve)[1].reshape(-1, 2).astype(int)):
            continue
        steps = points[ends[:, 1]] - points[ends[:, 0]]
        is_level = np.ptp(points[ends, 2]) < 1e-5 * np.linalg.norm(steps, axis=1).sum()
        level[ends] |= is_level
        beside = [face for face in gmsh.model.getAdjacencies(1, curve)[0] if face in cells]
        if len(beside) == 1 and gmsh.model.getType(2, beside[0]) == "Plane":
            rims.append((curve, ends, np.cross(steps, unit(vector_areas(points[cells[beside[0]]]).sum(axis=0)))))
        elif len(beside) == 1 and is_level and np.isin(ends, free_edges(cells[beside[0]])).all():
            squares[ends], loads[ends] = 0, 0  # a waterline keeps its own area
            rims.append((curve, ends, np.cross(steps, [0, 0, 1])))
    for curve, ends, outward in rims:
        pull(ends, outward, 2 / 3 * gaps(1, curve, points[ends].mean(axis=1)))
    squares[level, 2], squares[level, :, 2], loads[level, 2] = 0, 0, 0
    squares[level, 2, 2] = 1
    return points + np.einsum("nij,nj->ni", np.linalg.pinv(squares, _TANGENT, hermitian=True), loads)
