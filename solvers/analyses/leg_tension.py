"""The tension that a regular wave causes in the legs of a submerged tube."""

from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.tethered_tube import HEAVE, Tube
from wetmodes.solvers.waves import Fluid, wavenumber


@dataclass(frozen=True)
class LegTension:
    omega: float
    height: float  # of the wave
    heave: float  # its amplitude, in m
    pretension: float
    pulsation: float  # T0, the part that is the same in all legs. Sway and roll add opposite parts on the two sides
    swing: float  # the amplitude with those parts, on the worse side

    @property
    def amplitude(self) -> float:
        """μ = T0 / (2 Tp)."""
        return self.pulsation / (2 * self.pretension)

    @property
    def least(self) -> float:
        return self.pretension - self.swing

    @property
    def slack_height(self) -> float:
        """Of the wave of this frequency in which the least tension is nothing."""
        return self.height * self.pretension / self.swing if self.swing else np.inf


def wave_load(radius: float, length: float, submergence: float, omega: float, depth: float, fluid: Fluid) -> Array:
    """The displaced mass times the water's acceleration at the axis, for unit wave amplitude: sway, heave, roll."""
    k = float(wavenumber(omega, depth, fluid.gravity))
    direct, from_bed = np.exp(-k * submergence), np.exp(-k * (2 * depth - submergence))
    acceleration = -(omega**2) * np.array([1j * (direct + from_bed), direct - from_bed, 0]) / -np.expm1(-2 * k * depth)
    return fluid.density * np.pi * radius**2 * length * acceleration


def leg_tension(tube: Tube, load: Array, omega: float, height: float) -> LegTension:
    """The steady response to the load of a wave of some height."""
    motion = np.linalg.solve(tube.stiffness - 1j * omega * tube.damping - omega**2 * tube.mass_matrix, load)
    common, opposite = tube.tension_changes(motion)
    swing = max(abs(common + opposite), abs(common - opposite))
    return LegTension(omega, height, float(abs(motion[HEAVE])), tube.pretension, float(abs(common)), float(swing))
