"""Prisms as the mesher of the water sees them: with their element sizes, their outlines and their symmetry."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Circle, Prism, vertices

SAME = 1e-7  # lengths that differ by less than this share of the whole are equal
SHARP = np.radians(25)  # a turn of a wall above which the mesh is graded toward it


@dataclass(frozen=True)
class Solid(Prism):
    """A prism that may have holes. With `bottom = 0` it is a lid of no draft. Neighbours may share edges."""

    holes: tuple[Circle | Array, ...] = ()
    size: float = np.inf  # m: of the elements along its outline
    inner_size: float = np.inf  # m: of the largest elements under or over it
    edge_size: float = np.inf  # m: of the elements across its sharp edges

    @property
    def rings(self) -> tuple[Circle | Array, ...]:
        return (self.plan, *self.holes)

    @cached_property
    def footprint(self) -> shapely.Polygon:
        polygon = as_polygon(*map(vertices, self.rings))
        shapely.prepare(polygon)
        return polygon

    @property
    def breadth(self) -> float:
        """The radius of a circle, half the side of a square, the width of a strip."""
        return float(2 * self.footprint.area / self.footprint.length)

    def levels(self, depth: float) -> list[float]:
        """The z of its level edges in the water."""
        return [z for z in (self.top, self.bottom) if z is not None and z > -depth and (z < 0 or z == self.bottom)]

    def covers(self, points: Array) -> Array:
        return shapely.contains_xy(self.footprint, points.real, points.imag)

    def on_outline(self, points: Array, tolerance: float) -> Array:
        near = np.zeros(len(points), bool)
        for ring in self.rings:
            if isinstance(ring, Circle):
                near |= abs(abs(points - ring.centre) - ring.radius) < tolerance
            else:
                line = shapely.linearrings(ring.real, ring.imag)
                near |= shapely.dwithin(line, shapely.points(points.real, points.imag), tolerance)
        return near

    def at_corner(self, points: Array, tolerance: float) -> Array:
        return (abs(points[:, None] - self.corners()) < tolerance).any(axis=1)

    def corners(self) -> Array:
        """The vertices at which its wall turns sharply."""
        polygons = [ring for ring in self.rings if not isinstance(ring, Circle)]
        turns = [np.angle((np.roll(ring, -1) - ring) / (ring - np.roll(ring, 1))) for ring in polygons]
        return np.concatenate([[], *(ring[abs(turn) > SHARP] for ring, turn in zip(polygons, turns, strict=True))])


def as_polygon(outline: Array, *holes: Array) -> shapely.Polygon:
    """From loops of points x + iy."""
    shell, *inner = (np.column_stack([loop.real, loop.imag]) for loop in (outline, *holes))
    return shapely.Polygon(shell, inner)


def loops_of(polygon: shapely.Polygon) -> list[Array]:
    """The outline and then the holes, as points x + iy without the first repeated."""
    return [shapely.get_coordinates(ring)[:-1] @ [1, 1j] for ring in shapely.get_rings(polygon)]


def enclosing(points: Array) -> Circle:
    """A circle round points x + iy, about the middle of their box, which lies on any plane of symmetry."""
    centre = complex(points.real.min() + points.real.max(), points.imag.min() + points.imag.max()) / 2
    return Circle(centre, float(abs(points - centre).max()))


def mirror_partners(solids: Sequence[Solid], outer: Circle, axis: int) -> Array | None:
    """Each solid's image when x (axis 0) or y (1) is reversed about the centre; None if one has no image."""
    centre, tolerance = np.array([outer.centre.real, outer.centre.imag]), SAME * outer.radius
    signs = np.where(np.arange(2) == axis, -1, 1)
    bounds = shapely.bounds([solid.footprint for solid in solids])
    partners = []
    for solid in solids:
        image = shapely.transform(solid.footprint, lambda xy: centre + signs * (xy - centre))
        twins = [
            i
            for i in np.flatnonzero(abs(bounds - image.bounds).max(axis=1) < tolerance)
            if (solids[i].top, solids[i].bottom) == (solid.top, solid.bottom)
            and image.symmetric_difference(solids[i].footprint).area < tolerance * image.length
        ]
        if not twins:
            return None
        partners.append(twins[0])
    return np.array(partners)
