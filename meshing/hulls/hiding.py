"""Cutting from panels what solids hide of them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from wetmodes.meshing.hulls.panels import NONE, as_panels, extent, sags, sides, unit, vector_areas, widths
from wetmodes.meshing.hulls.paving import trapezoids
from wetmodes.meshing.mesh import Array

CONTACT = 5  # times the tolerance of corners: the gap across which flat faces touch
_FACING = -0.8  # the cosine between the normals of faces that may touch
_SLIVER = 0.03  # of the width of the panel that it is cut from
_SLANT = np.array([0.2718281828, 0.1414213562])  # of rays, which then graze no edge that a person would draw


def _seen(points: Array) -> Array:
    """Projected along the rays."""
    return points[..., :2] - points[..., 2:] * _SLANT


def _boxes(faces: Array, margins: Array | float = 0) -> Array:
    low, high = _seen(faces).min(axis=1).T, _seen(faces).max(axis=1).T
    return shapely.box(*(low - 2 * margins), *(high + 2 * margins))


@dataclass(frozen=True)
class Cover:
    """A solid, by (n, 3, 3) triangles that face out of it. It is open only on z = 0 and on the bed."""

    skin: Array
    depth: float

    @cached_property
    def closed(self) -> Array:
        """The skin, then walls that carry it on through the surface and the bed, and their lids."""
        edges = np.stack([np.roll(self.skin, -1, axis=1), self.skin], axis=2).reshape(-1, 2, 3)
        faces = [self.skin]
        for level, way in ((0, 1), (-self.depth, -1)):
            near = edges[(edges[..., 2] == level).all(axis=1)]
            far = near + np.array([0, 0, way * extent(self.skin) / 20])
            start, end, above_start, above_end = near[:, 0], near[:, 1], far[:, 0], far[:, 1]
            hub = np.broadcast_to(above_start[:1], start.shape)
            triples = [(start, end, above_end), (start, above_end, above_start), (above_start, above_end, hub)]
            faces += [np.stack(triple, axis=1) for triple in triples]
        return np.concatenate(faces)

    @cached_property
    def sag(self) -> Array:
        return np.pad(sags(as_panels(self.skin)), (0, len(self.closed) - len(self.skin)))

    @cached_property
    def box(self) -> Array:
        return np.array([self.skin.min(axis=(0, 1)), self.skin.max(axis=(0, 1))])

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(_boxes(self.closed))

    def meets(self, other: "Cover", tolerance: float) -> bool:
        """Whether the two may touch."""
        gap = np.maximum(self.box[0] - other.box[1], other.box[0] - self.box[1]).max()
        return bool(gap <= self.sag.max() + other.sag.max() + CONTACT * tolerance)

    def holds(self, points: Array) -> Array:
        """Whether each point is inside, by its winding number: the signed count of the faces over it."""
        point, face = self._tree.query(shapely.points(_seen(points)))
        corners = self.closed[face] - points[point, None]
        plan = _seen(corners) @ [1, 1j]
        weights = (np.roll(plan, -1, axis=1).conj() * np.roll(plan, 1, axis=1)).imag
        signs = (weights > 0).all(axis=1).astype(int) - (weights < 0).all(axis=1)
        over = signs * (weights * corners[..., 2]).sum(axis=1) > 0
        return np.bincount(point, signs * over, len(points)) > 0

    def folded(self, tolerance: float) -> bool:
        """Whether the skin crosses or lies on itself, so that some of it has no solid behind."""
        behind = self.skin.mean(axis=1) - tolerance * unit(vector_areas(self.skin))
        return not self.holds(behind[widths(self.skin) > tolerance]).all()

    def near(self, panels: Array, margins: Array) -> tuple[Array, Array]:
        """The pairs of a panel and a face whose boxes come within the panel's margin."""
        panel, face = self._tree.query(_boxes(panels, margins))
        low, high = panels.min(axis=1) - margins[:, None], panels.max(axis=1) + margins[:, None]
        meet = ((self.closed.min(axis=1)[face] <= high[panel]) & (self.closed.max(axis=1)[face] >= low[panel])).all(1)
        return panel[meet], face[meet]


