"""Flat panels: their measures, their division, and the nearest of them to a point."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from wetmodes.meshing.hulls.panels import areas, extent, is_triangle, vector_areas
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.compiling import compiled, inlined
from wetmodes.solvers.quadrature import gauss

_BUNCH = 16
_SLENDER = 2.5  # longest side over shortest, from which a triangle is divided as a wedge


def bilinear(places: Array) -> Array:
    """The weights of the four corners at (..., 2) places (u, v). u runs from corner 0 to 1, and v from 0 to 3."""
    u, v = np.moveaxis(np.asarray(places, float), -1, 0)
    return np.stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v], axis=-1)


_HALVES = bilinear(np.array([[[0, 0], [0.5, 0], [0.5, 1], [0, 1]], [[0.5, 0], [1, 0], [1, 1], [0.5, 1]]]))
_THIRDS = np.array([np.roll([[6, 0, 0], [3, 3, 0], [2, 2, 2], [3, 0, 3]], turn, axis=1) for turn in range(3)]) / 6


@dataclass(frozen=True)
class Panels:
    corners: Array  # (n, 4, 3), as in a WettedSurface
    thin: Array

    def __len__(self) -> int:
        return len(self.corners)

    def __getitem__(self, chosen: Array | slice) -> "Panels":
        return Panels(self.corners[chosen], self.thin[chosen])

    def __add__(self, more: "Panels") -> "Panels":
        return Panels(np.concatenate([self.corners, more.corners]), np.concatenate([self.thin, more.thin]))

    @cached_property
    def areas(self) -> Array:
        return areas(self.corners)

    @cached_property
    def normals(self) -> Array:
        return vector_areas(self.corners) / self.areas[:, None]

    @cached_property
    def flat(self) -> Array:
        """The corners, with each panel's warp pressed out."""
        heights = np.einsum("nki,ni->nk", self.corners - self.corners.mean(axis=1, keepdims=True), self.normals)
        return self.corners - heights[..., None] * self.normals[:, None]

    def _gauss(self, order: int) -> tuple[Array, Array]:
        line, weights = gauss(order)
        places = np.stack(np.meshgrid(line, line), axis=-1).reshape(-1, 2)
        along_u, along_v = ((bilinear(places + step) - bilinear(places)) @ self.flat for step in np.eye(2))
        stretch = np.einsum("nqi,ni->nq", np.cross(along_u, along_v), self.normals)
        return bilinear(places) @ self.flat, stretch * np.outer(weights, weights).ravel()

    @cached_property
    def _quadrature(self) -> tuple[Array, Array]:
        return self._gauss(2)

    def samples(self, order: int) -> tuple[Array, Array]:
        """(n, order², 3) points, and the share of its panel's area that each stands for."""
        points, weights = self._gauss(order) if order > 1 else (self.centroids[:, None], self.areas[:, None])
        return points, weights / self.areas[:, None]

    @cached_property
    def centroids(self) -> Array:
        (points, weights), middles = self._quadrature, self.flat.mean(axis=1)  # coordinates may be a map's millions
        return middles + np.einsum("nq,nqi->ni", weights, points - middles[:, None]) / self.areas[:, None]

    @cached_property
    def middles(self) -> Array:
        """Half-way along u and v. A stout triangle has no such directions, and takes its centroid."""
        return np.where(self._stout[:, None], self.centroids, self.flat.mean(axis=1))

    @cached_property
    def moments(self) -> Array:
        """(n, 3, 3): the second moments of area about the centroids."""
        arms = self._quadrature[0] - self.centroids[:, None]
        return (self._quadrature[1][..., None] * arms).transpose(0, 2, 1) @ arms

    @cached_property
    def radii(self) -> Array:
        return np.linalg.norm(self.flat - self.centroids[:, None], axis=2).max(axis=1)

    @cached_property
    def spans(self) -> Array:
        """(n, 2, 3): from the middle of one side to that of the opposite one, along u and along v."""
        return np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]]) / 2 @ self.flat

    @property
    def size(self) -> float:
        """The longest side of the box round them all."""
        return extent(self.corners)

    def divided(self, marks: Array) -> "Panels":
        """Halved along u and along v, as the (n, 2) marks say. A stout triangle becomes three quadrilaterals."""
        stout = self._stout & marks.any(axis=1)
        thirds = Panels((_THIRDS @ self.corners[stout, None, :3]).reshape(-1, 4, 3), np.repeat(self.thin[stout], 3))
        panels, marks = self[~stout], marks[~stout]
        for direction, weights in enumerate([_HALVES, _HALVES[:, [0, 3, 2, 1]][..., [0, 3, 2, 1]]]):
            cut = marks[:, direction]
            halves = Panels((weights @ panels.corners[cut, None]).reshape(-1, 4, 3), np.repeat(panels.thin[cut], 2))
            panels, marks = panels[~cut] + halves, np.vstack([marks[~cut], np.repeat(marks[cut], 2, axis=0)])
        return panels + thirds

    def limited(self, longest: Callable[["Panels"], Array | float]) -> "Panels":
        """Divided until none is longer than it may be."""
        panels = self
        while (long := np.linalg.norm(panels.spans, axis=2) > 1.001 * np.reshape(longest(panels), (-1, 1))).any():
            panels = panels.divided(long)
        return panels

    @cached_property
    def _stout(self) -> Array:
        sides = np.linalg.norm(self.corners - np.roll(self.corners, 1, axis=1), axis=2)[:, :3]
        return is_triangle(self.corners) & (sides.max(axis=1) < _SLENDER * sides.min(axis=1))

    def with_wedges_aligned(self) -> "Panels":
        """Each triangle starts with its shortest side, so that v runs along its length."""
        corners, triangles = self.corners.copy(), is_triangle(self.corners)
        three = corners[triangles, :3]
        first = np.linalg.norm(np.roll(three, -1, axis=1) - three, axis=2).argmin(axis=1)
        corners[triangles] = np.take_along_axis(three, (first[:, None, None] + [[0], [1], [2], [2]]) % 3, axis=1)
        return Panels(corners, self.thin)

    def nearest(self, points: Array, but: Array | int = -1) -> tuple[Array, Array]:
        """For each of (n, 3) points, the number of the nearest panel but one, and the nearest point on it."""
        tree, but = KDTree(self.centroids), np.full(len(points), but)
        guesses = tree.query(points, 2)[1] % len(self)
        numbers, feet = np.where(guesses[:, 0] == but, guesses[:, 1], guesses[:, 0]), np.empty(points.shape)
        # Neighbours in the tree's order are tried as one bunch, by the box round them.
        bunches = np.pad(tree.indices, (0, -len(self) % _BUNCH), "edge").reshape(-1, _BUNCH)
        corners = self.flat[bunches].reshape(len(bunches), -1, 3)
        boxes = np.hstack([corners.min(axis=1), corners.max(axis=1)])
        _find_nearest(np.ascontiguousarray(points, float), self.flat, self.normals, bunches, boxes, but, numbers, feet)
        return numbers, feet


