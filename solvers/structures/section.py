"""What a floating section, of beams or of membranes, gives the water and the user."""

from typing import Protocol

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.structure import Structure


class Section(Protocol):
    structure: Structure
    width: float  # m, across the plane
    hull: Array  # x + iz from the left water line to the right, with a vertex wherever an element ends

    def inward_motion(self, edges: Array, shares: Array) -> sparse.csr_array:
        """(points, dofs): motion away from the water, at shares of the way along edges of the hull."""

    def deflection(self, shape: Array, x: Array) -> Array:
        """Upward, in m."""

    def section_forces(self, shape: Array, x: Array) -> tuple[Array, Array]:
        """The bending moment (sagging positive) and the shear force, its slope, over the whole width."""


def interpolation(dofs: Array, weights: Array, size: int) -> sparse.csr_array:
    """A row for each row of `dofs`, holding its weights. Held degrees of freedom are negative, and drop out."""
    rows = np.broadcast_to(np.arange(len(dofs))[:, None], dofs.shape)
    used = (dofs >= 0) & (weights != 0)
    return sparse.csr_array((weights[used], (rows[used], dofs[used])), shape=(len(dofs), size))
