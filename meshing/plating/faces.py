"""Wetted faces, cut off at a level, and the integrals over what they enclose."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from wetmodes.meshing.hulls.panels import areas, sides, unit, vector_areas
from wetmodes.meshing.hulls.paving import trapezoids
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.water.solids import loops_of

_FEW_CORNERS = 12  # a round plate with more is paved in rings
_S, _T = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]])
_ALONG_S, _ALONG_T = 1 + np.outer(_S, _S) / np.sqrt(3), 1 + np.outer(_T, _T) / np.sqrt(3)  # (Gauss point, corner)


@dataclass(frozen=True)
class Faces:
    corners: Array  # (m, 4, 3), counterclockwise as seen from the liquid. A triangle repeats its last
    cells: Array  # the element that each is part of. −1: a rigid floor
    thin: Array  # the same liquid is on both sides. Such a face is listed once

    @property
    def areas(self) -> Array:
        return areas(self.corners)

    @property
    def normals(self) -> Array:
        """Into the liquid."""
        return unit(vector_areas(self.corners))

    @property
    def volume(self) -> float:
        """Behind the faces, with level openings closed: what a hull displaces, or minus what a tank holds."""
        points, weights, _ = self._gauss
        return float(points[:, 0] @ weights[:, 0])

    @property
    def centroid(self) -> Array:
        (x, y, z), (nx, ny, _) = (part.T for part in self._gauss[:2])
        return self._gauss[2] + np.array([x**2 @ nx / 2, y**2 @ ny / 2, (x * z) @ nx]) / self.volume

    @property
    def water_plane(self) -> Array:
        """(3, 3): ∫ (1, x, y)ᵀ (1, x, y) dA over the opening at the top, with the sign of the volume."""
        points, weights, origin = self._gauss
        terms = np.column_stack([np.ones(len(points)), (origin + points)[:, :2]])
        return -(terms.T * weights[:, 2]) @ terms

    @cached_property
    def _gauss(self) -> tuple[Array, Array, Array]:
        """Points from an origin among them, vector areas, and the origin. The sums are exact on warped faces too."""
        origin = self.corners[:1, 0].sum(axis=0)
        corners = self.corners[~self.thin] - origin
        points, along, across = (
            np.tensordot(shape / 4, corners, (1, 1)).reshape(-1, 3)
            for shape in (_ALONG_S * _ALONG_T, _S * _ALONG_T, _T * _ALONG_S)
        )
        return points, np.cross(along, across), origin


def cut_off(corners: Array, level: float, axis: int = 2, sign: int = 1) -> tuple[Array, Array]:
    """The pieces of convex faces below a level (above it if `sign` is −1), and the face of each."""
    heights = sign * (corners[..., axis] - level)
    kept, crossing = (heights < 0).any(axis=1), (heights > 0).any(axis=1)
    whole, cut = np.flatnonzero(kept & ~crossing), np.flatnonzero(kept & crossing)
    here, height = corners[cut], heights[cut, :, None]
    ahead, next_height = np.roll(here, -1, axis=1), np.roll(height, -1, axis=1)
    crosses = height * next_height < 0
    # Alike from either end, and with no change in a coordinate that both share, so neighbours agree to the last bit.
    meets = (here * next_height - ahead * height) / np.where(crosses, next_height - height, 1)
    meets = np.where(here == ahead, here, meets)
    meets[..., axis] = level
    real = np.stack([(height[..., 0] <= 0) & sides(here).any(axis=2), crosses[..., 0]], axis=2).reshape(-1, 8)
    rows, last = np.arange(len(cut))[:, None], real.sum(axis=1)[:, None] - 1
    rings = np.stack([here, meets], axis=2).reshape(-1, 8, 3)[rows, np.argsort(~real, axis=1, kind="stable")]
    first, second = (rings[rows, np.minimum(picks, last)] for picks in ([0, 1, 2, 3], [0, 3, 4, 5]))
    more = last[:, 0] > 3
    return np.concatenate([corners[whole], first, second[more]]), np.r_[whole, cut, cut[more]]


def level_edges(corners: Array, level: float) -> Array:
    """(k, 2, 2): the ends in (x, y) of the sides that lie on a level."""
    ends = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2)
    return ends[(ends[..., 2] == level).all(axis=2) & sides(corners).any(axis=2)][..., :2]


def enclosed(edges: Array) -> shapely.Geometry:
    """The region within (k, 2, 2) edges. Those that come in pairs cancel."""
    ends, counts = np.unique(np.sort(edges @ [1, 1j], axis=1).view(float), axis=0, return_counts=True)
    lines = shapely.multilinestrings(shapely.linestrings(ends[counts % 2 == 1].reshape(-1, 2, 2)))
    return shapely.Polygon() if lines.is_empty else shapely.build_area(shapely.node(lines))


def tiled(region: shapely.Geometry, tolerance: float) -> Array:
    """(k, 4, 2): few convex and counterclockwise panels over a region."""
    rings = None if region.is_empty else _rings(region.simplify(tolerance))
    return trapezoids(region, tolerance) if rings is None else rings


def _rings(region: shapely.Geometry) -> Array | None:
    """Over a round plate, rows of quadrilaterals of which each has half as many as the one outside it. Else None."""
    if region.geom_type != "Polygon" or region.interiors or 4 * np.pi * region.area < 0.85 * region.length**2:
        return None
    ring, centre = loops_of(shapely.geometry.polygon.orient(region))[0], complex(*region.centroid.coords[0])
    if len(ring) <= _FEW_CORNERS:
        return None
    rows = []
    while len(ring) > _FEW_CORNERS:
        inner = centre + max(1 - 4 * np.pi / len(ring), 0.5) * (ring - centre)
        inner[1:-1:2] = (inner[:-2:2] + inner[2::2]) / 2
        if len(ring) % 2 == 0:
            inner[-1] = (inner[-2] + inner[0]) / 2
        rows.append(np.column_stack([ring, np.roll(ring, -1), np.roll(inner, -1), inner]))
        ring = inner[::2]
    tiles = np.vstack([*rows, np.column_stack([np.full(len(ring), centre), ring, *[np.roll(ring, -1)] * 2])])
    steps = np.roll(tiles, -1, axis=1) - tiles
    if ((steps.conj() * np.roll(steps, -1, axis=1)).imag < 0).any():
        return None
    return np.stack([tiles.real, tiles.imag], axis=-1)