@compiled
def _find_nearest(
    points: Array, corners: Array, normals: Array, bunches: Array, boxes: Array, but: Array, numbers: Array, feet: Array
) -> None:
    """`numbers` comes in as a first guess."""
    foot = np.empty(3)
    for i in range(len(points)):
        least = _distance(points[i], corners[numbers[i]], normals[numbers[i]], feet[i])
        for bunch in range(len(bunches)):
            square = 0.0
            for axis in range(3):
                square += max(boxes[bunch, axis] - points[i, axis], points[i, axis] - boxes[bunch, 3 + axis], 0.0) ** 2
            for k in range(_BUNCH if square < least * least else 0):
                j = bunches[bunch, k]
                distance = _distance(points[i], corners[j], normals[j], foot)
                if distance < least and j != but[i]:
                    least, numbers[i] = distance, j
                    feet[i, 0], feet[i, 1], feet[i, 2] = foot[0], foot[1], foot[2]


@inlined
def _distance(point: Array, corners: Array, normal: Array, foot: Array) -> float:
    """From a convex panel, whose nearest point is written into `foot`."""
    least, within, height = np.inf, True, 0.0
    for k in range(4):
        start, end = corners[k], corners[(k + 1) % 4]
        x, y, z = point[0] - start[0], point[1] - start[1], point[2] - start[2]
        a, b, c = end[0] - start[0], end[1] - start[1], end[2] - start[2]
        height = x * normal[0] + y * normal[1] + z * normal[2]
        within &= (b * z - c * y) * normal[0] + (c * x - a * z) * normal[1] + (a * y - b * x) * normal[2] >= 0
        t = min(max((x * a + y * b + z * c) / (a * a + b * b + c * c + 1e-300), 0.0), 1.0)
        square = (x - t * a) ** 2 + (y - t * b) ** 2 + (z - t * c) ** 2
        if square < least:
            least, foot[0], foot[1], foot[2] = square, start[0] + t * a, start[1] + t * b, start[2] + t * c
    if not within:
        return np.sqrt(least)
    for axis in range(3):
        foot[axis] = point[axis] - height * normal[axis]
    return abs(height)
