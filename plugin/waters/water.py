"""What rigid bodies ask of their water, whichever method solves it."""

from collections.abc import Callable
from typing import Protocol

from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Outcome, Part
from wetmodes.solvers.water.water import WaterWithWaves


class RigidWater(Protocol):
    unknowns: int  # of the largest system that it factorises

    @property
    def water(self) -> WaterWithWaves:
        """Over six motions of every body, held or not, about its centre on z = 0. `inertia` also takes 0 and inf."""

    def parts(self, omega: float, motion: Array, heading: float | None) -> dict[str, Part]:
        """The hulls with their pressure as "hull", and the free surface round them as "surface".

        Every call gives the same triangles. Those of each hull are a group, named by its body's number.
        """

    def probe(self, points: Array) -> Callable[[float, Array, float | None], Array]:
        """A function of omega, motion and heading that gives the dynamic pressure, in Pa, at (n, 3) points."""

    def describe(self) -> Outcome:
        """Its figures as one listing, its mesh as one motion, and the checks on its resolution."""
