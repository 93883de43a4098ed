"""A floating section in its BEM water, and what there is to see of it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from wetmodes.case.waves import WavesAnalysis
from wetmodes.kinds.beam.responses import BeamGauges
from wetmodes.meshing.mesh import Array, Mesh, chain, grid, in_vertical_plane
from wetmodes.meshing.water.section import Bed
from wetmodes.outcome import Chart, Check, Motion, Outcome, Part, Series
from wetmodes.setup import Setup
from wetmodes.solvers.structures.section import Section
from wetmodes.solvers.water.section_bem import SectionBem, SectionFlow
from wetmodes.solvers.waves import wavenumber

_BESIDE, _BELOW = 0.25, 0.25  # the water that is drawn, in lengths of the beam
_ROWS, _COLUMNS = 14, 120  # of the drawn water under the hull
_LEVELS = np.linspace(0, 1, _ROWS) ** 1.6  # shares of its depth, closest where short waves live


class FloatingBeam(Setup):
    water: SectionBem

    def __init__(self, section: Section, water: SectionBem, bed: Bed, omega: float, checks: Sequence[Check]) -> None:
        super().__init__(section.structure, water, omega)
        self.section, self._bed, self._checks = section, bed, checks
        self._left, self._right = float(section.hull[0].real), float(section.hull[-1].real)

    def gauges(self, analysis: WavesAnalysis) -> BeamGauges:
        return BeamGauges(self.section, self.water, analysis)

    def parts(self, shape: Array, omega: complex | None = None, heading: float | None = None) -> dict[str, Part]:
        structure = super().parts(shape)["structure"]
        moment, shear = self.section.section_forces(shape, structure.mesh.points[:, 0])
        forces = {"Bending moment (N·m)": moment, "Shear force (N)": shear}
        forces = forces if np.iscomplexobj(shape) else {label: values.real for label, values in forces.items()}
        parts = {"structure": replace(structure, scalars=forces)}
        if not omega:
            return parts
        water, surface, wet, probe = self._drawn_water
        # A mode is drawn in the water of its damped frequency: that of a decaying one grows with distance.
        pressure = probe(self.water.flow(omega.real, shape[self.water.dofs], heading)).reshape(-1, _ROWS)
        x = water.points[::_ROWS, 0]
        top = pressure[:, 0] / self.water.fluid.weight
        top[wet] = self.section.deflection(shape, x[wet])
        up = np.array([0, 0, 1])
        stretch = (top[:, None] * (1 - _LEVELS)).reshape(-1, 1) * up
        parts["water"] = Part(water, stretch, {"Pressure (Pa)": pressure.ravel()})
        parts["surface"] = Part(surface, top[~wet, None] * up)
        return parts

    @cached_property
    def _drawn_water(self) -> tuple[Mesh, Mesh, Array, Callable[[SectionFlow], Array]]:
        """A grid from the surface or the hull down, the free surface, the columns under the hull, and a probe."""
        length, hull = self._right - self._left, self.section.hull
        k = float(wavenumber(self.typical_omega, min(self.water.depths), self.water.fluid.gravity))
        beside = np.linspace(0, _BESIDE * length, int(np.clip(2 * k * _BESIDE * length, 30, 200)))
        under = np.linspace(self._left + 1e-4 * length, self._right - 1e-4 * length, _COLUMNS)
        x = np.concatenate([self._left - beside[::-1], under, self._right + beside])
        wet = (x > self._left) & (x < self._right)
        top = np.where(wet, _underside(hull, x), 0)
        bottom = -np.minimum(self._bed.at(x), _BELOW * length - hull.imag.min())
        z = top[:, None] + (bottom - top)[:, None] * _LEVELS
        water = grid(in_vertical_plane(x[:, None], z).reshape(len(x), _ROWS, 3))
        line = chain(in_vertical_plane(x[~wet], 0.0))
        surface = replace(line, cells=np.delete(line.cells, len(beside) - 1, axis=0))
        return water, surface, wet, self.water.probe((x[:, None] + 1j * z).ravel())

    def facts(self) -> list[tuple[str, Any]]:
        return [
            ("Length (m)", self._right - self._left),
            ("Greatest draft (m)", float(-self.section.hull.imag.min())),
            ("Elements", len(self.structure.mesh.cells)),
            ("Panels round the water", len(self.water.boundary.nodes)),
            *super().facts(),
        ]

    def describe(self) -> Outcome:
        nodes = np.append(self.water.boundary.nodes, self.water.boundary.nodes[0])
        parts = {
            "structure": Part(self.structure.mesh),
            "panels": Part(chain(in_vertical_plane(nodes.real, nodes.imag))),
        }
        motions = [Motion("mesh", "Mesh", 0, parts)]
        return replace(super().describe(), motions=motions, charts=self._coefficients(), checks=self._checks)

    def _coefficients(self) -> list[Chart]:
        """Added mass and damping in heave, and in pitch with unit motion of the ends."""
        structure, half = self.structure, (self._right - self._left) / 2
        x, _, z = structure.mesh.points[structure.nodes].T
        up, along, turn = (structure.components == component for component in (3, 1, 5))
        pitch = (along * z - up * (x - self._left - half) + turn) / half
        water = self.water.projected(np.column_stack([up, pitch])[self.water.dofs])
        omegas = self.typical_omega * np.linspace(0.1, 1, 40) ** 2
        added_mass = np.array([water.complex_added_mass(omega).diagonal() for omega in omegas]).T

        def chart(name: str, label: str, unit: str, values: Array) -> Chart:
            curves = zip(("Heave", "Pitch, per unit motion of the ends"), values, strict=True)
            series = [Series(title, omegas / (2 * np.pi), curve) for title, curve in curves]
            return Chart(name, label, "Frequency (Hz)", f"{label} ({unit})", series)

        return [
            chart("added_mass", "Added mass", "kg", added_mass.real),
            chart("damping", "Radiation damping", "kg/s", omegas * added_mass.imag),
        ]


def _underside(hull: Array, x: Array) -> Array:
    """The lowest z of the hull above each x."""
    start, step = hull[:-1], np.diff(hull)
    start, step = start[step.real > 0], step[step.real > 0]
    share = (x[:, None] - start.real) / step.real
    return np.where((share >= 0) & (share <= 1), start.imag + share * step.imag, 0).min(axis=1)
