"""Loose panels as (n, 4, 3) corners, in which a triangle repeats its last corner."""

import numpy as np
from scipy.spatial import KDTree

from wetmodes.meshing.connectivity import components, edges_of, twins
from wetmodes.meshing.mesh import Array

WELD = 2e-5  # of a hull's size: corners so near are one, as files round them
NONE = np.empty((0, 4, 3))
_HALVES = [[0, 1, 2], [0, 2, 3]]
_SMOOTH = np.radians(35)  # a lesser fold between panels is taken for a curved face
_FLAT = np.radians(3)  # the fold across which two triangles still make one panel
_BLUNTEST = np.radians(155)  # corner of a panel made of two triangles


def as_panels(faces: Array) -> Array:
    """Triangles or quadrilaterals, by their corners or their nodes, with four of them each."""
    return faces[:, [0, 1, 2, -1]]


def is_triangle(panels: Array) -> Array:
    return (panels[:, 2] == panels[:, 3]).all(axis=-1)


def halved(panels: Array) -> tuple[Array, Array]:
    """(m, 3, 3) triangles, and the panel of each."""
    real = np.column_stack([np.ones(len(panels), bool), ~is_triangle(panels)])
    return panels[:, _HALVES][real], np.nonzero(real)[0]


def turned_over(panels: Array) -> Array:
    return np.where(is_triangle(panels)[:, None, None], panels[:, [0, 2, 1, 1]], panels[:, [0, 3, 2, 1]])


def vector_areas(faces: Array) -> Array:
    return np.cross(faces[:, 2] - faces[:, 0], faces[:, -1] - faces[:, 1]) / 2


def areas(faces: Array) -> Array:
    return np.linalg.norm(vector_areas(faces), axis=1)


def unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-150)


def sides(faces: Array) -> Array:
    return np.roll(faces, -1, axis=1) - faces


def widths(faces: Array) -> Array:
    """Area over the longest side."""
    return areas(faces) / np.maximum(np.linalg.norm(sides(faces), axis=2).max(axis=1), 1e-150)


def extent(faces: Array) -> float:
    return float(np.ptp(faces.reshape(-1, 3), axis=0).max()) if len(faces) else 0.0


def place(points: Array) -> str:
    return "({:.5g}, {:.5g}, {:.5g})".format(*points.reshape(-1, 3).mean(axis=0).round(6) + 0.0)


