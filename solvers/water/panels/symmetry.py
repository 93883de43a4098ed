"""Upright planes of symmetry, found from the shape of a surface and not from its panels."""

import numpy as np

from wetmodes.meshing.hulls.panels import clipped
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.symmetry import Symmetry
from wetmodes.solvers.water.panels.panels import Panels

_SAME = 1e-4  # of the size of a body: how far it may lie from its own image


def symmetric_part(panels: Panels, owners: Array) -> tuple[Panels, Symmetry]:
    """The half or quarter of the panels of which the rest are images. Panels that cross a plane are cut."""
    corners = panels.corners.reshape(-1, 3)
    centre = (corners.min(axis=0) + corners.max(axis=0)) / 2 * [1, 1, 0]
    tolerance = _SAME * max(panels[owners == owner].size for owner in np.unique(owners))
    axes = tuple(axis for axis in (0, 1) if _is_own_image(panels, owners, Symmetry((axis,), centre), tolerance))
    for axis in axes:
        panels = _beyond(panels, axis, centre[axis], tolerance / 10)
    return panels, Symmetry(axes, centre)


def _is_own_image(panels: Panels, owners: Array, mirror: Symmetry, tolerance: float) -> bool:
    offsets = abs(panels.corners - mirror.centre)[..., mirror.axes[0]]
    if (panels.thin & (offsets < tolerance).all(axis=1)).any():  # a sheet in the plane has no half
        return False
    for chosen in (slice(None, None, 50), slice(None)):  # a sample spares most of the work where the answer is no
        images = mirror.images(panels.centroids[chosen])[1]
        twins, feet = panels.nearest(images)
        astray = np.linalg.norm(images - feet, axis=1) > tolerance
        if (astray | (panels.thin[twins] != panels.thin[chosen])).any():
            return False
    # Centroids do not show where the faces end.
    corners = mirror.images(panels.flat.reshape(-1, 3))[1]
    warp = np.linalg.norm(panels.flat - panels.corners, axis=2).ravel()
    if (np.linalg.norm(corners - panels.nearest(corners)[1], axis=1) > tolerance + 2 * warp).any():
        return False
    return np.unique([owners, owners[twins]], axis=1).shape[1] == len(np.unique(owners))  # body for body


def _beyond(panels: Panels, axis: int, place: float, tolerance: float) -> Panels:
    offsets = panels.corners[..., axis] - place
    offsets[abs(offsets) < tolerance] = 0
    pieces, thin = [], []
    for i in np.flatnonzero((offsets > 0).any(axis=1) & (offsets < 0).any(axis=1)):
        ring = clipped(panels.corners[i], -offsets[i], axis, place)
        for first in range(1, len(ring) - 1, 2):
            pieces.append([ring[0], ring[first], ring[first + 1], ring[min(first + 2, len(ring) - 1)]])
            thin.append(panels.thin[i])
    whole = panels[(offsets >= 0).all(axis=1) & (offsets > 0).any(axis=1)]
    return whole + Panels(np.reshape(pieces, (-1, 4, 3)), np.array(thin, bool))
