"""The spaces into which plating parts the layer between a bed and a level.

Of n cells, side i is that to which the normal of cell i points, and side n + i is its back.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from wetmodes.meshing.connectivity import components, edges_of
from wetmodes.meshing.hulls.enclosures import fans
from wetmodes.meshing.hulls.panels import first_of_each, halved, turned_over, unit, vector_areas
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.plating.faces import Faces, cut_off

OUTSIDE = -1
SNAP = 1e-6  # of the model's size: a node so near a level lies on it
_EMPTY = 1e-9  # of the terms that make up a volume
_RAY = np.array([[np.cos(0.4), -np.sin(0.4), 0], [np.sin(0.4), np.cos(0.4), 0], [0, 0, 1]])  # askew, to miss edges
_SPOT = np.array([0.2137, 0.3319, 0.4544, 0])  # on a face, and on none of its lines of symmetry


@dataclass(frozen=True)
class Wedges:
    """Round every edge, the pairs of sides that face one another. Moving the model does not change them."""

    cells: Array
    used: Array  # the cells that do not repeat another
    edges: Array  # (k, 2) nodes
    sides: Array  # (2, k)

    @classmethod
    def of(cls, points: Array, cells: Array) -> "Wedges":
        used = np.flatnonzero(first_of_each(cells))
        halves, owners = halved(cells[used, :, None])
        triangles, owners = halves[..., 0], np.repeat(used[owners], 3)
        edges, names = edges_of(triangles)
        diagonal = (np.diff(owners[::3]) == 0).nonzero()[0] * 3 + 2
        places = np.delete(np.arange(len(edges)), np.r_[diagonal, diagonal + 1])
        order, following, _ = fans(points, triangles, names, places)
        backward = edges[:, 0] > edges[:, 1]
        ahead, behind = owners + len(cells) * backward, owners + len(cells) * ~backward
        return cls(cells, used, edges[order], np.array([ahead[order], behind[following]]))

    @property
    def free(self) -> Array:
        """Whether each wedge goes right round the edge of a single cell."""
        return abs(self.sides[0] - self.sides[1]) == len(self.cells)


class Rooms:
    """Sides that face one another join into sheets. A sheet of negative volume lines a room, and gives it its number.

    Any other is the skin of a solid, or a loose plate, and belongs to the least room that holds it.
    """

    def __init__(self, wedges: Wedges, points: Array, level: float, bed: float = -np.inf, snap: float = SNAP) -> None:
        self.wedges, self.level, self.bed, self.points = wedges, level, bed, points.astype(float)
        self.size = float(np.ptp(points[wedges.edges[:, 0]], axis=0).max()) if len(wedges.edges) else 0.0
        z = self.points[:, 2]
        for height in (level, bed):
            z[abs(z - height) <= snap * self.size] = height
        self.corners, owners = cut_off(self.points[wedges.cells[wedges.used]], level)
        self.owners = wedges.used[owners]
        if np.isfinite(bed):
            self.corners, owners = cut_off(self.corners, bed, sign=-1)
            self.owners = self.owners[owners]
        start, end = z[wedges.edges.T]
        self.wet = (np.minimum(start, end) < level) & (np.maximum(start, end) > bed)
        self.sheets, self.volumes = self.joined(self.wet)

    def joined(self, by: Array) -> tuple[Array, Array]:
        """(2, pieces): the sheets that these wedges make of the fronts and backs. And the volume behind each sheet."""
        count = len(self.wedges.cells)
        labels = components(2 * count, *self.wedges.sides[:, by])
        sheets = labels.reshape(2, -1)[:, self.owners]
        volumes, terms = (
            np.bincount(sheets.ravel(), shares, 2 * count)
            for shares in (np.r_[self._shares, -self._shares], np.tile(abs(self._shares), 2))
        )
        return sheets, np.where(abs(volumes) > _EMPTY * terms, volumes, 0)

    @cached_property
    def _shares(self) -> Array:
        """Of ∮ x nx, to which level openings add nothing."""
        x, y, z = (self.corners - self.corners[:, 0].sum(axis=0) / max(len(self.corners), 1)).T
        y, z = y - y[0], z - z[0]
        return np.sum([(x[0] + x[i] + x[i + 1]) * (y[i] * z[i + 1] - z[i] * y[i + 1]) for i in (1, 2)], axis=0) / 6

    @cached_property
    def spaces(self) -> Array:
        """(2, pieces): the room that each front and each back faces, or OUTSIDE."""
        sheets, count = self.sheets.ravel(), len(self.owners)
        volumes = self.volumes[sheets]
        spaces = np.where(volumes < 0, sheets, OUTSIDE)
        asked = np.flatnonzero((volumes >= 0) & (volumes < self.volumes.max(initial=0)) | (volumes == 0))
        if len(asked) and (volumes < 0).any():
            corners = self.corners[asked % count]
            steps = np.where(asked < count, 0.1, -0.1)[:, None] * SNAP * self.size * unit(vector_areas(corners))
            spaces[asked] = self.at(_SPOT @ corners + steps)
            # A loose plate may pass through a wall. A solid goes whole, though a face of it may lie against one.
            for sheet in np.unique(sheets[asked[volumes[asked] > 0]]):
                rooms, votes = np.unique(spaces[sheets == sheet], return_counts=True)
                spaces[sheets == sheet] = rooms[votes.argmax()]
        return spaces.reshape(2, -1)

    def at(self, spots: Array) -> Array:
        """The least room round each point, by the crossings of a level ray, which no open top or foot lets out."""
        lining = np.flatnonzero((self.volumes[self.sheets] < 0).any(axis=0))
        triangles, pieces = halved(self.corners[lining] @ _RAY)
        spots, low, high = spots @ _RAY, triangles.min(axis=1), triangles.max(axis=1)
        if len(spots) > 8:
            tree = shapely.STRtree(shapely.points(spots[:, 1:]))
            hit, ray = tree.query(shapely.box(*low[:, 1:].T, *high[:, 1:].T))
        else:
            hit, ray = np.nonzero(((low[:, None] <= spots) & (spots <= high[:, None]))[..., 1:].all(axis=2))
        x, y, z = (triangles[hit] - spots[ray, None]).T
        weights = np.roll(y, -1, axis=0) * np.roll(z, -2, axis=0) - np.roll(z, -1, axis=0) * np.roll(y, -2, axis=0)
        facing = (weights > 0).all(axis=0) * 1 - (weights < 0).all(axis=0)
        facing *= facing * (weights * x).sum(axis=0) > 0
        keys = ray * len(self.volumes) + self.sheets[:, lining[pieces[hit]]]
        keys, pairs = np.unique(keys.ravel(), return_inverse=True)
        ray, sheet = np.divmod(keys[np.bincount(pairs, np.r_[facing, -facing]) < 0], len(self.volumes))
        order = np.argsort(self.volumes[sheet])
        order = order[self.volumes[sheet[order]] < 0]
        rooms = np.full(len(spots), OUTSIDE)
        rooms[ray[order]] = sheet[order]  # the last one stays
        return rooms

    def faces(self, space: int) -> Faces:
        front, back = self.spaces == space
        corners, turned = self.corners[front | back], ~front[front | back]
        corners[turned] = turned_over(corners[turned])
        return Faces(corners, self.owners[front | back], (front & back)[front | back])

    def partings(self) -> tuple[Array, Array, Array, Array]:
        """With no way round free edges: the sheets, their volumes, the wet free edges, and the two sheets at each."""
        free = self.wedges.free
        sheets, volumes = self.joined(self.wet & ~free)
        of_cell = np.zeros((2, len(self.wedges.cells)), int)
        of_cell[:, self.owners] = sheets
        cells = self.wedges.sides[0, self.wet & free] % len(self.wedges.cells)
        return sheets, volumes, np.flatnonzero(self.wet & free), of_cell[:, cells]

    def opening(self, spot: Array | None = None) -> Array | None:
        """The lowest point of the free edges between an inside and an outside. None if `spot` is on the outside."""
        sheets, volumes, free, beside = self.partings()
        rims = (volumes[beside].prod(axis=0) < 0) & (beside[0] != beside[1])
        if not rims.any():
            return None
        if spot is not None:
            arms = spot - self.corners.mean(axis=1)
            near = np.linalg.norm(arms, axis=1).argmin()
            sheet = sheets[int(arms[near] @ vector_areas(self.corners[[near]])[0] < 0), near]
            if volumes[sheet] >= 0:
                return None
            own = rims & (beside == sheet).any(axis=0)
            rims = own if own.any() else rims
        ends = self.points[self.wedges.edges[free[rims]].ravel()]
        return ends[ends[:, 2].argmin()]
