"""The sea outside the outer cylinder, as a series of waves that go outward.

A boundary function is cos mθ or sin mθ times one of the mesh's own vertical shape functions, made orthonormal, so
it does not change with ω. The depth eigenfunctions are sought among the same shape functions: the series then ends
by itself, with as many terms as the mesh can tell apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import linalg
from scipy.special import hankel1e, jv

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Circle
from wetmodes.meshing.water.quadratic import CELLS
from wetmodes.solvers.waves import LONGEST_WAVE, depth_wavenumbers, frequency

_SHORTEST = 1e6  # |ν| × the top layer's height that stands for ω = ∞
_LINE = CELLS["line3"]


@dataclass(frozen=True, eq=False)
class Harmonics:
    """Functions of the azimuth: cos mθ, or sin mθ where `sine` is true."""

    orders: Array
    sine: Array

    def at(self, angles: Array | float) -> Array:
        """(..., harmonics), each of unit norm over a turn."""
        waves = np.cos(np.multiply.outer(angles, self.orders) - self.sine * np.pi / 2)
        return waves / np.sqrt(np.pi * np.where(self.orders, 1, 2))


class OpenSea:
    def __init__(self, outer: Circle, levels: Array, highest_order: int, gravity: float) -> None:
        self.outer, self.levels, self.highest_order, self.gravity = outer, levels, highest_order, gravity
        self.depth, self.size = float(-levels[-1]), 2 * len(levels) - 1
        at, weights = _LINE.gauss
        shapes, slopes, heights = _LINE.shapes(at), _LINE.slopes(at)[:, 0], -np.diff(levels)[:, None, None]
        self._nodes = 2 * np.arange(len(heights))[:, None] + [0, 2, 1]
        self._mass, self._stiffness = np.zeros((2, self.size, self.size))
        places = self._nodes[:, :, None], self._nodes[:, None, :]
        np.add.at(self._mass, places, (shapes.T * weights) @ shapes * heights)
        np.add.at(self._stiffness, places, (slopes.T * weights) @ slopes / heights)
        self._root = linalg.cholesky(self._mass)
        self._basis = linalg.inv(self._root)  # the orthonormal functions, as columns of nodal values
        self.on_top = self._basis[0]  # their values at z = 0
        # In a basin that is wider than it is deep, kR takes the place of kh.
        self._lowest = float(frequency(LONGEST_WAVE / max(self.depth, outer.radius), self.depth, gravity))

    def vertical(self, z: Array) -> Array:
        """(points, size): the orthonormal functions of depth."""
        layers = np.clip(np.searchsorted(-self.levels, -z) - 1, 0, len(self._nodes) - 1)
        shares = (z - self.levels[layers]) / np.diff(self.levels)[layers]
        return np.einsum("pn,pnf->pf", _LINE.shapes(shares[:, None]), self._basis[self._nodes[layers]])

    def at(self, omega: complex) -> "OuterWaves":
        """At any frequency from 0 to ∞, or off the real axis."""
        if np.isinf(omega):
            nu = _SHORTEST / self.levels[1]  # negative: a stiff spring that holds the head at zero
            squares, profiles = self._depth_modes(nu, 0)
            return OuterWaves.of(self, nu, np.sqrt(squares + 0j), profiles)
        omega = omega if omega.imag else omega.real or self._lowest
        nu = omega**2 / self.gravity
        exact = depth_wavenumbers(omega, self.depth, self.gravity, 0)[0]
        squares, profiles = self._depth_modes(nu, abs(exact))
        first = int(abs(squares - exact**2).argmin()) if omega.imag else 0
        order = (np.arange(self.size) + first) % self.size
        k = 1j * np.sqrt(-squares[order] + 0j)
        k[0] = exact  # or its phase would drift far from the bodies
        return OuterWaves.of(self, nu, k, profiles[:, order])

    def _depth_modes(self, nu: complex, k: float) -> tuple[Array, Array]:
        """k² and Z of Z″ = k² Z, with Z′ = ν Z on top; at a real ν, by falling k².

        They are found inverted about a shift, since in deep water k² spans more digits than a number holds.
        """
        shift = 2 * k**2 - 1 / (self.depth * np.diff(self.levels).max())
        shifted = (self._stiffness + shift * self._mass).astype(type(nu))
        shifted[0, 0] -= nu
        inverse = self._root @ np.linalg.solve(shifted, self._root.T)
        values, profiles = np.linalg.eig(inverse) if nu.imag else np.linalg.eigh(inverse)
        profiles = profiles / np.sqrt((profiles**2).sum(axis=0))
        return shift - 1 / values[::-1], profiles[:, ::-1]


@dataclass(frozen=True)
class OuterWaves:
    """The open sea at one frequency. Coefficients of the boundary functions run by harmonic, then by depth."""

    sea: OpenSea
    nu: complex  # ω²/g
    k: Array  # of each depth mode: the travelling one, then the evanescent, which are imaginary
    profiles: Array  # (vertical functions, modes)
    steps: Array  # (orders, modes): H(m + 1, kR) / H(m, kR)
    impedances: Array  # (orders, modes): −k H′/H
    compliances: Array  # (orders, vertical functions, vertical functions): the blocks of D⁻¹

    @classmethod
    def of(cls, sea: OpenSea, nu: complex, k: Array, profiles: Array) -> "OuterWaves":
        steps = _hankel_steps(k * sea.outer.radius, sea.highest_order)
        impedances: Array = k * steps - np.arange(len(steps))[:, None] / sea.outer.radius
        return cls(sea, nu, k, profiles, steps, impedances, (profiles / impedances[:, None]) @ profiles.T)

    def incoming(self, harmonics: Harmonics, heading: float) -> Array:
        """w for a unit wave: D w is its flux into the cylinder while the head there is held at zero."""
        around = self._plane_wave(harmonics, heading) * self._incoming_orders[harmonics.orders]
        return (around[:, None] * self.profiles[:, 0]).ravel()

    @cached_property
    def _incoming_orders(self) -> Array:
        """J + k J′ / impedance at the cylinder, by the Wronskian of J and H."""
        radius = self.sea.outer.radius
        x = self.k[0] * radius
        inverses = np.cumprod(np.append(np.exp(-1j * x) / hankel1e(0, x), 1 / self.steps[:-1, 0]))  # 1 / H(m, kR)
        return -2j / (np.pi * radius) * inverses / self.impedances[:, 0]

    def beyond(self, traces: Sequence[tuple[Harmonics, Array]], heading: float | None, points: Array) -> Array:
        """The head at points outside the cylinder, from its coefficients Uᵀψ in every sector."""
        harmonics = Harmonics(*np.hstack([(part.orders, part.sine) for part, _ in traces]))
        trace = np.concatenate([coefficients for _, coefficients in traces])
        sea, m = self.sea, harmonics.orders
        place = points[:, 0] + 1j * points[:, 1] - sea.outer.centre
        # Points of one radius and depth share all but their azimuth.
        rings, ring = np.unique(abs(place).round(9) + 1j * points[:, 2], return_inverse=True)
        leaving, profiles = trace.reshape(len(m), -1) @ self.profiles, sea.vertical(rings.imag) @ self.profiles
        head = np.zeros(len(points), complex)
        if heading is not None:
            leaving[:, 0] -= self._plane_wave(harmonics, heading) * jv(m, self.k[0] * sea.outer.radius)
            ahead = (place * np.exp(-1j * np.radians(heading))).real
            head += self._amplitude(heading) * profiles[ring, 0] * np.exp(1j * self.k[0] * ahead)
        x, rim = np.outer(rings.real, self.k), self.k * sea.outer.radius
        first = hankel1e(0, x) / hankel1e(0, rim) * np.exp(1j * (x - rim))
        ratios = np.cumprod([first, *(_hankel_steps(x, sea.highest_order) / self.steps[:, None])[:-1]], axis=0)
        around = harmonics.at(np.angle(place)) / np.sqrt(sea.outer.radius)
        each = np.einsum("hpn,hn->ph", ratios[m] * profiles, leaving)
        return head + (around * each[ring]).sum(axis=1)

    def _amplitude(self, heading: float) -> complex:
        """Of the travelling mode at the centre, for a wave of unit elevation and zero phase at the origin."""
        ahead = (self.sea.outer.centre * np.exp(-1j * np.radians(heading))).real
        return complex(np.exp(1j * self.k[0] * ahead) / (self.sea.on_top @ self.profiles[:, 0]))

    def _plane_wave(self, harmonics: Harmonics, heading: float) -> Array:
        """The coefficients of J(m, kr) in the incoming wave."""
        scale = 2 * np.pi * np.sqrt(self.sea.outer.radius) * self._amplitude(heading)
        return scale * _jacobi_anger(harmonics, heading)


@lru_cache(maxsize=64)  # a sweep asks for the same headings at every frequency
def _jacobi_anger(harmonics: Harmonics, heading: float) -> Array:
    return 1j**harmonics.orders * harmonics.at(np.radians(heading))


def _hankel_steps(x: Array, highest: int) -> Array:
    """H(m + 1, x) / H(m, x) up to m = highest, by the upward recurrence, which is stable and cannot overflow."""
    steps, twice = [hankel1e(1, x) / hankel1e(0, x)], 2 / x
    for m in range(1, highest + 1):
        steps.append(m * twice - 1 / steps[-1])
    return np.array(steps)
