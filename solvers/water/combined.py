"""A water seen through some combinations of its motions, and several waters as one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.water.water import Water


@dataclass(frozen=True)
class SummedWater:
    """The sea and the liquid in tanks, say: all over the same `size` motions."""

    parts: Sequence[Water]
    size: int

    @property
    def dofs(self) -> Array:
        return np.arange(self.size)

    def complex_added_mass(self, omega: complex) -> Array:
        return sum((part.complex_added_mass(omega) for part in self.parts), np.zeros((self.size, self.size), complex))

    def load(self, omega: float, heading: float) -> Array:
        return sum((part.load(omega, heading) for part in self.parts), np.zeros(self.size, complex))

    def projected(self, shapes: Array) -> "SummedWater":
        return SummedWater([part.projected(shapes) for part in self.parts], shapes.shape[1])


@dataclass(frozen=True)
class CombinedWater:
    """With columns of the identity as `shapes`, it is the water of some bodies while the others are held."""

    whole: Water
    shapes: Array  # real, as columns over the degrees of freedom of the whole

    @property
    def dofs(self) -> Array:
        return np.arange(self.shapes.shape[1])

    def complex_added_mass(self, omega: complex) -> Array:
        if not self.shapes.size:
            return np.empty((0, 0))
        terms = self.shapes.T @ self.whole.complex_added_mass(omega) @ self.shapes
        return (terms + terms.T) / 2  # the files of panel codes are not quite symmetric

    def load(self, omega: float, heading: float) -> Array:
        return self.shapes.T @ self.whole.load(omega, heading) if self.shapes.size else np.empty(0, complex)

    def projected(self, shapes: Array) -> "CombinedWater":
        return CombinedWater(self.whole, self.shapes @ shapes)
