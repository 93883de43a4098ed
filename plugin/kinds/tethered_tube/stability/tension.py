"""The tension that a regular wave causes in the legs of a submerged tube."""

from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.kinematics import Ocean
from wetmodes.solvers.structures.tethered_tube import HEAVE, Tube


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


def wave_load(radius: float, length: float, submergence: float, omega: float, ocean: Ocean) -> Array:
    """The displaced mass times the water's acceleration at the axis, for unit wave amplitude: sway, heave, roll."""
    along, _, up = ocean.velocity(np.array([omega]), 0, np.array([[0, 0, -submergence]]))[0, 0]
    return ocean.fluid.density * np.pi * radius**2 * length * -1j * omega * np.array([along, up, 0])


def leg_tension(tube: Tube, load: Array, omega: float, height: float) -> LegTension:
    """The steady response to the load of a wave of some height."""
    motion = np.linalg.solve(tube.stiffness - 1j * omega * tube.damping - omega**2 * tube.mass_matrix, load)
    common, opposite = tube.tension_changes(motion)
    swing = max(abs(common + opposite), abs(common - opposite))
    return LegTension(omega, height, float(abs(motion[HEAVE])), tube.pretension, float(abs(common)), float(swing))
