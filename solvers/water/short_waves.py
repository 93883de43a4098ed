"""A water above the highest frequency that its mesh resolves."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import exp1

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.water.water import Water


@dataclass(frozen=True)
class WithShortWaves:
    """A float's high modes make ripples far shorter than its own bending, which hardly matter and cannot be meshed.

    Above `highest`, a(ω) − a(∞) falls as 1/ν with ν = ω²/g, and the damping also as exp(−2ν draft). While
    the ripples reach under the edge, the two are the parts of one function, −log(−ν)/ν.
    """

    resolved: Water
    highest: float  # rad/s
    draft_over_gravity: float  # s²
    limits: Callable[[], tuple[Array, Array]]  # a(highest) and a(∞)

    @classmethod
    def of(cls, resolved: Water, highest: float, draft_over_gravity: float) -> "WithShortWaves":
        limits = cache(lambda: (resolved.complex_added_mass(highest), resolved.complex_added_mass(np.inf)))
        return cls(resolved, highest, draft_over_gravity, limits)

    @property
    def dofs(self) -> Array:
        return self.resolved.dofs

    def complex_added_mass(self, omega: complex) -> Array:
        if omega.real <= self.highest:
            return self.resolved.complex_added_mass(omega)
        last, limit = self.limits()
        start, end = 2 * self.draft_over_gravity * self.highest**2, 2 * self.draft_over_gravity * omega**2
        edge = 1j * np.exp(start - end) - np.exp(start) * (exp1(start) - exp1(end)) / np.pi
        return limit + start / end * (last.real - limit + edge * last.imag)

    def load(self, omega: float, heading: float) -> Array:
        return self.resolved.load(omega, heading)

    def projected(self, shapes: Array) -> "WithShortWaves":
        def limits() -> tuple[Array, Array]:
            last, limit = self.limits()
            return shapes.T @ last @ shapes, shapes.T @ limit @ shapes

        resolved = self.resolved.projected(shapes)
        return WithShortWaves(resolved, self.highest, self.draft_over_gravity, cache(limits))
