"""The sea round a wetted surface: what is within it, and a mesh of the free surface for pictures."""

import numpy as np
import shapely

from wetmodes.meshing.hulls.panels import extent, vector_areas
from wetmodes.meshing.hulls.sketches import sea_round
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.meshing.shapes import Prism, WettedSurface


def is_within(surface: WettedSurface, point: Array) -> bool:
    """By the solid angle of the walls and of their image in the still water. A point on them is not."""
    walls, below = surface.corners[~surface.thin], point - [0, 0, 1e-9]
    nudged = walls - 1e-3 * extent(surface.corners) * (areas := vector_areas(walls))[:, None] / np.linalg.norm(
        areas, axis=1
    ).reshape(-1, 1, 1)
    angle = 0.0
    for place in (below, below * [1, 1, -1]):
        a, b, c = np.moveaxis((nudged - place)[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3), 1, 0)
        la, lb, lc = (np.linalg.norm(arm, axis=1) for arm in (a, b, c))
        across = la * lb * lc + (a * b).sum(axis=1) * lc + (b * c).sum(axis=1) * la + (c * a).sum(axis=1) * lb
        angle += 2 * np.arctan2((a * np.cross(b, c)).sum(axis=1), across).sum()
    return bool(angle > 2 * np.pi)


def sea_round_plating(surface: WettedSurface, wavelength: float) -> Mesh:
    corners, near = surface.corners, 1e-5 * extent(surface.corners)
    sides = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2)[~surface.thin].reshape(-1, 2, 3)
    lines = shapely.linestrings(sides[(sides[..., 2] > -near).all(axis=1), :, :2])
    bands = shapely.get_parts(shapely.union_all(shapely.buffer(lines, 50 * near, quad_segs=1)))
    piercing = [Prism(_ring(band.exterior.simplify(50 * near)), 0, -1) for band in bands if band.area]
    under = Prism(_ring(shapely.multipoints(corners.reshape(-1, 3)[:, :2]).buffer(near).envelope.exterior), -1, -2)
    return sea_round([*piercing, under], np.inf, wavelength, ())[0]


def _ring(ring: shapely.LinearRing) -> Array:
    return shapely.get_coordinates(ring if ring.is_ccw else ring.reverse())[:-1] @ [1, 1j]
