"""Making triangles watertight: sewing patches that do not match, and spanning the holes that remain."""

import heapq
from collections import defaultdict
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from wetmodes.meshing.connectivity import components, edges_of
from wetmodes.meshing.mesh import Array

_SEAM = 0.1  # of an edge's length: a corner so near hangs on it. That is the sag of an arc of 45°
_SNAP = 0.03  # of their shortest open edge: loose corners so near are one
_ROUNDING = 2e-4  # of the hull's size: so are those as near as this, where that edge is a sliver
_CROWD = 12  # corners that may meet in one
_PASSES = 4
_LONGEST_RIM = 300  # nodes of a hole that is spanned with the least area, at a cost of their cube


def on_level(points: Array, edges: Array, depth: float) -> Array:
    """Whether each edge lies on the surface or the bed, which close a hull."""
    z = points[edges, 2]
    return (z == 0).all(axis=1) | (z == -depth).all(axis=1)


def open_edges(points: Array, cells: Array, depth: float, names: Array | None = None) -> tuple[Array, Array]:
    """The edges in the water that only one cell has, and the place of each among the edges of all cells."""
    edges, plain = edges_of(cells)
    names = plain if names is None else names
    places = np.flatnonzero((np.bincount(names)[names] == 1) & ~on_level(points, edges, depth))
    return edges[places], places


def sewn(points: Array, cells: Array, depth: float) -> tuple[Array, Array]:
    """Cells whose open edges are drawn together where they run side by side, and the old cell of each."""
    origins = np.arange(len(cells))
    for snapping in [True, False] * _PASSES:
        edges, places = open_edges(points, cells, depth)
        if not len(edges):
            break
        cells, kept = _snapped(points, cells, edges) if snapping else _split(points, cells, edges, places)
        whole = (cells != np.roll(cells, 1, axis=1)).all(axis=1)
        cells, origins = cells[whole], origins[kept][whole]
    return cells, origins


def _reach(points: Array, edges: Array) -> Array:
    """For each node, the distance within which another is the same."""
    lengths = np.linalg.norm(np.diff(points[edges], axis=1), axis=2)
    shortest, longest = np.full(len(points), np.inf), np.zeros(len(points))
    np.minimum.at(shortest, edges, lengths)
    np.maximum.at(longest, edges, lengths)
    return np.clip(_ROUNDING * np.ptp(points, axis=0).max(), _SNAP * shortest, _SNAP * longest)


def _snapped(points: Array, cells: Array, edges: Array) -> tuple[Array, Array]:
    loose, reach = np.unique(edges), _reach(points, edges)
    distances, nearest = KDTree(points[loose]).query(points[loose], min(_CROWD, len(loose)))
    node, rank = np.nonzero(distances < np.minimum(reach[loose, None], reach[loose[nearest]]))
    labels = components(len(points), loose[node], loose[nearest[node, rank]])
    highest = np.argsort(-points[:, 2], kind="stable")  # so that the waterline stays
    return highest[np.unique(labels[highest], return_index=True)[1]][labels[cells]], np.arange(len(cells))


