"""Tables and charts of anything that is read from a sweep of regular waves."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from wetmodes.outcome import Chart, Listing, Series

Readings = Sequence[Mapping[str, Any]]


def evenly_chosen(count: int, most: int) -> list[int]:
    return np.unique(np.rint(np.linspace(0, count - 1, min(count, most)))).astype(int).tolist()


def wave_title(reading: Mapping[str, Any]) -> str:
    heading = f", heading {reading['heading']:g}°" if reading["heading"] else ""
    return f"{reading['omega'] / (2 * np.pi):.4g} Hz ({2 * np.pi / reading['omega']:.3g} s){heading}"


def sweep_listing(name: str, readings: Readings, labels: Mapping[str, str], places: Sequence[str]) -> Listing:
    """A row for each wave and place, with the amplitude and phase of each labelled key. Phase is a lag in time."""
    columns = ["Frequency (Hz)", "Heading (°)", "Place"]
    for label in labels.values():
        columns += [label, f"{label.split(' (')[0]} phase (°)"]
    rows = []
    for reading in readings:
        values = np.column_stack([np.ravel(reading[key]) for key in labels])
        polar = np.stack([abs(values), np.angle(values, deg=True)], axis=-1).reshape(len(places), -1).tolist()
        wave = [reading["omega"] / (2 * np.pi), reading["heading"]]
        rows += [[*wave, place, *row] for place, row in zip(places, polar, strict=True)]
    return Listing(name, name, columns, rows, shown=False)


def sweep_chart(name: str, label: str, readings: Readings, curves: Mapping[str, Sequence[complex]]) -> list[Chart]:
    """Amplitudes against frequency, for the first few headings. One frequency makes no curve, and no chart."""
    hz, headings = (np.array([reading[key] for reading in readings]) for key in ("omega", "heading"))
    hz = hz / (2 * np.pi)
    if len(set(hz)) < 2:
        return []
    shown = list(dict.fromkeys(headings))[: max(1, 10 // len(curves))]
    series = []
    for heading in shown:
        rows = np.flatnonzero(headings == heading)[np.argsort(hz[headings == heading])]
        suffix = f", heading {heading:g}°" if len(set(headings)) > 1 else ""
        series += [Series(title + suffix, hz[rows], np.abs(values)[rows]) for title, values in curves.items()]
    return [Chart(name, f"{label.split(' (')[0]} against frequency", "Frequency (Hz)", label, series)]