def welded(faces: Array, tolerance: float) -> tuple[Array, Array]:
    """Shared points, and the nodes of each face on them."""
    points, cells = np.unique(faces.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    if not len(points):
        return points, np.empty(faces.shape[:2], int)
    distances, nearest = KDTree(points).query(points, 8, distance_upper_bound=tolerance)
    near = np.isfinite(distances)
    labels = components(len(points), np.nonzero(near)[0], nearest[near])
    return points[np.unique(labels, return_index=True)[1]], labels[cells].reshape(faces.shape[:2])


def first_of_each(cells: Array) -> Array:
    """False for a cell that has the nodes of an earlier one."""
    nodes = np.sort(cells, axis=1)
    nodes[:, 1:][np.diff(nodes, axis=1) == 0] = -1
    return np.isin(np.arange(len(cells)), np.unique(np.sort(nodes, axis=1), axis=0, return_index=True)[1])


def convex(panels: Array) -> Array:
    """The same faces, with any repeated corner last and concave ones halved. Those that collapse are left out."""
    repeats = ~sides(panels).any(axis=2)
    order = (np.where(repeats.any(axis=1), repeats.argmax(axis=1) + 2, 0)[:, None] + np.arange(4)) % 4
    folded = (panels[:, :2] == panels[:, 2:]).all(axis=2).any(axis=1)
    panels = np.take_along_axis(panels, order[..., None], axis=1)[(repeats.sum(axis=1) < 2) & ~folded]
    along = unit(sides(panels))
    turns = np.einsum("nki,ni->nk", np.cross(np.roll(along, 1, axis=1), along), unit(vector_areas(panels)))
    concave = turns.min(axis=1) < -0.02  # rounding bends a straight corner by less
    order = (turns[concave].argmin(axis=1)[:, None] + np.arange(4)) % 4
    halves = halved(np.take_along_axis(panels[concave], order[..., None], axis=1))[0]
    return np.concatenate([panels[~concave], as_panels(halves)])


def clipped(panel: Array, heights: Array, axis: int, level: float) -> list[Array]:
    """The corners of a convex panel that is cut where an axis has this level. Those of positive height go."""
    ring = []
    for here, ahead in enumerate((1, 2, 3, 0)):
        if heights[here] <= 0 and (panel[here] != panel[ahead]).any():
            ring.append(panel[here])
        if heights[here] * heights[ahead] < 0:
            kept, lost = (here, ahead) if heights[here] < 0 else (ahead, here)  # so neighbours agree to the last bit
            ring.append(panel[kept] + (panel[lost] - panel[kept]) * heights[kept] / (heights[kept] - heights[lost]))
            ring[-1][axis] = level
    return ring


def below_surface(panels: Array) -> Array:
    """Convex panels cut at z = 0. What lies on or above it goes."""
    panels = panels[(panels[..., 2] < 0).any(axis=1)]
    cut = (panels[..., 2] > 0).any(axis=1)
    pieces = []
    for panel in panels[cut]:
        ring = clipped(panel, panel[:, 2], axis=2, level=0)
        if len(ring) > 4:  # a quadrilateral keeps the waterline
            top = int(np.argmax([one[2] + other[2] for one, other in zip(ring, [*ring[1:], ring[0]], strict=True)]))
            ring = list(np.roll(ring, 1 - top, axis=0))
            pieces.append(ring[:4])
            ring = [ring[0], *ring[3:]]
        pieces.append([*ring[:3], ring[-1]])
    return np.concatenate([panels[~cut], np.reshape(pieces, (-1, 4, 3))])


def paired(panels: Array) -> Array:
    """With triangles that lie in one plane joined two by two, the most nearly rectangular first."""
    triangles = panels[is_triangle(panels), :3]
    if not len(triangles) or not (abs(triangles) < 1e9).all():
        return panels
    cells = welded(triangles, 1e-7 * extent(triangles))[1]
    once = first_of_each(cells) & first_of_each(cells[::-1])[::-1]  # repeated ones stay apart, to be known as such
    one, other = twins(edges_of(cells[once])[1])
    first, second = (np.flatnonzero(once)[edge // 3] for edge in (one, other))
    # The shared edge runs from corner 0 to corner 2, so that halving gives the triangles back.
    corners = [(first, one + 1), (first, one + 2), (first, one), (second, other + 2)]
    quads = np.stack([triangles[cell, corner % 3] for cell, corner in corners], axis=1)
    along, normals = unit(sides(quads)), [unit(vector_areas(quads[:, half])) for half in _HALVES]
    before = np.roll(along, 1, axis=1)
    turns = np.arctan2(np.einsum("nki,ni->nk", np.cross(before, along), normals[0]), (before * along).sum(axis=2))
    fit = ((normals[0] * normals[1]).sum(axis=1) > np.cos(_FLAT)) & (turns.min(axis=1) > np.pi - _BLUNTEST)
    order = np.argsort(abs(turns - np.pi / 2).max(axis=1).round(6), kind="stable")
    free, chosen = np.ones(len(triangles), bool), []
    for pair in order[fit[order]].tolist():
        if free[first[pair]] and free[second[pair]]:
            free[first[pair]] = free[second[pair]] = False
            chosen.append(pair)
    return np.concatenate([panels[~is_triangle(panels)], quads[chosen], as_panels(triangles[free])])


def sags(panels: Array) -> Array:
    """How far each panel may lie from the curved face that it stands for: its width times its fold, over 8."""
    edges, names = edges_of(welded(panels, WELD * extent(panels))[1])
    one, other = twins(names)
    one, other = (edge[edges[one, 0] != edges[one, 1]] for edge in (one, other))
    normals, doubled = unit(vector_areas(panels)), areas(panels) * (1 + is_triangle(panels))
    folds = np.arccos(np.clip((normals[one // 4] * normals[other // 4]).sum(axis=1), -1, 1))
    across = np.minimum(doubled[one // 4], doubled[other // 4]) / np.linalg.norm(sides(panels), axis=2).ravel()[one]
    sag = np.zeros(len(panels))
    for edge in (one, other):
        np.maximum.at(sag, edge // 4, (folds < _SMOOTH) * folds * across / 8)
    return sag
