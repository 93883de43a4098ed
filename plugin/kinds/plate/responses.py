"""What is read from a floating plate in regular waves."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import shapely

from wetmodes.case.waves import WavesAnalysis
from wetmodes.journal import Journal
from wetmodes.kinds.plate.plan import plate_points
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Chart, Listing, Outcome, Series
from wetmodes.raos import evenly_chosen, sweep_chart, sweep_listing, wave_title
from wetmodes.setup import Reading
from wetmodes.solvers.structures.plate import BendingPlate

if TYPE_CHECKING:
    from wetmodes.kinds.plate.floating import FloatingPlate

_LABELS = {"deflection": "Deflection (m/m)", "mx": "Mx (N·m/m²)", "my": "My (N·m/m²)", "mxy": "Mxy (N·m/m²)"}
_PROFILE, _DEFAULT_POINTS = 401, 11  # along the centre line


class PlateGauges:
    def __init__(self, setup: "FloatingPlate", analysis: WavesAnalysis) -> None:
        self._setup, self.water, plate = setup, setup.water, setup.plate
        self._line, self._on_plate = _centre_line(plate)
        line = self._line[self._on_plate]
        default = line[evenly_chosen(len(line), _DEFAULT_POINTS)].tolist()
        self.points = plate_points(analysis.points or default, plate, "waves.points")
        places = np.vstack([self.points, line])
        self._deflections, self._moments = plate.deflection_at(places), plate.moments_at(places)
        self._pressures = setup.pressure_gauge(self.points, analysis.pressure_points)

    def respond(self, omega: float, headings: Sequence[float]) -> Array:
        return self._setup.respond(omega, headings)

    def read(self, omega: float, heading: float, shape: Array) -> Reading:
        field, count = self._setup.plate.field, len(self.points)
        values = np.column_stack([self._deflections @ shape, (self._moments @ shape).reshape(-1, 3)])
        everywhere = np.column_stack([shape[field.deflections], (field.moments @ shape).reshape(-1, 3)])
        pressures = self._pressures(omega, heading, shape)
        return {
            "deflection": values[:count, 0],
            "bending_moment": values[:count, 1:],
            "hull_pressure": pressures[:count],
            "pressure": pressures[count:],
            "_profile": abs(values[count:, :2]),
            "_peaks": abs(np.vstack([values, everywhere])).max(axis=0),
        }

    def present(self, readings: Sequence[Reading], journal: Journal) -> Outcome:
        readings = [wave | dict(zip(("mx", "my", "mxy"), wave["bending_moment"].T, strict=True)) for wave in readings]
        places = [f"x = {x:g} m, y = {y:g} m" for x, y in self.points]
        labels = {**_LABELS, "hull_pressure": "Hull pressure (Pa/m)"}
        listings = [_summary(readings), sweep_listing("waves_points", readings, labels, places)]
        if count := len(readings[0]["pressure"]):
            numbers = [f"Point {number + 1}" for number in range(count)]
            listings.append(sweep_listing("waves_pressure", readings, {"pressure": "Pressure (Pa/m)"}, numbers))
        charts = []
        for column, key in enumerate(("deflection", "mx")):
            curves = {places[i]: [wave[key][i] for wave in readings] for i in evenly_chosen(len(places), 5)}
            charts += [self._along(key, column, readings), *sweep_chart(key, _LABELS[key], readings, curves)]
        return Outcome(None, listings, charts, arrays={"points": self.points})

    def _along(self, key: str, column: int, readings: Sequence[Reading]) -> Chart:
        series = []
        for i in evenly_chosen(len(readings), 6):
            values = np.full(len(self._line), np.nan)
            values[self._on_plate] = readings[i]["_profile"][:, column]
            series.append(Series(wave_title(readings[i]), self._line[:, 0], values))
        title = f"{_LABELS[key].split(' (')[0]} along y = {self._line[0, 1]:.4g} m, per unit wave amplitude"
        return Chart(f"{key}_along", title, "x (m)", _LABELS[key], series)


def _centre_line(plate: BendingPlate) -> tuple[Array, Array]:
    """Points along x through the middle of the plate, and which of them are on it."""
    left, front, right, back = plate.outline.bounds
    x = np.linspace(left, right, _PROFILE)
    on = shapely.intersects_xy(plate.outline, x, y := round((front + back) / 2, 9) + 0.0)
    if not on.any():  # it runs between two plates
        inner = plate.outline.representative_point()
        x = np.sort(np.append(x, inner.x))
        on = shapely.intersects_xy(plate.outline, x, y := inner.y)
    return np.column_stack([x, np.full(len(x), y)]), on


def _summary(readings: Sequence[Reading]) -> Listing:
    peaks = [f"Peak {label.replace('Deflection', 'deflection')}" for label in _LABELS.values()]
    rows = [[w["omega"] / (2 * np.pi), 2 * np.pi / w["omega"], w["heading"], *w["_peaks"]] for w in readings]
    title = "Regular waves: amplitudes per unit wave amplitude, and moments per metre of width"
    return Listing("waves", title, ["Frequency (Hz)", "Period (s)", "Heading (°)", *peaks], rows)
