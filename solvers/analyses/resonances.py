"""Resonances: the complex ω at which K − iωC − ω²(M + a(ω)) is singular, with a(ω) continued off the real axis."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.analyses.contour import roots_in_unit_circle
from wetmodes.solvers.analyses.coupled import Coupled
from wetmodes.solvers.analyses.modes import OVERDAMPED, LostMode, NaturalMode
from wetmodes.solvers.analyses.wet_modes import TOLERANCE, WetModes
from wetmodes.solvers.errors import SolveError

_LONGEST_MOVE = 0.08  # relative, of the root in one step of the blend; longer ones may land on a neighbour
_SHORTEST_STEP = 1e-3
_NEWTON_STEPS = 6
LIGHT = 0.15  # the damping ratio up to which all are sought. The water has endless others, which decay at once
_STRIP, _RADIUS = 0.3, 0.25  # in log ω: the width of a strip, and the radius of the circle that holds it
_CONFIRMED = 0.02  # relative distance between a counted root and the one that it is refined to


def resonance(
    engine: Engine, system: Coupled, search: WetModes, damped: NaturalMode | LostMode
) -> NaturalMode | LostMode:
    """Follow a damped mode while its fixed water is blended into the true one, then refine it on the full model."""
    if isinstance(damped, LostMode):
        return damped if damped == OVERDAMPED else LostMode("the damped mode that it continues did not converge")
    if damped.omega == 0:
        return damped
    weighted = system.total_mass(damped.omega.real).real @ search.basis
    coordinates = np.linalg.solve(weighted.T @ search.basis, weighted.T @ damped.shape)
    try:
        omega, coordinates = _follow(search.reduced, damped.omega, coordinates)
        return _newton(system.dynamic_stiffness, engine.solve, omega, search.basis @ coordinates, search.noise)
    except (SolveError, np.linalg.LinAlgError) as error:
        return LostMode(str(error))


def strips(low: float, high: float) -> list[float]:
    """The middles of the strips of frequency that cover a band, for `resonances_near`."""
    count = max(1, int(np.ceil(np.log(high / low) / _STRIP)))
    return (high * np.exp(-_STRIP * (np.arange(count)[::-1] + 0.5))).tolist()


def resonances_near(engine: Engine, system: Coupled, search: WetModes, middle: float) -> list[NaturalMode | LostMode]:
    """All in one strip that are damped less than LIGHT, whether or not they continue a mode of the structure.

    A contour integral counts and places them. One that Newton's method does not confirm is returned as lost.
    """
    reduced = search.reduced
    scales = abs(reduced.mass.to_dense().diagonal() + reduced.total_mass(middle).to_dense().diagonal().real) ** -0.5

    def matrix_at(place: complex) -> Array:
        omega = middle * np.exp(_RADIUS * place)
        return scales * reduced.dynamic_stiffness(omega).to_dense() * scales[:, None] / omega**2

    places, shapes = roots_in_unit_circle(matrix_at)
    found: list[NaturalMode | LostMode] = []
    for place, shape in zip(_RADIUS * places, (search.basis * scales @ shapes).T, strict=True):
        if -_STRIP / 2 <= place.real < _STRIP / 2 and abs(place.imag) < np.arcsin(LIGHT):
            omega = middle * np.exp(place)
            try:
                mode = _newton(system.dynamic_stiffness, engine.solve, omega, shape, search.noise)
                if abs(mode.omega / omega - 1) > _CONFIRMED:
                    raise SolveError("Newton's method left it")
                found.append(mode)
            except (SolveError, np.linalg.LinAlgError) as error:
                found.append(LostMode(f"one was counted near {omega.real / (2 * np.pi):.4g} Hz, but {error}"))
    return found


def merged(
    continued: Sequence[NaturalMode | LostMode], counted: Sequence[NaturalMode | LostMode]
) -> list[NaturalMode | LostMode]:
    """Those that continue the damped modes, and the counted ones that are not among them, by rising frequency.

    Such a one stands in for a mode that could not be followed, while there is any. An overdamped one stays.
    """
    known, new = [mode.omega for mode in continued if isinstance(mode, NaturalMode)], []
    for mode in (mode for mode in counted if isinstance(mode, NaturalMode)):
        gaps = abs(np.array(known) / mode.omega - 1)
        if len(gaps) and gaps.min() < 100 * TOLERANCE:
            known.pop(int(gaps.argmin()))
        else:
            new.append(mode)
    lost = [isinstance(mode, LostMode) and mode != OVERDAMPED for mode in continued]
    listed = [new.pop(0) if gone and new else mode for mode, gone in zip(continued, lost, strict=True)] + new
    rising = iter(sorted((mode for mode in listed if isinstance(mode, NaturalMode)), key=lambda mode: mode.omega.real))
    return [next(rising) if isinstance(mode, NaturalMode) else mode for mode in listed]


def without_duplicates(modes: Sequence[NaturalMode | LostMode]) -> list[NaturalMode | LostMode]:
    """Two paths that end on one root with one shape have found one mode, not a repeated one."""
    kept: list[NaturalMode | LostMode] = []
    for mode in modes:
        twice = isinstance(mode, NaturalMode) and any(_same(mode, k) for k in kept if isinstance(k, NaturalMode))
        kept.append(LostMode("it ends on the root of another mode") if twice else mode)
    return kept


def _same(one: NaturalMode, other: NaturalMode) -> bool:
    likeness = abs(np.vdot(one.shape, other.shape)) / (np.linalg.norm(one.shape) * np.linalg.norm(other.shape))
    return bool(abs(one.omega - other.omega) < 100 * TOLERANCE * abs(one.omega) and likeness > 0.9999)


def _follow(reduced: Coupled, omega: complex, shape: Array) -> tuple[complex, Array]:
    stiffness, damping, mass = reduced.quadratic(omega.real)

    def blend(share: float, w: complex) -> Matrix:
        return (1 - share) * (stiffness - 1j * w * damping - w**2 * mass) + share * reduced.dynamic_stiffness(w)

    def solve(matrix: Matrix, loads: Array) -> Array:
        return np.linalg.solve(matrix.to_dense(), loads)

    share, step, drift = 0.0, 0.25, 0j
    while share < 1:
        step = min(step, 1 - share)
        try:
            mode = _newton(partial(blend, share + step), solve, omega + drift * step, shape, lambda _: 100 * TOLERANCE)
            moved = abs(mode.omega / omega - 1)
        except SolveError:
            moved = np.inf
        if moved < _LONGEST_MOVE:
            share, drift, omega, shape = share + step, (mode.omega - omega) / step, mode.omega, mode.shape
            step *= 2 if moved < _LONGEST_MOVE / 3 else 1
        elif (step := step / 2) < _SHORTEST_STEP:
            raise SolveError("it decays too fast to be followed to a resonance")
    return omega, shape


def _newton(
    operator: Callable[[complex], Matrix],
    solve: Callable[[Matrix, Array], Array],
    omega: complex,
    shape: Array,
    noise: Callable[[Array], float],
) -> NaturalMode:
    """Nonlinear inverse iteration on T(ω) x = 0."""
    for _ in range(_NEWTON_STEPS):
        if omega.real <= 0:
            break
        omega *= 1 + 1e-10  # on the root itself, T cannot be factorised
        matrix, nudge = operator(omega), 1e-4 * omega
        force = (operator(omega + nudge) - matrix) @ shape / nudge
        answer = solve(matrix, force[:, None])[:, 0]
        step = complex((shape @ force) / (answer @ force))  # T is symmetric: the shape is its own left vector
        omega, shape = omega - step, answer / np.linalg.norm(answer)
        if abs(step / omega) < TOLERANCE + noise(shape):
            return NaturalMode(omega, shape, abs(step / omega))
    raise SolveError("Newton's method did not converge")
