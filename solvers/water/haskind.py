"""What a table's loads must have in common with its damping and added mass, whatever the bodies' shapes.

Haskind's relation is B = k ⟨|X|²⟩ / (4ρg c), with the mean over all headings and c the group velocity.
"""

from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.water.tabulated import ROUNDING, TabulatedWater
from wetmodes.solvers.waves import Fluid, group_velocity, wavenumber

_LONG = 0.3  # k × reach, below which a body radiates as a source in heave and as a dipole in surge
_FAINT = 0.01  # of a motion's greatest damping, below which panel codes give mostly their own error
_WIDEST_GAP = 45.001  # degrees between headings that go all round


@dataclass(frozen=True)
class HaskindRatios:
    """The damping that the loads call for, over the table's own, by rising frequency."""

    values: Array
    exact: bool  # or the headings are too few, and they are only of the order of 1
    misfit: float = np.inf  # the mean of |log ratio| over every frequency, exact or not


def haskind_ratios(water: TabulatedWater, fluid: Fluid, scale: float = 1) -> HaskindRatios:
    """Of each frequency, the ratio nearest 1 among the translations: a misread moves all, a poor mesh only some.

    They are those that the table would give if its lengths were multiplied by `scale`.
    """
    omegas, headings, loads, added_mass = _common(water)
    if not len(omegas):
        return HaskindRatios(omegas, False)
    k, gaps = wavenumber(omegas, water.depth, fluid.gravity), np.diff(headings, append=headings[0] + 360)
    if gaps.min() >= 0 and gaps.max() <= _WIDEST_GAP:
        along = np.eye(6)[:3]
        squares = np.einsum("h,whbi->wbi", gaps + np.roll(gaps, 1), abs(loads[..., :3]) ** 2) / 720
        exact = k * scale * reach(water) < len(headings) / 8
    else:
        at, (cos, sin) = _along_an_axis(headings)
        along = np.pad([[cos, sin, 0], [0, 0, 1]], ((0, 0), (0, 3)))
        squares = abs(loads[:, at] @ along.T) ** 2 * [0.5, 1]
        exact = (k * scale * reach(water) < _LONG) | _is_of_revolution(water, fluid)
    damping = np.einsum("mi,wbibj,mj->wbm", along, added_mass.imag, along)
    telling = (damping > _FAINT * damping.max(axis=0).clip(_FAINT**2 * abs(damping).max())) & (squares > 0)
    speeds = np.array([group_velocity(omega, water.depth, fluid.gravity) for omega in omegas])
    with np.errstate(all="ignore"):
        logs = np.log((scale * k / (4 * fluid.weight * speeds * omegas))[:, None, None] * squares / damping)
    logs = np.where(telling & np.isfinite(logs), logs, np.inf).reshape(len(omegas), -1)
    nearest = logs[np.arange(len(omegas)), abs(logs).argmin(axis=1)]
    exact &= (known := np.isfinite(nearest))
    misfit = float(abs(nearest[known]).mean()) if known.any() else np.inf
    return HaskindRatios(np.exp(nearest[exact if exact.any() else known]), bool(exact.any()), misfit)


@dataclass(frozen=True)
class LongWaveLimit:
    """The hydrostatics that the longest waves show, each as (bodies, 2): a value, and how far it may be out."""

    waterplane: Array  # m²
    volume: Array  # m³
    tilting: Array  # m⁴: the stiffness of buoyancy alone over ρg, about `axis` through the centre on z = 0
    axis: Array  # (6,): the rotation about the waves' crests


