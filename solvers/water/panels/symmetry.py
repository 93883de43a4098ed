"""Upright planes of symmetry, found from the shape of a surface and not from its panels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import hadamard

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.water.panels.panels import Panels

_SAME = 1e-4  # of the size of a body: how far it may lie from its own image


@dataclass(frozen=True)
class Symmetry:
    """Each plane splits a flow into an even and an odd class, which are solved apart on half of the panels."""

    axes: tuple[int, ...]  # 0 if x may be reversed about the centre, 1 if y
    centre: Array

    @cached_property
    def flips(self) -> Array:
        """(images, 3): the signs of the axes in each image. The first is the part that is solved."""
        flips = np.ones((2 ** len(self.axes), 3))
        for bit, axis in enumerate(self.axes):
            flips[:, axis] = 1 - 2 * (np.arange(len(flips)) >> bit & 1)
        return flips

    @cached_property
    def signs(self) -> Array:
        """(classes, images): the sign of each class of flow in each image."""
        return hadamard(len(self.flips), float)

    def images(self, points: Array) -> Array:
        """(images, n, 3)"""
        return self.centre + (points - self.centre) * self.flips[:, None]

    def folded(self, points: Array) -> tuple[Array, Array]:
        """Each point's image in the part that is solved, and the number of the image that the point lies in."""
        images = (points < self.centre)[:, list(self.axes)] @ 2 ** np.arange(len(self.axes))
        return self.centre + (points - self.centre) * self.flips[images], images

    def classes(self, values: Array) -> Array:
        """Values on each image, along the first axis, as the sum of one part for each class."""
        return np.tensordot(self.signs / len(self.signs), values, 1)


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
        if (np.linalg.norm(images - feet, axis=1) > tolerance).any() or (
            panels.thin[twins] != panels.thin[chosen]
        ).any():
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
        corners, ring = panels.corners[i], []
        for k, ahead in enumerate((1, 2, 3, 0)):
            if offsets[i, k] >= 0 and (corners[k] != corners[ahead]).any():
                ring.append(corners[k])
            if offsets[i, k] * offsets[i, ahead] < 0:
                share = offsets[i, k] / (offsets[i, k] - offsets[i, ahead])
                ring.append(corners[k] + share * (corners[ahead] - corners[k]))
        for first in range(1, len(ring) - 1, 2):
            pieces.append([ring[0], ring[first], ring[first + 1], ring[min(first + 2, len(ring) - 1)]])
            thin.append(panels.thin[i])
    whole = panels[(offsets >= 0).all(axis=1) & (offsets > 0).any(axis=1)]
    return whole + Panels(np.reshape(pieces, (-1, 4, 3)), np.array(thin, bool))
