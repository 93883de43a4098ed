"""The one spectral integral, ∫ |H(ω)|² S(ω) dω, on frequencies that crowd toward the peaks of H.

H is dear and S is cheap, so |H|² is taken as parabolas through few frequencies and S is sampled finely under them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.spectra import Spectrum

# Squared responses to unit input, by name, each with a first axis of frequency. The values of one name share a unit.
# Names that start with _ are integrated, but have no say in the choice of frequencies.
Gains = Callable[[Array], dict[str, Array]]

_NEGLIGIBLE = 1e-4  # of the largest variance of a name: smaller ones need not be as accurate
_NARROWEST = 1e-13  # relative width of a panel whose frequencies can hardly be told apart
_FINE = (np.arange(128) + 0.5) / 128
_EULER = 0.5772156649


def _parabola(s: Array) -> Array:
    return np.column_stack([(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)])


# A panel has five frequencies: two parabolas give its integral, and one through every other frequency its error.
_TWO, _ONE = np.zeros((2, len(_FINE), 5))
_TWO[:64, :3] = _TWO[64:, 2:] = _parabola(2 * _FINE[:64])
_ONE[:, ::2] = _parabola(_FINE)


@dataclass(frozen=True)
class Integral:
    spectrum: Spectrum
    omegas: Array
    weights: Array  # S dω of each frequency
    gains: dict[str, Array]
    error: float  # a bound on the relative error of the worst variance

    @property
    def edges(self) -> Array:
        """Of the panels; a like integral may start from them."""
        return self.omegas[::4]

    def moment(self, name: str, order: int = 0) -> Array:
        return np.tensordot(self.weights * self.omegas**order, self.gains[name], 1)

    def density(self, name: str) -> Array:
        """The spectra of the responses, at `omegas`."""
        return (self.gains[name].T * self.spectrum.density(self.omegas)).T

    def shares(self, gains: dict[str, Array], weights: Array) -> Array:
        """(frequencies, responses): what some gains with their S dω come to, as shares of each variance."""
        named = [(gains[name], self.moment(name).ravel()) for name in gains if name[0] != "_"]
        return weights[:, None] * np.hstack([v.reshape(len(v), -1) / _scales(variances) for v, variances in named])


def integrate(gains: Gains, spectrum: Spectrum, edges: Array, tolerance: float, most: int) -> Integral:
    """Halve the worst panels until the error is within the tolerance, or there are about `most` frequencies."""
    omegas = _halved(_halved(np.asarray(edges, float)))
    values = gains(omegas)
    while True:
        panels = 4 * np.arange(len(omegas) // 4)[:, None] + np.arange(5)
        widths = np.diff(omegas[::4])[:, None]
        energy = spectrum.density(omegas[:-1:4, None] + widths * _FINE) * widths / len(_FINE)
        weights = np.bincount(panels.ravel(), (energy @ _TWO).ravel())
        judged = [_errors(v, panels, weights, energy) for name, v in values.items() if name[0] != "_"]
        errors = np.hstack(judged)
        totals = errors.sum(axis=0)
        worst = errors[:, totals > tolerance].max(axis=1, initial=0)
        unresolvable = (widths[:, 0] < _NARROWEST * omegas[4::4])[worst.argmax()]
        if not worst.any() or len(omegas) >= most or unresolvable:
            return Integral(spectrum, omegas, weights, values, float(totals.max()))
        split = np.argsort(-worst)[: min((worst > worst.max() / 8).sum(), (most - len(omegas)) // 4 + 1)]
        new = (omegas[panels[split, :-1]] + omegas[panels[split, 1:]]).ravel() / 2
        order, more = np.argsort(np.append(omegas, new)), gains(new)
        omegas = np.append(omegas, new)[order]
        values = {name: np.concatenate([old, more[name]])[order] for name, old in values.items()}


def _halved(points: Array) -> Array:
    return np.insert(points, np.arange(1, len(points)), (points[1:] + points[:-1]) / 2)


def _errors(values: Array, panels: Array, weights: Array, energy: Array) -> Array:
    """(panels, responses), as shares of each variance."""
    values = values.reshape(len(values), -1)
    variances = abs(weights @ values)
    # Each half by itself, or the misses of the one parabola would cancel and hide a peak.
    halves = [energy[:, half] @ (_TWO - _ONE)[half] for half in (slice(64), slice(64, None))]
    misses = sum(abs(np.einsum("pi,pir->pr", half, values[panels])) for half in halves)
    return misses / _scales(variances)


def _scales(variances: Array) -> Array:
    return np.maximum(variances, _NEGLIGIBLE * variances.max() + 1e-300)


@dataclass(frozen=True)
class Statistics:
    """Of stationary Gaussian responses."""

    variance: Array
    rate_variance: Array  # of the time derivative

    @classmethod
    def of(cls, integrals: Sequence[Integral], name: str) -> "Statistics":
        """Under independent inputs together."""
        m0, m2 = (np.maximum(sum(integral.moment(name, order) for integral in integrals), 0) for order in (0, 2))
        return cls(m0, m2)

    @property
    def std(self) -> Array:
        return np.sqrt(self.variance)

    @property
    def period(self) -> Array:
        """The mean time between upward crossings of the mean; NaN where nothing moves."""
        return 2 * np.pi * np.sqrt(self.variance / np.where(self.rate_variance > 0, self.rate_variance, np.nan))

    def expected_maximum(self, duration: float) -> Array:
        """Above the mean: σ (√(2 ln N) + γ / √(2 ln N)) for N cycles, which are taken as two at the least."""
        root = np.sqrt(2 * np.log(np.fmax(duration / self.period, 2)))
        return self.std * (root + _EULER / root)
