"""Charts as Gmsh's 2D plots. A curve is the history of one point: as points in space it would stretch the scene."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from wetmodes.menu.views import quoted, settings
from wetmodes.outcome import Chart, Outcome

_COLOURS = [(31, 119, 180), (255, 127, 14), (44, 160, 44)]  # of a chart's first curves; the report has the rest


def plots_script(outcomes: Iterable[Outcome], at: Sequence[float] = (0, 0, 0)) -> str:
    """The first chart of each outcome. `at` is any point of the model."""
    lines = [line for outcome in outcomes for chart in outcome.charts[:1] for line in _plots(chart, at)]
    return "\n".join(["// Curves", *lines]) + "\n"


def _plots(chart: Chart, at: Sequence[float]) -> Iterator[str]:
    """One view for each curve. Those of a chart share their range, and overlay."""
    curves = []
    for s, colour in zip(chart.series, _COLOURS, strict=False):
        x, y = (s.x, s.y) if s.y_high is None else (np.tile(s.x, 2), np.append(s.y, s.y_high))
        if rows := [i for i in np.argsort(x) if np.isfinite(x[i] + y[i])]:
            dotted = s.style in ("dots", "band") or len(rows) < len(x)  # a line would bridge its gaps
            curves.append((s.label, x[rows], y[rows], dotted, colour))
    for label, x, y, dotted, colour in curves:
        every = np.concatenate([curve[2] for curve in curves])
        options = {"Type": 3, "TimeStep": len(x) - 1, "Visible": 0, "Axes": 3, "AutoPosition": 7, "LineWidth": 2}
        options |= {"RangeType": 2, "CustomMin": every.min(), "CustomMax": every.max(), "IntervalsType": 2 - dotted}
        point, values, times = (", ".join(f"{number:.9g}" for number in numbers) for numbers in (at, y, x))
        yield f'View "" {{SP({point}){{{values}}}; TIME{{{times}}};}};'
        labelled = {**options, "AxesLabelX": quoted(chart.x_label)}
        yield from settings("View[PostProcessing.NbViews - 1]", f"Plot: {label}, {chart.y_label}", labelled, [colour])
