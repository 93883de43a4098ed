"""From loose triangles, as files hold them, to the wetted surface of a body."""

from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.footprints import levels_between, section, shared_point
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.meshing.shapes import Hull

MOST_TRIANGLES = 500_000
_WELD = 2e-5  # of the hull's size: corners so near are one, as files round them
_LEVEL = 1e-4  # of its size: a corner so near the surface or the bed is on it
_SEAM = 0.1  # of an edge's length: a corner so near hangs on it. That is the sag of an arc of 45°
_MOST_OPEN_EDGES = 20_000  # that are worth trying to sew
_MOST_PARTS = 200


def wetted_hull(triangles: Array, depth: float) -> Hull:
    """The part of (n, 3, 3) triangles that the sea touches. Their normals may point either way."""
    if not 0 < len(triangles) <= MOST_TRIANGLES:
        raise InputError(f"it has {len(triangles):,} triangles, and a hull takes from 1 to {MOST_TRIANGLES:,}")
    if not (abs(triangles) < 1e9).all():
        raise InputError("it is damaged: some of its coordinates are not numbers, or are beyond 1e9 m")
    size = float(np.ptp(triangles.reshape(-1, 3), axis=0).max())
    triangles = _below_surface(_levelled(triangles, depth, _LEVEL * size))
    triangles = triangles[(triangles[..., 2] > -depth).any(axis=1)]
    points, cells = _welded(triangles, _WELD * size)
    if not len(cells):
        raise InputError(
            "no part of it is under water. z points up from the still water level: move it down, or give draft. For "
            'the plan of a column, set shape = "prism"'
        )
    cells = _sewn(points, cells, depth)
    for edge in _open_edges(points, cells, depth)[:1]:
        raise InputError(f"the hull has a hole at {_place(points[edge])}. Close it, up to the waterline z = 0")
    parts = _outermost([Hull(Mesh(points, part, "triangle")) for part in _oriented_parts(points, cells)], depth)
    used, cells = np.unique(np.vstack([part.surface.cells for part in parts]), return_inverse=True)
    return Hull(Mesh(points[used], cells.reshape(-1, 3), "triangle"))


def _place(points: Array) -> str:
    return "({:.5g}, {:.5g}, {:.5g})".format(*points.mean(axis=0).round(9) + 0.0)


def _levelled(triangles: Array, depth: float, tolerance: float) -> Array:
    points = triangles.reshape(-1, 3).copy()
    for level in (0, -depth):
        points[abs(points[:, 2] - level) <= tolerance, 2] = level
    if (lowest := points[[points[:, 2].argmin()]])[0, 2] < -depth:
        raise InputError(
            f"the hull goes through the bed at {_place(lowest)}, in {depth:g} m of water. If the file is not in "
            "metres, give scale"
        )
    return points.reshape(-1, 3, 3)


def _below_surface(triangles: Array) -> Array:
    """Cut at z = 0. A lid, which lies on it, goes too."""
    triangles = triangles[(triangles[..., 2] < 0).any(axis=1)]
    cut = (triangles[..., 2] > 0).any(axis=1)
    order = np.argsort(triangles[cut, :, 2], axis=1)
    low, middle, high = np.take_along_axis(triangles[cut], order[..., None], axis=1).transpose(1, 0, 2)

    def crossing(wet: Array, dry: Array) -> Array:
        return (wet + (dry - wet) * wet[:, 2:] / (wet[:, 2:] - dry[:, 2:])) * [1, 1, 0]

    two = middle[:, 2] < 0
    pieces = [
        (low[~two], crossing(low[~two], middle[~two]), crossing(low[~two], high[~two])),
        (low[two], middle[two], crossing(middle[two], high[two])),
        (low[two], crossing(middle[two], high[two]), crossing(low[two], high[two])),
    ]
    return np.concatenate([triangles[~cut], *(np.stack(piece, axis=1) for piece in pieces)])


def _components(count: int, first: Array, second: Array) -> Array:
    links = sparse.coo_matrix((np.ones(len(first)), (first, second)), (count, count))
    return connected_components(links, directed=False)[1]


def _welded(triangles: Array, tolerance: float) -> tuple[Array, Array]:
    """Shared points and the cells on them, without those that collapse or repeat."""
    points, cells = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
    if not len(points):
        return points, np.empty((0, 3), int)
    distances, nearest = KDTree(points).query(points, 8, distance_upper_bound=tolerance)
    near = np.isfinite(distances)
    labels = _components(len(points), np.nonzero(near)[0], nearest[near])
    return points[np.unique(labels, return_index=True)[1]], _distinct(labels[cells].reshape(-1, 3))


def _distinct(cells: Array) -> Array:
    cells = cells[(cells != np.roll(cells, 1, axis=1)).all(axis=1)]
    return cells[np.sort(np.unique(np.sort(cells, axis=1), axis=0, return_index=True)[1])]


