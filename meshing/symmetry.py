"""Upright planes of symmetry, and the mirror images that they make."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import hadamard

from wetmodes.meshing.mesh import Array


@dataclass(frozen=True)
class Symmetry:
    """Each plane splits a flow into an even and an odd class, which are solved apart on half of the mesh."""

    axes: tuple[int, ...]  # 0 if x may be reversed about the centre, 1 if y
    centre: Array

    @cached_property
    def flips(self) -> Array:
        """(images, 3): the signs of the axes in each image. The first is the part that is solved.

        Bit i of an image's number is the mirror `axes[i]`.
        """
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
