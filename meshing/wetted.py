"""The surface that the sea touches, as panels: all that the panel method knows of a structure."""

from dataclasses import dataclass

from wetmodes.meshing.mesh import Array


@dataclass(frozen=True)
class WettedSurface:
    """Convex and nearly flat panels between the bed and z = 0. Neighbours need not share their corners."""

    corners: Array  # (n, 4, 3), counterclockwise as seen from the water; a triangle repeats its last corner
    thin: Array  # (n,) true for a sheet, which has water on both sides
    owners: Array  # (n,) the body of each, from 0
