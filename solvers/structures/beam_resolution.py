"""The wavenumbers that a floating beam has to carry, estimated before it is meshed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.waves import Fluid, flexural_wavenumber


@dataclass(frozen=True)
class Spans:
    """Uniform pieces of a beam, per unit width."""

    lengths: Array
    stiffness: Array  # N·m
    mass: Array  # kg/m²
    gaps: Array  # m of water below, at the least
    fluid: Fluid

    def wet_wavenumbers(self, omega: float) -> Array:
        pieces = zip(self.stiffness, self.mass, self.gaps, strict=True)
        return np.array([flexural_wavenumber(omega, *piece, self.fluid) for piece in pieces])

    def dry_wavenumbers(self, omega: float, springs: float) -> Array:
        return (np.maximum(self.mass * omega**2 - springs, 0) / self.stiffness) ** 0.25

    def edge_wavenumbers(self) -> Array:
        """The rate at which a disturbance from an end or a joint dies away."""
        return (self.fluid.weight / self.stiffness) ** 0.25

    def frequency_of_mode(self, number: int, wavenumbers: Callable[[float], Array]) -> float:
        """An estimate from above: mode n of a free beam has fewer than n − ½ half waves."""

        def excess(omega: float) -> float:
            return float(wavenumbers(omega) @ self.lengths - (number - 0.5) * np.pi)

        low = high = 1.0
        while excess(high) < 0:
            high *= 4
        while excess(low) > 0:
            low /= 4
        return float(brentq(excess, low, high, rtol=1e-9))
