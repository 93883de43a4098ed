"""A wetted surface and its motions, as the panel method sees them: by their symmetric part."""

from collections.abc import Callable

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import WettedSurface
from wetmodes.solvers.water.panels.panels import Panels
from wetmodes.solvers.water.panels.symmetry import symmetric_part

# From (n, 3) points, and the number of the surface's panel under each, to their (n, 3, motions) displacements.
Motions = Callable[[Array, Array], Array]


class MovingSurface:
    """A panel moves with the mean of `order` × `order` points. One is enough only for rigid motions: a bending one
    would take a load from a uniform pressure."""

    def __init__(self, surface: WettedSurface, motions: Motions, order: int = 1) -> None:
        self.whole, self._motions, self._order = Panels(surface.corners, surface.thin), motions, order
        part, self.symmetry = symmetric_part(self.whole, surface.owners)
        self.part = part.with_wedges_aligned()

    def speeds(self, panels: Panels) -> tuple[Array, Array]:
        """On any division of the part: the normal motion, as (classes, panels, motions), and each motion's size."""
        points, images = self.symmetry.images(panels.centroids).reshape(-1, 3), len(self.symmetry.flips)
        normals = (panels.normals * self.symmetry.flips[:, None]).reshape(-1, 3)
        under, (places, shares) = self.whole.nearest(points)[0], panels.samples(self._order)
        moved = np.zeros(())
        for place, share in zip(places.swapaxes(0, 1), np.tile(shares.T, images), strict=True):
            moved = moved + share[:, None, None] * self._motions(self.symmetry.images(place).reshape(-1, 3), under)
        normal = np.einsum("ni,nim->nm", normals, moved).reshape(images, len(panels), -1)
        return self.symmetry.classes(normal), _sizes(moved, normals, np.tile(panels.areas, images))

    def base(self, depth: float) -> Panels:
        """What closes the part on the bed: a fan from under the centre to each side there. Overlaps cancel."""
        walls = self.part.corners[~self.part.thin]
        starts, ends = walls.reshape(-1, 3), np.roll(walls, -1, axis=1).reshape(-1, 3)
        on_bed = np.maximum(starts[:, 2], ends[:, 2]) <= -depth * (1 - 1e-9)
        starts, ends = starts[on_bed], ends[on_bed]
        apex = np.broadcast_to([*self.symmetry.centre[:2], -depth], starts.shape)
        fan = Panels(np.stack([ends, starts, apex, apex], axis=1), np.zeros(len(starts), bool))
        return fan[fan.areas > 1e-12 * fan.areas.max(initial=0)]

    def mirrored(self, panels: Panels) -> Array:
        """(n, 4, 3): the corners of a division of the part, and of all its images."""
        return self.symmetry.images(panels.corners.reshape(-1, 3)).reshape(-1, 4, 3)


def _sizes(moved: Array, normals: Array, areas: Array) -> Array:
    """∫ |motion|² dS, in which a slide of the whole along its own faces counts for little, as it stirs no water."""
    areas = areas[:, None] * moved.any(axis=1)
    whole = np.einsum("nm,nim,nim->m", areas, moved, moved)
    mean = np.einsum("nm,nim->im", areas, moved) / (areas.sum(axis=0) + 1e-300)
    sliding = (areas * ((mean**2).sum(axis=0) - (normals @ mean) ** 2)).sum(axis=0)
    return whole - 0.99 * sliding
