"""The water under a floating section: its pressure, the waves that leave, and its picture."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from wetmodes.case.waves import WavesAnalysis
from wetmodes.job import Job
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array, Mesh, chain, grid, in_vertical_plane
from wetmodes.meshing.outline import contains
from wetmodes.meshing.water.section import distance_to_path, water_boundary
from wetmodes.outcome import Part
from wetmodes.solvers.responses import Oscillation, Places, Response
from wetmodes.solvers.water.section_bem import SectionBem, SectionFlow
from wetmodes.solvers.waves import wavenumber
from wetmodes.solvers.wetted import WettedSection
from wetmodes.waters.bem.section_mesh import panel_sizes
from wetmodes.waters.water import Facts, WaterModel

_LEAST_PANELS = 10  # in a wavelength, for an error near 1e-2
_BESIDE, _BELOW = 0.25, 0.25  # the water that is drawn, in lengths of the section
_ROWS, _COLUMNS = 14, 120  # of the drawn water under the hull
_LEVELS = np.linspace(0, 1, _ROWS) ** 1.6  # shares of its depth, closest where short waves live


class SectionWater(WaterModel):
    coefficients: SectionBem

    def __init__(self, job: Job, wetted: WettedSection, refinement: float) -> None:
        sizes, panels = panel_sizes(job, wetted, refinement)
        with job.journal.stage("mesh"):
            self._boundary = water_boundary(wetted.outline.hull, wetted.bed, sizes)
        with job.journal.stage("assembly"):
            super().__init__(SectionBem(wetted.outline, self._boundary, sizes.margin, job.sea.fluid), wetted.omega)
        mend = f"Set hydrodynamics.refinement to {2 * refinement * _LEAST_PANELS / panels:.2g}"
        self.wetted, self.checks = wetted, [job.journal.resolution("water", panels, _LEAST_PANELS, mend)]
        self._leaving = lru_cache(1)(lambda wave: self.coefficients.leaving_waves(wave.flow))

    def flow(self, omega: float, motion: Array, heading: float | None) -> SectionFlow:
        return self.coefficients.flow(omega, motion[self.coefficients.dofs], heading)

    def responses(self, analysis: WavesAnalysis, places: Places | None) -> list[Response]:
        assert places
        nodes, hull, weight = self._boundary.nodes, self._boundary.hull, self.coefficients.fluid.weight
        level = np.diff(nodes[hull].real) > 1e-9 * abs(np.diff(nodes[hull]))
        under, x = hull[np.append(level, False) | np.insert(level, 0, False)], places.positions[:, 0]
        points = self._in_water(analysis.pressure_points)
        probe, in_water = self.coefficients.probe(points @ [1, 1j]), Places.at(points, "xz", "pressure_point")
        return [
            Response("reflection", "m", lambda wave: self._leaving(wave)[_source(wave)]),
            Response("transmission", "m", lambda wave: self._leaving(wave)[1 - _source(wave)]),
            Response(
                "hull_pressure", "Pa", lambda w: weight * np.interp(x, nodes[under].real, w.flow.head[under]), places
            ),
            Response("pressure", "Pa", lambda wave: probe(wave.flow), in_water, table="waves_pressure"),
        ]

    def powers(self, wave: Oscillation) -> tuple[float, float]:
        """Of the wave that comes in, and of those that leave."""
        powers = [self.coefficients.wave_power(wave.omega, side) for side in (0, 1)]
        return powers[_source(wave)], float(np.abs(self._leaving(wave)) ** 2 @ powers)

    def _in_water(self, given: Sequence[Sequence[float]]) -> Array:
        if any(len(point) != 2 for point in given):
            raise InputError("under a section each point is [x, z]", "waves.pressure_points")
        points, nodes = np.reshape(given, (-1, 2)).astype(float), self._boundary.nodes
        # Beyond the closures the water is as deep as at them.
        within = np.clip(points[:, 0], nodes.real.min(), nodes.real.max()) + 1j * points[:, 1]
        on_edge = distance_to_path(within, np.append(nodes, nodes[0])) < 1e-9 * np.ptp(self.wetted.outline.hull.real)
        for x, z in points[~(contains(nodes, within) | on_edge)]:
            problem = f"[{x:g}, {z:g}] is not in the water. z is negative, below the hull and above the bed"
            raise InputError(problem, "waves.pressure_points")
        return points

    def parts(self, wave: Oscillation) -> dict[str, Part]:
        if not wave.omega:
            return {}
        water, surface, wet, lift, probe = self._view
        pressure = probe(wave.flow).reshape(-1, _ROWS)
        top, up = pressure[:, 0] / self.coefficients.fluid.weight, np.array([0, 0, 1])
        top[wet] = lift @ wave.motion
        stretch = (top[:, None] * (1 - _LEVELS)).reshape(-1, 1) * up
        return {
            "water": Part(water, stretch, {"Pressure (Pa)": pressure.ravel()}),
            "surface": Part(surface, top[~wet, None] * up),
        }

    @cached_property
    def _view(self) -> tuple[Mesh, Mesh, Array, Array, Callable[[SectionFlow], Array]]:
        """A grid from the surface or the hull down; the free surface; the columns under the hull, and their lift."""
        hull, water = self.wetted.outline.hull, self.coefficients
        left, right, length = hull[0].real, hull[-1].real, (hull[-1] - hull[0]).real
        k = float(wavenumber(self.typical_omega, min(water.depths), water.fluid.gravity))
        beside = np.linspace(0, _BESIDE * length, int(np.clip(2 * k * _BESIDE * length, 30, 200)))
        under = np.linspace(left + 1e-4 * length, right - 1e-4 * length, _COLUMNS)
        x, (edges, shares) = np.concatenate([left - beside[::-1], under, right + beside]), _lowest_edges(hull, under)
        steps, wet = np.diff(hull)[edges], np.isin(x, under)
        top = np.pad((hull[edges] + shares * steps).imag, len(beside))
        bottom = -np.minimum(self.wetted.bed.at(x), _BELOW * length - hull.imag.min())
        z = top[:, None] + (bottom - top)[:, None] * _LEVELS
        line = chain(in_vertical_plane(x[~wet], 0.0))
        return (
            grid(in_vertical_plane(x[:, None], z).reshape(len(x), _ROWS, 3)),
            replace(line, cells=np.delete(line.cells, len(beside) - 1, axis=0)),
            wet,
            self.wetted.outline.inward_motion(edges, shares) / (steps.real / abs(steps))[:, None],
            water.probe((x[:, None] + 1j * z).ravel()),
        )

    def mesh(self) -> dict[str, Part]:
        nodes = np.append(self._boundary.nodes, self._boundary.nodes[0])
        return {"panels": Part(chain(in_vertical_plane(nodes.real, nodes.imag)))}

    def facts(self) -> Facts:
        draft = float(-self.wetted.outline.hull.imag.min())
        return [("Greatest draft (m)", draft), ("Panels round the water", len(self._boundary.nodes))]


def _source(wave: Oscillation) -> int:
    """The side that the wave comes from: 0 is the left."""
    return int((wave.heading or 0) % 360 == 180)


def _lowest_edges(hull: Array, x: Array) -> tuple[Array, Array]:
    """The lowest edge of the hull above each x, and the share of the way along it."""
    edges = np.flatnonzero(np.diff(hull).real > 0)
    start, step = hull[edges], np.diff(hull)[edges]
    shares = (x[:, None] - start.real) / step.real
    lowest = np.where((shares >= 0) & (shares <= 1), start.imag + shares * step.imag, np.inf).argmin(axis=1)
    return edges[lowest], shares[np.arange(len(x)), lowest]
