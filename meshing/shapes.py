"""The wetted shapes of bodies, in the sea's own axes. Points of the plan are complex numbers x + iy."""

from dataclasses import dataclass, replace

import numpy as np

from wetmodes.meshing.mesh import Array, Mesh


@dataclass(frozen=True)
class Circle:
    centre: complex
    radius: float


@dataclass(frozen=True)
class Prism:
    """A plan drawn straight up from `bottom` to `top`."""

    plan: Circle | Array  # a polygon runs counterclockwise, and does not repeat its first point
    top: float = 0  # z: 0 where it pierces the surface, negative where it is submerged
    bottom: float | None = None  # z; None where it stands on the bed

    def lowest(self, depth: float) -> float:
        """The z of its bottom, or of the bed."""
        return -depth if self.bottom is None else self.bottom


@dataclass(frozen=True)
class Repair:
    """Something that was mended or dropped."""

    what: str
    corners: Array  # (n, 4, 3) of the panels concerned


@dataclass(frozen=True)
class Hull:
    """Any other body. Panels are (n, 4, 3) corners, counterclockwise from the water; a triangle repeats its last."""

    surface: Mesh  # the triangles of its outer skin, facing the water, and open only on z = 0 and on the bed
    panels: Array  # the same skin as the file has it, whose neighbours need not share their corners
    sheets: Array  # panels with water on both sides
    solids: tuple[Mesh, ...]  # the watertight parts, which may overlap. The skin is that of their union
    conforming: bool  # whether the triangles of the skin meet two by two, edge to edge
    openings: tuple[Repair, ...] = ()  # holes that only another body can close, each with the complaint if none does
    repairs: tuple[Repair, ...] = ()
    warnings: tuple[str, ...] = ()

    def moved(self, shift: Array) -> "Hull":
        surface, *solids = (replace(mesh, points=mesh.points + shift) for mesh in (self.surface, *self.solids))
        openings, repairs = (
            tuple(Repair(repair.what, repair.corners + shift) for repair in listed)
            for listed in (self.openings, self.repairs)
        )
        panels, sheets = self.panels + shift, self.sheets + shift
        return Hull(surface, panels, sheets, tuple(solids), self.conforming, openings, repairs, self.warnings)


Shape = Prism | Hull


@dataclass(frozen=True)
class WettedSurface:
    """All that the panel method knows of a structure: convex and nearly flat panels between the bed and z = 0.

    Neighbours need not share their corners.
    """

    corners: Array  # (n, 4, 3), counterclockwise as seen from the water; a triangle repeats its last corner
    thin: Array  # (n,) true for a sheet, which has water on both sides
    owners: Array  # (n,) the body of each, from 0


def vertices(ring: Circle | Array, count: int = 256) -> Array:
    """Those of a polygon, or `count` points on a circle."""
    if isinstance(ring, Circle):
        return ring.centre + ring.radius * np.exp(2j * np.pi * np.arange(count) / count)
    return ring


def equal_area_polygon(circle: Circle, sides: int) -> Array:
    enlargement = np.sqrt(2 * np.pi / sides / np.sin(2 * np.pi / sides))
    return vertices(Circle(circle.centre, enlargement * circle.radius), sides)
