"""Rigid bodies in the panel method's water."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from wetmodes.journal import Journal
from wetmodes.kinds.rigid.fleet import Fleet
from wetmodes.meshing.hulls.sketches import finer, sea_round, skins
from wetmodes.meshing.mesh import Array, Mesh, loose_quads
from wetmodes.outcome import Check, Listing, Motion, Outcome, Part
from wetmodes.solvers.structures.rigid import translations
from wetmodes.solvers.water.panels.division import Division, divided_water
from wetmodes.solvers.water.panels.field import head_probe, hull_probe
from wetmodes.solvers.water.panels.hull import MovingSurface
from wetmodes.solvers.water.panels.water import Flow

_DOUBTFUL = 2  # times the goal, from which an error brings a warning
_MOST_MISSED = 0.005  # of the waves, by the skeleton


class PanelMesher:
    """The bodies' wetted surface, from which a water is made for any band."""

    def __init__(self, fleet: Fleet, divide: bool) -> None:
        wetted = fleet.wetted[0]
        centres, self._fleet, self._divide = np.array([[c.real, c.imag, 0] for c in fleet.centres]), fleet, divide

        def motions(points: Array, panels: Array) -> Array:
            moved, owners = np.zeros((len(points), 3, len(centres), 6)), wetted.owners[panels]
            moved[np.arange(len(points)), :, owners] = translations(points - centres[owners])
            return moved.reshape(len(points), 3, -1)

        self._surface = MovingSurface(wetted, motions)

    def __call__(self, omegas: Sequence[float], refinement: float, journal: Journal) -> "PanelBodies":
        fleet = self._fleet

        def report(panels: int) -> None:
            journal.progress(f"solving {panels:,} panels", 0, 0)

        with journal.stage("assembly"):
            chosen = refinement if self._divide else None
            division = divided_water(self._surface, fleet.depth, fleet.fluid, omegas, chosen, report)
        if division.error > _DOUBTFUL * division.goal:
            reason = "More would cost too much: raise hydrodynamics.refinement, or leave out the highest frequencies"
            journal.warn(
                f"The panels leave an error of about {division.error:.1%} of the peak in some added mass, damping or "
                f"load. {reason if self._divide else 'Leave out hydrodynamics.divide to have them divided'}."
            )
        if division.water.skeleton_error > _MOST_MISSED:
            journal.warn(
                f"The shortest waves are followed only to {division.water.skeleton_error:.1%}. Split the sweep, "
                "so that its frequencies lie closer together."
            )
        return PanelBodies(fleet, division)


class PanelBodies:
    """A `RigidWater`."""

    def __init__(self, fleet: Fleet, division: Division) -> None:
        self._fleet, self._division, self.water = fleet, division, division.water
        self.unknowns = self.water.system.rank

    def probe(self, points: Array) -> Callable[[float, Array, float | None], Array]:
        water, head = self.water, head_probe(self.water, points)
        return lambda omega, motion, heading: water.fluid.weight * head(water.flow(omega, motion, heading))

    @cached_property
    def _drawn(self) -> tuple[Mesh, Mesh, Callable[[Flow], Array], Callable[[Flow], Array]]:
        fleet, water = self._fleet, self.water
        surface, size = sea_round(fleet.shapes, fleet.depth, 2 * np.pi / water.k, water.surface.symmetry.axes)
        hulls = finer(skins(fleet.shapes, fleet.depth, size), size)
        return hulls, surface, hull_probe(water, hulls.points), head_probe(water, surface.points)

    def parts(self, omega: float, motion: Array, heading: float | None) -> dict[str, Part]:
        hulls, surface, on_hulls, on_surface = self._drawn
        if heading is None and not motion.any():
            return {"hull": Part(hulls), "surface": Part(surface)}
        flow = self.water.flow(omega, motion, heading)
        elevation = on_surface(flow)
        return {
            "hull": Part(hulls, scalars={"Pressure (Pa)": self._fleet.fluid.weight * on_hulls(flow)}),
            "surface": Part(surface, np.outer(elevation, [0, 0, 1]), {"Elevation (m)": elevation}),
        }

    def describe(self) -> Outcome:
        water, error, goal = self.water, self._division.error, self._division.goal
        images = len(water.surface.symmetry.flips)
        facts = [
            ("Wetted panels as given", len(water.surface.whole)),
            ("Panels solved", images * len(water.panels)),
            ("Panels of sheets", images * int(water.panels.thin.sum())),
            ("Planes of symmetry", len(water.surface.symmetry.axes)),
            ("Inner points against irregular frequencies", images * (len(water.identity.elements) - len(water.panels))),
            ("Unknowns at each frequency, for each class of symmetry", self.unknowns),
            ("Estimated error (% of the peak)", round(100 * error, 2)),
        ]
        checks = [
            Check("Error of the panels, estimated", error, f"≤ {_DOUBTFUL * goal:.3g}", error <= _DOUBTFUL * goal),
            Check(
                "Error of the waves between the skeleton's panels",
                water.skeleton_error,
                f"≤ {_MOST_MISSED:g}",
                water.skeleton_error <= _MOST_MISSED,
            ),
        ]
        mesh = Motion("mesh", "Panels", 0, {"structure": Part(loose_quads(water.surface.mirrored(water.panels)))})
        return Outcome(None, [Listing("model", "Model", ["Quantity", "Value"], facts)], [], [mesh], checks)
