"""The tables, curves and checks that every random response has."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from wetmodes.journal import Journal
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Chart, Check, Listing, Series
from wetmodes.raos import evenly_chosen
from wetmodes.solvers.analyses.spectral import Integral, Statistics
from wetmodes.solvers.spectra import Spectrum

_DOUBTFUL = 0.05  # bound on the error of a variance
_CURVES = 6
_DRAWN = 0.995  # share of a response's variance that its chart spans


def plain(values: Array) -> Any:
    """Lists, with None for NaN."""
    return np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]


def name_and_unit(label: str) -> tuple[str, str]:
    name, _, unit = label.rpartition(" (")
    return name, unit.removesuffix(")")


def statistics_listing(
    labels: Sequence[str], statistics: Statistics, maxima: Array, duration: float, more: Mapping[str, Array]
) -> Listing:
    columns = {"Standard deviation": statistics.std, "Expected maximum": maxima, "Mean period (s)": statistics.period}
    columns |= more
    cells = plain(np.column_stack(list(columns.values())))
    rows = [[label, *row] for label, row in zip(labels, cells, strict=True)]
    return Listing("random", f"Random response, with the largest size in {duration:g} s", ["Response", *columns], rows)


def spectra_of(integrals: Sequence[Integral], name: str) -> tuple[Array, Array]:
    """Frequencies, and (omegas, responses) densities under all inputs together."""
    omegas = np.unique(np.concatenate([integral.omegas for integral in integrals]))
    total = 0.0
    for integral in integrals:
        gains = np.column_stack([np.interp(omegas, integral.omegas, gain, 0, 0) for gain in integral.gains[name].T])
        total = total + gains * integral.spectrum.density(omegas)[:, None]
    return omegas, np.asarray(total)


def spectra_listing(labels: Sequence[str], omegas: Array, densities: Array) -> Listing:
    columns = ["Frequency (rad/s)", *(f"{name} (({unit})² s/rad)" for name, unit in map(name_and_unit, labels))]
    return Listing("random_spectra", "Response spectra", columns, np.column_stack([omegas, densities]), shown=False)


def spectra_charts(labels: Sequence[str], omegas: Array, densities: Array, titles: Mapping[str, str]) -> list[Chart]:
    """One for each unit in `titles`, of the responses that are not negligible in it."""
    charts, energy = [], np.cumsum(densities * np.gradient(omegas)[:, None], axis=0)
    for unit, title in titles.items():
        rows = [i for i, label in enumerate(labels) if name_and_unit(label)[1] == unit]
        rows = [i for i in rows if energy[-1, i] > 1e-4 * energy[-1, rows].max()]
        if rows:
            rows = [rows[i] for i in evenly_chosen(len(rows), _CURVES)]
            drawn = omegas <= 1.2 * omegas[(energy[:, rows] < _DRAWN * energy[-1, rows]).sum(axis=0).max()]
            series = [Series(name_and_unit(labels[i])[0], omegas[drawn], densities[drawn, i]) for i in rows]
            name, label = f"spectrum_{title.lower().replace(' ', '_')}", f"Density (({unit})² s/rad)"
            charts.append(Chart(name, f"Spectrum of {title.lower()}", "Frequency (rad/s)", label, series))
    return charts


def input_chart(name: str, title: str, unit: str, spectrum: Spectrum) -> Chart:
    omegas = np.linspace(spectrum.low, min(spectrum.high, 4 * spectrum.peak), 400)
    series = [Series(title, omegas, spectrum.density(omegas))]
    return Chart(name, title, "Frequency (rad/s)", f"Density ({unit} s/rad)", series)


def sea_data(spectrum: Spectrum) -> dict[str, float]:
    return {"hs": float(4 * np.sqrt(spectrum.variance)), "tp": float(2 * np.pi / spectrum.peak)}


def integral_check(integrals: Sequence[Integral], journal: Journal) -> Check:
    error, count = max(integral.error for integral in integrals), sum(len(integral.omegas) for integral in integrals)
    if not error <= _DOUBTFUL:
        journal.warn(
            f"After {count} frequencies a variance may still be wrong by {error:.0%}: some resonance has almost no "
            "damping. Give the structure some."
        )
    return Check(
        f"Bound on the variances' error, at {count} frequencies", error, f"≤ {_DOUBTFUL:g}", error <= _DOUBTFUL
    )
