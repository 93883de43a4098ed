"""Floquet multipliers, growth rates and free motion of a parametric system, by Taylor series in time."""

import math

import numpy as np
from numba import njit
from numpy.polynomial import chebyshev

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.analyses.parametric import ParametricSystem

NEUTRAL = 1e-10  # growth in one period that cannot be told from rounding
_TERMS = 24  # of the series; with _STEP they reach rounding, which undamped systems need
_STEP = 2.0  # rad of the fastest motion
_NODES = 16  # amplitudes from which a chart's monodromy matrices are interpolated
_TAIL = 0.01 * NEUTRAL  # largest last coefficients at which that interpolation is trusted


def monodromy(system: ParametricSystem, amplitudes: Array | float, omegas: Array | float) -> Array:
    """(..., 2n, 2n): what one period makes of the state (q, q̇). The arguments broadcast."""
    return _transitions(system, amplitudes, omegas, 0.0, 2 * np.pi)


def multipliers(system: ParametricSystem, amplitudes: Array | float, omegas: Array | float) -> Array:
    return np.linalg.eigvals(monodromy(system, amplitudes, omegas))


def growth_per_period(multipliers: Array) -> Array:
    """The logarithm of the largest multiplier, along the last axis: unstable above NEUTRAL."""
    return np.log(np.maximum(abs(multipliers).max(axis=-1), np.finfo(float).tiny))


def growth_rate(multipliers: Array, omegas: Array | float) -> Array:
    """σ of exp(σt), in 1/s. It is positive only where the motion is unstable."""
    growth = growth_per_period(multipliers)
    return np.where(abs(growth) > NEUTRAL, growth, 0) * omegas / (2 * np.pi)


def chart_multipliers(system: ParametricSystem, amplitudes: Array, omegas: Array) -> Array:
    """(amplitudes, omegas, 2n). The monodromy matrix is an entire function of μ, so a few amplitudes give all."""
    middle, half = (amplitudes.max() + amplitudes.min()) / 2, np.ptp(amplitudes) / 2
    if len(amplitudes) <= _NODES or not half:
        return multipliers(system, amplitudes[:, None], omegas)
    nodes = chebyshev.chebpts1(_NODES)
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, _NODES - 1))
    series = np.tensordot(to_series, monodromy(system, middle + half * nodes[:, None], omegas), 1)
    matrices = np.tensordot(chebyshev.chebvander((amplitudes - middle) / half, _NODES - 1), series, 1)
    rough = abs(series[-2:]).max(axis=(0, 2, 3)) > _TAIL
    matrices[:, rough] = monodromy(system, amplitudes[:, None], omegas[rough])
    return np.linalg.eigvals(matrices)


def free_motion(
    system: ParametricSystem, amplitude: float, omega: float, start: Array, cycles: int, samples: int, most: float
) -> tuple[Array, Array]:
    """Times and displacements u, `samples` to a cycle, after release from rest at u = `start`.

    It ends early, with the cycle in which the modal displacement has grown `most` times.
    """
    n, turn = len(start), 2 * np.pi / samples
    within = [np.eye(2 * n)]
    for step in _transitions(system, amplitude, omega, turn * np.arange(samples), turn):
        within.append(step @ within[-1])
    from_start = np.array(within[1:])
    states = [np.pad(np.linalg.solve(system.shapes, start), (0, n))[None]]
    while len(states) <= cycles and abs(states[-1][:, :n]).max() < most * abs(states[0]).max():
        states.append(from_start @ states[-1][-1])
    modal = np.concatenate(states)[:, :n]
    return turn / omega * np.arange(len(modal)), modal @ system.shapes.T


def _transitions(
    system: ParametricSystem, amplitudes: Array | float, omegas: Array | float, phases: Array | float, turn: float
) -> Array:
    """The matrices that carry the state from ωt = phase to phase + turn."""
    points = np.stack(np.broadcast_arrays(amplitudes, omegas, phases), axis=-1).astype(float)
    matrices = _integrate(system.damping, system.stiffness, system.pulsation, points.reshape(-1, 3), turn)
    return matrices.reshape(points.shape[:-1] + matrices.shape[1:])


@njit(cache=True)
def _integrate(damping: Array, stiffness: Array, pulsation: Array, points: Array, turn: float) -> Array:
    n = len(damping)
    matrices = np.zeros((len(points), 2 * n, 2 * n))
    series, pulsed, cosine = np.empty((n, 2 * n, _TERMS)), np.empty(n), np.empty(_TERMS)
    for p in range(len(points)):
        amplitude, omega, phase = points[p, 0], points[p, 1], points[p, 2]
        fastest = math.sqrt(_norm(stiffness) + abs(amplitude) * _norm(pulsation)) + _norm(damping) + 2 * omega
        steps = math.ceil(turn / omega * fastest / _STEP)
        for i in range(2 * n):
            matrices[p, i, i] = 1
        for step in range(steps):
            angle = turn / steps
            cosine[0] = amplitude * math.cos(phase + step * angle)
            cosine[1] = -amplitude * angle * math.sin(phase + step * angle)
            for k in range(2, _TERMS):
                cosine[k] = -cosine[k - 2] * angle * angle / (k * (k - 1))
            _advance(damping, stiffness, pulsation, cosine, angle / omega, matrices[p], series, pulsed)
    return matrices


@njit(cache=True)
def _norm(matrix: Array) -> float:
    largest = 0.0
    for i in range(len(matrix)):
        row = 0.0
        for j in range(len(matrix)):
            row += abs(matrix[i, j])
        largest = max(largest, row)
    return largest


@njit(cache=True)
def _advance(
    damping: Array, stiffness: Array, pulsation: Array, cosine: Array, h: float, states: Array, y: Array, pulsed: Array
) -> None:
    """One step h of each column of `states`. With q = Σ y_k (t/h)^k and μ cos ωt = Σ cosine_k (t/h)^k,

    (k + 1)(k + 2) y_{k+2} = −(k + 1) h C y_{k+1} − h² K0 y_k − h² K1 Σ cosine_m y_{k−m}.
    """
    n = len(damping)
    for s in range(2 * n):
        for i in range(n):
            y[i, s, 0], y[i, s, 1] = states[i, s], h * states[n + i, s]
            states[i, s] += y[i, s, 1]
    for k in range(_TERMS - 2):
        factor = -h / ((k + 1) * (k + 2))
        for s in range(2 * n):
            for j in range(n):
                total = 0.0
                for m in range(k + 1):
                    total += cosine[m] * y[j, s, k - m]
                pulsed[j] = total
            for i in range(n):
                force = 0.0
                for j in range(n):
                    force += (k + 1) * damping[i, j] * y[j, s, k + 1]
                    force += h * (stiffness[i, j] * y[j, s, k] + pulsation[i, j] * pulsed[j])
                y[i, s, k + 2] = factor * force
                states[i, s] += factor * force
                states[n + i, s] -= force / (k + 1)
