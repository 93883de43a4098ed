"""Wet modes, each with the water's matrices of its own frequency.

With the water taken at ω, sort the natural frequencies: the j-th is a continuous function f(ω), even where modes
cross, so f(ω) = ω can be bracketed. That search runs in a reduced basis. The engine then solves the full model at
the frequency found, picks the mode by its shape, and corrects the frequency until the two agree. Where the full
model lands far from the search, the basis lacked something: it gains that shape, and the search starts again.

Overdamped roots sort first, with no frequency. Each is given the place of the undamped mode that it comes from, and
the roots that oscillate fill the other places in their order.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy import linalg
from scipy.optimize import brentq, linear_sum_assignment

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.eigen import root_like
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.algebra.rounding import Precision
from wetmodes.solvers.analyses.coupled import Coupled
from wetmodes.solvers.analyses.modes import OVERDAMPED, LostMode, NaturalMode, likeness, natural_modes
from wetmodes.solvers.errors import SolveError

TOLERANCE = 1e-6  # relative mismatch between a mode's frequency and its water's
_SPARE_SHAPES = 24  # in the reduced basis; more make the search dearer and the corrections fewer
_CORRECTIONS = 8
_SLOWEST = 1e-3  # share of its undamped frequency below which a mode no longer counts as oscillating
_CLUSTER = 0.01  # relative distance within which the engine must tell roots apart by shape
_TRUST = 0.003  # relative error of a reduced root beyond which the engine might have found a neighbour instead
_ENRICHMENTS = 8
_JUMP = 1e-4  # relative excess that is left where its sign changes with no root, as at a resonance of the water
_CREEP = 0.05  # ω_d / |μ| below which it is only a hysteretic loss that lends an overdamped root a frequency


class WetModes:
    """The lowest `count` modes. The reduced basis holds the undamped modes with the water of `typical_omega`.

    The last `inner` unknowns are the water's own, such as sloshing. Each mode of the structure then takes the one root
    that has the most of it, and the rest are passed over.
    """

    def __init__(
        self, engine: Engine, system: Coupled, count: int, typical_omega: float, precision: Precision, inner: int = 0
    ) -> None:
        self._engine, self._system, self._inner = engine, system, inner
        wanted = system.mass.size if inner else min(count + count // 2 + _SPARE_SHAPES, system.mass.size)
        modes = natural_modes(engine, system.stiffness.real, system.total_mass(typical_omega).real, wanted, precision)
        self.count = min(count, len(modes) - inner)
        self._first_guesses = np.array([mode.omega for mode in modes])
        self._free = int((self._first_guesses == 0).sum())  # rigid-body modes, which no water gives a frequency
        self.use_basis(np.column_stack([mode.shape for mode in modes]))
        if inner:
            stiffness, mass = (m.real.to_dense() for m in (system.stiffness, system.total_mass(typical_omega)))
            loose = np.linalg.inv(np.linalg.inv(mass)[:-inner, :-inner])  # with the inner unknowns left to themselves
            squares, shapes = linalg.eigh(stiffness[:-inner, :-inner], loose)
            self._own_modes = squares[self._free :, None], (loose @ shapes[:, self._free :]).T
            self._first_guesses = self._of_structure(self._first_guesses, np.eye(len(modes)))[0]

    def _of_structure(self, roots: Array, shapes: Array) -> tuple[Array, Array]:
        if not self._inner:
            return roots, shapes
        (squares, momenta), free = self._own_modes, self._free
        moving = shapes[:, free:]
        strain = np.einsum("ij,ij->j", moving.conj(), self._stiffness.real @ moving).real + 1e-300
        # The lesser of its shares in a root's potential and kinetic energies.
        shares = abs(momenta @ self.basis[: -self._inner] @ moving) ** 2 * np.minimum(squares, abs(roots[free:]) ** 2)
        kept = np.r_[:free, free + np.sort(linear_sum_assignment(-shares / strain)[1])]
        return roots[kept], shapes[:, kept]

    def use_basis(self, basis: Array) -> None:
        self.basis, self.reduced = basis, self._system.projected(basis)
        apart = 1 + 1e-8 * np.arange(basis.shape[1])  # so that the members of a repeated root keep their order
        self._stiffness = self.reduced.stiffness.to_dense() * np.outer(apart, apart)
        self._stiffness[: self._free] = self._stiffness[:, : self._free] = 0
        self._overdamped = cache(self._overdamped_places)  # shared with copies, until they change the basis

    def _enrich(self, shape: Array) -> bool:
        """Add to the basis what it lacks of a shape, if anything."""
        parts = np.column_stack([shape.real, shape.imag]) / np.linalg.norm(shape)
        span = np.linalg.qr(self.basis)[0]
        directions, sizes, _ = np.linalg.svd(parts - span @ (span.T @ parts), full_matrices=False)
        new = directions[:, sizes > 1e-8] * np.linalg.norm(self.basis[:, -1])
        if new.size:
            self.use_basis(np.hstack([self.basis, new]))
        return bool(new.size)

    def undamped(self, index: int) -> NaturalMode | LostMode:
        """A root of K − ω²(M + Ma(ω))."""

        def in_full(omega: float, guess: complex, shape: Array, neighbours: int) -> tuple[complex, Array]:
            pencil = [self._system.stiffness.real, -1 * self._system.total_mass(omega).real]
            square, shape = root_like(self._engine, pencil, guess.real**2, shape, neighbours)
            return float(np.sqrt(square.real)), shape.real

        return self._iterate(index, self._undamped_roots, in_full, lambda place: place)

    def damped(self, index: int) -> NaturalMode | LostMode:
        """A root of μ²(M + Ma) + μ(C + B) + K, with the water's matrices at the damped frequency."""

        def in_full(omega: float, guess: complex, shape: Array, neighbours: int) -> tuple[complex, Array]:
            rate, shape = root_like(self._engine, self._system.quadratic(omega), -1j * guess, shape, neighbours)
            return 1j * rate, shape

        return self._iterate(index, self._damped_roots, in_full, self._damped_rank)

    def _damped_rank(self, place: int) -> int:
        """Where the mode of this place comes among the sorted roots."""
        overdamped = self._overdamped()
        if place in overdamped:
            raise SolveError(OVERDAMPED.reason)
        return place + sum(other > place for other in overdamped)

    def _overdamped_places(self) -> set[int]:
        """The undamped modes that are left over when each root that oscillates has taken the one most like it."""
        free, lowest = self._free, self._first_guesses[self._free]
        trials, omega = [], lowest
        while omega > _SLOWEST * lowest:  # the water of a lower frequency may let a root oscillate
            roots, shapes = self._damped_roots(omega)
            swinging = shapes[:, free:][:, roots[free:].real > _SLOWEST * lowest]
            if swinging.shape[1] == len(roots[free:]):
                return set()
            trials.append((len(roots) - swinging.shape[1], len(roots), omega, swinging))
            omega /= 2
        _, size, omega, swinging = min(trials, key=lambda trial: trial[0])
        alike = likeness(self._undamped_roots(omega)[1][:, free:size], swinging, self.reduced.total_mass(omega).real)
        return set(range(free, size)) - set((free + linear_sum_assignment(-alike)[0]).tolist())

    def _undamped_roots(self, omega: float) -> tuple[Array, Array]:
        mass, free = self.reduced.total_mass(omega).real.to_dense(), self._free
        follow = np.vstack([-np.linalg.solve(mass[:free, :free], mass[:free, free:]), np.eye(len(mass) - free)])
        flexibility, shapes = linalg.eigh(follow.T @ mass @ follow, self._stiffness.real[free:, free:])
        # A negative added mass can outweigh the structure's: such a mode has no frequency, and sorts last.
        omegas = 1 / np.sqrt(np.maximum(flexibility[::-1], 1e-30 * abs(flexibility).max()))
        return self._of_structure(np.pad(omegas, (free, 0)), np.pad(follow @ shapes[:, ::-1], ((0, 0), (free, 0))))

    def _damped_roots(self, omega: float) -> tuple[Array, Array]:
        _, damping, mass = (matrix.to_dense() for matrix in self.reduced.quadratic(omega))
        n = len(mass)
        forces = np.linalg.solve(mass, np.hstack([self._stiffness, damping]))
        rates, vectors = np.linalg.eig(np.vstack([np.eye(n, 2 * n, n), -forces]))
        # Each direction of negative mass has a root that grows and one that decays, and neither is a mode.
        stable = np.argsort(rates.real)[: 2 * n - (np.linalg.eigvalsh(mass) < 0).sum()]
        forward = stable[np.argsort(-rates[stable].imag)][n:]  # of each pair ±ω_d, the positive; zero if overdamped
        roots = 1j * rates[forward]
        if self._stiffness.imag.any():
            roots.real[roots.real < _CREEP * abs(roots)] = 0
        order = np.argsort(roots.real, kind="stable")
        # A free motion keeps its place in front even so, or all the others would jump by one as its mass turns.
        turned = int((np.linalg.eigvalsh(mass[: self._free, : self._free]) < 0).sum())
        shapes = np.pad(vectors[:n, forward[order]], ((0, 0), (turned, 0)))
        return self._of_structure(np.pad(roots[order], (turned, 0)), shapes)

    def _iterate(
        self,
        place: int,
        reduced: Callable[[float], tuple[Array, Array]],
        in_full: Callable[[float, complex, Array, int], tuple[complex, Array]],
        rank_of: Callable[[int], int],
    ) -> NaturalMode | LostMode:
        if place < self._free:
            return NaturalMode(0, self.basis[:, place])
        omega, solves = self._first_guesses[place], 0
        try:
            for _ in range(_ENRICHMENTS):
                index, roots_at = rank_of(place), cache(reduced)
                excess = partial(_excess, roots_at, index)
                omega = _bracketed_root(excess, omega)
                roots, shapes = roots_at(omega)
                if index >= len(roots):
                    return LostMode("a negative added mass outweighs its own")
                neighbours = int((abs(roots - roots[index]) < _CLUSTER * abs(roots[index])).sum()) + self._inner
                root, shape = in_full(omega, roots[index], self.basis @ shapes[:, index], neighbours)
                solves += 1
                if abs(root / roots[index] - 1) < _TRUST or not self._enrich(shape):
                    break
            else:
                return LostMode("the search cannot tell it from its neighbours")
            # A jump is no root, and has no slope. The mode's own shape may yet lead to one beside it.
            jump = abs(excess(omega)) > _JUMP * omega
            slope = -1 if jump else (excess(omega * (1 + 1e-4)) - excess(omega)) / (1e-4 * omega)
            for _ in range(_CORRECTIONS):
                mismatch = abs(root.real / omega - 1)
                if mismatch < TOLERANCE + self.noise(shape):
                    return NaturalMode(root, shape, mismatch)
                omega -= float(np.clip((root.real - omega) / slope, -0.1 * omega, 0.1 * omega))
                root, shape = in_full(omega, root, shape, neighbours)
                solves += 1
        except (SolveError, np.linalg.LinAlgError) as error:
            return LostMode(str(error))
        if jump:
            return LostMode("the water's matrices jump past it, at a resonance of the water. Ask for the resonances")
        return LostMode(f"its frequency and the water's still differ by {mismatch:.1e} after {solves} solves")

    def noise(self, shape: Array) -> float:
        """The relative noise in a frequency: bending terms of short stiff elements cancel almost wholly."""
        stiffness = self._system.stiffness
        return float(
            np.finfo(float).eps * (abs(shape) @ (abs(stiffness) @ abs(shape))) / abs(shape.conj() @ (stiffness @ shape))
        )


def _excess(roots_at: Callable[[float], tuple[Array, Array]], index: int, omega: float) -> float:
    roots = roots_at(omega)[0]
    return float(roots[index].real - omega) if index < len(roots) else omega  # one with no mass lies above any ω


def _bracketed_root(excess: Callable[[float], float], guess: float) -> float:
    """Step from the guess, further each time, until the excess changes sign."""
    near, reach = guess, 1.2
    for _ in range(60):
        far = float(np.clip(near + reach * excess(near), near / 2, near * 2))
        if abs(excess(near)) < 1e-10 * near:
            return near
        if excess(far) * excess(near) <= 0:
            return float(brentq(excess, near, far, xtol=1e-300, rtol=0.01 * TOLERANCE))
        if far < _SLOWEST * guess:
            raise SolveError(OVERDAMPED.reason)
        near, reach = far, 2 * reach
    raise SolveError("no frequency makes it agree with the water's matrices")
