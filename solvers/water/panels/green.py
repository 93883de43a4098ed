"""The wave part of the free-surface Green function: all of it but 1/r and its images in the surface and the bed.

With R the level distance, the whole function is Φ(R, 2h + z + ζ) + Φ(R, z − ζ) (Newman 1985), where

    Φ(R, V) = 1/√(R² + V²) + ∫ (μ + ν) exp(−μh) cosh μV / (μ sinh μh − ν cosh μh) J0(μR) dμ

So two tables in two variables serve a frequency. They are written in d = 2h − |V|, the depth under an image in the
surface, which stays finite in deep water, where only the first is left. ν = ω²/g may be complex.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage, special
from scipy.interpolate import CubicSpline

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.errors import SolveError
from wetmodes.solvers.quadrature import gauss
from wetmodes.solvers.waves import depth_wavenumbers

_GROWTH = 0.1  # of a table's steps near the singularity, and...
_PHASE = 0.25  # ...the longest step, in radians of the wave: cubic splines then give slopes to about 1e-4
_SPARSEST = 0.02  # the least step in log R of the integral over depth
_SPARE = 8  # steps past the end of a table, over which the spline forgets that end
_EVANESCENT = 14  # terms of the series, for 1e-9 at half a depth
_STEEPEST = 0.15  # Re ν / |ν| of the fastest decay that the integral over depth follows


# μh passes above the poles, which a decaying wave then moves away from. Their residues are added.
_PATH = gauss(8, np.r_[0, (1 + 1j) * np.geomspace(1e-8, 0.5, 20), np.arange(1, 15) + 0.5j])


@dataclass(frozen=True)
class TableAxis:
    """Its nodes are where asinh(x / scale) / growth + x × density is a whole number and a half."""

    scale: float
    density: float
    end: float

    @property
    def terms(self) -> tuple[float, float, float]:
        return self.scale, 1 / _GROWTH, self.density

    def nodes(self) -> Array:
        def count(x: Array | float) -> Array:
            return np.arcsinh(x / self.scale) / _GROWTH + x * self.density

        wanted = np.arange(int(count(self.end)) + _SPARE) + 0.5
        x = np.zeros(len(wanted))
        for _ in range(40):  # Newton's method, which climbs a concave function safely
            x = x + (wanted - count(x)) / (1 / (_GROWTH * np.hypot(x, self.scale)) + self.density)
        return x


@dataclass(frozen=True)
class GreenTables:
    """The coefficients of cubic B-splines, with two mirrored rows and columns in front."""

    axes: Array  # the terms of R, of −(z + ζ) and of |z − ζ|
    of_sum: Array  # (R, −(z + ζ))
    of_difference: Array  # (R, |z − ζ|); empty in deep water


class WaveGreen:
    def __init__(self, receivers: Array, sources: Array, depth: float, gravity: float, k: float) -> None:
        """Between any points within the boxes of two (n, 3) sets, for wavenumbers up to k."""
        self._depth, self._gravity = depth, gravity
        far = np.maximum(receivers.max(axis=0) - sources.min(axis=0), sources.max(axis=0) - receivers.min(axis=0))
        scale = -(receivers[:, 2].max() + sources[:, 2].max()) / 3
        self._axes = [
            TableAxis(scale, k / _PHASE, float(np.hypot(far[0], far[1]))),
            TableAxis(scale, 10 / depth, -(receivers[:, 2].min() + sources[:, 2].min())),
            TableAxis(min(depth, 1e9), 10 / depth, far[2]),
        ]
        self._radii, self._sums, differences = (axis.nodes() for axis in self._axes)
        depths = np.r_[self._sums, 2 * depth - differences] if np.isfinite(depth) else self._sums
        self._depths, self._order = np.unique(depths, return_inverse=True)
        self._close = self._radii[self._radii < depth / 2]  # where the series converges slowly
        self._line, self._line_weights = gauss(8, _line_edges(self._depths, scale, k))
        # The integral over depth has no waves in it, so far off it needs only some of the radii.
        self._few = self._close[np.unique(np.log(self._close) // _SPARSEST, return_index=True)[1]]
        self._on_line = 1 / np.hypot(self._few[:, None], self._line)
        if np.isfinite(depth):
            self._on_path = special.jv(0, np.outer(self._close, _PATH[0] / depth)) * _PATH[1] / depth
            self._decays = np.exp(-np.outer(_PATH[0] / depth, np.r_[self._depths, 4 * depth - self._depths]))

    def at(self, omega: complex) -> GreenTables:
        """At ω = ∞ the image in the surface that is left out is the negative one."""
        omega = omega if omega.imag else omega.real
        values = self._near_field(omega)
        if np.isfinite(self._depth):
            values = np.vstack([values + self._of_bed(omega), self._series(omega)])
        of_sum, of_difference = np.split(values[:, self._order], [len(self._sums)], axis=1)
        of_sum = of_sum - (-1 if np.isinf(omega) else 1) / np.hypot(self._radii[:, None], self._sums)
        return GreenTables(np.array([axis.terms for axis in self._axes]), _spline(of_sum), _spline(of_difference))

    def _near_field(self, omega: complex) -> Array:
        """In deep water: 1/√(R² + d²) + 2πiν exp(−νd) H0(νR) − 2ν ∫ exp(ν(t − d)) / √(R² + t²) dt, for t up to d."""
        d, image = self._depths, 1 / np.hypot(self._close[:, None], self._depths)
        if np.isinf(omega) or not omega:
            return (-1 if omega else 1) * image + 0j
        nu = omega**2 / self._gravity
        if nu.real < _STEEPEST * abs(nu):
            raise SolveError("the waves of the open sea cannot be followed to so fast a decay")
        ahead = np.searchsorted(d, self._line)
        terms = self._on_line * (self._line_weights * np.exp(nu * (self._line - d[ahead])))
        legs = np.add.reduceat(terms, np.searchsorted(ahead, np.arange(len(d))), axis=1)
        line = CubicSpline(np.log(self._few), legs @ np.triu(np.exp(-nu * abs(d - d[:, None]))))(np.log(self._close))
        return image + 2 * nu * (1j * np.pi * np.outer(special.hankel1(0, nu * self._close), np.exp(-nu * d)) - line)

    def _of_bed(self, omega: complex) -> Array:
        """What the bed adds to the function of deep water."""
        side = np.conj if omega.imag > 0 else np.asarray  # a growing wave lifts the poles, so the path goes under them
        h, mu = self._depth, side(_PATH[0])[:, None] / self._depth
        ratio = -1 if np.isinf(omega) else (mu + (nu := omega**2 / self._gravity)) / (mu - nu)
        (direct, reflected), echo = np.split(side(self._decays), 2, axis=1), ratio * np.exp(-2 * mu * h)
        values = side(self._on_path) @ (ratio * (reflected + echo * direct) / (1 - echo))
        if np.isinf(omega) or omega.imag > 0:
            return values
        k, residues = self._poles(omega)
        values += 2j * np.pi * np.outer(special.jv(0, k[0] * self._close), residues[0])
        return values - 4j * np.pi * nu * np.outer(special.jv(0, nu * self._close), np.exp(-nu * self._depths))

    def _series(self, omega: complex) -> Array:
        """Φ by the waves of each depth function, less its first term."""
        (k, residues), radii = self._poles(omega), self._radii[len(self._close) :, None]
        felt = k.imag * radii < 30
        waves = special.hankel1(0, np.where(felt, k * radii, 1)) * felt
        return 1j * np.pi * waves @ residues - 1 / np.hypot(radii, 2 * self._depth - self._depths)

    def _poles(self, omega: complex) -> tuple[Array, Array]:
        """The wavenumbers, and the residues of Φ's integrand at each for every d."""
        h, d = self._depth, self._depths
        if np.isinf(omega):
            k = 1j * np.pi * (np.arange(_EVANESCENT)[:, None] + 0.5) / h
            return k[:, 0], (np.exp(-k * d) + np.exp(-k * (4 * h - d))) / (-2 * h)
        k, nu = depth_wavenumbers(omega, h, self._gravity, _EVANESCENT)[:, None], omega**2 / self._gravity
        slope = 1 + (2 * h * (k + nu) - 1) * np.exp(-2 * k * h)
        return k[:, 0], (k + nu) * (np.exp(-k * d) + np.exp(-k * (4 * h - d))) / slope


def _line_edges(depths: Array, scale: float, k: float) -> Array:
    """Legs for ∫ dt that shorten toward t = 0, where 1/√(R² + t²) peaks, and toward each depth, where exp(νt) does."""
    doubling = scale / 50 * 2.0 ** np.arange(45)
    steps = 3 / k * 2.0 ** np.arange(5)
    ends = [high - steps[steps < high - low] for low, high in pairwise(depths)]
    return np.unique(np.concatenate([-doubling, [0], doubling[doubling < depths[-1]], depths, *ends]))


def _spline(values: Array) -> Array:
    if not values.size:
        return np.empty((0, 0), complex)
    return np.pad(ndimage.spline_filter(values, output=complex, mode="reflect"), (2, 0), mode="symmetric")
