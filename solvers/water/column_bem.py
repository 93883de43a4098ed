"""Waves on columns from the bed through the surface. The pressure is ρg u(x, y) cosh k(z + h) / cosh kh."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Circle
from wetmodes.meshing.water.contours import contours_of, natural_size, perimeter
from wetmodes.solvers.water.helmholtz_bem import HelmholtzBem
from wetmodes.solvers.waves import Fluid, depth_profile, group_velocity, wavenumber

MOST_ELEMENTS = 4000  # their matrix takes 1 GB
ELEMENTS_PER_WAVE = 8  # for errors near 1e-4
_DEEP = 40  # kh at which the bed is lost in rounding


@dataclass(frozen=True)
class ColumnWave:
    """The solution for one wave of unit amplitude, in axes through the middle of the group."""

    bem: HelmholtzBem
    k: float
    heading: float  # in radians
    nodal: Array  # u
    phase: complex  # of the incoming wave at the middle

    @property
    def on_walls(self) -> Array:
        """u at the Gauss points, in the phase of the sea's origin."""
        return self.phase * (self.bem.values @ self.nodal)

    def pushing(self, pressure: Array) -> Array:
        """(bodies, 2): −∮ p n ds, from values at the Gauss points."""
        return -self.bem.round_bodies(
            pressure[:, None] * np.column_stack([self.bem.normals.real, self.bem.normals.imag])
        )


