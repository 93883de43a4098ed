"""A water above the highest frequency that its mesh resolves."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import cast

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.water.water import WaterWithWaves


@dataclass(frozen=True)
class WithShortWaves:
    """A float's high modes make ripples far shorter than its own bending, which hardly matter and cannot be meshed.

    Above `highest`, a(ω) − a(∞) falls as 1/ν with ν = ω²/g, and the damping also as exp(−2ν draft).
    """

    resolved: WaterWithWaves
    highest: float  # rad/s
    draft_over_gravity: float  # s²
    limits: Callable[[], tuple[Array, Array]]  # a(highest) and a(∞)

    @classmethod
    def of(cls, resolved: WaterWithWaves, highest: float, draft_over_gravity: float) -> "WithShortWaves":
        limits = cache(lambda: (resolved.inertia(highest), resolved.inertia(np.inf)))
        return cls(resolved, highest, draft_over_gravity, limits)

    @property
    def dofs(self) -> Array:
        return self.resolved.dofs

    def inertia(self, omega: complex) -> Array:
        if omega.real <= self.highest:
            return self.resolved.inertia(omega)
        last, limit = self.limits()
        reach = np.exp(2 * self.draft_over_gravity * (self.highest**2 - omega**2))
        return limit + (self.highest / omega) ** 2 * (last.real - limit + 1j * reach * last.imag)

    def load(self, omega: float, heading: float) -> Array:
        return self.resolved.load(omega, heading)

    def projected(self, shapes: Array) -> "WithShortWaves":
        def limits() -> tuple[Array, Array]:
            last, limit = self.limits()
            return shapes.T @ last @ shapes, shapes.T @ limit @ shapes

        resolved = cast(WaterWithWaves, self.resolved.projected(shapes))
        return WithShortWaves(resolved, self.highest, self.draft_over_gravity, cache(limits))
