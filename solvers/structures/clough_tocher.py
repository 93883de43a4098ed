"""The Hsieh–Clough–Tocher triangle: three cubics that join with continuous slopes, so that it is a true Kirchhoff
element, which cannot lock and converges from above on any mesh.

Its twelve freedoms are w, ∂w/∂y and −∂w/∂x at each corner (Nastran's components 3, 4 and 5), then for each side the
slope across its middle less the mean of that at its ends, which vanishes in any quadratic deflection.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import linalg, special

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.quadrature import gauss

CORNERS = np.array([[0.0, 0], [1, 0], [0, 1]])
MIDDLES = (CORNERS + np.roll(CORNERS, -1, axis=0)) / 2  # side i runs from corner i to the next, and bounds cubic i
_CENTRE = CORNERS.mean(axis=0)
_POWERS = np.array([(i, j) for i in range(4) for j in range(4 - i)]).T
_SLOPES, _CURVATURES = ((1, 0), (0, 1)), ((2, 0), (0, 2), (1, 1))


def monomials(at: Array, order: tuple[int, int] = (0, 0)) -> Array:
    """(points, 10): a derivative of each term of a cubic."""
    factors = special.perm(_POWERS[0], order[0]) * special.perm(_POWERS[1], order[1])
    xi, eta = (np.vander(at[:, i], 4, increasing=True)[:, np.maximum(_POWERS[i] - order[i], 0)] for i in (0, 1))
    return factors * xi * eta


@cache
def _cubics() -> Array:
    """(3 cubics, 10 monomials, 12): a basis of all the ways in which they join smoothly."""
    jumps = np.zeros((3, 3, 4, 3, 10))
    for i, corner in enumerate(CORNERS):
        seam = np.linspace(corner, _CENTRE, 4)
        for row, order in enumerate(((0, 0), *_SLOPES)):
            jumps[i, row, :, i], jumps[i, row, :, i - 1] = monomials(seam, order), -monomials(seam, order)
    return linalg.null_space(jumps.reshape(-1, 30), 1e-10).reshape(3, 10, 12)


def _basis(at: Array, order: tuple[int, int] = (0, 0)) -> Array:
    """(points, 12): a derivative of that basis, at points (ξ, η) of the unit triangle."""
    cubic = np.argmin([at[:, 1], 1 - at.sum(axis=1), at[:, 0]], axis=0)
    return (monomials(at, order) @ _cubics())[cubic, np.arange(len(at))]


@cache
def quadrature(degree: int = 6) -> tuple[Array, Array]:
    """Points and weights on the unit triangle, exact to an even degree on each of its cubics."""
    roots, weights = gauss(degree // 2 + 1)
    out, along = (values.reshape(-1, 1) for values in np.meshgrid(roots, roots))
    sides = zip(CORNERS, np.roll(CORNERS, -1, axis=0), strict=True)
    points = [_CENTRE + out * (start + along * (end - start) - _CENTRE) for start, end in sides]
    return np.vstack(points), np.tile(np.outer(weights, weights).ravel() * out.ravel() / 3, 3)


@dataclass(frozen=True)
class Triangles:
    corners: Array  # (n, 3, 2), counterclockwise
    normals: Array  # (n, 3, 2): across each side, the same for both of its triangles

    def __getitem__(self, chosen: Array | slice) -> "Triangles":
        return Triangles(self.corners[chosen], self.normals[chosen])

    @cached_property
    def areas(self) -> Array:
        return np.linalg.det(self.corners[:, 1:] - self.corners[:, :1]) / 2

    @cached_property
    def _gradients(self) -> Array:
        """(n, 2, 2): ∂(ξ, η)/∂x and ∂(ξ, η)/∂y."""
        return np.linalg.inv(self.corners[:, 1:] - self.corners[:, :1])

    @cached_property
    def _shapes(self) -> Array:
        """(n, 12, 12): each shape function, as a column in the basis."""

        def slopes(at: Array) -> Array:
            return self._gradients[:, None] @ np.stack([_basis(at, order) for order in _SLOPES], axis=1)

        ends = slopes(CORNERS)
        values = np.broadcast_to(_basis(CORNERS), ends[:, :, 0].shape)
        at_corners = np.stack([values, ends[:, :, 1], -ends[:, :, 0]], axis=2).reshape(-1, 9, 12)
        bulge = slopes(MIDDLES) - (ends + np.roll(ends, -1, axis=1)) / 2
        return np.linalg.inv(np.hstack([at_corners, np.einsum("nsd,nsdk->nsk", self.normals, bulge)]))

    @cached_property
    def _bending(self) -> Array:
        """(n, 3, 3): from (wξξ, wηη, wξη) to (wxx, wyy, 2 wxy)."""
        (a, b), (c, d) = self._gradients.transpose(1, 2, 0)
        rows = [[a * a, b * b, 2 * a * b], [c * c, d * d, 2 * c * d], [2 * a * c, 2 * b * d, 2 * (a * d + b * c)]]
        return np.array(rows).transpose(2, 0, 1)

    def _of_shapes(self, matrices: Array) -> Array:
        matrices = 2 * self.areas[:, None, None] * (self._shapes.transpose(0, 2, 1) @ matrices @ self._shapes)
        return (matrices + matrices.transpose(0, 2, 1)) / 2

    def stiffness(self, rigidity: Array) -> Array:
        """∫ κᵀ D κ, with D as (n, 3, 3) for κ = (wxx, wyy, 2 wxy)."""
        at, weights = quadrature()
        curvatures = np.array([_basis(at, order) for order in _CURVATURES])
        products = np.einsum("q,aqi,bqj->abij", weights, curvatures, curvatures)
        return self._of_shapes(np.tensordot(self._bending.transpose(0, 2, 1) @ rigidity @ self._bending, products))

    def overlap(self) -> Array:
        """∫ w², which times a mass per area is the mass matrix, and times ρg the buoyancy springs."""
        at, weights = quadrature()
        return self._of_shapes(_basis(at).T * weights @ _basis(at))

    def natural(self, cells: Array, points: Array) -> Array:
        """(ξ, η) of points (x, y), each in its own triangle."""
        return np.einsum("nd,nde->ne", points - self.corners[cells, 0], self._gradients[cells])

    def deflections(self, cells: Array, at: Array) -> Array:
        """(points, 12): the shape functions, at one point (ξ, η) in each of the cells."""
        return np.einsum("ni,nij->nj", _basis(at), self._shapes[cells])

    def curvatures(self, cells: Array, at: Array, weights: Array) -> Array:
        """(cells, 3, 12): κ of each shape function, summed over the points `at` with weights (cells, points)."""
        sums = np.tensordot(weights, np.stack([_basis(at, order) for order in _CURVATURES], axis=1), 1)
        return self._bending[cells] @ sums @ self._shapes[cells]
