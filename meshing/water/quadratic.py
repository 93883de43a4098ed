"""Quadratic cells on the unit cube or simplex, with nodes in the order of meshio and VTK."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from scipy.special import roots_jacobi

from wetmodes.meshing.mesh import Array, Mesh

_SLID = 0.28  # of an edge's length. At 1/4 its shape functions would go as √r; the flow round a corner goes as r^⅔


@dataclass(frozen=True, eq=False)
class Cell:
    corners: Array  # (corners, dimension)
    edges: Array  # (edges, 2): the corners either side of each further node
    gauss_order: int  # points in each direction

    @property
    def is_simplex(self) -> bool:
        return len(self.corners) == self.corners.shape[1] + 1

    @cached_property
    def nodes(self) -> Array:
        return np.vstack([self.corners, self.corners[self.edges].mean(axis=1)])

    @cached_property
    def _powers(self) -> Array:
        """Complete quadratics on a simplex; on a cube, the terms with at most one square."""
        powers = np.array(list(product(range(3), repeat=self.corners.shape[1])))
        return powers[powers.sum(axis=1) <= 2] if self.is_simplex else powers[(powers == 2).sum(axis=1) <= 1]

    @cached_property
    def _coefficients(self) -> Array:
        return np.linalg.inv((self.nodes[:, None] ** self._powers).prod(axis=-1))

    def shapes(self, at: Array) -> Array:
        """(..., nodes) at reference points (..., dimension)."""
        return (at[..., None, :] ** self._powers).prod(axis=-1) @ self._coefficients

    def slopes(self, at: Array) -> Array:
        """(..., dimension, nodes)."""
        lowered = np.maximum(self._powers - np.eye(at.shape[-1], dtype=int)[:, None], 0)
        return (self._powers.T * (at[..., None, None, :] ** lowered).prod(axis=-1)) @ self._coefficients

    def excess(self, at: Array) -> Array:
        """How far reference points lie outside the cell; negative inside."""
        return np.maximum(-at.min(axis=-1), (at.sum(axis=-1) if self.is_simplex else at.max(axis=-1)) - 1)

    @cached_property
    def gauss(self) -> tuple[Array, Array]:
        """Points and weights. A simplex is a collapsed cube, whose Jacobian is the weight of Gauss–Jacobi rules."""
        points, weights = np.zeros((1, 0)), np.ones(1)
        for axis in range(self.corners.shape[1]):
            power = axis if self.is_simplex else 0
            roots, shares = roots_jacobi(self.gauss_order, power, 0)
            along = (roots + 1) / 2
            shrink = 1 - along if self.is_simplex else np.ones_like(along)
            points = np.column_stack([np.kron(shrink[:, None], points), np.repeat(along, len(points))])
            weights = np.kron(shares / 2 ** (power + 1), weights)
        return points, weights


_SQUARE = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
_ROUND = np.array([[0, 1], [1, 2], [2, 3], [3, 0]])
_CUBE = np.column_stack([np.tile(_SQUARE, (2, 1)), np.repeat([0, 1], 4)])
CELLS = {
    "line3": Cell(np.eye(2, 1, -1), np.array([[0, 1]]), 3),
    "quad8": Cell(_SQUARE, _ROUND, 4),
    "triangle6": Cell(np.eye(3, 2, -1), np.array([[0, 1], [1, 2], [2, 0]]), 4),
    "hexahedron20": Cell(_CUBE, np.vstack([_ROUND, _ROUND + 4, np.arange(4)[:, None] + [0, 4]]), 3),
    "tetra10": Cell(np.eye(4, 3, -1), np.array([[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]]), 3),
}
TURNED_OVER = {"quad8": [0, 3, 2, 1, 7, 6, 5, 4], "triangle6": [0, 2, 1, 5, 4, 3]}  # the other normal


def slid(mesh: Mesh, sharp: Array) -> Mesh:
    """With the middle node of every edge that leaves a sharp node moved along it, toward that node.

    The shape is the same, but the shape functions there are steep, as the flow round a sharp edge is.
    """
    cell = CELLS[mesh.cell_type]
    edges = np.column_stack([mesh.cells[:, cell.edges].reshape(-1, 2), mesh.cells[:, len(cell.corners) :].ravel()])
    edges = edges[sharp[edges[:, 0]] != sharp[edges[:, 1]]]
    weights = CELLS["line3"].shapes(np.where(sharp[edges[:, :1]], _SLID, 1 - _SLID))
    points, middles = mesh.points.copy(), mesh.points[edges[:, 2]]
    points[edges[:, 2]] = middles + np.einsum("en,enx->ex", weights, mesh.points[edges] - middles[:, None])
    return replace(mesh, points=points)
