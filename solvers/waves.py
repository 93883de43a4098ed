"""Linear waves over a level bed."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.errors import SolveError

LONGEST_WAVE = 0.01  # kh of the wave that stands for ω = 0, where over a bed the added mass of heave grows as log ω
_CONTINUATION_STEPS = 12  # from a real frequency to a complex one; too few let Newton's method change roots


@dataclass(frozen=True)
class Fluid:
    density: float  # kg/m³
    gravity: float  # m/s²

    @property
    def weight(self) -> float:
        """ρg, in N/m³."""
        return self.density * self.gravity


def wavenumber(omega: Array | float, depth: float, gravity: float) -> Array:
    """The positive root of ω² = g k tanh kh. The depth may be infinite."""
    nu = np.asarray(omega, float) ** 2 / gravity
    if np.isinf(depth):
        return nu
    y = nu * depth
    x = y / np.sqrt(np.tanh(y))  # within 5 %
    for _ in range(5):
        t = np.tanh(x)
        x = x - (x * t - y) / (t + x * (1 - t * t))
    return x / depth


def frequency(k: Array | float, depth: float, gravity: float) -> Array:
    return np.sqrt(gravity * np.asarray(k) * np.tanh(np.asarray(k) * depth))


def group_velocity(omega: float, depth: float, gravity: float) -> float:
    k = float(wavenumber(omega, depth, gravity))
    twice = min(2 * k * depth, 100)
    return omega / (2 * k) * (1 + twice / float(np.sinh(twice)))


@lru_cache(maxsize=2)  # both ends of a section ask, mostly for the same depth
def depth_wavenumbers(omega: complex, depth: float, gravity: float, evanescent: int) -> Array:
    """Roots k of ω² = g k tanh kh for waves exp(ik|x|) that go outward: the travelling one, then the evanescent.

    At a complex frequency they continue those of its real part.
    """
    y = omega.real**2 / gravity * depth
    whole = np.pi * np.arange(1, evanescent + 1)
    x = whole - np.arctan(y / whole)
    for _ in range(5):
        x -= (x + np.arctan(y / x) - whole) / (1 - y / (x * x + y * y))
    roots = np.concatenate([[wavenumber(omega.real, depth, gravity) * depth], 1j * x])
    return (_continued(roots, omega, depth / gravity) if omega.imag else roots) / depth


def _continued(kh: Array, omega: complex, scale: float) -> Array:
    shares = np.concatenate([np.repeat(np.linspace(0, 1, _CONTINUATION_STEPS + 1)[1:], 2), np.ones(4)])
    with np.errstate(all="ignore"):
        for share in shares:
            y = complex(omega.real, share * omega.imag) ** 2 * scale
            decay = np.exp(-2 * kh)
            step = (kh - y - (kh + y) * decay) / (1 + (2 * (kh + y) - 1) * decay)
            kh = kh - step
        settled = np.all(abs(step) < 1e-9 * abs(kh)) and abs(kh).min() > 1e-9
        distinct = np.all(np.diff(kh[1:].imag) > 1e-6) and np.all(abs(kh[1:] ** 2 - kh[0] ** 2) > 1e-6)
    if not (settled and distinct):
        raise SolveError("the waves of the open sea cannot be followed to so fast a decay")
    return kh


def depth_profile(k: Array, z: Array, depth: float) -> Array:
    """2 exp(−kh) cosh k(z + h), which cannot overflow."""
    return np.exp(k * z) + np.exp(-k * (z + 2 * depth))


def depth_profile_norm(k: Array, depth: float) -> Array:
    """The integral of the profile's square over the depth."""
    decay = np.exp(-2 * k * depth)
    return (1 - decay**2) / (2 * k) + 2 * depth * decay


def flexural_wavenumber(omega: float, stiffness: float, mass: float, gap: float, fluid: Fluid) -> float:
    """The wave under a floating plate: (D κ⁴ + ρg − m ω²) κ tanh(κ gap) = ρ ω², with D and m per unit area."""
    from scipy.optimize import brentq

    def excess(kappa: float) -> float:
        restoring = stiffness * kappa**4 + fluid.weight - mass * omega**2
        return restoring * kappa * float(np.tanh(kappa * gap)) - fluid.density * omega**2

    high = (fluid.weight / stiffness) ** 0.25
    while excess(high) < 0:
        high *= 2
    return float(brentq(excess, 1e-12 * high, high, rtol=1e-6))
