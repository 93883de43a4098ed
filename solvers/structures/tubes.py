"""Euler–Bernoulli elements of circular tubes, in their own axes.

Axis 0 runs along the tube. Each end has three translations, then three rotations.
"""

from dataclasses import dataclass, replace

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.quadrature import gauss

_BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_PLANES = {1: ([1, 5, 7, 11], 1), 2: ([2, 4, 8, 10], -1)}  # by deflection: its freedoms, and slope over rotation
_STRETCH, _TWIST = [0, 6], [3, 9]


@dataclass(frozen=True)
class Tubes:
    diameter: Array
    wall: Array
    flooded: Array
    young: float
    density: float
    poisson: float

    def __getitem__(self, index: Array) -> "Tubes":
        return replace(self, diameter=self.diameter[index], wall=self.wall[index], flooded=self.flooded[index])

    @property
    def displaced(self) -> Array:
        """The area inside the outer face."""
        return np.pi / 4 * self.diameter**2

    @property
    def area(self) -> Array:
        return np.pi * self.wall * (self.diameter - self.wall)

    @property
    def second_moment(self) -> Array:
        return self.area * (self.diameter**2 + (self.diameter - 2 * self.wall) ** 2) / 16

    @property
    def shear_modulus(self) -> float:
        return self.young / (2 * (1 + self.poisson))


def local_axes(spans: Array) -> Array:
    """(elements, axis, 3). Axis 1 is level, so that a frame in the plane y = 0 bends along axis 2."""
    along = spans / np.linalg.norm(spans, axis=1, keepdims=True)
    level = np.cross([0, 0, 1], along)
    level[np.linalg.norm(level, axis=1) < 1e-9] = [0, 1, 0]
    level /= np.linalg.norm(level, axis=1, keepdims=True)
    return np.stack([along, level, np.cross(along, level)], axis=1)


def shape_functions(s: Array, lengths: Array) -> Array:
    """(points, 3, 12): the translation at the share s of an element's length."""
    shapes = np.zeros((len(s), 3, 12))
    shapes[:, 0, _STRETCH] = np.column_stack([1 - s, s])
    rise = s**2 * (3 - 2 * s)
    for axis, (dofs, sign) in _PLANES.items():
        lever = sign * lengths * s * (1 - s)
        shapes[:, axis, dofs] = np.column_stack([1 - rise, lever * (1 - s), rise, -lever * s])
    return shapes


def stiffness(tubes: Tubes, lengths: Array) -> Array:
    matrices = np.zeros((len(lengths), 12, 12))
    bar = np.array([[1, -1], [-1, 1]]) / lengths[:, None, None]
    _place(matrices, _STRETCH, tubes.young * tubes.area, bar)
    _place(matrices, _TWIST, tubes.shear_modulus * 2 * tubes.second_moment, bar)
    for dofs, sign in _PLANES.values():
        scale = np.where([False, True, False, True], sign * lengths[:, None], 1)
        bending = scale[:, :, None] * _BENDING * scale[:, None]
        _place(matrices, dofs, tubes.young * tubes.second_moment / lengths**3, bending)
    return matrices


def own_mass(tubes: Tubes, lengths: Array, lumped: bool) -> Array:
    whole = np.tile([0.0, 1.0], (len(lengths), 1))
    matrices = line_mass(tubes.density * tubes.area, lengths, whole, lumped, axes=[0, 1, 2])
    shares = np.eye(2) / 2 if lumped else np.array([[2, 1], [1, 2]]) / 6
    _place(matrices, _TWIST, tubes.density * 2 * tubes.second_moment * lengths, shares)
    return matrices


def line_mass(per_length: Array, lengths: Array, extent: Array, lumped: bool, axes: list[int]) -> Array:
    """Of a mass that moves with the tube along some of its axes, between two shares of each element's length."""
    matrices, (start, stop) = np.zeros((len(lengths), 12, 12)), extent.T
    for point, weight in zip(*gauss(4), strict=True):
        s = start + (stop - start) * point
        mass = per_length * lengths * (stop - start) * weight
        if lumped:
            for axis in axes:
                matrices[:, axis, axis] += mass * (1 - s)
                matrices[:, axis + 6, axis + 6] += mass * s
        else:
            shapes = shape_functions(s, lengths)[:, axes]
            matrices += mass[:, None, None] * (shapes.transpose(0, 2, 1) @ shapes)
    return matrices


def _place(matrices: Array, dofs: list[int], factors: Array, block: Array) -> None:
    matrices[:, np.array(dofs)[:, None], dofs] += factors[:, None, None] * block
