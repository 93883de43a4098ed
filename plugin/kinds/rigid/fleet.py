"""The bodies in their sea, before any water is meshed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wetmodes.job import Job
from wetmodes.kinds.rigid.floats import PlacedBody, check_balance, check_stability, float_of
from wetmodes.kinds.rigid.geometry import shapes_of
from wetmodes.kinds.rigid.table import Body
from wetmodes.meshing.shapes import Hull
from wetmodes.solvers.structures.rigid import Float, rigid_structure
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.waves import Fluid
from wetmodes.solvers.wetted import WettedHulls


@dataclass(frozen=True)
class Fleet:
    bodies: list[PlacedBody]
    floats: dict[int, Float]  # by index among the bodies
    depth: float
    fluid: Fluid

    @cached_property
    def wetted(self) -> WettedHulls:
        """Only the bodies that float have degrees of freedom, but the water knows the motions of all."""
        free = np.eye(6 * len(self.bodies))[:, np.repeat([body.floating for body in self.bodies], 6)]
        shapes, centres = [body.shape for body in self.bodies], [body.centre for body in self.bodies]
        return WettedHulls.rigid(shapes, centres, self.depth, free)

    @cached_property
    def structure(self) -> Structure:
        return rigid_structure(self.wetted, self.floats, self.fluid.gravity)

    def check_stability(self) -> None:
        for index, afloat in self.floats.items():
            check_stability(self.bodies[index], afloat, self.fluid.gravity)


def fleet_of(tables: Sequence[Body], job: Job) -> Fleet:
    depth, fluid, journal = job.sea.up_wave_depth(), job.sea.fluid, job.journal
    with journal.stage("geometry"):
        shapes = shapes_of(tables, depth)
    bodies, floats = [], {}
    for index, (table, shape) in enumerate(zip(tables, shapes, strict=True)):
        bodies.append(PlacedBody.of(index + 1, table, shape, depth))
        journal.warn(shape.warnings if isinstance(shape, Hull) else ())
        if table.floating:
            floats[index] = float_of(table, bodies[index], fluid)
            check_balance(bodies[index], floats[index], fluid, journal)
        if table.unused:
            journal.warn(
                f"Body {index + 1} is held still, so {', '.join(table.unused)} had no effect. Set floating = true."
            )
    return Fleet(bodies, floats, depth, fluid)