def exposed(
    panels: Array, covers: Sequence[tuple[Cover, bool]], tolerance: float, thin: bool = False
) -> tuple[Array, Array, Array]:
    """The pieces of panels that no cover hides, the panel of each, and the hidden pieces.

    A point is hidden if a step off its face ends in a cover. Toward a face that looks back at it, the step is the sag
    of the two. A cover that is flagged also takes the points that lie in its own skin and face the same way.
    """
    normals, centres = unit(vector_areas(panels)), panels.mean(axis=1)
    lengths = np.linalg.norm(sides(panels) * [1.002, 1.001, 1], axis=2)  # so that mirror images break a tie alike
    along = unit(sides(panels)[np.arange(len(panels)), lengths.argmax(axis=1)])
    across = unit(np.cross(normals, along))
    axes = np.stack([np.cross(across, normals), across], axis=1)
    own_sag = sags(panels) if covers and not thin else np.zeros(len(panels))
    cuts: dict[int, list[Array]] = defaultdict(list)
    probes = []  # a cover, and the step off each panel at which to look for it; NaN where it is far
    for cover, takes_flush in covers:
        margins = own_sag + cover.sag.max() + CONTACT * tolerance
        gaps = np.maximum(cover.box[0] - panels.max(axis=1), panels.min(axis=1) - cover.box[1]).max(axis=1)
        close = np.flatnonzero(gaps <= margins)
        panel, face = cover.near(panels[close], margins[close])
        panel = close[panel]
        steps = np.full((3, len(panels)), np.nan)
        steps[0, close], steps[1, close] = tolerance, -tolerance if takes_flush else np.nan
        facing = ((normals[panel] * unit(vector_areas(cover.closed))[face]).sum(axis=1) < _FACING) & (not thin)
        np.fmax.at(steps[2], panel[facing], (own_sag[panel] + cover.sag[face] + CONTACT * tolerance)[facing])
        for step in steps:
            probes.append((cover, step))
            origins = centres[panel] + step[panel, None] * normals[panel]
            crossed, ends = _crossings(cover.closed[face] - origins[:, None], normals[panel])
            flat = np.einsum("nki,nji->nkj", ends, axes[panel[crossed]])
            for index, segment in zip(panel[crossed].tolist(), flat, strict=True):
                cuts[index].append(segment)

    outlines = np.einsum("nki,nji->nkj", panels - centres[:, None], axes)
    regions = {index: _regions(outlines[index], np.array(lines), tolerance) for index, lines in cuts.items()}
    regions = {index: parts for index, parts in regions.items() if len(parts) > 1}
    whole = np.setdiff1d(np.arange(len(panels)), list(regions))
    owners = np.r_[whole, np.repeat(list(regions), [len(parts) for parts in regions.values()])].astype(int)
    spots = shapely.get_coordinates(shapely.point_on_surface([part for parts in regions.values() for part in parts]))
    points = centres[owners] + np.einsum("nj,nji->ni", np.pad(spots, ((len(whole), 0), (0, 0))), axes[owners])
    hidden = np.zeros(len(owners), bool)
    for cover, step in probes:
        asked = np.flatnonzero(np.isfinite(step[owners]) & ~hidden)
        hidden[asked] = cover.holds(points[asked] + (step[:, None] * normals)[owners[asked]])

    kept, lost = whole[~hidden[: len(whole)]].tolist(), whole[hidden[: len(whole)]].tolist()
    wet, dry, origins_of_wet = [NONE], [NONE], []
    for index, parts in regions.items():
        seen, unseen = (_tiled(parts[hidden[owners == index] == side], tolerance) for side in (False, True))
        if thin and len(seen) and len(unseen):  # a sliver of a sheet would read the flow at its neighbours' very edges
            seen = seen[widths(centres[index] + seen @ axes[index]) > _SLIVER * widths(panels[[index]])]
        if len(seen) and len(unseen):
            wet.append(centres[index] + seen @ axes[index])
            dry.append(centres[index] + unseen @ axes[index])
            origins_of_wet += [index] * len(seen)
        else:
            (lost if len(unseen) else kept).append(index)
    kept.sort()
    return (
        np.concatenate([panels[kept], *wet]),
        np.array(kept + origins_of_wet, int),
        np.concatenate([panels[lost], *dry]),
    )


def _crossings(triangles: Array, normals: Array) -> tuple[Array, Array]:
    """Which triangles cross their plane through the origin, and the (n, 2, 3) ends of the cuts."""
    heights = np.einsum("nki,ni->nk", triangles, normals)
    changes = (heights > 0) != np.roll(heights > 0, -1, axis=1)
    shares = heights[changes] / (heights - np.roll(heights, -1, axis=1))[changes]
    return changes.any(axis=1), (triangles[changes] + shares[:, None] * sides(triangles)[changes]).reshape(-1, 2, 3)


def _regions(outline: Array, cuts: Array, tolerance: float) -> Array:
    """The polygons into which cuts divide a panel. Each is drawn on a little, so that it surely meets the next."""
    panel = shapely.convex_hull(shapely.multipoints(outline))
    reach = unit(cuts[:, 1] - cuts[:, 0])[:, None] * np.array([[-1], [1]]) * tolerance / 4
    lines = shapely.linestrings(cuts + reach)
    if not shapely.intersects(panel.buffer(-2 * tolerance), lines).any():
        return np.array([panel])
    parts = shapely.get_parts(
        shapely.polygonize([shapely.union_all([panel.boundary, *lines], grid_size=tolerance / 100)])
    )
    return parts[shapely.contains(panel, shapely.point_on_surface(parts))]


def _tiled(parts: Array, tolerance: float) -> Array:
    """(n, 4, 2) panels over polygons, without the slivers."""
    region = shapely.union_all(parts).buffer(-2 * tolerance, join_style="mitre")
    return trapezoids(region.buffer(2 * tolerance, join_style="mitre", mitre_limit=50), tolerance)
