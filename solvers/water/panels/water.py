"""The panel method as a `Water`, over any set of motions of a wetted surface."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.errors import SolveError
from wetmodes.solvers.water.combined import CombinedWater
from wetmodes.solvers.water.panels.collocation import collocation_points
from wetmodes.solvers.water.panels.hull import MovingSurface
from wetmodes.solvers.water.panels.panels import Panels
from wetmodes.solvers.water.panels.rankine import mirrored, probes
from wetmodes.solvers.water.panels.system import Identity, Solution, System
from wetmodes.solvers.water.panels.wave_part import WavePart
from wetmodes.solvers.waves import Fluid, depth_profile, frequency, wavenumber

SKELETON_GOAL = 1e-3
_TOLERANCES = (0.03, 0.01, 3e-3, 1e-3, 3e-4)  # of the skeletons that are tried in turn
_CHECKS = 8  # waves that each is tried on
_REACH = 1.3  # times the highest frequency, up to which the skeleton and the lid still serve a search for modes
_LONGEST_WAVE = 0.01  # kh of the wave that stands for ω = 0, where the heave of a float has no limit over a bed
_SKIN = 1e-3  # of a panel's radius: how far into the water a point on the hull is moved


class PanelWater:
    def __init__(
        self,
        surface: MovingSurface,
        panels: Panels,
        depth: float,
        fluid: Fluid,
        band: Array,
        at_centroids: bool = False,
    ) -> None:
        """On a division of the surface's part, for frequencies from the least to the greatest of `band`."""
        self.surface, self.panels, self.depth, self.fluid, symmetry = surface, panels, depth, fluid, surface.symmetry
        self.k = k = max(float(wavenumber(max(band), depth, fluid.gravity)), 1 / surface.whole.size)
        self._highest = _REACH * float(frequency(k, depth, fluid.gravity))
        speeds, self.motion_squares = surface.speeds(panels)
        self.dofs = np.arange(speeds.shape[2])
        points = panels.centroids if at_centroids else collocation_points(panels, symmetry, depth)
        self.identity = identity = Identity(panels, points, symmetry, speeds, depth, k)
        for tolerance in _TOLERANCES:
            self.waves = WavePart(identity.elements, len(panels), identity.rows, symmetry, depth, k, tolerance)
            self.skeleton_error = self._missed(np.linspace(min(band), max(band), _CHECKS))
            if self.skeleton_error < SKELETON_GOAL:
                break
        self.system = System(identity, self.waves)
        self._green = self.waves.green(self.waves.rows.probes[:, :3], fluid.gravity)
        self._last: dict[complex, Solution] = {}

    def _missed(self, omegas: Array) -> float:
        """How far the skeleton misses the push of incoming waves on all the panels, as a share of its peak."""
        identity, symmetry, skeleton = self.identity, self.surface.symmetry, self.waves.rows
        weights = identity.elements.areas * np.where(identity.elements.thin, self.panels.size / 4, 1)
        pushes = identity.speeds.transpose(0, 2, 1) * weights

        def push(by: Array, rows: Array) -> Array:
            waves = [self.incoming(omega, 50 * i + 20, mirrored(rows, symmetry)) for i, omega in enumerate(omegas)]
            return (by @ symmetry.classes(np.stack(waves, axis=-1))).sum(axis=0)

        sizes = np.sqrt(self.motion_squares)[:, None] + 1e-300
        true, told = push(pushes, identity.rows) / sizes, push(pushes @ skeleton.weights, skeleton.probes) / sizes
        peaks = abs(true).max(axis=1, keepdims=True)
        return float((abs(told - true) / np.maximum(peaks, 0.2 * peaks.max() + 1e-6 * np.sqrt(weights.sum()))).max())

    def inertia(self, omega: complex) -> Array:
        """Also at ω = 0 and ω = ∞, where it is real. Far above the band it is an asymptote toward the second."""
        if np.isinf(omega):
            return self._at_infinity
        if not omega:
            longest = (
                frequency(_LONGEST_WAVE / self.depth, self.depth, self.fluid.gravity) if self.depth < np.inf else 0
            )
            return self._symmetric(self.solution(float(longest))).real + 0j
        if omega.real <= self._highest:
            return self._symmetric(self.solution(omega))
        if omega.imag:
            raise SolveError("it lies above the frequencies that the panels were divided for")
        excess, share = self._at_highest - self._at_infinity, (self._highest / omega) ** 2
        return self._at_infinity + share * excess.real + 1j * share**2 * excess.imag

    @cached_property
    def _at_highest(self) -> Array:
        return self.inertia(self._highest)

    @cached_property
    def _at_infinity(self) -> Array:
        """The surface's image changes its sign, so this alone needs a factorisation of its own."""
        return self._symmetric(System(self.identity, self.waves, -1).solve(self._green.at(np.inf))).real + 0j

    def _symmetric(self, solution: Solution) -> Array:
        """Collocation keeps reciprocity only as well as it converges."""
        return self.fluid.density * (solution.inertia + solution.inertia.T) / 2

    def load(self, omega: float, heading: float) -> Array:
        return self.fluid.weight * self.system.force(self.diffracted(omega, heading))

    def projected(self, shapes: Array) -> CombinedWater:
        return CombinedWater(self, shapes)

    def solution(self, omega: complex) -> Solution:
        if omega not in self._last:
            self._last = {omega: self.system.solve(self._green.at(omega))}
        return self._last[omega]

    def diffracted(self, omega: float, heading: float) -> Array:
        symmetry = self.surface.symmetry
        incoming = self.incoming(omega, heading, mirrored(self.waves.rows.probes, symmetry))
        return self.system.diffracted(self.solution(omega), symmetry.classes(incoming))

    def incoming(self, omega: float, heading: float, rows: Array) -> Array:
        """What probes read of the head of a wave of unit amplitude."""
        k, angle = float(wavenumber(omega, self.depth, self.fluid.gravity)), np.radians(heading)
        toward, z = 1j * k * np.array([np.cos(angle), np.sin(angle)]), rows[..., 2]
        profile = depth_profile(np.array(k), z, self.depth)
        read = (rows[..., 3] + rows[..., 4:6] @ toward) * profile + rows[..., 6] * k * (2 * np.exp(k * z) - profile)
        return read * np.exp(rows[..., :2] @ toward) / (1 + np.exp(-2 * k * self.depth))

    def head_probe(self, points: Array) -> Callable[[float, Array, float | None], Array]:
        """A function of ω, a motion and a heading or None, that gives p / ρg at (n, 3) points in or on the water."""
        identity, waves, rows = self.identity, self.waves, probes(self._in_water(points))
        of_unknowns = np.empty((len(identity.speeds), len(rows), len(identity.elements)), np.float32)
        of_sources = np.empty((len(identity.speeds), len(rows), len(self.dofs)))

        def keep(chosen: slice, *terms: Array) -> None:
            of_unknowns[:, chosen], of_sources[:, chosen] = terms

        identity.rankine(rows, keep)
        green = waves.green(rows[:, :3], self.fluid.gravity)

        def head(omega: float, motion: Array, heading: float | None) -> Array:
            if heading is None and not motion.any():
                return np.zeros(len(rows), complex)
            # A search may find a mode above the band. It is drawn with the shortest wave that there is.
            moving, omega = omega**2 / self.fluid.gravity * motion[:, None], min(omega, self._highest)
            z = self.solution(omega).radiated @ moving
            z = z if heading is None else z + self.diffracted(omega, heading)[..., None]
            total = np.zeros(len(rows), complex) if heading is None else 4 * np.pi * self.incoming(omega, heading, rows)
            between = waves.between(rows, green.at(omega))
            for kind, unknowns in enumerate(self.system.unknowns(z, moving)):
                rankine = (of_unknowns[kind] @ unknowns.astype(np.complex64).view(np.float32)).view(np.complex64)
                strengths = waves.of_unknowns(unknowns) - waves.of_sources(identity.sources[kind] @ moving)
                total += (rankine - of_sources[kind] @ moving + between[kind].T @ strengths)[:, 0]
            return total / (4 * np.pi)

        return head

    def _in_water(self, points: Array) -> Array:
        """The potential jumps at the panels, so a point on or just inside them is moved out, over a centroid."""
        panels, centre = self.panels, self.surface.symmetry.centre
        flips = np.where(np.isin(np.arange(3), self.surface.symmetry.axes) & (points < centre), -1, 1)
        folded = centre + flips * (points - centre)
        numbers, feet = panels.nearest(folded)
        normals, radii = panels.normals[numbers], panels.radii[numbers, None]
        heights = np.einsum("ni,ni->n", folded - feet, normals)[:, None]
        distances = np.linalg.norm(folded - feet, axis=1, keepdims=True)
        inside = (heights < -0.7 * distances) & ~panels.thin[numbers, None]
        moved = feet + 10 * _SKIN * (panels.centroids[numbers] - feet) + _SKIN * radii * normals / 10
        moved = np.where(inside | (distances < _SKIN * radii), moved, folded)
        return centre + flips * (np.clip(moved, [-np.inf, -np.inf, -self.depth], [np.inf, np.inf, 0]) - centre)
