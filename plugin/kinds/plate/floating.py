"""A plate in its water, and what there is to see of it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from wetmodes.case.waves import WavesAnalysis
from wetmodes.kinds.plate.harmonic import AsOneSystem, InDryModes
from wetmodes.kinds.plate.responses import PlateGauges
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Check, Motion, Outcome, Part
from wetmodes.setup import Setup
from wetmodes.solvers.structures.plate import BendingPlate
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.water.hybrid.water import Flow, head_probe
from wetmodes.solvers.water.under_plate import UnderPlate
from wetmodes.solvers.water.water import Water
from wetmodes.solvers.waves import wavenumber
from wetmodes.waters.hybrid_fem.view import WaterView

_MOMENTS = ("Mx (N·m/m)", "My (N·m/m)", "Mxy (N·m/m)")
_DRAWN_SEA = 1.05  # in radii of the water's mesh
_UP = np.array([0, 0, 1])


class DryPlate(Setup):
    """A plate whose water, if it has any, is not meshed."""

    def __init__(self, plate: BendingPlate, structure: Structure, water: Water, checks: Sequence[Check]) -> None:
        super().__init__(structure, water)
        self.plate, self._checks = plate, checks

    def parts(self, shape: Array, omega: complex | None = None, heading: float | None = None) -> dict[str, Part]:
        field = self.plate.field
        moments = dict(zip(_MOMENTS, (field.moments @ shape).reshape(-1, 3).T, strict=True))
        return {"structure": Part(field.mesh, shape[field.deflections, None] * _UP, moments)}

    def facts(self) -> list[tuple[str, Any]]:
        areas, sections = self.plate.elements.areas, self.plate.sections
        return [
            ("Area (m²)", float(areas.sum())),
            ("Mass (kg)", float(areas @ sections.mass[sections.of_cells])),
            ("Elements of the plate", len(areas)),
            ("Degrees of freedom", self.structure.size),
        ]

    def describe(self) -> Outcome:
        mesh = Motion("mesh", "Mesh", 0, {"structure": Part(self.plate.field.mesh)})
        return replace(super().describe(), motions=[mesh], checks=self._checks)


class FloatingPlate(DryPlate):
    water: UnderPlate

    def __init__(
        self, plate: BendingPlate, water: UnderPlate, response: InDryModes | AsOneSystem, checks: Sequence[Check]
    ) -> None:
        super().__init__(plate, water.structure, water, checks)
        self._response, self.typical_omega, self.unknowns = response, water.omega, response.unknowns
        self._flows: dict[tuple[complex, float | None], Flow] = {}

    def wet_basis(self) -> Array:
        return self.water.basis

    def gauges(self, analysis: WavesAnalysis) -> PlateGauges:
        return PlateGauges(self, analysis)

    def respond(self, omega: float, headings: Sequence[float]) -> Array:
        shapes, flows = self._response(omega, headings)
        self._flows = {(omega, flow.heading): flow for flow in flows}
        return shapes

    def _flow(self, omega: complex, heading: float | None, shape: Array) -> Flow:
        return self._flows.get((omega, heading)) or self.water.in_basis.flow(
            omega, self.water.coordinates(shape), heading
        )

    def _drafts(self, points: Array) -> Array:
        sections = self.plate.sections
        return sections.mass[sections.of_cells[self.plate.locate(points)[0]]] / self.water.fluid.density

    def pressure_gauge(
        self, on_plate: Array, in_water: Sequence[Sequence[float]]
    ) -> Callable[[float, float, Array], Array]:
        """The dynamic pressure under points (x, y) of the plate, then at points (x, y, z) in the water."""
        points = np.vstack([np.column_stack([on_plate, -self._drafts(on_plate)]), self._water_points(in_water)])
        probe = head_probe(self.water.basin, self._response.sectors, points)
        return lambda omega, heading, shape: self.water.fluid.weight * probe(self._flow(omega, heading, shape))

    def _water_points(self, given: Sequence[Sequence[float]]) -> Array:
        if any(len(point) != 3 for point in given):
            raise InputError("round a plate each point is [x, y, z]", "waves.pressure_points")
        points = np.array(given, float).reshape(-1, 3)
        top = -self._drafts(points[:, :2]) * shapely.contains_xy(self.plate.outline, points[:, :2])
        for x, y, z in points[(points[:, 2] > top * (1 - 1e-6)) | (points[:, 2] < -self.water.basin.depth)]:
            raise InputError(
                f"[{x:g}, {y:g}, {z:g}] is not in the water. z is negative, below the plate and above the bed",
                "waves.pressure_points",
            )
        return points

    def parts(self, shape: Array, omega: complex | None = None, heading: float | None = None) -> dict[str, Part]:
        parts = super().parts(shape)
        if omega and omega.real <= self.water.omega:
            # A mode is drawn in the water of its damped frequency: that of a decaying one grows with distance.
            parts["surface"] = self._view.parts(self._flow(omega.real, heading, shape))["surface"]
        return parts

    @cached_property
    def _view(self) -> WaterView:
        water = self.water
        k = float(wavenumber(water.omega, water.basin.depth, water.fluid.gravity))
        return WaterView(water.basin, self._response.sectors, water.fluid, k, _DRAWN_SEA)

    def facts(self) -> list[tuple[str, Any]]:
        water, basin = self.water, self.water.basin
        return [
            *super().facts(),
            ("Greatest draft (m)", float(-basin.volume.points[basin.wetted, 2].min())),
            ("Hexahedra of water", len(basin.volume.cells) * len(basin.flips)),
            ("Planes of symmetry of the water", len(basin.mirrors)),
            ("Outer radius (m)", basin.outer.radius),
            ("Meshed depth (m)", basin.depth),
            ("Highest frequency that the water resolves (Hz)", water.omega / (2 * np.pi)),
            ("Unknowns of the largest system", self.unknowns),
        ]
