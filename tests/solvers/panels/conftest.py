import numpy as np
import pytest

from wetmodes.meshing.shapes import WettedSurface
from wetmodes.solvers.structures.rigid import translations
from wetmodes.solvers.water.panels.hull import MovingSurface


class Surfaces:
    """Quadrilaterals of simple bodies, and those as a rigid body about the origin."""

    @staticmethod
    def patch(x, y, z):
        p = np.stack(np.broadcast_arrays(x, y, z), axis=-1).astype(float)
        return np.stack([p[:-1, :-1], p[1:, :-1], p[1:, 1:], p[:-1, 1:]], axis=2).reshape(-1, 4, 3)

    @classmethod
    def revolved(cls, radii, heights, sides=32):
        """A profile that runs from the top down, with the true areas of its circles."""
        same_area = np.sqrt(2 * np.pi / sides / np.sin(2 * np.pi / sides))
        ring = same_area * np.asarray(radii, float)[:, None] * np.exp(2j * np.pi * np.arange(sides + 1) / sides)
        corners = cls.patch(ring.real, ring.imag, np.asarray(heights, float)[:, None]).round(12)
        pointed = (corners[:, 1] == corners[:, 2]).all(axis=1)
        corners[pointed] = corners[pointed][:, [3, 0, 1, 1]]
        return corners

    @classmethod
    def hemisphere(cls, rows=10):
        angles = np.linspace(0, np.pi / 2, rows + 1)
        radius = 1 + (np.pi / 2 / rows) ** 2 / 12
        return cls.revolved(radius * np.cos(angles), -radius * np.sin(angles), 4 * rows)

    @staticmethod
    def rigid(corners, thin=False):
        wetted = WettedSurface(corners, np.full(len(corners), thin), np.zeros(len(corners), int))
        return MovingSurface(wetted, lambda points, _: translations(points))


@pytest.fixture
def surfaces():
    return Surfaces
