"""The wetted shapes of bodies, in the sea's own axes. Points of the plan are complex numbers x + iy."""

from dataclasses import dataclass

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


@dataclass(frozen=True)
class Hull:
    """Any other body, as welded triangles with normals into the water. It is open only on z = 0 and on the bed."""

    surface: Mesh


Shape = Prism | Hull
