"""Tables and charts of the loads and motions of rigid bodies."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wetmodes.kinds.rigid.fleet import Fleet
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Chart, Listing, Outcome, Series
from wetmodes.raos import Readings, evenly_chosen, sweep_chart, sweep_listing
from wetmodes.solvers.structures.rigid import MOTIONS

_FORCES = [f"F{axis} (N/m)" for axis in "xyz"] + [f"M{axis} (N·m/m)" for axis in "xyz"]
_MOVES = [f"{name.title()} ({'m' if i < 3 else 'rad'}/m)" for i, name in enumerate(MOTIONS)]
_OVERTURNING = ["Mx at the bed (N·m/m)", "My at the bed (N·m/m)"]
_NOISE = 1e-7  # share of the largest value below which symmetry has made one zero
_MOST_CURVES = 10


def present(readings: Readings, fleet: Fleet, on_surface: Array, in_water: Array) -> Outcome:
    everybody, first = list(range(len(fleet.bodies))), readings[0]
    force = _values(readings, "force")
    listings = _tables("forces", "Wave loads on the bodies held still", readings, force, _FORCES, everybody)
    charts = body_chart("force", "Wave force (N/m)", readings, force[..., :3], _FORCES[:3], everybody)
    charts += body_chart("moment", "Wave moment (N·m/m)", readings, force[..., 3:], _FORCES[3:], everybody)
    if "overturning_moment" in first:
        moment, standing = _values(readings, "overturning_moment"), [i for i in everybody if fleet.bodies[i].on_bed]
        listings += _tables("overturning", "Overturning moments", readings, moment, _OVERTURNING, standing)
        charts += body_chart("overturning", "Overturning moment (N·m/m)", readings, moment, _OVERTURNING, standing)
    if floats := list(fleet.floats):
        motion = _values(readings, "motion")
        listings += _tables("motions", "Motions", readings, motion, _MOVES, floats)
        charts += body_chart("translation", "Translation (m/m)", readings, motion[..., :3], _MOVES[:3], floats)
        charts += body_chart("rotation", "Rotation (rad/m)", readings, motion[..., 3:], _MOVES[3:], floats)
    if "added_mass" in first:
        each = sorted({reading["omega"]: reading for reading in readings}.values(), key=lambda wave: wave["omega"])
        listings.append(_coefficient_listing(each))
        charts += _coefficient_charts(each) if len(each) > 1 else []
    for key, label, points in (("elevation", "Elevation (m/m)", on_surface), ("pressure", "Pressure (Pa/m)", in_water)):
        if key in first:
            places = ["x = {:g} m, y = {:g} m, z = {:g} m".format(*point) for point in points]
            listings.append(sweep_listing(f"waves_{key}", readings, {key: label}, places))
            curves = {places[i]: [reading[key][i] for reading in readings] for i in evenly_chosen(len(places), 5)}
            charts += sweep_chart(key, label, readings, curves)
    return Outcome(None, listings, charts)


def _values(readings: Readings, key: str) -> Array:
    """(waves, bodies, components), with rounding shown as zero."""
    values = np.array([reading[key] for reading in readings])
    return np.where(abs(values) > _NOISE * abs(values).max(axis=(1, 2), keepdims=True), values, 0)


def body_listing(
    name: str, title: str, readings: Readings, values: Array, labels: Sequence[str], bodies: Sequence[int]
) -> Listing:
    """A row for each wave and body, of real (waves, bodies, labels) values."""
    rows = [
        [2 * np.pi / reading["omega"], reading["heading"], body + 1, *wave[body].tolist()]
        for reading, wave in zip(readings, values, strict=True)
        for body in bodies
    ]
    return Listing(name, title, ["Period (s)", "Heading (°)", "Body", *labels], rows)


def _tables(
    name: str, title: str, readings: Readings, values: Array, labels: Sequence[str], bodies: Sequence[int]
) -> list[Listing]:
    """The amplitudes to read, and with their phases to file."""
    split = [
        {**wave, **dict(zip(labels, row[bodies].T, strict=True))} for wave, row in zip(readings, values, strict=True)
    ]
    places = [f"body {body + 1}" for body in bodies]
    return [
        body_listing(name, f"{title}: amplitudes per unit wave amplitude", readings, abs(values), labels, bodies),
        sweep_listing(f"{name}_with_phases", split, {label: label for label in labels}, places),
    ]


def body_chart(
    name: str, label: str, readings: Readings, values: Array, labels: Sequence[str], bodies: Sequence[int]
) -> list[Chart]:
    """Amplitudes against frequency: the largest curves, in the order of the bodies."""
    curves = {
        component.split(" (")[0] + (f", body {body + 1}" if len(bodies) > 1 else ""): values[:, body, i]
        for body in bodies
        for i, component in enumerate(labels)
        if values[:, body, i].any()
    }
    largest = sorted(curves, key=lambda title: -abs(curves[title]).max())[:_MOST_CURVES]
    kept = {title: curve.tolist() for title, curve in curves.items() if title in largest}
    charts = sweep_chart(name, label, readings, kept) if kept else []
    return [replace(chart, series=[series for series in chart.series if series.y.any()]) for chart in charts]


def _coefficient_listing(readings: Readings) -> Listing:
    blocks = []
    for reading in readings:
        rows, columns = np.indices(reading["damping"].shape) + 1
        terms = [reading["omega"] / (2 * np.pi), rows, columns, reading["added_mass"], reading["damping"]]
        blocks.append(np.stack(np.broadcast_arrays(*terms), axis=-1).reshape(-1, 5))
    labels = ["Frequency (Hz)", "Row", "Column", "Added mass (kg, kg·m, kg·m²)", "Damping (kg/s, kg·m/s, kg·m²/s)"]
    return Listing("coefficients", "Added mass and damping", labels, np.vstack(blocks), shown=False)


def _coefficient_charts(readings: Readings) -> list[Chart]:
    """The diagonal terms of the first body."""
    hz, charts = np.array([reading["omega"] for reading in readings]) / (2 * np.pi), []
    for key, title, rate in (("added_mass", "Added mass", ""), ("damping", "Radiation damping", "/s")):
        terms = np.array([reading[key].diagonal() for reading in readings]).T
        whose = " of body 1" if len(terms) > 6 else ""
        for kind, first, unit in (("translation", 0, "kg"), ("rotation", 3, "kg·m²")):
            series = [Series(MOTIONS[i].title(), hz, terms[i]) for i in range(first, first + 3)]
            label = f"{title} ({unit}{rate})"
            charts.append(Chart(f"{key}_{kind}", f"{title}{whose} in {kind}", "Frequency (Hz)", label, series))
    return charts
