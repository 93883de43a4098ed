"""The closed surfaces among triangles that may branch. The still water and the bed close them too."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from wetmodes.meshing.connectivity import components, edges_of, twins
from wetmodes.meshing.hulls.panels import areas, extent, unit, vector_areas
from wetmodes.meshing.hulls.seams import on_level
from wetmodes.meshing.mesh import Array

_EMPTY = 1e-10  # of the cube of the hull's size: no volume
_FLUSH = 0.01  # rad: between faces that lie on one another
_TWIST = 0.3  # of the longest side of its triangle: an edge that may have been sewn the wrong way round
_MOST_PATCHES = 400  # of a tangle, each cycle of which costs a linear programme


def enclosures(points: Array, cells: Array, names: Array, depth: float) -> tuple[list[tuple[Array, Array]], Array]:
    """The cells of each solid, with whether they face into it; and for each cell, whether it lies between two rooms.

    Round every edge, the two sides that face one another across a wedge bound the same space. A set of sides so
    joined is the skin of a solid if it encloses a positive volume, and the lining of a room if a negative one.
    """
    count, edges = len(cells), edges_of(cells)[0]
    wet = np.flatnonzero(~on_level(points, edges, depth))
    order, following, wedges = fans(points, cells, names, wet)
    patches, signs, backward = _patches(points, edges, names, wet)
    ahead, behind = (np.arange(3 * count) // 3 + count * side for side in (backward, ~backward))
    spaces = components(2 * count, ahead[order], behind[following])
    corners = points[cells] - points.mean(axis=0)
    # Of ∮ x nx, to which level openings add nothing.
    shares = corners[..., 0].mean(axis=1) * vector_areas(corners)[:, 0] / extent(corners) ** 3
    volumes, (front, back) = np.bincount(spaces, np.r_[shares, -shares]), spaces.reshape(2, -1)
    turned = volumes[back] > volumes[front]
    outer = np.where(turned, back, front)
    inner, skin = volumes[outer] < -_EMPTY, (volumes[outer] > _EMPTY) & (front != back)

    # Faces that lie on one another have no order round their edge, and those that cross join spaces that are apart.
    wholes, branching = components(count, order // 3, following // 3), np.bincount(names)[names[order]] > 2
    doubtful = np.r_[wholes[order[(wedges < _FLUSH) & (following != order)] // 3], wholes[~skin & ~inner]]
    solids = []
    for whole in np.intersect1d(doubtful, wholes[order[branching] // 3]):
        own, at = np.flatnonzero(wholes == whole), wet[wholes[wet // 3] == whole]
        numbers, local = np.unique(patches[own], return_inverse=True)
        runs = signs[at // 3] * np.where(backward[at], -1.0, 1)
        rims = sparse.csr_matrix((runs, (names[at], np.searchsorted(numbers, patches[at // 3]))))
        if len(numbers) <= _MOST_PATCHES:
            cycles = [cycle[local] * signs[own] for cycle in _cycles(rims, np.bincount(local, areas(corners[own])))]
            inner[own] = skin[own] = False
            sized = [cycle * np.sign(volume) for cycle in cycles if abs(volume := cycle @ shares[own]) > _EMPTY]
            solids += [(own[cycle != 0], cycle[cycle != 0] < 0) for cycle in sized]
    members = (np.flatnonzero(skin & (outer == space)) for space in np.unique(outer[skin]))
    return solids + [(own, turned[own]) for own in members], inner


def _patches(points: Array, edges: Array, names: Array, places: Array) -> tuple[Array, Array, Array]:
    """Each cell's patch; the sign that makes the patch face one way; and whether each edge runs to a lower node.

    Sewing may twist a seam between two nodes that are close. So long edges decide, and short ones are overruled.
    """
    count, backward = len(edges) // 3, edges[:, 0] > edges[:, 1]
    lengths = np.linalg.norm(points[edges[:, 1]] - points[edges[:, 0]], axis=1)
    one, other = (places[edge] for edge in twins(names[places]))
    order = np.argsort(-lengths[one], kind="stable")
    order = order[np.sort(np.unique(one[order] // 3 * count + other[order] // 3, return_index=True)[1])]
    ranks = sparse.coo_matrix((np.arange(len(order)) + 1.0, (one[order] // 3, other[order] // 3)), (count, count))
    tree = order[minimum_spanning_tree(ranks).data.astype(int) - 1]
    # Each cell counts twice, as it is and turned over. Neighbours agree if they run their edge in opposite ways.
    turned = backward[one] == backward[other]
    first, second = one[tree] // 3, other[tree] // 3 + count * turned[tree]
    parts = components(2 * count, np.r_[first, first + count], np.r_[second, second + count] % (2 * count))
    front, back = parts.reshape(2, -1)
    signs = np.where(front < back, 1, -1)
    short = lengths[one] < _TWIST * lengths.reshape(-1, 3).max(axis=1)[one // 3]
    backward[other] ^= short & (turned == (signs[one // 3] == signs[other // 3]))
    return np.minimum(front, back), signs, backward


def fans(points: Array, cells: Array, names: Array, places: Array) -> tuple[Array, Array, Array]:
    """These edges of cells, each with the next one round the same line, and the angle to it."""
    edges = edges_of(cells)[0][places]
    start = points[edges.min(axis=1)]
    axis, arm = unit(points[edges.max(axis=1)] - start), points[np.roll(cells, 1, axis=1).ravel()[places]] - start
    across = unit(np.cross(axis, np.eye(3)[abs(axis).argmin(axis=1)]))
    angles = np.arctan2((arm * across).sum(axis=1), (arm * np.cross(across, axis)).sum(axis=1))
    order = np.lexsort((angles, names[places]))
    last = np.diff(names[places][order], append=-1) != 0
    following = np.roll(order, -1)
    following[last] = order[np.roll(last, 1)]
    return places[order], places[following], (angles[following] - angles[order]) % (2 * np.pi)


def _cycles(rims: sparse.csr_matrix, sizes: Array) -> list[Array]:
    """A basis of the closed surfaces, each of least area (de Pina), as −1, 0 or 1 for every patch.

    Whatever one of them encloses is not sea, so the solids that they bound make up the hull between them.
    """
    from scipy.linalg import null_space
    from scipy.optimize import linprog

    rims.eliminate_zeros()
    boundary = np.unique(rims[np.diff(rims.indptr) > 0].toarray(), axis=0)
    weights, cycles = sizes / sizes.sum() + 1e-6, np.empty((0, len(sizes)))
    while (unspanned := null_space(np.vstack([boundary, cycles]))).size:
        rows = np.vstack([boundary, unspanned @ unspanned[np.linalg.norm(unspanned, axis=1).round(6).argmax()]])
        least = linprog(np.tile(weights, 2), A_eq=np.hstack([rows, -rows]), b_eq=np.eye(len(rows))[-1]).x
        cycle = np.subtract(*least.reshape(2, -1))
        cycles = np.vstack([cycles, cycle / abs(cycle).max()])
    return list(np.sign(cycles.round(6)))
