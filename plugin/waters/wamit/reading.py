"""Haskind's relation as the judge of how imported files were read: their first column, their scale and their depth."""

from typing import get_args

import numpy as np

from wetmodes.journal import Journal
from wetmodes.meshing.errors import InputError
from wetmodes.outcome import Check
from wetmodes.solvers.water.haskind import HaskindRatios, haskind_ratios
from wetmodes.waters.wamit.run import ImportedRun
from wetmodes.waters.wamit.table import Column

_TOLERANCE = 1.15  # a factor: published runs keep within it in some translation, and a misread is far beyond
_MOST_FOCUS = 10  # times the mean over all headings, that the square of one heading's load may be
_FEWEST_ROWS = 3  # that tell a column from another: one alone may fit by chance
_NOISE = 0.01  # of a misfit
_SCALES = np.geomspace(1e-3, 1e3, 301)
_DEPTHS = np.append(np.inf, np.geomspace(1e4, 0.1, 240))


def first_column(run: ImportedRun, journal: Journal) -> Column:
    """The one that is stated, else the period; unless the numbers show another."""
    stated = run.method.first_column or run.controls.column
    taken = stated or "period"
    readings = {column: _ratios(run, column, run.depth) for column in get_args(Column)}
    own = readings.pop(taken)
    # In shallow water the relation holds at any frequency, so a reading that passes must still beat the others.
    to_beat = own.misfit / 2 - _NOISE if own.exact and _holds(own) else np.inf
    fits = [column for column, found in readings.items() if _tells(found) and found.misfit < to_beat]
    if not fits:
        return taken
    best = min(fits, key=lambda column: round(readings[column].misfit, 9))
    if stated:
        raise InputError(
            f'the loads and the damping of {run.path.name} do not agree with its first column as "{stated}", but do '
            f'with "{best}". Set that',
            "hydrodynamics.first_column",
        )
    journal.warn(
        f'The first column of {run.path.name} is not the period: its loads and damping agree when it is "{best}", and '
        f'it is read so. Confirm that with hydrodynamics.first_column = "{best}".'
    )
    return best


def haskind_checks(run: ImportedRun, column: Column, journal: Journal) -> list[Check]:
    ratios = _ratios(run, column, run.depth)
    if not len(ratios.values):
        lack = "no loads and damping at the same period" if run.loads_path.exists() else f"no {run.loads_path.name}"
        journal.warn(
            f'With {lack}, nothing checks that the first column of {run.path.name} is "{column}" and that its ULEN '
            f"is {run.length:g} m. See hydrodynamics.first_column and hydrodynamics.length_scale."
        )
        return []
    if not _holds(ratios):
        journal.warn(
            f"The loads of {run.loads_path.name} call for {_worst(ratios):.3g} times the damping in {run.path.name} "
            f"(Haskind's relation), so the files are misread. {_mend(run, column)}."
        )
    elif not ratios.exact and not run.knows_length:
        journal.warn(
            f"{run.path.name} has neither long waves nor headings all round, so nothing checks that its ULEN is "
            f"{run.length:g} m. Give hydrodynamics.length_scale."
        )
    demand = f"1, within {_TOLERANCE - 1:.0%}" if ratios.exact else f"under {_MOST_FOCUS}, for so few headings"
    return [Check("Haskind's relation: the loads' damping over the files'", _worst(ratios), demand, _holds(ratios))]


def _ratios(run: ImportedRun, column: Column, depth: float, scale: float = 1) -> HaskindRatios:
    with np.errstate(all="ignore"):  # a wrong column gives absurd waves
        return haskind_ratios(run.water(column, depth), run.sea.fluid, scale)


def _worst(ratios: HaskindRatios) -> float:
    """A wrong scale moves the median, and a wrong depth only the longest waves."""
    median = float(np.median(ratios.values))
    return max(median, float(ratios.values[0]), key=lambda ratio: abs(np.log(ratio))) if ratios.exact else median


def _holds(ratios: HaskindRatios) -> bool:
    if not len(ratios.values):
        return False
    return 1 / _TOLERANCE < _worst(ratios) < _TOLERANCE if ratios.exact else _worst(ratios) < _MOST_FOCUS


def _mend(run: ImportedRun, column: Column) -> str:
    """In shallow water a scale and a depth act alike, so both may be offered."""
    trials = {
        "hydrodynamics.length_scale": {run.length * s: _ratios(run, column, run.depth, s) for s in _SCALES},
        "sea.depth": {depth: _ratios(run, column, depth) for depth in _DEPTHS},
    }
    mends = []
    for key, tried in trials.items():
        if fits := [value for value, found in tried.items() if _tells(found)]:
            best = min(fits, key=lambda value: round(_spread(tried[value]), 3))
            mends.append(f"{key} of about {float(format(best, '.2g')):g}")
    if mends:
        return f"They would agree with a {' or a '.join(mends)}: set it to that of the run"
    return "Check hydrodynamics.first_column, hydrodynamics.length_scale and sea.depth against the run"


def _tells(ratios: HaskindRatios) -> bool:
    return ratios.exact and len(ratios.values) >= _FEWEST_ROWS and _holds(ratios)


def _spread(ratios: HaskindRatios) -> float:
    return float(abs(np.log(ratios.values[:_FEWEST_ROWS])).mean())
