"""How cells hang together: the edges that they share, their rim, and their connected parts."""

import numpy as np

from wetmodes.meshing.mesh import Array, Mesh


def number_edges(cells: Array, edges: Array | None = None) -> tuple[Array, Array]:
    """The distinct edges as (edges, 2) nodes, the lower first, and the number of each edge of each cell.

    `edges` lists the pairs of a cell's corners. Without it the cells are faces, whose edges run round them.
    """
    ends = np.sort(_round(cells) if edges is None else cells[:, edges], axis=-1).astype(np.int64)
    base = int(cells.max(initial=0)) + 1
    keys, numbers = np.unique(ends[..., 0] * base + ends[..., 1], return_inverse=True)
    return np.column_stack(np.divmod(keys, base)), numbers.reshape(ends.shape[:2])


def edges_of(faces: Array) -> tuple[Array, Array]:
    """The directed edges of each face in turn, and for each a number that its twins share."""
    return _round(faces).reshape(-1, 2).astype(np.int64), number_edges(faces)[1].ravel()


def _round(faces: Array) -> Array:
    return np.stack([faces, np.roll(faces, -1, axis=1)], axis=-1)


def free_edges(faces: Array) -> Array:
    """(edges, 2) nodes of those that only one face has. A repeated corner makes no edge."""
    edges, numbers = number_edges(faces)
    return edges[(np.bincount(numbers.ravel()) == 1) & (edges[:, 0] != edges[:, 1])]


def with_middles(mesh: Mesh, edges: Array | None = None) -> Mesh:
    """Quadratic cells, whose nodes in the middles of the `edges` follow those at the corners."""
    ends, numbers = number_edges(mesh.cells, edges)
    points = np.vstack([mesh.points, mesh.points[ends].mean(axis=1)])
    cells = np.hstack([mesh.cells, len(mesh.points) + numbers])
    return Mesh(points, cells, f"{mesh.cell_type}{cells.shape[1]}", mesh.groups)


def twins(names: Array) -> tuple[Array, Array]:
    """The two places of each edge that exactly two cells share."""
    shared = np.flatnonzero(np.bincount(names)[names] == 2)
    shared = shared[np.argsort(names[shared], kind="stable")]
    return shared[::2], shared[1::2]


def components(count: int, first: Array, second: Array) -> Array:
    """For each of `count` things, the number of the part into which links from `first` to `second` join it."""
    from scipy.sparse import coo_array, csgraph

    links = coo_array((np.ones(len(first)), (first, second)), (count, count))
    return csgraph.connected_components(links, directed=False)[1]
