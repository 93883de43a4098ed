"""The symmetric Galerkin BEM for Laplace's equation inside a clockwise polygon, on the source G = −log(r) / 2π.

Points are complex numbers. The potential is linear on each panel and continuous; its outward slope is constant.
"""

import numpy as np
from scipy import linalg

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.batches import batches
from wetmodes.solvers.quadrature import gauss

_NEAR = 6  # panel lengths within which the outer integral is exact; beyond, three Gauss points give nine digits
_PAIRS_AT_ONCE = 200_000  # bounds the memory of the temporaries


class LaplaceBem:
    """`energy` is the matrix S with ∫ |∇ψ|² dA = ψᵀ S ψ: it maps the boundary's potential to its nodal flux."""

    def __init__(self, nodes: Array) -> None:
        self._origin = nodes.mean()
        self._scale = 4 * abs(nodes - self._origin).max()  # the single layer is positive definite below unit size
        self._starts = (nodes - self._origin) / self._scale
        steps = np.roll(self._starts, -1) - self._starts
        self._lengths, self._tangents = abs(steps), steps / abs(steps)
        count, panels = len(nodes), np.arange(len(nodes))
        single, trace = np.empty((count, count)), np.empty((count, count))
        for rows in self._batches(count):
            single[rows], trace[rows] = self._influence_on_panels(panels[rows])
        single = (single + single.T) / 2
        trace[panels, panels] += self._lengths / 4
        trace[panels, (panels + 1) % count] += self._lengths / 4
        # The hypersingular operator is the single layer of the tangential slopes.
        slopes = single / np.outer(self._lengths, self._lengths)
        slopes = np.roll(slopes, 1, axis=0) - slopes
        self._factor = linalg.cholesky(single, lower=True, overwrite_a=True)
        self._half = linalg.solve_triangular(self._factor, trace, lower=True, overwrite_b=True)
        self.energy = np.roll(slopes, 1, axis=1) - slopes + self._half.T @ self._half

    def interior(self, points: Array) -> Array:
        """(points, nodes): the potential at points inside, from that at the nodes."""
        values = np.empty((len(points), len(self._starts)))
        for rows in self._batches(len(points)):
            single, start, end = _from_panel(self._local((points[rows] - self._origin) / self._scale), self._lengths)
            from_flux = linalg.solve_triangular(self._factor, single.T, lower=True).T @ self._half
            values[rows] = from_flux - start - np.roll(end, 1, axis=1)
        return values

    def _batches(self, count: int) -> list[slice]:
        return batches(count, _PAIRS_AT_ONCE // len(self._starts))

    def _local(self, points: Array) -> Array:
        """(points, panels): each point in the axes of each panel."""
        return (points[:, None] - self._starts) * self._tangents.conj()

    def _influence_on_panels(self, rows: Array) -> tuple[Array, Array]:
        """The single layer of every panel and the double layer of every node, integrated over the panels `rows`."""
        first, last = self._local(self._starts[rows]), self._local(np.roll(self._starts, -1)[rows])
        own = self._lengths[rows, None]
        middle = (first + last) / 2
        layers = np.zeros((3, *first.shape))
        for share, weight in zip(*gauss(3), strict=True):
            layers += weight * own * np.array(_from_panel(first + share * (last - first), self._lengths))
        near = np.minimum(abs(middle), abs(middle - self._lengths)) < _NEAR * own
        itself = (np.arange(len(rows)), rows)
        near[itself] = False
        layers[:, near] = _between_panels(first[near], last[near], np.broadcast_to(self._lengths, near.shape)[near])
        layers[0][itself] = own[:, 0] ** 2 * (1.5 - np.log(own[:, 0])) / (2 * np.pi)
        layers[1][itself] = layers[2][itself] = 0
        return layers[0], layers[1] + np.roll(layers[2], 1, axis=1)


def _from_panel(point: Array, length: Array) -> tuple[Array, Array, Array]:
    """∫ G, and ∫ N ∂G/∂n for the hat function N of each end, over the panel from 0 to `length`."""
    ratio = 1 - length / point
    stretch, angle = np.log(abs(ratio)), np.angle(ratio)  # parts of the complex logarithm, which is slower
    single = (length - point.real) * stretch + point.imag * angle + length * (np.log(abs(point)) - 1)
    end = (point.real * angle + point.imag * stretch) / length
    return -single / (2 * np.pi), (angle - end) / (2 * np.pi), end / (2 * np.pi)


def _between_panels(first: Array, last: Array, length: Array) -> Array:
    """The integrals of `_from_panel` along the straight path from `first` to `last`, in closed form."""
    middle, direction = (first + last) / 2, (last - first) / abs(last - first)

    def antiderivatives(point: Array, centre: Array, log_centre: Array) -> tuple[Array, Array]:
        """Of log u and of u log u, on the branch that is continuous along the path."""
        log = log_centre + np.log(np.where(point == 0, 1, point / centre))
        return point * (log - 1), point**2 / 2 * (log - 0.5)

    def primitive(point: Array) -> Array:
        u1, u2 = antiderivatives(point, middle, np.log(abs(middle)))
        v1, v2 = antiderivatives(point - length, middle - length, np.log(abs(middle)) + np.log(1 - length / middle))
        return np.array([u2 - v2 - length * point, v1 - u1, (v2 - u2) / length + v1])

    single, whole, end = (primitive(last) - primitive(first)) / direction / (2 * np.pi)
    return np.array([-single.real, (whole - end).imag, end.imag])
