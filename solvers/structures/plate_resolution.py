"""The wavenumbers that a floating plate has to carry, estimated before it is meshed."""

from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.waves import Fluid, flexural_wavenumber, wavenumber

_NARROW = 1.5  # a strip of width b carries about b / 3 of water, as a depth
_FREE_EDGE = 1.7  # Weyl's count of the modes below k is (area k² + this × perimeter k) / 4π
_HINGE = 0.7  # and a hinge adds this × its length: it frees an edge of the even modes, where that slid
_KINKED = 1.5  # a wave of straight pieces is meshed as one so much shorter, or its deflection is some 4 % out


@dataclass(frozen=True)
class PlateParts:
    """The uniform parts of a plate."""

    areas: Array
    perimeter: float  # of the whole, holes included
    rigidity: Array  # (parts, 3, 3), N·m
    mass: Array  # kg/m²
    depth: float
    fluid: Fluid
    hinges: float = 0  # m in all
    mechanisms: int = 0  # the most modes without bending that they add

    @property
    def area(self) -> float:
        return float(self.areas.sum())

    @property
    def drafts(self) -> Array:
        return self.mass / self.fluid.density

    @property
    def _stiffness(self) -> Array:
        """(parts, directions): against a straight-crested wave."""
        angle = np.linspace(0, np.pi / 2, 7)
        curvature = np.array([np.cos(angle) ** 2, np.sin(angle) ** 2, np.sin(2 * angle)])
        return np.einsum("ad,pab,bd->pd", curvature, self.rigidity, curvature)

    def wet_wavenumber(self, omega: float) -> float:
        """Of the shortest wave under the plate. Hinges let it follow the sea's, down to two pontoons a wave."""
        parts = zip(self._stiffness.min(axis=1), self.mass, self.depth - self.drafts, strict=True)
        sea = float(wavenumber(omega, self.depth - self.drafts.max(), self.fluid.gravity))
        folding = _KINKED * min(sea, np.pi * self.hinges / self.area)
        return max(folding, *(flexural_wavenumber(omega, *part, self.fluid) for part in parts))

    def edge_wavenumber(self) -> float:
        """The rate at which a disturbance from an edge or a mooring dies away."""
        return float(self.fluid.weight / self._stiffness.min()) ** 0.25

    def modes_below(self, k: float) -> float:
        """How many modes there are whose shortest wave has at most this wavenumber."""
        linear, square = self._weyl()
        return (linear + _HINGE * self.hinges / (4 * np.pi)) * k + square * k**2 + self.mechanisms

    def wavenumber_of_mode(self, number: float) -> float:
        """Without the hinges, which can only lower it."""
        linear, square = self._weyl()
        return float(2 * number / (linear + np.sqrt(linear**2 + 4 * square * number)))

    def _weyl(self) -> tuple[float, float]:
        shares = (self._stiffness.min() / self._stiffness) ** 0.25  # of the highest wavenumber, at one frequency
        linear = _FREE_EDGE * self.perimeter * shares.min(axis=1) @ self.areas / self.area
        return linear / (4 * np.pi), (shares**2).mean(axis=1) @ self.areas / (4 * np.pi)

    def frequency_of_wet_mode(self, number: float) -> float:
        """That of an endless plate at the mode's wavenumber."""
        k, softest = self.wavenumber_of_mode(number), self._stiffness.min(axis=1).argmin()
        reach = max(k, _NARROW * self.perimeter / self.area)  # the water slips round the sides of a narrow plate
        added = self.fluid.density / (reach * np.tanh(reach * (self.depth - self.drafts[softest])))
        return float(np.sqrt((self._stiffness.min() * k**4 + self.fluid.weight) / (self.mass[softest] + added)))