class ColumnBem:
    """Each wave is solved on elements that suit its own length. Held columns have no inertia of the water."""

    def __init__(
        self,
        plans: Sequence[Circle | Array],
        centres: Sequence[complex],
        depth: float,
        fluid: Fluid,
        refinement: float,
        sharp: bool,
    ) -> None:
        self.depth, self.fluid, self._refinement, self._sharp = depth, fluid, refinement, sharp
        # Map coordinates would leave too few digits for the elements at corners.
        self.middle = complex(np.mean([p.centre if isinstance(p, Circle) else p.mean() for p in plans]))
        self._plans = [
            replace(p, centre=p.centre - self.middle) if isinstance(p, Circle) else p - self.middle for p in plans
        ]
        self._centres = np.array(centres) - self.middle
        self._of_size = lru_cache(3)(self._elements)
        self._scatterer = lru_cache(2)(self._factorised)

    @property
    def dofs(self) -> Array:
        return np.arange(6 * len(self._plans))

    def wavenumber(self, omega: float) -> float:
        return float(wavenumber(omega, self.depth, self.fluid.gravity))

    def elements(self, k: float) -> HelmholtzBem:
        """Sizes fall in steps of √2, so that the waves of a sweep share their meshes."""
        longest = max(map(natural_size, self._plans))
        steps = np.ceil(2 * np.log2(max(1, longest * k * ELEMENTS_PER_WAVE / (2 * np.pi))))
        return self._of_size(longest / 2 ** (steps / 2))

    def _elements(self, size: float) -> HelmholtzBem:
        sizes = [min(size, natural_size(plan)) / self._refinement for plan in self._plans]
        count = sum(perimeter(plan) / own for plan, own in zip(self._plans, sizes, strict=True))
        if count <= MOST_ELEMENTS:
            contours = contours_of(self._plans, sizes, self._refinement, self._sharp)
            if (count := len(contours)) <= MOST_ELEMENTS:
                return HelmholtzBem(contours)
        raise InputError(
            f"the outlines need {count:,.6g} elements, and {MOST_ELEMENTS:,} is the most. Leave out the shortest "
            "waves, lower hydrodynamics.refinement, or draw fewer corners",
            "structure.bodies",
        )

    def _factorised(self, k: float) -> tuple[HelmholtzBem, Callable[[float], Array]]:
        bem = self.elements(k)
        return bem, lru_cache(1)(bem.scatterer(k))

    def wave(self, k: float, heading: float) -> ColumnWave:
        """The heading is in degrees."""
        (bem, solve), angle = self._scatterer(k), float(np.radians(heading))
        return ColumnWave(bem, k, angle, solve(angle), np.exp(1j * k * (self.middle * np.exp(-1j * angle)).real))

    def load(self, omega: float, heading: float) -> Array:
        wave = self.wave(k := self.wavenumber(omega), heading)
        bem, kh = wave.bem, min(k * self.depth, _DEEP)
        line_load = self.fluid.weight * np.tanh(kh) / k * wave.on_walls
        fx, fy = wave.pushing(line_load).T
        z = -np.tanh(kh / 2) / k  # at which it acts
        arms = bem.points - self._centres[np.repeat(bem.contours.body, 3)]
        yaw = -bem.round_bodies(line_load * (arms.conj() * bem.normals).imag)
        return np.column_stack([fx, fy, 0 * fx, -z * fy, z * fx, yaw]).ravel()

    def complex_added_mass(self, omega: complex) -> Array:
        raise InputError(
            "columns on the bed do not move, and method bem gives them no added mass", "hydrodynamics.method"
        )

    def projected(self, shapes: Array) -> "ColumnBem":
        raise InputError("columns on the bed do not move, so they have no modes", "hydrodynamics.method")

    def run_up(self, omega: float, heading: float) -> Array:
        """The greatest amplitude of the surface on each column."""
        wave = self.wave(self.wavenumber(omega), heading)
        contours, t = wave.bem.contours, np.linspace(0, 1, 16, endpoint=False)
        elements = np.repeat(np.arange(len(contours)), len(t))
        heights = abs(wave.bem.interpolation(elements, np.tile(t, len(contours))) @ wave.nodal)
        return np.maximum.reduceat(heights, np.searchsorted(contours.body[elements], np.arange(len(self._plans))))

    def probe(self, points: Array) -> Callable[[float, float], Array]:
        """The pressure at (n, 3) points, as a function of omega and heading."""
        places, place_of = np.unique(points[:, :2] @ [1, 1j] - self.middle, return_inverse=True)
        field = lru_cache(1)(lambda bem: bem.field(places))

        def pressure(omega: float, heading: float) -> Array:
            wave = self.wave(k := self.wavenumber(omega), heading)
            profile = depth_profile(np.array(k), points[:, 2], self.depth) / (1 + np.exp(-2 * k * self.depth))
            return self.fluid.weight * wave.phase * profile * field(wave.bem)(k, wave.heading, wave.nodal)[place_of]

        return pressure

    def second_order(self, omega: float, heading: float) -> dict[str, Array]:
        """(bodies, 2) forces per square of the amplitude: the mean drift, and three amplitudes at 2ω.

        `stokes` diffracts the second Stokes harmonic as a free wave of wavenumber 2k. That leaves out the forcing
        on the free surface, so the sum of the three is an approximation.
        """
        wave = self.wave(k := self.wavenumber(omega), heading)
        kh, weight = min(k * self.depth, _DEEP), self.fluid.weight
        u, slope = wave.on_walls, wave.phase * (wave.bem.slopes @ wave.nodal)
        corners, bed = np.repeat(wave.bem.contours.weight, 3), 2 * kh / np.sinh(2 * kh)

        def velocity(squares: Array, slope_squares: Array) -> Array:
            """−ρ |∇Φ|² / 2 over the depth."""
            return weight / 8 * wave.pushing((1 + bed) * corners * slope_squares / k**2 + (1 - bed) * squares)

        harmonic = self.wave(2 * k, heading)
        stokes = 0.75 * weight / np.sinh(kh) ** 2 * harmonic.pushing(harmonic.on_walls)
        return {
            "drift": weight / 4 * wave.pushing(abs(u) ** 2) - velocity(abs(u) ** 2, abs(slope) ** 2),
            "waterline": weight / 4 * wave.pushing(u**2),
            "velocity": velocity(u**2, slope**2),
            "stokes": stokes,
        }

    def far_field(self, omega: float, heading: float) -> tuple[Array, float]:
        """The drift [Fx, Fy] on the whole group per square of the amplitude, from the momentum of the waves that leave,
        and the share by which their power differs from what the incoming wave loses.
        """
        wave = self.wave(k := self.wavenumber(omega), heading)
        count = int(2.5 * k * abs(wave.bem.points).max()) + 32
        angles = wave.heading + 2 * np.pi * np.arange(count) / count
        pattern = wave.bem.far_field(k, wave.nodal, angles)
        widths = 4 / k * abs(pattern) ** 2 / count  # of the incoming crest, whose power leaves in each direction
        stress = self.fluid.weight / 2 * group_velocity(omega, self.depth, self.fluid.gravity) * k / omega
        drift = stress * widths @ (np.exp(1j * wave.heading) - np.exp(1j * angles))
        return np.array([drift.real, drift.imag]), float(
            abs(widths.sum() + 4 / k * pattern[0].real) * k / 4 / abs(pattern).max()
        )
