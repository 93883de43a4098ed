"""Charts as Gmsh's 2D plots. They go as a script: merged from a file, their abscissae would stretch the 3D scene."""

from collections.abc import Iterator, Sequence

import numpy as np

from wetmodes.menu.views import GROUP, colour_table, quoted
from wetmodes.outcome import Chart, Outcome, Series

_COLOURS = [(31, 119, 180), (255, 127, 14), (44, 160, 44), (214, 39, 40), (148, 103, 189), (140, 86, 75)]
_NEWEST = "View[PostProcessing.NbViews - 1]"


def plots_script(outcomes: Sequence[Outcome]) -> str:
    lines = [line for outcome in outcomes for chart in outcome.charts for line in _plots(chart)]
    return "\n".join(["// Curves", *lines]) + "\n"


def _plots(chart: Chart) -> Iterator[str]:
    """One view for each curve. Those of a chart share their axes, and overlay."""
    curves = [series for series in chart.series if series.y_high is None]
    for band in (series for series in chart.series if series.y_high is not None):
        curves.append(Series(band.label, np.tile(band.x, 2), np.append(band.y, np.asarray(band.y_high)), "dots"))
    known = [(s, np.flatnonzero(np.isfinite(s.x + s.y))) for s in curves if np.isfinite(s.x + s.y).any()]
    if not known:
        return
    x, y = (np.concatenate([getattr(series, axis)[rows] for series, rows in known]) for axis in "xy")
    shared = {"Type": 4, "Axes": 3, "AutoPosition": 7, "AxesLabelX": quoted(chart.x_label), "LineWidth": 2}
    shared |= {"RangeType": 2, "CustomMin": y.min(), "CustomMax": y.max()}
    shared |= {"CustomAbscissaMin": x.min(), "CustomAbscissaMax": x.max()}
    shared |= {"Group": quoted(f"{GROUP}/Curves"), "Visible": 0, "Closed": 1}
    unit = "".join(chart.y_label.partition(" (")[1:])
    for number, (series, rows) in enumerate(known):
        points = "".join(f"SP({series.x[i]:.9g},0,0){{{series.y[i]:.9g}}};" for i in rows)
        yield f"View {quoted(f'{chart.title}{unit}: {series.label}')} {{{points}}};"
        dotted = series.style == "dots" or np.any(np.diff(rows) > 1)  # a line would bridge its gaps
        yield from (f"{_NEWEST}.{name} = {v};" for name, v in {**shared, "IntervalsType": 1 if dotted else 2}.items())
        yield colour_table(_NEWEST, [_COLOURS[number % len(_COLOURS)]])
