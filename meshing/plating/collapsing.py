"""Coarser triangles on the same surface, by collapsing edges so that the volume and the creases stay."""

import numpy as np
from scipy import sparse

from wetmodes.meshing.connectivity import number_edges, twins
from wetmodes.meshing.hulls.panels import areas, sides, unit, vector_areas
from wetmodes.meshing.mesh import Array

_CREASE = np.cos(np.radians(30))  # a sharper fold is a line to keep, and a sharper turn of a line is a corner
_TILT = np.cos(np.radians(20))  # the most by which a collapse may turn a triangle
_THINNEST = 0.04  # area over the sum of the squared sides, which is 0.144 at best
_EVEN = 0.02  # the weight of an edge's length in its cost, beside how far the surface moves
_SHARE = 0.4  # of the edges: the cheapest, among which each round chooses
_PASSES = 5


def collapsed(points: Array, cells: Array, labels: Array) -> tuple[Array, Array, Array]:
    """One round of collapses, no two at the same triangle. The borders between labels are kept, as creases are."""
    edges, names = number_edges(cells)
    vectors, count = vector_areas(points[cells]), len(points)
    normals = unit(vectors)
    places = np.array(twins(names.ravel()))
    one, other = places // 3
    lines = np.ones(len(edges), bool)
    folds = abs((normals[one] * normals[other]).sum(axis=1))
    lines[names.ravel()[places[0]]] = (folds < _CREASE) | (labels[one] != labels[other])
    ranks, spots, bends = _along_lines(points, edges, lines)
    allowed = (ranks[edges].min(axis=1) == 0) | (lines & (ranks[edges].min(axis=1) == 1))

    touching = sparse.csr_array((np.ones(cells.size), (cells.ravel(), np.arange(cells.size) // 3)), (count, len(cells)))
    quadrics = touching @ (vectors[:, :, None] * normals[:, None]).reshape(-1, 9)
    quadrics = (quadrics / np.maximum(quadrics[:, ::4].sum(axis=1), 1e-300)[:, None]).reshape(-1, 3, 3)
    steps = spots[:, None] - points[edges]
    errors = np.sqrt(abs(np.einsum("eki,ekij,ekj->e", steps, quadrics[edges], steps)))
    costs = errors + bends + _EVEN * np.linalg.norm(steps[:, 0] - steps[:, 1], axis=1)
    cheap = np.flatnonzero(allowed)[np.argsort(costs[allowed], kind="stable")][: int(_SHARE * allowed.sum()) + 1]
    cheap = np.random.default_rng(len(cells)).permutation(cheap)  # costs that vary smoothly have few local minima
    ends, spots = edges[cheap], spots[cheap]
    if not len(cheap):
        return points, cells, labels

    # Each candidate with each triangle round it. Within a smooth stretch, the new node rises to keep the volume.
    rounds = touching[ends[:, 0]] + touching[ends[:, 1]]
    edge, cell = rounds.nonzero()
    starts = rounds.indptr[:-1]
    facing = vectors[cell] * np.sign((normals[cell] * normals[cell[starts]][edge]).sum(axis=1))[:, None]
    rise = np.add.reduceat(facing, starts)
    cones = np.bincount(edge, (facing * (points[cells[cell, 0]] - spots[edge])).sum(axis=1))
    spots += rise * ((ranks[ends].max(axis=1) == 0) * cones / np.maximum((rise**2).sum(axis=1), 1e-300))[:, None]

    moved = (cells[cell] == ends[edge, :1]) | (cells[cell] == ends[edge, 1:])
    after, stays = np.where(moved[..., None], spots[edge, None], points[cells[cell]]), moved.sum(axis=1) == 1
    worst = np.minimum(np.minimum.reduceat(_shapes(points[cells])[cell], starts), _THINNEST)
    bad = ((unit(vector_areas(after)) * normals[cell]).sum(axis=1) < _TILT) | (_shapes(after) < worst[edge])
    links = sparse.csr_array((np.ones(edges.size), (edges.ravel(), edges[:, ::-1].ravel())), (count, count))
    pinches = (links[ends[:, 0]] * links[ends[:, 1]]).sum(axis=1) != np.bincount(edge, ~stays)
    chosen = _apart(edge, cell, ~pinches & (np.bincount(edge, bad & stays) == 0))

    points, numbers = points.copy(), np.arange(count)
    points[ends[chosen, 0]], numbers[ends[chosen, 1]] = spots[chosen], ends[chosen, 0]
    cells = numbers[cells]
    real = (cells != np.roll(cells, 1, axis=1)).all(axis=1)
    return points, cells[real], labels[real]


def _along_lines(points: Array, edges: Array, lines: Array) -> tuple[Array, Array, Array]:
    """Each node's rank (0 free, 1 on a line, 2 a corner); where each edge would collapse to; and how a line would move.

    The node of higher rank stays. Two on a line meet where the area under it is kept, which is in its own plane.
    """
    here, there = edges[lines].ravel(), edges[lines, ::-1].ravel()
    counts, pulls = np.bincount(here, minlength=len(points)), np.zeros_like(points)
    np.add.at(pulls, here, unit(points[there] - points[here]))
    bends = np.linalg.norm(pulls, axis=1)
    ranks = np.where(counts == 0, 0, np.where((counts == 2) & (bends**2 < 2 - 2 * _CREASE), 1, 2))
    first, second = points[edges.T]
    share = (1 + np.sign(ranks[edges[:, 1]] - ranks[edges[:, 0]]))[:, None] / 2
    spots = np.where(first == second, first, (1 - share) * first + share * second)
    on = lines & (ranks[edges] == 1).all(axis=1)
    beyond = np.bincount(here, there, len(points)).astype(int)[edges[on]] - edges[on, ::-1]
    (before, after), p, q = points[beyond.T] - spots[on], first[on] - spots[on], second[on] - spots[on]
    chord = after - before
    spots[on] += np.cross(chord, np.cross(before, p) + np.cross(q, after)) / (chord**2).sum(axis=1)[:, None]
    turns = np.where(ranks == 1, bends, 0)[edges].sum(axis=1) * np.where(on, 1, 8)  # into a corner, area is lost
    return ranks, spots, lines * turns * np.linalg.norm(second - first, axis=1) / 4


def _shapes(triangles: Array) -> Array:
    return areas(triangles) / np.maximum((sides(triangles) ** 2).sum(axis=(1, 2)), 1e-300)


def _apart(edge: Array, cell: Array, left: Array) -> Array:
    """Of the edges that are left, some that share no cell, the earliest first."""
    chosen = np.zeros(len(left), bool)
    for _ in range(_PASSES):
        edge, cell = edge[left[edge]], cell[left[edge]]
        earliest = np.full(cell.max(initial=0) + 1, -1)
        earliest[cell[::-1]] = edge[::-1]
        chosen |= left & (np.bincount(edge, earliest[cell] != edge, len(left)) == 0)
        left = left & (np.bincount(edge, np.isin(cell, cell[chosen[edge]]), len(left)) == 0)
        if not left.any():
            break
    return chosen
