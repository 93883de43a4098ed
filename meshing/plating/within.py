"""Whether a point is within a wetted surface."""

import numpy as np

from wetmodes.meshing.hulls.panels import extent, unit, vector_areas
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import WettedSurface


def is_within(surface: WettedSurface, point: Array) -> bool:
    """By the solid angle of the walls and of their image in the still water. A point on them is not."""
    walls = surface.corners[~surface.thin]
    behind = walls - 1e-3 * extent(surface.corners) * unit(vector_areas(walls))[:, None]
    arms = np.array([behind - point, behind - point * [1, 1, -1]])[:, :, [[0, 1, 2], [0, 2, 3]]]
    a, b, c = unit(arms.reshape(-1, 3, 3)).swapaxes(0, 1)
    halves = np.arctan2((a * np.cross(b, c)).sum(axis=1), 1 + (a * b + b * c + c * a).sum(axis=1))
    return bool(halves.sum() > np.pi)