def _split(points: Array, cells: Array, edges: Array, places: Array) -> tuple[Array, Array]:
    """Divide each open edge at the corners of other panels that hang on it."""
    loose, starts, steps = np.unique(edges), points[edges[:, 0]], points[edges[:, 1]] - points[edges[:, 0]]
    lengths = np.linalg.norm(steps, axis=1)
    found = KDTree(points[loose]).query_ball_point(starts + steps / 2, lengths / 2)
    edge, node = np.repeat(np.arange(len(edges)), list(map(len, found))), loose[np.concatenate(found).astype(int)]
    along = ((points[node] - starts[edge]) * steps[edge]).sum(axis=1) / lengths[edge] ** 2
    aside = np.linalg.norm(points[node] - starts[edge] - along[:, None] * steps[edge], axis=1)
    own = (cells[places[edge] // 3] == node[:, None]).any(axis=1)
    hanging = np.flatnonzero(~own & (aside < 4 * _SEAM * along * (1 - along) * lengths[edge]))
    hanging = hanging[np.argsort(aside[hanging], kind="stable")]
    hanging = hanging[np.unique(node[hanging], return_index=True)[1]]  # each on its nearest edge alone
    paths: dict[int, dict[tuple[int, int], list[int]]] = defaultdict(lambda: defaultdict(list))
    for i in hanging[np.argsort(along[hanging])]:
        paths[places[edge[i]] // 3][tuple(edges[edge[i]])].append(node[i])
    origins = np.setdiff1d(np.arange(len(cells)), list(paths)).tolist()
    divided = cells[origins].tolist()
    for cell, between in paths.items():
        pieces = [tuple(cells[cell])]
        for (start, end), nodes in between.items():
            piece = next(piece for piece in pieces if start in piece and end in piece)
            pieces.remove(piece)
            pieces += [(*pair, sum(piece) - start - end) for pair in pairwise([start, *nodes, end])]
        divided += pieces
        origins += [cell] * len(pieces)
    return np.array(divided), np.array(origins)


def rims(points: Array, edges: Array) -> list[tuple[list[int], list[int]]]:
    """Open edges as loops, each with its nodes and its edges. Loose ends, as at the waterline, join the nearest."""
    links = edges.tolist()
    ends = np.flatnonzero(np.bincount(edges.ravel()) % 2).tolist()
    while ends:
        end = ends.pop()
        links.append([end, ends.pop(int(np.linalg.norm(points[ends] - points[end], axis=1).argmin()))])
    lengths = np.linalg.norm(np.diff(points[np.array(links, int).reshape(-1, 2)], axis=1), axis=2).ravel()
    at: dict[int, dict[int, tuple[int, float]]] = defaultdict(dict)  # the links from each node: whither, how far
    for number, (start, end) in enumerate(links):
        at[start][number], at[end][number] = (end, lengths[number]), (start, lengths[number])
    loops = []
    for number, (start, end) in enumerate(links):
        if at[start].pop(number, None) and at[end].pop(number):
            # Where rims touch, the shortest way back keeps to one hole.
            nodes, steps = _shortest_path(at, start, end)
            for step, pair in zip(steps, pairwise(nodes), strict=True):
                del at[pair[0]][step], at[pair[1]][step]
            loops.append((nodes, [step for step in (number, *steps) if step < len(edges)]))
    return [loop for loop in loops if len(loop[0]) > 2]


def _shortest_path(at: dict[int, dict[int, tuple[int, float]]], start: int, end: int) -> tuple[list[int], list[int]]:
    """Its nodes and its links, from the end back, by Dijkstra's method."""
    queue, reached = [(0.0, start, -1, -1)], dict[int, tuple[int, int]]()
    while end not in reached:
        distance, node, before, link = heapq.heappop(queue)
        if node not in reached:
            reached[node] = before, link
            for step, (ahead, length) in at[node].items():
                heapq.heappush(queue, (distance + length, ahead, node, step))
    nodes = [end]
    while nodes[-1] != start:
        nodes.append(reached[nodes[-1]][0])
    return nodes, [reached[node][1] for node in nodes[:-1]]


def spanned(points: Array, rim: list[int]) -> Array:
    """The triangles of least area on a loop of nodes (Barequet and Sharir), of those the ones with short edges."""
    if len(rim) > _LONGEST_RIM:
        ears = [[rim[i - 1], rim[i], rim[(i + 1) % len(rim)]] for i in range(1, len(rim), 2)]
        return np.vstack([ears, spanned(points, rim[::2])])
    p, count = points[rim], len(rim)
    cost, apex = np.zeros((count, count)), np.zeros((count, count), int)
    for span in range(2, count):
        i = np.arange(count - span)[:, None]
        j, k = i + span, i + np.arange(1, span)
        area = np.linalg.norm(np.cross(p[k] - p[i], p[j] - p[i]), axis=2)
        trials = cost[i, k] + cost[k, j] + area + 1e-3 * ((p[j] - p[i]) ** 2).sum(axis=2)
        cost[i, j], apex[i, j] = trials.min(axis=1, keepdims=True), i + 1 + trials.argmin(axis=1, keepdims=True)
    triangles, chords = [], [(0, count - 1)]
    while chords:
        first, last = chords.pop()
        if last - first > 1:
            triangles.append([first, middle := apex[first, last], last])
            chords += [(first, middle), (middle, last)]
    return np.array(rim)[triangles]
