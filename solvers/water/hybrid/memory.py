"""The size of the water's problem, estimated before it is meshed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Circle
from wetmodes.meshing.water import facets, plan, strips, tetrahedra
from wetmodes.meshing.water.solids import Solid
from wetmodes.solvers.algebra.machines import memory_of_all

_FILL = 11  # terms of a factor, for each unknown and each √(unknowns on a cut across the mesh)
_BYTES_PER_UNKNOWN = 8000  # for the mesh, and the matrices before they are factorised
_KRYLOV_PER_ORDER = 12  # vectors for each harmonic


@dataclass(frozen=True)
class SystemSize:
    """Of one sector."""

    unknowns: float
    on_surface: float
    vertical: int  # functions of depth
    sectors: int = 1

    def bytes(self, highest_order: int) -> float:
        """The factors of every sector, the Krylov vectors, and the dense system of the boundary functions."""
        harmonics = (2 * highest_order + 1) / self.sectors
        cut = min(self.unknowns ** (2 / 3), np.sqrt(self.unknowns * self.vertical))
        factors = 12 * _FILL * self.unknowns * np.sqrt(cut)
        functions = harmonics * self.vertical
        dense = 8 * self.on_surface * (2 * functions + 3 * _KRYLOV_PER_ORDER * harmonics) + 56 * functions**2
        return float(self.sectors * (factors + dense + _BYTES_PER_UNKNOWN * self.unknowns))


def layered_size(solids: Sequence[Solid], outer: Circle, levels: Array, size: float, mirrors: int) -> SystemSize:
    piercing = [solid for solid in solids if solid.top >= 0]
    free = (np.pi * outer.radius**2 - sum(solid.footprint.area for solid in piercing)) / size**2
    under = 0.0
    for solid in solids:
        sides = sum(len(ring) for ring in solid.rings if not isinstance(ring, Circle))
        along = max(solid.footprint.length / min(solid.size, size), 2 * sides)
        slices = np.log(solid.edge_size * along / solid.footprint.length) / np.log(strips.STRIP)
        free += along * (1 / plan.GROWTH + np.clip(np.ceil(slices), 0, strips.MOST_STRIPS) * bool(solid.levels(np.inf)))
        if solid.bottom is not None or solid.top < 0:
            under += solid.footprint.area / solid.inner_size**2 + along * (1 + np.clip(slices, 0, strips.MOST_STRIPS))
    sectors = 2**mirrors
    return SystemSize(5 * (free + under) * len(levels) / sectors, 3 * free / sectors, 2 * len(levels) - 1, sectors)


def tetrahedral_size(hulls: Sequence[tetrahedra.SizedHull], outer: Circle, levels: Array, size: float) -> SystemSize:
    triangles = 0.0
    for hull in hulls:
        sharp = np.linalg.norm(np.diff(hull.surface.points[facets.sharp_edges(hull.surface)], axis=1), axis=-1).sum()
        triangles += np.maximum(1, 3 * facets.areas(hull.surface) / hull.size**2).sum() + 10 * sharp / hull.edge_size
    free = 2.3 * np.pi * (outer.radius / size) ** 2
    wall = 4 * np.pi * outer.radius / size * len(levels)
    return SystemSize(7 * (triangles + free + wall), 2 * free, 2 * len(levels) - 1)


def refuse_if_too_large(system: SystemSize, highest_order: int, mend: str) -> None:
    needed, held = system.bytes(highest_order), memory_of_all()
    if needed > held:
        raise InputError(
            f"the water would need about {system.unknowns * system.sectors:.2g} unknowns and {needed / 1e9:.3g} GB of "
            f"memory, and there are {held / 1e9:.3g} GB. {mend}",
            "hydrodynamics.refinement",
        )
