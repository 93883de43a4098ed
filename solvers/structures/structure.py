"""What every structure gives an analysis."""

from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.algebra.rounding import Precision


@dataclass(frozen=True)
class Structure:
    """At frequency ω it resists with stiffness + springs − i loss − iω damping − ω² mass."""

    mesh: Mesh
    grids: Array  # the grid point number of each mesh node
    nodes: Array  # for each degree of freedom, its mesh node
    components: Array  # and Nastran's number for it: 1 to 3 along x, y, z; 4 to 6 about them; 0 a scalar
    stiffness: Matrix  # elastic
    springs: Matrix  # buoyancy
    mass: Matrix
    damping: Matrix  # viscous
    loss: Matrix  # hysteretic
    precision: Precision = 1e-15  # the rounding of the stiffness terms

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
