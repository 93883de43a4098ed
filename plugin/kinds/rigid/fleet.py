"""The bodies in their sea, before any water is meshed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wetmodes.kinds.rigid.floats import PlacedBody
from wetmodes.meshing.hulls import wetted_surface
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Repair, Shape
from wetmodes.meshing.wetted import WettedSurface
from wetmodes.solvers.structures.rigid import Float, rigid_structure
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.waves import Fluid


@dataclass(frozen=True)
class Fleet:
    bodies: list[PlacedBody]
    floats: dict[int, Float]  # by index among the bodies
    depth: float
    fluid: Fluid

    @property
    def shapes(self) -> list[Shape]:
        return [body.shape for body in self.bodies]

    @property
    def centres(self) -> list[complex]:
        return [body.centre for body in self.bodies]

    @property
    def any_on_bed(self) -> bool:
        return any(body.on_bed for body in self.bodies)

    @property
    def is_finite(self) -> bool:
        """A column that stands in deep water has no end, and so no added mass."""
        return bool(np.isfinite(self.depth)) or not self.any_on_bed

    @cached_property
    def wetted(self) -> tuple[WettedSurface, list[Repair]]:
        """As panels, with the faces that bodies hide of one another. No body may be endless."""
        return wetted_surface(self.shapes, self.depth)

    @cached_property
    def structure(self) -> Structure:
        return rigid_structure(self.centres, self.floats, self.fluid.gravity)

    @cached_property
    def free(self) -> Array:
        """The six motions of every body, as rows, for each degree of freedom of the structure."""
        return np.eye(6 * len(self.bodies))[:, np.repeat([body.floating for body in self.bodies], 6)]