def _edges(cells: Array) -> tuple[Array, Array]:
    """The three directed edges of each cell in turn, and for each a number that its twins share."""
    edges = np.stack([cells, np.roll(cells, -1, axis=1)], axis=-1).reshape(-1, 2).astype(np.int64)
    return edges, np.unique(edges.min(axis=1) * (edges.max() + 1) + edges.max(axis=1), return_inverse=True)[1]


def _open_edges(points: Array, cells: Array, depth: float) -> Array:
    edges, names = _edges(cells)
    z = points[edges, 2]
    return edges[(np.bincount(names)[names] == 1) & (z < 0).any(axis=1) & (z > -depth).any(axis=1)]


def _sewn(points: Array, cells: Array, depth: float) -> Array:
    """Split the edges on which the corners of other panels hang, as where patches of a panel file meet."""
    edges = _open_edges(points, cells, depth)
    if not 0 < len(edges) <= _MOST_OPEN_EDGES:
        return cells
    loose = np.unique(edges)
    tree = KDTree(points[loose])
    owner = {(cell[i], cell[i - 2]): cell[i - 1] for cell in cells.tolist() for i in range(3)}
    opposite = {frozenset(edge): corner for edge, corner in owner.items()}
    kept = {frozenset(cell) for cell in cells.tolist()}
    for start, end in edges.tolist():
        apex, step = opposite[frozenset((start, end))], points[end] - points[start]
        near = loose[tree.query_ball_point(points[start] + step / 2, np.linalg.norm(step) / 2)]
        near = near[~np.isin(near, (start, end, apex))]
        along = (points[near] - points[start]) @ step / (step @ step)
        aside = np.linalg.norm(points[near] - points[start] - along[:, None] * step, axis=1) / np.linalg.norm(step)
        hanging = aside < 4 * _SEAM * along * (1 - along)
        path = [start, *near[hanging][np.argsort(along[hanging])].tolist(), end]
        kept.discard(frozenset((start, end, apex)))
        kept.update(frozenset((*pair, apex)) for pair in pairwise(path))
        opposite[frozenset((start, apex))], opposite[frozenset((end, apex))] = path[1], path[-2]
    return np.array(sorted(sorted(cell) for cell in kept if len(cell) == 3))


def _oriented_parts(points: Array, cells: Array) -> list[Array]:
    """The cells of each connected surface, turned so that their normals point out of it."""
    edges, names = _edges(cells)
    for edge in edges[np.bincount(names)[names] > 2][:1]:
        raise InputError(f"more than two faces meet at {_place(points[edge])}. Fuse the solids, and drop inner faces")
    order, count = np.argsort(names, kind="stable"), len(cells)
    twins = np.flatnonzero(np.diff(names[order]) == 0)
    one, other = order[twins], order[twins + 1]
    # Each cell counts twice, as it is and turned over. Neighbours agree if they run their edge in opposite ways.
    turned = count * (edges[one, 0] == edges[other, 0])
    sides = _components(
        2 * count, np.r_[one // 3, one // 3 + count], np.r_[other // 3 + turned, other // 3 + count - turned]
    )
    front, back = sides[:count], sides[count:]
    for cell in cells[front == back][:1]:
        raise InputError(f"the surface through {_place(points[cell])} has no inside and outside: it crosses itself")
    cells, labels = np.where((front < back)[:, None], cells, cells[:, ::-1]), np.minimum(front, back)
    if len(np.unique(labels)) > _MOST_PARTS:
        raise InputError(f"it is in more than {_MOST_PARTS} pieces. Keep the outer skin alone")
    return [_facing_out(points, cells[labels == label]) for label in np.unique(labels)]


def _facing_out(points: Array, cells: Array) -> Array:
    corners = points[cells] - points[cells[0, 0]]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    volume = corners[..., 0].mean(axis=1) @ normals[:, 0]  # ∮ x nx, to which level openings add nothing
    if abs(volume) <= 1e-9 * np.ptp(corners.reshape(-1, 3), axis=0).max() ** 3:
        raise InputError(f"the surface through {_place(points[cells[0]])} encloses no volume. Give it a thickness")
    return cells if volume > 0 else cells[:, ::-1]


def _outermost(parts: list[Hull], depth: float) -> list[Hull]:
    """Without the tanks and inner skins, which the sea does not reach."""
    inner = set()
    for i, j in zip(*np.triu_indices(len(parts), 1), strict=True):
        if (point := shared_point(parts[i], parts[j], depth)) is None:
            continue
        enclosed = [a for a, b in ((i, j), (j, i)) if _encloses(parts[b], parts[a], depth)]
        if not enclosed:
            raise InputError(f"two of its parts overlap at {_place(np.array([point]))}. Fuse them into one solid")
        inner.add(enclosed[0])
    return [part for i, part in enumerate(parts) if i not in inner]


def _encloses(outer: Hull, inner: Hull, depth: float) -> bool:
    return all(section(inner, z).difference(section(outer, z)).is_empty for z in levels_between(inner, inner, depth))
