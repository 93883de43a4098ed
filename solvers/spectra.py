"""Spectra of seas and of ground motion, one-sided in rad/s."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wetmodes.meshing.mesh import Array

_LOWEST, _HIGHEST = 0.4, 12  # of the peak: below there is nothing, and above too little even to drive a resonance
_SAMPLES = 8001


@dataclass(frozen=True)
class Spectrum:
    density: Callable[[Array], Array]
    low: float  # rad/s: the band that counts
    peak: float
    high: float

    @cached_property
    def _cumulative(self) -> tuple[Array, Array]:
        edges = np.geomspace(self.low, self.high, _SAMPLES)
        return edges, np.append(0, np.cumsum(self.density((edges[1:] + edges[:-1]) / 2) * np.diff(edges)))

    @property
    def variance(self) -> float:
        return float(self._cumulative[1][-1])

    def below(self, omega: Array | float) -> Array:
        """The variance at lower frequencies."""
        return np.asarray(np.interp(omega, *self._cumulative))

    def quantile(self, share: float) -> float:
        """The frequency below which this share of the variance lies."""
        edges, sums = self._cumulative
        return float(np.interp(share * sums[-1], sums, edges))


def pierson_moskowitz(wind: float, gravity: float) -> Spectrum:
    """S = 0.0081 g² ω⁻⁵ exp(−0.74 (g / Uω)⁴), with the wind U at 19.5 m."""

    def density(omega: Array) -> Array:
        return 0.0081 * gravity**2 / omega**5 * np.exp(-0.74 * (gravity / wind / omega) ** 4)

    peak = (0.8 * 0.74) ** 0.25 * gravity / wind
    return Spectrum(density, _LOWEST * peak, peak, _HIGHEST * peak)


def jonswap(hs: float, tp: float, gamma: float) -> Spectrum:
    """Scaled so that four times the standard deviation is `hs`."""
    peak = 2 * np.pi / tp

    def form(omega: Array) -> Array:
        x = omega / peak
        width = np.where(x <= 1, 0.07, 0.09)
        return x**-5 * np.exp(-1.25 / x**4) * gamma ** np.exp(-(((x - 1) / width) ** 2) / 2)

    band = _LOWEST * peak, peak, _HIGHEST * peak
    scale = (hs / 4) ** 2 / Spectrum(form, *band).variance
    return Spectrum(lambda omega: scale * form(omega), *band)


def measured(omegas: Array, densities: Array) -> Spectrum:
    """Straight between the values of a table by rising frequency, and zero outside it."""
    some = np.flatnonzero(densities)
    low, high = omegas[max(some[0] - 1, 0)], omegas[min(some[-1] + 1, len(omegas) - 1)]
    peak = omegas[np.argmax(np.where(omegas > 0, densities, -1))]
    return Spectrum(lambda omega: np.interp(omega, omegas, densities, 0, 0), max(low, 1e-3 * peak), peak, high)


def kanai_tajimi(omega: float, damping_ratio: float, intensity: float) -> Spectrum:
    """Of ground acceleration: S = S0 (1 + 4h²r) / ((1 − r)² + 4h²r), with r = (ω/ωg)²."""

    def density(at: Array) -> Array:
        r = (at / omega) ** 2
        return intensity * (1 + 4 * damping_ratio**2 * r) / ((1 - r) ** 2 + 4 * damping_ratio**2 * r)

    return Spectrum(density, 1e-4 * omega, omega, 50 * omega)


def spread_headings(heading: float, exponent: float | None, count: int) -> tuple[Array, Array]:
    """Headings in degrees, and their shares of the variance, for a spreading of cosⁿ within 90° of the mean."""
    if exponent is None:
        return np.array([heading]), np.ones(1)
    half = min(np.pi / 2, 4.5 / np.sqrt(exponent))  # a narrow spreading is a bell of deviation 1 / √n
    angles = half * ((2 * np.arange(count) + 1) / count - 1)
    shares = np.cos(angles) ** exponent
    return heading + np.degrees(angles), shares / shares.sum()
