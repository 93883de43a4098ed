"""Records in plain text: a sample to each line, or one series wrapped over the lines."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from wetmodes.formats.columns import Columns, columns_of
from wetmodes.formats.record_channel import Channel, is_row, parted
from wetmodes.formats.record_units import refuse_other_quantity, unit_in
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array

_JITTER = 0.3  # of a step: times may be rounded, but no sample may be missing
_MOSTLY = 0.75  # of the steps in a column of times rise, even if it is damaged; about half do in an acceleration
_CLEARLY = 2  # times smoother one way than the other
_CLOSING = re.compile(r"[\W_]*(?:end|eof)\b", re.IGNORECASE)
_VALUE = r"[\s\"=:,;|]*(?:(?:of|is)\s+)?(\d*[.,]?\d+(?:e[+-]?\d+)?)"
_STATED_STEP = re.compile(
    r"(?<![a-z])(?:dt|δt|delta[ _]?t|time[ _]?(?:step|increment|interval)|sampl\w+[ _](?:interval|period|step|time)"
    rf"|(?:spaced|intervals)\s+(?:at|of)|step)(?:[ _]*[(\[]?(ms|s)(?:ec)?[)\]]?)?{_VALUE} *(ms|milli)?"
)
_STATED_RATE = re.compile(rf"(?<![a-z])(?:sampl\w+[ _](?:rate|freq\w*)|fs)(?:[ _]*[(\[]?hz[)\]]?)?{_VALUE} *(khz)?")
_STATED_COMPONENT = re.compile(
    r"\b(?:comp(?:onent)?|dir(?:ection)?|channel|orientation)\b[\s.:=,;]+([\w-]+)"
    r"|\b(vertical|u-?d|(?-i:UP|DWN|[BHE][NLGH]Z))\b",
    re.IGNORECASE,
)


def table_channel(path: Path, lines: Sequence[str], column: int | None, step: float | None, wrapped: bool) -> Channel:
    """`step` serves where the file has neither times nor a stated interval. Times must agree with it."""
    if wrapped and column:
        raise InputError("column takes one sample from each line, and wrapped takes them all. Give only one of them")
    table = columns_of(path, _tidied(lines), single=step is not None, ragged=True)
    if table.header and "=" in table.header[-1] and len(table.places) > 2 and not column:
        table = replace(table, headings=None)  # dt = 0.02 s only happens to have a word for each column
    if _holds_pairs(table):
        column, table = column and 2, _as_pairs(table)
    elif wrapped or (not column and _is_plainly_wrapped(table)):
        return _wrapped(table, step)
    return _column(table, column, step)


def _tidied(lines: Sequence[str]) -> list[str]:
    """Without a closing line or a leading count, and with blanks between numbers that touch."""
    last = next((i for i in reversed(range(len(lines))) if lines[i].strip()), 0)
    kept = lines[:last] if _CLOSING.match(lines[last]) else lines
    first = next((i for i, line in enumerate(kept) if is_row(line)), 0)
    count = len(" ".join(kept[first + 1 :]).split())
    if count > 9 and kept[first].strip() == str(count):  # a count of the samples, and not the first of them
        kept = [*kept[:first], "", *kept[first + 1 :]]
    return [parted(line) if "." in line and is_row(line) else line for line in kept]


def _rises(values: Array) -> bool:
    return bool((np.diff(values) > 0).all())


def _has_times(table: Columns) -> bool:
    steps = np.diff([*table.values[:, 0], *table.tail[:1]])
    return table.values.shape[1] > 1 and (steps > 0).sum() >= _MOSTLY * len(steps)


def _series(table: Columns, first: int = 0) -> Array:
    """Line after line, from the column `first` on."""
    return np.concatenate([table.values[:, first:].ravel(), table.tail[first:]])


def _roughness(values: Array) -> tuple[float, float]:
    """The mean change from one number to the next: along the lines, and down the columns."""
    if min(values.shape) < 2:
        return 0.0, 0.0
    return float(abs(np.diff(values.ravel())).mean()), float(abs(np.diff(values, axis=0)).mean())


def _holds_pairs(table: Columns) -> bool:
    """Several pairs of time and acceleration to a line."""
    width, series = table.values.shape[1], _series(table)
    return width > 2 and width % 2 == len(series) % 2 == 0 and len(table.values) > 1 and _rises(series[::2])


def _as_pairs(table: Columns) -> Columns:
    pairs = _series(table).reshape(-1, 2)
    lines = np.repeat([*table.lines, table.tail_line], table.values.shape[1] // 2)[: len(pairs)]
    headings = table.headings and table.headings[:2]
    return replace(table, headings=headings, values=pairs, lines=lines, places=[1, 2], tail=())


def _is_plainly_wrapped(table: Columns) -> bool:
    """A short last line shows it, unless this is a table that was cut off."""
    along, down = _roughness(table.values)
    return bool(table.tail) and not (table.headings or _has_times(table) or along > _CLEARLY * down)


def _wrapped(table: Columns, step: float | None) -> Channel:
    """Each line may begin with the time of its first sample, or with a count."""
    width, first = table.values.shape[1], table.values[:, 0]
    led = width > 1 and len(first) > 3 and _rises(first)
    if table.places[-1] - table.places[0] >= width:
        raise table.error(0, "a value is missing between the others. Mend it: a gap cannot be bridged")
    _refuse_missing_lines(table)
    if led and (first % 1).any():
        interval = _agreed(table.path, _interval(table, None) / (width - 1), step)
    else:
        interval = _untimed_step(table, step)
    refuse_other_quantity(table.path, (table.header or [""])[-1])
    unit = unit_in(table.path, " | ".join(table.header))
    return Channel(interval, _series(table, int(led)), unit, _stated_component(table), _interleaved(table, led))


def _column(table: Columns, column: int | None, step: float | None) -> Channel:
    path, width = table.path, table.values.shape[1]
    if width == 2 and table.headings and unit_in(path, table.headings[0]) and not unit_in(path, table.headings[1]):
        table = table.swapped()
    if column not in table.places if column else width > 2 or (width == 2 and not _has_times(table)):
        raise _two_readings(table)
    if table.tail:
        hint = "" if _has_times(table) else ". If the lines hold one series, give wrapped = true and no column"
        raise InputError(f"{path}, line {table.tail_line}: a value is missing. Mend the line, or delete it{hint}")
    index = table.places.index(column) if column else width - 1
    if width == 1:
        _refuse_missing_lines(table)
    if len(table.values) > 9 and _rises(table.values[:, index]):
        raise InputError(f"{path}: column {table.places[index]} only rises, so it holds times and no acceleration")
    timed = index > 0 and (_rises(table.values[:, 0]) if step else _has_times(table)) if column else index > 0
    interval = _agreed(path, _interval(table, step), step) if timed else _untimed_step(table, step)
    heading = table.headings[index] if table.headings else (table.header or [""])[-1]
    own = bool(table.headings) or width <= 2
    if own:
        refuse_other_quantity(path, heading)
    unit = unit_in(path, heading) if own else None
    if not unit and width <= 2:
        unit = unit_in(path, " | ".join(table.header))
    names = [heading if table.headings and width > 1 else "", _stated_component(table) if width <= 1 + timed else ""]
    component = ", ".join(filter(None, names))
    return Channel(interval, table.values[:, index], unit, component, _dropped_samples(table, timed))


def _two_readings(table: Columns) -> InputError:
    return InputError(
        f"{table.path} has numbers in columns {', '.join(map(str, table.places[:12]))}, and can be read in two ways. "
        f"Give column, the one with the acceleration, if each line holds one of {len(table.values)} samples. Give "
        f"wrapped = true if the lines hold one series of {len(_series(table, int(_has_times(table))))}, from left to "
        "right"
    )


def _dropped_samples(table: Columns, timed: bool) -> list[str]:
    values = table.values[:, int(timed) :]
    along, down = _roughness(values)
    if along >= down or len(values) < 10 or table.headings:
        return []
    return [
        f"The numbers in {table.path.name} run on more smoothly along its lines than down its columns. If they are one "
        f"series, column keeps only one sample in {values.shape[1]}: give wrapped = true instead."
    ]


def _interleaved(table: Columns, led: bool) -> list[str]:
    values = table.values[:, int(led) :]
    along, down = _roughness(values)
    if along <= _CLEARLY * down or len(values) < 10:
        return []
    return [
        f"The numbers in {table.path.name} run on more smoothly down its columns than along its lines. If each column "
        "is a component, wrapped = true mixes them: give column instead."
    ]


def _refuse_missing_lines(table: Columns) -> None:
    if (skips := np.flatnonzero(np.diff(table.lines) > np.diff(table.lines).min(initial=2))).size:
        raise table.error(skips[0] + 1, "the line before it has no sample, and may be a gap. Fill it, or delete it")


def _stated_component(table: Columns) -> str:
    found = _STATED_COMPONENT.findall("\n".join(table.header))
    return ", ".join(dict.fromkeys(named or bare for named, bare in found))


def _untimed_step(table: Columns, given: float | None) -> float:
    """The interval that the header states, if it states just one, or else the one given."""
    header = re.sub(r"(?<=\d)d(?=[+-]\d)", "e", "\n".join(table.header).lower())  # Fortran's 1.0D-02
    header = re.sub(r"([\d.]+) *(?:samples *(?:/|per) *s(?:ec(?:ond)?)?|sps)\b", r"sampling rate \1", header)
    steps = [
        float(value.replace(",", ".")) * (1e-3 if before == "ms" or after else 1)
        for line in header.split("\n")
        for before, value, after in _STATED_STEP.findall(line)
    ]
    rates = [float(value.replace(",", ".")) * (1e3 if kilo else 1) for value, kilo in _STATED_RATE.findall(header)]
    stated = [step for step in [*steps, *(1 / rate for rate in rates if rate)] if 0 < step < np.inf]
    if stated and max(stated) < 1.001 * min(stated):
        return stated[0]
    if given is None:
        raise InputError(
            f"{table.path} has no column of times before the acceleration. Give step, its sampling interval"
        )
    return given


def _agreed(path: Path, interval: float, given: float | None) -> float:
    if given and interval and abs(given / interval - 1) > 1e-3:
        raise InputError(f"{path} is sampled every {interval:g} s, not {given:g} s. Leave step out")
    return interval


def _interval(table: Columns, given: float | None) -> float:
    heading = (table.headings or table.header[-1:] or [""])[0].lower()
    in_ms = re.search(r"(?<![a-z])(ms|msec|milliseconds?)(?![a-z0-9^-])", heading)
    if re.search(r"[(\[|] *(min|h|μs|us|hz) *([)\]]|$)", heading):
        raise InputError(f"{table.path}: its first column, {heading[:40]!r}, must be the time in s or ms")
    times = table.values[:, 0] * (1e-3 if in_ms else 1)
    if len(times) < 2:
        return 0.0
    steps, mean = np.diff(times), (times[-1] - times[0]) / (len(times) - 1)
    usual = float(np.median(steps))
    uneven = np.flatnonzero((abs(steps - usual) > _JITTER * usual) | (steps <= 0)) + 1
    if not uneven.size:
        uneven = np.flatnonzero(abs(times - times[0] - mean * np.arange(len(times))) > _JITTER * mean)
    if uneven.size:
        row = uneven[0]
        raise table.error(
            row,
            f"the time goes from {times[row - 1]:g} to {times[row]:g} s, where samples are mostly {usual:g} s apart. "
            "The record has a gap or uneven steps: resample it, or save its times with more digits",
        )
    return given if given and mean == 1 else float(f"{mean:.12g}")  # a column that only counts the samples
