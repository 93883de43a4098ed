"""What every structure offers: its matrices, its wetted surface and its responses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.algebra.rounding import Precision
from wetmodes.solvers.responses import Response
from wetmodes.solvers.wetted import GridPoints, Wetted


@dataclass(frozen=True)
class Structure(GridPoints):
    """At frequency ω it resists with stiffness + springs − i loss − iω damping − ω² mass."""

    stiffness: Matrix  # elastic
    springs: Matrix  # buoyancy
    mass: Matrix
    damping: Matrix  # viscous
    loss: Matrix  # hysteretic
    precision: Precision = 1e-15  # the rounding of the stiffness terms
    wetted: Wetted | None = None
    # At the `points` of an analysis, whose key is for messages. The first response is its displacement.
    responses: Callable[[Sequence[Any] | None, str], Sequence[Response]] = lambda points, key: ()
    patterns: Callable[[], dict[str, Array]] = dict  # shapes that lend a mode their name, the simplest first
    folds: bool = False  # at hinges, so that a mode which is only partly a pattern looks nothing like it

    @property
    def size(self) -> int:
        return len(self.nodes)

    @property
    def labels(self) -> Array:
        """(size, 2): the grid point and component of each degree of freedom."""
        return np.column_stack([self.grids[self.nodes], self.components])

    def displacement(self, shape: Array) -> Array:
        """(nodes, 3) translations."""
        moved = np.zeros((len(self.grids), 3), shape.dtype)
        along = (self.components >= 1) & (self.components <= 3)
        moved[self.nodes[along], self.components[along] - 1] = shape[along]
        return moved

    def shape_of(self, **fields: Array | float) -> Array:
        """The shape with values at the mesh's nodes, along `x`, `y` and `z` or about `rx`, `ry` and `rz`."""
        values = np.zeros((7, len(self.grids)))
        for name, field in fields.items():
            values[1 + ("x", "y", "z", "rx", "ry", "rz").index(name)] = field
        return values[self.components, self.nodes]
