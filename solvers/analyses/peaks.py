"""Resonances too narrow for a sampling of the response to find, from the equation of motion itself.

The water is asked only for real frequencies, which is all that a table has, and all that a narrow peak needs.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.eigen import lowest_modes
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.analyses.coupled import Coupled

NARROW = 0.01  # damping ratio above which a peak spans the first frequencies of an integral
_FOLLOWED = 0.1  # damping ratio in a frozen water; a water that changes fast makes the true peak narrower
_UNDAMPED = 1e-12  # damping ratio below which floating-point frequencies cannot resolve a peak
_BERTH = 1e-6  # relative, that is given to such a peak
_GRADING = 4  # ratio of the distances of successive edges from a peak
_STEPS = 12
_SPARE_SHAPES = 24


@dataclass(frozen=True)
class Peak:
    omega: float
    damping_ratio: float

    @property
    def is_damped(self) -> bool:
        return self.damping_ratio > _UNDAMPED

    @property
    def width(self) -> float:
        """Half of it, at half the height of the squared response."""
        return self.omega * (self.damping_ratio if self.is_damped else _BERTH)

    @property
    def edges(self) -> Array:
        """Graded toward it. They are lopsided, so that no halving lands on a peak of infinite height."""
        count = np.ceil(np.log(_GRADING * NARROW * self.omega / self.width) / np.log(_GRADING))
        distances = self.width * float(_GRADING) ** np.arange(count)
        return self.omega + np.append(-distances, distances / np.sqrt(2))


def graded(edges: Array, peaks: Iterable[Peak]) -> Array:
    """The edges of an integral's panels, with more round each peak."""
    more = np.concatenate([edges, *(peak.edges for peak in peaks)])
    return np.unique(more[(more >= edges[0]) & (more <= edges[-1])])


def distinct(peaks: Iterable[Peak]) -> list[Peak]:
    """Rising, and without those that the edges of a narrower one serve too."""
    kept: list[Peak] = []
    for peak in sorted(peaks, key=lambda peak: (not peak.is_damped, peak.width)):
        if not any(abs(peak.omega - k.omega) < peak.width and peak.is_damped == k.is_damped for k in kept):
            kept.append(peak)
    return sorted(kept, key=lambda peak: peak.omega)


def modal_peaks(omegas: Array, damping: Array) -> list[Peak]:
    """The narrow peaks of modes of unit mass, which a constant damping couples."""
    n = len(omegas)
    rates = np.linalg.eigvals(np.block([[np.zeros((n, n)), np.diag(omegas)], [-np.diag(omegas), -damping]]))
    peaks = [Peak(float(rate.imag), float(-rate.real / abs(rate))) for rate in rates if rate.imag > 0]
    return distinct(peak for peak in peaks if peak.damping_ratio < NARROW)


def in_low_modes(engine: Engine, system: Coupled, highest: float) -> Coupled:
    """In twice as many wet modes as lie below a frequency, and some more."""
    if system.mass.size <= 2 * _SPARE_SHAPES:
        return system
    stiffness, mass = system.stiffness.real, system.total_mass(highest).real
    count = 2 * engine.negative_pivots(stiffness - highest**2 * mass) + _SPARE_SHAPES
    return system.projected(lowest_modes(engine, stiffness, mass, min(count, mass.size))[1])


def peaks_near(system: Coupled, omega: float, low: float, high: float) -> list[Peak]:
    """The narrow peaks of a small system, from the modes that the water of `omega` puts between two frequencies."""
    stiffness = system.stiffness.to_dense()
    squares, shapes = np.linalg.eig(np.linalg.solve(_damped_mass(system, omega), stiffness))
    roots = np.sqrt(squares.astype(complex))
    chosen = np.flatnonzero((roots.real > low) & (roots.real < high) & (abs(roots.imag) < _FOLLOWED * roots.real))
    found = (_followed(system, stiffness, omega, roots[i], shapes[:, i], (low, high)) for i in chosen)
    return [peak for peak in found if abs(peak.damping_ratio) < NARROW]


def _damped_mass(system: Coupled, omega: float) -> Array:
    return (system.total_mass(omega) + 1j / omega * system.damping).to_dense()


def _followed(
    system: Coupled, stiffness: Array, omega: float, root: complex, shape: Array, bounds: tuple[float, float]
) -> Peak:
    """The secant method on r(ω) = ω, where K x = r² (M + a(ω) + iC/ω) x; r is smooth, however narrow the peak."""
    slope, pole = -1 + 0j, root
    for _ in range(_STEPS):
        excess, ahead = root - omega, float(np.clip(pole.real, *bounds))
        if abs(ahead - omega) < max(0.1 * abs(pole.imag), 0.1 * _UNDAMPED * omega):
            break
        mass = _damped_mass(system, ahead)
        for _ in range(2):  # Rayleigh quotient iteration, off the root itself so that it can be factorised
            shape = np.linalg.solve(stiffness - (1 + 1e-9) * root**2 * mass, mass @ shape)
            shape /= np.linalg.norm(shape)
            root = np.sqrt(complex((shape @ stiffness @ shape) / (shape @ mass @ shape)))
        if abs(ahead - omega) > _BERTH * omega:  # a shorter step would measure rounding
            slope = (root - ahead - excess) / (ahead - omega)
        omega, pole = ahead, ahead - (root - ahead) / slope
    return Peak(float(pole.real), float(-pole.imag / abs(pole)))
