"""What is read from a floating beam in regular waves."""

from collections.abc import Sequence

import numpy as np

from wetmodes.case.waves import WavesAnalysis
from wetmodes.journal import Journal
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.outline import contains
from wetmodes.meshing.water.section import distance_to_path
from wetmodes.outcome import Chart, Check, Listing, Outcome, Series
from wetmodes.raos import evenly_chosen, sweep_chart, sweep_listing, wave_title
from wetmodes.setup import Reading
from wetmodes.solvers.analyses.harmonic import absorbed_power
from wetmodes.solvers.structures.section import Section
from wetmodes.solvers.water.section_bem import SectionBem

_ALONG = {"deflection": "Deflection (m/m)", "bending_moment": "Bending moment (N·m/m)", "shear": "Shear force (N/m)"}
_PROFILE = 201  # points of a curve along the beam, at the least
_ENERGY_TOLERANCE = 0.01


class BeamGauges:
    def __init__(self, section: Section, water: SectionBem, analysis: WavesAnalysis) -> None:
        self._section, self.water = section, water
        x = np.unique(section.structure.mesh.points[:, 0])
        self.points = beam_points(analysis.points, x[0], x[-1], "waves.points")
        self._profile = np.linspace(x[0], x[-1], max(_PROFILE, len(x)))
        self._in_water = _water_points(analysis.pressure_points, section, water)
        self._probe = water.probe(self._in_water)
        underside = water.boundary.nodes[water.boundary.hull]
        level = np.diff(underside.real) > 1e-9 * abs(np.diff(underside))
        self._underside = water.boundary.hull[np.append(level, False) | np.insert(level, 0, False)]

    def along(self, shape: Array, x: Array) -> dict[str, Array]:
        values = (self._section.deflection(shape, x), *self._section.section_forces(shape, x))
        return dict(zip(_ALONG, values, strict=True))

    def read(self, omega: float, heading: float, shape: Array) -> Reading:
        water = self.water
        flow = water.flow(omega, shape[water.dofs], heading)
        source = int(heading % 360 == 180)
        leaving, powers = water.leaving_waves(flow), [water.wave_power(omega, side) for side in (0, 1)]
        absorbed = absorbed_power(self._section.structure, omega, shape)
        on_hull = np.interp(self.points, water.boundary.nodes[self._underside].real, flow.head[self._underside])
        along, count = self.along(shape, np.concatenate([self.points, self._profile])), len(self.points)
        return {
            **{key: values[:count] for key, values in along.items()},
            "_profile": {key: values[count:] for key, values in along.items()},
            "hull_pressure": water.fluid.weight * on_hull,
            "pressure": self._probe(flow),
            "reflection": leaving[source],
            "transmission": leaving[1 - source],
            "_energy": (np.abs(leaving) ** 2 @ powers + absorbed) / powers[source],
        }

    def present(self, readings: Sequence[Reading], journal: Journal) -> Outcome:
        profiles = [reading["_profile"] for reading in readings]
        places = [f"x = {x:g} m" for x in self.points]
        in_water = [f"x = {point.real:g} m, z = {point.imag:g} m" for point in self._in_water]
        labels = {**_ALONG, "hull_pressure": "Hull pressure (Pa/m)"}
        listings = [self._summary(readings, profiles), sweep_listing("waves_points", readings, labels, places)]
        if in_water:
            listings.append(sweep_listing("waves_pressure", readings, {"pressure": "Pressure (Pa/m)"}, in_water))
        shown = evenly_chosen(len(readings), 6)
        charts = [
            Chart(
                f"{key}_along",
                f"{label.split(' (')[0]} along the beam, per unit wave amplitude",
                "x (m)",
                label,
                [Series(wave_title(readings[i]), self._profile, abs(profiles[i][key])) for i in shown],
            )
            for key, label in _ALONG.items()
        ]
        some = evenly_chosen(len(places), 5)
        for key in ("deflection", "bending_moment"):
            curves = {places[i]: [reading[key][i] for reading in readings] for i in some}
            charts += sweep_chart(key, _ALONG[key], readings, curves)
        waves = {key.title(): [reading[key] for reading in readings] for key in ("reflection", "transmission")}
        charts += sweep_chart("reflection", "Wave amplitude (m/m)", readings, waves)
        return Outcome(
            None, listings, charts, checks=[_energy_check(readings, journal)], arrays={"points": self.points}
        )

    def _summary(self, readings: Sequence[Reading], profiles: Sequence[dict[str, Array]]) -> Listing:
        columns = ["Frequency (Hz)", "Period (s)", "Heading (°)", "Reflection", "Transmission"]
        columns += [f"Peak {label[0].lower()}{label[1:]}" for label in _ALONG.values()]
        rows = [
            [
                *(reading["omega"] / (2 * np.pi), 2 * np.pi / reading["omega"], reading["heading"]),
                *(abs(reading["reflection"]), abs(reading["transmission"])),
                *(abs(values).max() for values in profile.values()),
            ]
            for reading, profile in zip(readings, profiles, strict=True)
        ]
        return Listing("waves", "Regular waves: amplitudes per unit wave amplitude", columns, rows)


def beam_points(points: Sequence[object] | None, left: float, right: float, key: str) -> Array:
    """The x at which to report: eleven, evenly spaced, by default."""
    if points is None:
        return np.linspace(left, right, 11)
    slack = 1e-9 * (right - left)
    for point in points:
        if not isinstance(point, int | float) or not left - slack <= point <= right + slack:
            raise InputError(f"{point} is not on the beam. Give plain x from {left:g} to {right:g} m", key)
    return np.array(points, float)


def _water_points(given: Sequence[Sequence[float]], section: Section, water: SectionBem) -> Array:
    if any(len(point) != 2 for point in given):
        raise InputError("under a beam each point is [x, z]", "waves.pressure_points")
    points = np.array([complex(*point) for point in given], complex)
    nodes = water.boundary.nodes
    # Beyond the closures the water is as deep as at them.
    within = np.clip(points.real, nodes.real.min(), nodes.real.max()) + 1j * points.imag
    on_edge = distance_to_path(within, np.append(nodes, nodes[0])) < 1e-9 * abs(section.hull[-1] - section.hull[0])
    for point in points[~(contains(nodes, within) | on_edge)]:
        raise InputError(
            f"[{point.real:g}, {point.imag:g}] is not in the water. z is negative, below the hull and above the bed",
            "waves.pressure_points",
        )
    return points


def _energy_check(readings: Sequence[Reading], journal: Journal) -> Check:
    worst = max(readings, key=lambda reading: abs(reading["_energy"] - 1))
    error = abs(worst["_energy"] - 1)
    if not error <= _ENERGY_TOLERANCE:
        journal.warn(
            f"At {wave_title(worst)} the waves that leave and the structure's damping account for "
            f"{worst['_energy']:.0%} of the incoming power. The method modal_diagonal does not conserve energy; "
            "direct and modal do."
        )
    return Check("Energy balance: worst error", error, f"≤ {_ENERGY_TOLERANCE:g}", bool(error <= _ENERGY_TOLERANCE))