def long_wave_limit(water: TabulatedWater, fluid: Fluid, size: float) -> LongWaveLimit | None:
    """Less the added mass times the water's acceleration, a long wave's load is that of its undisturbed pressure.

    That tends to ρg × waterplane in heave, and to volume and tilting stiffness times the wave's slope in surge and
    pitch. None where the table has no wave that is long beside the bodies' reach and `size`.
    """
    omegas, headings, loads, added_mass = _common(water)
    k = wavenumber(omegas[:2], water.depth, fluid.gravity)
    if not len(k) or not 0 < k[0] * (size := max(size, reach(water))) < _LONG:
        return None
    at, (cos, sin) = _along_an_axis(headings)
    ahead, up, axis = np.array([[cos, sin, 0, 0, 0, 0], [0, 0, 1, 0, 0, 0], [0, 0, 0, -sin, cos, 0]])
    found, noise = [], []
    for n, omega in enumerate(omegas[:2]):
        phases, slope = water.incoming(omega, headings[at]).reshape(-1, 6), -1j * k[n] * fluid.weight
        acceleration = phases * (slope / fluid.density * ahead - omega**2 * up)
        undisturbed = (loads[n, at] - np.tensordot(added_mass[n], acceleration)) / phases
        # Added mass is symmetric, so what it lacks of that measures the error of the run.
        skew = np.tensordot(added_mass[n] - added_mass[n].transpose(2, 3, 0, 1), acceleration)
        weights = np.array([up / fluid.weight, ahead / slope, axis / slope]).T
        found.append((undisturbed @ weights).real)
        noise.append(abs(skew @ weights))
    volumes = abs(found[0][:, 1]) + np.einsum("i,bibj,j->b", ahead, abs(added_mass[0]), abs(ahead)) / fluid.density
    if len(k) > 1 and k[1] * size < 3 * _LONG:  # they leave their limits as ω²
        step = (found[0] - found[1]) * omegas[0] ** 2 / (omegas[1] ** 2 - omegas[0] ** 2)
        value, doubt = found[0] + step, abs(step) / 2
    else:
        value, doubt = found[0], 2 * k[0] * size * (abs(found[0]) + np.outer(abs(volumes), [1 / size, 1, size]))
    waterplane, volume, tilting = np.stack([value, doubt + 2 * noise[0]], axis=-1).transpose(1, 0, 2)
    return LongWaveLimit(waterplane, volume, tilting, axis)


def reach(water: TabulatedWater) -> float:
    """The greatest radius of gyration of a body's added mass: a measure of its size that needs no hull."""
    terms = _diagonals(water)
    return float(np.sqrt((terms[:, 3:].max(axis=1) / terms[:, :3].max(axis=1).clip(1e-30)).max()))


def _diagonals(water: TabulatedWater) -> Array:
    return np.median(abs(water.coefficients.added_mass.diagonal(axis1=1, axis2=2)), axis=0).reshape(-1, 6)


def _is_of_revolution(water: TabulatedWater, fluid: Fluid) -> bool:
    """Only such a body moves no water in yaw. Several must share their axis."""
    surge, sway, _, roll, _, yaw = _diagonals(water).T
    turning = roll + surge * (surge / fluid.density) ** (2 / 3)
    round_bodies = (abs(surge - sway) < 0.01 * surge) & (yaw < 1e-3 * turning)
    return bool(round_bodies.all()) and len(set(water.centres)) == 1


def _along_an_axis(headings: Array) -> tuple[int, tuple[float, float]]:
    """The heading nearest to x or y, along which most hulls are symmetric, with its cosine and sine."""
    at = int(abs(np.sin(np.radians(2 * headings))).round(6).argmin())
    return at, (np.cos(np.radians(headings[at])), np.sin(np.radians(headings[at])))


def _common(water: TabulatedWater) -> tuple[Array, Array, Array, Array]:
    """The frequencies that both tables have, the headings, and the loads and added mass with motions as (body, 6)."""
    excitation, coefficients, count = water.excitation, water.coefficients, len(water.centres)
    if excitation is None:
        return (np.empty(0),) * 4
    at = np.searchsorted(coefficients.omegas, excitation.omegas * (1 - ROUNDING)).clip(0, len(coefficients.omegas) - 1)
    both = abs(coefficients.omegas[at] / excitation.omegas - 1) <= ROUNDING
    loads = excitation.loads[both].reshape(-1, len(excitation.headings), count, 6)
    added_mass = coefficients.added_mass[at[both]].reshape(-1, count, 6, count, 6)
    return excitation.omegas[both], excitation.headings, loads, added_mass
