"""A rigid tube on four tension legs, two to each side, in the plane of its section.

Its motions are sway along x, heave along z and roll about y, which carries the tube's bottom toward −x.
"""

from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.mesh import Array

SWAY, HEAVE, ROLL = range(3)
LATERAL = np.ix_([SWAY, ROLL], [SWAY, ROLL])  # by symmetry, heave is coupled to neither


@dataclass(frozen=True)
class Tube:
    radius: float
    mass: float
    inertia: float
    net_buoyancy: float
    leg_length: float
    leg_axial_stiffness: float  # EA of one leg
    leg_angle: float  # α, in rad outward from the vertical
    attachment_angle: float  # β, in rad from the bottom
    damping_ratios: tuple[float, float, float]  # of the lower and the higher mode of sway and roll, and of heave
    exact: bool = True  # or as in Sato et al., without the legs' cross term and the tension's resistance to roll

    @property
    def pretension(self) -> float:
        return float(self.net_buoyancy / (4 * np.cos(self.leg_angle)))

    @property
    def attachment(self) -> Array:
        """(x, z) from the axis, on the side of +x."""
        return self.radius * np.array([np.sin(self.attachment_angle), -np.cos(self.attachment_angle)])

    @property
    def anchor(self) -> Array:
        """(x, z) from the axis, on the side of +x."""
        return self.attachment + self.leg_length * np.array([np.sin(self.leg_angle), -np.cos(self.leg_angle)])

    @property
    def mass_matrix(self) -> Array:
        return np.diag([self.mass, self.mass, self.inertia])

    @property
    def stiffness(self) -> Array:
        return self._stiffness(self.pretension, self.leg_axial_stiffness)

    @property
    def pulsation(self) -> Array:
        """K1 of K0 + μ K1 cos ωt, for the tension Tp (1 + 2μ cos ωt)."""
        return self._stiffness(2 * self.pretension, 0)

    def _stiffness(self, tension: float, axial: float) -> Array:
        """Each leg resists with EA/l along itself and with T/l across."""
        alpha, beta, r = self.leg_angle, self.attachment_angle, self.radius
        sin, cos = np.sin(alpha), np.cos(alpha)
        arm, drop = r * np.sin(beta), r * np.cos(beta)
        kh = 4 * (tension * cos**2 + axial * sin**2) / self.leg_length
        kv = 4 * (tension * sin**2 + axial * cos**2) / self.leg_length
        coupling, roll = -kh * drop, kh * drop**2 + kv * arm**2
        if self.exact:
            kc = 4 * (axial - tension) * sin * cos / self.leg_length
            coupling += kc * arm
            roll += 4 * tension * r * np.cos(beta - alpha) - 2 * kc * arm * drop
        return np.array([[kh, 0, coupling], [0, kv, 0], [coupling, 0, roll]])

    def lateral_modes(self) -> tuple[Array, Array]:
        """The two ω² of sway and roll, rising, and their mass-normalised shapes as columns."""
        scale = np.array([self.mass, self.inertia]) ** -0.5
        squares, shapes = np.linalg.eigh(scale[:, None] * self.stiffness[LATERAL] * scale)
        return squares, scale[:, None] * shapes

    def lateral_names(self) -> tuple[str, str]:
        """Of those two modes, by the motion that has most of their kinetic energy."""
        return ("sway", "roll") if self.mass * self.lateral_modes()[1][0, 0] ** 2 > 0.5 else ("roll", "sway")

    @property
    def heave_omega(self) -> float:
        return float(np.sqrt(self.stiffness[HEAVE, HEAVE] / self.mass))

    @property
    def damping(self) -> Array:
        """The viscous damping that gives each mode its ratio."""
        squares, shapes = self.lateral_modes()
        momenta = self.mass_matrix[LATERAL] @ shapes
        damping = np.zeros((3, 3))
        damping[LATERAL] = momenta * (2 * np.sqrt(squares) * self.damping_ratios[:2]) @ momenta.T
        damping[HEAVE, HEAVE] = 2 * self.damping_ratios[2] * self.heave_omega * self.mass
        return damping

    def tension_changes(self, motion: Array) -> tuple[complex, complex]:
        """What a motion adds to the tension of every leg; and what it adds at +x and takes away at −x."""
        alpha, lever = self.leg_angle, self.radius * np.sin(self.attachment_angle - self.leg_angle)
        spring = self.leg_axial_stiffness / self.leg_length
        return spring * np.cos(alpha) * motion[HEAVE], -spring * (np.sin(alpha) * motion[SWAY] + lever * motion[ROLL])
