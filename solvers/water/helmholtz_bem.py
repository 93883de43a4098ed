"""Plane waves scattered by rigid outlines: ∇²u + k²u = 0, with no flow through them.

Galerkin's method on quadratic elements, for the whole wave u. With G = (i/4) H0(kr), the double layer K and its
normal derivative −W, Burton and Miller's equation

    (1/2 − K + αW) u = u_in + α ∂u_in/∂n,    α = i/k

has one solution at every k. By Maue's identity, ⟨v, Wu⟩ = ∫∫ G (v′u′ − k² n·n v u), no kernel is worse than log r.
All integrals are Gauss sums. Between near elements they are corrected with those of Laplace's kernels, which hold
the singularities and do not depend on k.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse, special
from scipy.spatial import KDTree

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.water.contours import Contours
from wetmodes.solvers.algebra.matrix import sparse_rows
from wetmodes.solvers.batches import batches
from wetmodes.solvers.quadrature import gauss

_NEAR = 2.5  # distance from an element's middle, in its lengths, within which three Gauss points are too few
_ON_WALL = 0.01  # distance from an element, in its lengths, within which a point takes the wall's value
_TERMS_AT_ONCE = 500_000  # of a kernel; more take more memory and are no faster
_PAIRS_AT_ONCE = 2000


_T, _W = gauss(3)
_FINE_T, _FINE_W = gauss(12)
_ENDS_T, _ENDS_W = _FINE_T**2 * (3 - 2 * _FINE_T), 6 * _FINE_T * (1 - _FINE_T) * _FINE_W  # crowded to both ends


def _shapes(t: Array) -> Array:
    """Of the nodes at the start, the middle and the end of an element."""
    return np.stack([(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)], axis=-1)


def _gauss_shapes(t: Array) -> Array:
    """The quadratics that are 1/weight at one Gauss point and 0 at the others."""
    return _shapes(t) @ (np.linalg.inv(_shapes(_T)) / _W)


def _laplace(apart: Array, normals: Array) -> Array:
    """G and ∂G/∂n at k = 0, for points `apart` from sources with these normals. Both are 0 where they coincide."""
    squares = np.where(apart == 0, 1, apart.real**2 + apart.imag**2)
    return np.stack([-np.log(squares) / 2, (apart * normals.conj()).real / squares]) / (2 * np.pi)


class HelmholtzBem:
    """A wave on the outlines is its values at the nodes, two to an element."""

    def __init__(self, contours: Contours) -> None:
        self.contours, self.size = contours, 2 * len(contours)
        self._elements, t = np.repeat(np.arange(len(contours)), 3), np.tile(_T, len(contours))
        self.points, self.normals = contours.at(self._elements, t)  # the Gauss points
        length = contours.length[self._elements]
        self.weights = np.tile(_W, len(contours)) * length
        self.values = self.interpolation(self._elements, t)
        slopes = np.column_stack([4 * t - 3, 4 - 8 * t, 4 * t - 1])  # of `_shapes`
        self.slopes = self._on_nodes(self._elements, slopes / length[:, None])
        self._corrections = self._pair_corrections()

    def interpolation(self, elements: Array, t: Array) -> sparse.csr_array:
        """From the nodes to shares t of elements."""
        return self._on_nodes(elements, _shapes(t))

    def _on_nodes(self, elements: Array, terms: Array) -> sparse.csr_array:
        nodes = np.column_stack([2 * elements, 2 * elements + 1, 2 * self.contours.following[elements]])
        return sparse_rows(nodes, terms, self.size)

    def round_bodies(self, values: Array) -> Array:
        """The integral round each outline of values at the Gauss points."""
        bodies = self.contours.body[self._elements]
        return np.add.reduceat((values.T * self.weights).T, np.searchsorted(bodies, np.arange(bodies[-1] + 1)))

    def scatterer(self, k: float) -> Callable[[float], Array]:
        """The wave on the outlines as a function of the heading, in radians, of the wave exp(ik x·d) that comes in."""
        alpha = 1j / max(k, 2 * np.pi / self.contours.length.sum())  # bounded, so that long waves stay well posed
        factors = linalg.lu_factor(self._matrix(k, alpha).T, overwrite_a=True)  # transposed, it needs no copy

        def wave(heading: float) -> Array:
            back = np.exp(-1j * heading)
            load = np.exp(1j * k * (self.points * back).real) * (1 + alpha * 1j * k * (self.normals * back).real)
            return linalg.lu_solve(factors, self.values.T @ (self.weights * load), trans=1)

        return wave

    def _matrix(self, k: float, alpha: complex) -> Array:
        def weighted(factor: Array | float, basis: sparse.csr_array) -> sparse.csr_array:
            return sparse.csr_array(sparse.diags_array(factor * self.weights) @ basis)

        values, slopes = weighted(1, self.values), weighted(1, self.slopes)
        across = [weighted(component, self.values) for component in (self.normals.real, self.normals.imag)]
        matrix = (values.T @ self.values / 2).astype(complex).toarray(order="C")
        for rows in self._batches(len(self.points)):
            single = self._single(k, self.points[rows]) + self._corrections[0][rows]
            double = self._double(k, self.points[rows]) + self._corrections[1][rows]
            terms = [(values, -(double @ values)), (slopes, alpha * (single @ slopes))]
            terms += [(basis, -alpha * k**2 * (single @ basis)) for basis in across]
            nodes = np.unique(values[rows].indices)
            matrix[nodes] += sum(basis[rows][:, nodes].T @ term for basis, term in terms)
        return matrix

    def _batches(self, count: int) -> list[slice]:
        return batches(count, _TERMS_AT_ONCE // len(self.points))

    def _single(self, k: float, points: Array) -> Array:
        """G from the Gauss points. Where a point is one of them, what G has beyond Laplace's."""
        kr = k * abs(points[:, None] - self.points)
        single = (1j * special.j0(kr) - special.y0(np.where(kr, kr, 1))) / 4
        single[kr == 0] = 0.25j - (np.log(k / 2) + np.euler_gamma) / (2 * np.pi)
        return single

    def _double(self, k: float, points: Array) -> Array:
        """∂G/∂n from the Gauss points; 0 where a point is one of them."""
        apart = points[:, None] - self.points
        r = np.where(apart, abs(apart), 1)
        return (1j * special.j1(k * r) - special.y1(k * r)) * (k / 4 * (apart * self.normals.conj()).real / r)

    def _near(self, points: Array) -> tuple[Array, Array]:
        """Pairs of a point and an element that is near it."""
        middles = self.points[1::3]
        tree = KDTree(np.column_stack([points.real, points.imag]))
        found = tree.query_ball_point(np.column_stack([middles.real, middles.imag]), _NEAR * self.contours.length)
        return np.concatenate(found).astype(int), np.repeat(np.arange(len(middles)), [len(near) for near in found])

    def _laplace_over(self, elements: Array, points: Array) -> Array:
        """(2, ..., 3): Laplace's kernels as they must be at an element's Gauss points to integrate exactly.

        The substitution t = t0 ± d sinh s, from the nearest point t0 at distance d, smooths them.
        """
        nearest, distance = (values[..., None, None] for values in self.contours.nearest(elements, points))
        distance, side = np.maximum(distance, 1e-4), np.array([[-1], [1]])
        reach = np.arcsinh(np.where(side < 0, nearest, 1 - nearest) / distance)
        t = nearest + side * distance * np.sinh(reach * _FINE_T)
        weights = distance * reach * np.cosh(reach * _FINE_T) * _FINE_W
        sources, normals = self.contours.at(elements[..., None, None], t)
        kernels = _laplace(points[..., None, None] - sources, normals) * weights
        return np.einsum("k...ab,...abj->k...j", kernels, _gauss_shapes(t))

    def _pair_corrections(self) -> list[sparse.csr_array]:
        """What the two kernels lack between the Gauss points of near elements."""
        pairs = np.column_stack(self._near(self.points[1::3]))
        here, there = np.unique(np.vstack([pairs, pairs[:, ::-1]]), axis=0).T
        rows, columns = np.broadcast_arrays(
            3 * here[:, None, None] + np.arange(3)[:, None], 3 * there[:, None, None] + np.arange(3)
        )
        exact = np.empty((2, len(here), 3, 3))
        for some in batches(len(here), _PAIRS_AT_ONCE):
            inner = self._laplace_over(there[some, None], self.contours.at(here[some, None], _ENDS_T)[0])
            exact[:, some] = (_ENDS_W[:, None] * _gauss_shapes(_ENDS_T)).T @ inner
        own = here == there  # on its own arc the double layer is constant, and rounding would spoil it
        exact[1, own] = (-self.contours.turn / (4 * np.pi * self.contours.length))[here[own], None, None]
        lacking = exact - _laplace(self.points[rows] - self.points[columns], self.normals[columns])
        return [sparse.csr_array((terms.ravel(), (rows.ravel(), columns.ravel()))) for terms in lacking]

    def field(self, points: Array) -> Callable[[float, float, Array], Array]:
        """The wave at points in the water or on the walls, as a function of k, the heading and the outlines' wave."""
        near, elements = self._near(points)
        t, distance = self.contours.nearest(elements, points[near])
        columns = 3 * elements[:, None] + np.arange(3)
        lacking = self._laplace_over(elements, points[near])[1]
        lacking -= _laplace(points[near, None] - self.points[columns], self.normals[columns])[1]
        correction = sparse.csr_array(
            (lacking.ravel(), (np.repeat(near, 3), columns.ravel())), (len(points), len(self.points))
        )
        order = np.argsort(distance * self.contours.length[elements])
        closest = order[np.unique(near[order], return_index=True)[1]]
        closest = closest[distance[closest] < _ON_WALL]
        on_wall = self.interpolation(elements[closest], t[closest])

        def evaluate(k: float, heading: float, wave: Array) -> Array:
            dipoles = self.weights * (self.values @ wave)
            scattered = np.concatenate([self._double(k, points[rows]) @ dipoles for rows in self._batches(len(points))])
            total = np.exp(1j * k * (points * np.exp(-1j * heading)).real) + scattered + correction @ dipoles
            total[near[closest]] = on_wall @ wave
            return total

        return evaluate

    def far_field(self, k: float, wave: Array, angles: Array) -> Array:
        """f(θ), where the scattered wave tends to f √(2 / πkr) exp(ikr − iπ/4)."""
        dipoles = k / 4 * self.weights * (self.values @ wave)
        backs = [np.exp(-1j * angles[rows, None]) for rows in self._batches(len(angles))]
        return np.concatenate(
            [((self.normals * b).real * np.exp(-1j * k * (self.points * b).real)) @ dipoles for b in backs]
        )
