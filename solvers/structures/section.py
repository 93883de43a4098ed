"""What a floating section, of beams or of membranes, gives the water and the user."""

from typing import Protocol

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.wetted import Outline


class Section(Outline, Protocol):
    structure: Structure

    def deflection(self, shape: Array, x: Array) -> Array:
        """Upward, in m."""

    def section_forces(self, shape: Array, x: Array) -> tuple[Array, Array]:
        """The bending moment (sagging positive) and the shear force, its slope, over the whole width."""
