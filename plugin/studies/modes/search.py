"""The search for the wet modes of a setup, as sweeps."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from wetmodes.job import Job
from wetmodes.meshing.mesh import Array
from wetmodes.setup import Setup
from wetmodes.solvers.algebra.matrix import real_times
from wetmodes.solvers.analyses.modes import LostMode, NaturalMode
from wetmodes.solvers.analyses.resonances import LIGHT, merged, resonance, resonances_near, strips, without_duplicates
from wetmodes.solvers.analyses.wet_modes import WetModes
from wetmodes.solvers.errors import SolveError
from wetmodes.solvers.water.water import GivenWater
from wetmodes.sweeping import sweep

Mode = NaturalMode | LostMode
# The band of resonances ends just past the highest mode; or, if more are asked for, where the water's mesh gives out.
_JUST_PAST, _BEYOND = 1.02, 1.3
_BAND = " below {:.3g} Hz that continue a mode or have a damping ratio under {:g}"
_HEAVY = 0.7  # the damping ratio from which a mode rings far below its natural frequency


class ModeSearch:
    """With the water of each mode's own frequency, or frozen `at` one.

    Every step returns shapes over the degrees of freedom: the setup's basis may have other signs on the rank, or in
    the later run, that takes the step up. The amounts of any oscillators of the water follow them.
    """

    def __init__(self, setup: Setup, count: int, at: float | None, job: Job) -> None:
        self._engine, self._journal, self._basis = job.engine, job.journal, setup.water.basis
        self._count, self._typical = count, setup.water.typical_omega
        system = setup.water.with_oscillators(own := setup.coupled())
        self._own, inner = own.mass.size, system.mass.size - own.mass.size
        self._system = replace(system, water=GivenWater.frozen(system.water, at)) if at else system
        self._modes = WetModes(
            job.engine, self._system, count, at or setup.water.typical_omega, setup.structure.precision, inner
        )

    @cached_property
    def undamped(self) -> list[Mode]:
        return self._all("undamped", WetModes.undamped)

    @cached_property
    def damped(self) -> list[Mode]:
        modes = self._all("damped", WetModes.damped)
        roots = {number: complex(mode.omega) for number, mode in enumerate(modes, 1) if isinstance(mode, NaturalMode)}
        heavy = {number: abs(root) for number, root in roots.items() if -root.imag > _HEAVY * abs(root)}
        others = max((abs(root) for number, root in roots.items() if number not in heavy), default=np.inf)
        if self._count < self._own and (early := [n for n, size in heavy.items() if size > others]):
            self._journal.warn(
                f"A high mode is damped so heavily that it rings at only {roots[early[0]].real / (2 * np.pi):.4g} Hz. "
                "It may have taken the place of a lower mode with little damping: raise modes.count."
            )
        return modes

    @cached_property
    def resonances(self) -> list[Mode]:
        damped = self.damped

        def follow(index: int) -> Mode:
            mode = damped[index]
            mode = replace(mode, shape=self._coordinates(mode.shape)) if isinstance(mode, NaturalMode) else mode
            return self._expanded(resonance(self._engine, self._system, self._modes, mode))

        continued = without_duplicates(sweep(self._journal, "resonances", range(len(damped)), follow))
        known = [*continued, *damped, *(self.undamped if any(isinstance(m, LostMode) for m in damped) else ())]
        omegas = [mode.omega.real for mode in known if isinstance(mode, NaturalMode)]
        if isinstance(self._system.water, GivenWater):  # which has no resonances of its own
            found, top = continued, np.inf
        else:
            top = max(omegas, default=0) * (_JUST_PAST if len(continued) >= self._count else _BEYOND)
            found = self._with_counted(continued, top or self._typical)
        if len(found) < self._count:
            where = _BAND.format((top or self._typical) / (2 * np.pi), LIGHT) if top < np.inf else ""
            self._journal.warn(
                f"There are only {len(found)} resonances{where}, fewer than the {self._count} asked for."
            )
        return found[: self._count]

    def _with_counted(self, continued: list[Mode], top: float) -> list[Mode]:
        """The water resonates too, in gaps and moon pools, so there may be more roots than degrees of freedom."""

        def near(middle: float) -> list[Mode]:
            try:
                return [
                    self._expanded(mode) for mode in resonances_near(self._engine, self._system, self._modes, middle)
                ]
            except (SolveError, np.linalg.LinAlgError) as error:
                return [LostMode(f"those near {middle / (2 * np.pi):.3g} Hz could not be counted, as {error}")]

        middles = strips(min(self._typical, top) / 2, top)
        counted = sweep(self._journal, "counting resonances", middles, near)
        found = merged(continued, [mode for some in counted for mode in some])
        omegas = sorted(mode.omega.real for mode in found if isinstance(mode, NaturalMode))
        reach = _BEYOND * omegas[self._count - 1] if len(omegas) >= self._count else np.inf  # of those asked for
        for middle, some in zip(middles, counted, strict=True):
            for lost in (mode for mode in some if isinstance(mode, LostMode) and middle < reach):
                self._journal.warn(f"A resonance may be missing: {lost.reason}. Try a higher hydrodynamics.refinement.")
        return found

    def _all(self, kind: str, search: Callable[[WetModes, int], Mode]) -> list[Mode]:
        """A mode that enriches the search ends its sweep, so that all later ones gain by it on any number of ranks."""

        def find(index: int) -> tuple[Mode, Array | None]:
            trial = copy(self._modes)
            mode = self._expanded(search(trial, index))
            return mode, None if trial.basis is self._modes.basis else self._shapes(trial.basis)

        found: list[Mode] = []
        while left := range(len(found), self._modes.count):
            steps = sweep(self._journal, f"{kind} modes", left, find, until=lambda step: step[1] is not None)
            found += [mode for mode, _ in steps]
            if (enriched := steps[-1][1]) is not None:
                self._modes.use_basis(self._coordinates(enriched))
        return without_duplicates(found)

    def _expanded(self, mode: Mode) -> Mode:
        return replace(mode, shape=self._shapes(mode.shape)) if isinstance(mode, NaturalMode) else mode

    def _shapes(self, coordinates: Array) -> Array:
        own, inner = np.split(coordinates, [self._own])
        return coordinates if self._basis is None else np.concatenate([real_times(self._basis.shapes, own), inner])

    def _coordinates(self, shapes: Array) -> Array:
        if self._basis is None:
            return shapes
        own, inner = np.split(shapes, [len(self._basis.shapes)])
        return np.concatenate([real_times(self._basis.amounts, own), inner])
