"""The mesh as a value."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass(frozen=True)
class Mesh:
    """Cells of one type, named and ordered as in meshio."""

    points: Array  # (n, 3), in m
    cells: Array  # (m, nodes of a cell), counted from 0
    cell_type: str
    groups: dict[str, Array] = field(default_factory=dict)  # the cells of each physical group


def in_vertical_plane(x: Array, z: Array | float) -> Array:
    """Points (x, 0, z)."""
    return np.stack(np.broadcast_arrays(x, 0.0, z), axis=-1).reshape(-1, 3)


def raised(plan: Array | complex, z: Array | float) -> Array:
    """(..., 3) from points x + iy."""
    plan = np.asarray(plan)
    return np.stack(np.broadcast_arrays(plan.real, plan.imag, z), axis=-1)


def compacted(points: Array, cells: Array, cell_type: str) -> Mesh:
    """Without the points that no cell uses."""
    used, renumbered = np.unique(cells, return_inverse=True)
    return Mesh(points[used], renumbered.reshape(cells.shape), cell_type)


def chain(points: Array) -> Mesh:
    """Line cells that join the points in order."""
    first = np.arange(len(points) - 1)
    return Mesh(points, np.column_stack([first, first + 1]), "line")


def grid(points: Array) -> Mesh:
    """Quadrilaterals over an (n, m, 3) array of points."""
    index = np.arange(points.shape[0] * points.shape[1]).reshape(points.shape[:2])
    corners = [index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]]
    return Mesh(points.reshape(-1, 3), np.stack(corners, axis=-1).reshape(-1, 4), "quad")


def loose_quads(corners: Array) -> Mesh:
    """Quadrilaterals from their (n, 4, 3) corners, each on points of its own."""
    return Mesh(corners.reshape(-1, 3), np.arange(4 * len(corners)).reshape(-1, 4), "quad")


def triangulated(quads: Mesh) -> Mesh:
    """Each quadrilateral in two, from its first corner."""
    return Mesh(quads.points, quads.cells[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3), "triangle")


def stacked(meshes: Sequence[Mesh]) -> Mesh:
    """One mesh, in which each keeps its own points. Groups of the same name unite."""
    cells: list[Array] = []
    groups: dict[str, Array] = {}
    for mesh, first in zip(meshes, np.cumsum([0, *(len(mesh.points) for mesh in meshes)]), strict=False):
        for name, members in mesh.groups.items():
            groups[name] = np.r_[groups.get(name, members[:0]), sum(map(len, cells)) + members]
        cells.append(first + mesh.cells)
    return Mesh(np.vstack([mesh.points for mesh in meshes]), np.vstack(cells), meshes[0].cell_type, groups)
