"""Earthquake records: PEER AT2, K-NET and KiK-net, and columns of text. No unit is ever guessed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wetmodes.formats.columns import Columns, columns_of, number, read_lines
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array

_UNITS = {"g": 9.80665, "gal": 0.01, "m/s2": 1.0, "cm/s2": 0.01, "mm/s2": 0.001, "in/s2": 0.0254, "ft/s2": 0.3048}
_LONGEST_STEP = 0.5  # s: beyond it a first column counts samples or milliseconds, not seconds
_JITTER = 0.3  # of a step: times may be rounded, but no sample may be missing
_LENGTH, _SECOND = r"(mm|cm|m|in|ft)", r"s(?:ec)?"
_SQUARED = rf"{_LENGTH} ?(?:/ ?\(?{_SECOND} ?(?:(?:\^|\*\*)? ?2|[/*]? ?{_SECOND})|[ ·*.]{_SECOND} ?\^? ?-2)"
# A lone g is a unit only where it is set off as one.
_UNIT = re.compile(
    rf"(?<![a-zμ])(?:{_SQUARED}|(gal)s?)(?![a-z0-9])"
    r"|(?:[(\[/|,;\t]|^|\bin\b|\bunits? ?(?:of\b|[:=])) *(g)(?:'?s)? *(?=[)\]|,;.\t]|$)"
)
_FACTOR = re.compile(r"[x×*] ?10|10 ?(?:\^|\*\*|-)|1e[-+]?\d|%\s*g\b|[(\[] *[\d./]+ *(?:[mc]?m/s|gal|g\b)|/ ?10")
_OTHER_QUANTITY = re.compile(rf"[(\[|] *(?:{_LENGTH}(?:/{_SECOND})?|mg|mgal|kine|counts?) *(?:[)\]]|$)")
_DECIMAL = r"([\d.]+(?:e[+-]?\d+)?)"
_PEER_HEADERS = (
    rf"npts\s*=\s*(\d{{1,9}})[\s,]*dt\s*=\s*{_DECIMAL}",
    rf"^\s*(\d{{1,9}})[\s,]+{_DECIMAL}[\s,]+npts[\s,]*dt",
)


@dataclass(frozen=True)
class Record:
    step: float  # s
    acceleration: Array  # m/s²

    @property
    def peak(self) -> float:
        return float(abs(self.acceleration).max())


def read_record(path: Path, unit: str | None = None, column: int | None = None, step: float | None = None) -> Record:
    """What the file says must agree with `unit` and `step`, where they are given. Columns count from 1."""
    lines = read_lines(path)
    top = [line.lower() for line in lines[:40]]
    peer = next(((i, m) for i, line in enumerate(top) for form in _PEER_HEADERS if (m := re.search(form, line))), None)
    if peer:
        interval, values, stated = _peer(path, lines, *peer)
    elif any(line.lstrip().startswith("scale factor") for line in top):
        interval, values, stated = _knet(path, lines)
    else:
        interval, values, stated = _table(columns_of(path, lines, single=step is not None), column, step)
    if len(values) < 2 or not 1e-7 <= interval <= _LONGEST_STEP:
        raise InputError(
            f"{path} has {len(values)} samples, {interval:g} s apart. A record needs two or more, at most "
            f"{_LONGEST_STEP} s apart. If its times are not in seconds, head them (ms); if it only counts, give step"
        )
    if step and abs(step / interval - 1) > 1e-3:
        raise InputError(f"{path} is sampled every {interval:g} s, not {step:g} s. Leave step out")
    return Record(interval, values * _scale(path, stated, unit))


def _scale(path: Path, stated: str | None, given: str | None) -> float:
    choices = ", ".join(_UNITS)
    named = _unit_in(path, given.strip().replace("²", "2")) if given is not None else stated
    if given is not None and not (named and _UNIT.fullmatch(given.strip().replace("²", "2").lower())):
        raise InputError(f"the unit {given!r} is not known. Choose from: {choices}")
    if named is None:
        raise InputError(f"{path} does not say in what unit the acceleration is. Give unit, one of: {choices}")
    if stated and _UNITS[stated] != _UNITS[named]:
        raise InputError(f"{path} says that it is in {stated}, but unit is {given}. Leave unit out, or mend the header")
    return _UNITS[named]


def _unit_in(path: Path, text: str) -> str | None:
    """The unit of acceleration that a heading names. One that follows a number belongs to that number."""
    text = text.lower().strip()
    matches = [m for m in _UNIT.finditer(text) if m[3] or not re.search(r"\d *$", text[: m.start()])]
    units = {f"{m[1]}/s2" if m[1] else m[2] or m[3] for m in matches}
    if len({_UNITS[unit] for unit in units}) > 1:
        raise InputError(f"{path}: {text[:60]!r} names several units. Keep only that of the acceleration")
    return min(units, default=None)


def _free_numbers(path: Path, lines: Sequence[str], first: int) -> Array:
    """Any number to a line. In fixed fields a minus sign may be all that parts two of them."""
    spaced = (
        (n, re.sub(r"(?<=\d)-(?=\d?\.|\d+(?:\s|$))", " -", line)) for n, line in enumerate(lines[first:], first + 1)
    )
    return np.array([number(word, path, n) for n, line in spaced for word in line.split()])


def _refuse_other_count(path: Path, found: int, stated: int) -> None:
    if found != stated:
        mend = "It is cut short, or has gaps" if found < stated else "Keep one record to a file"
        raise InputError(f"{path} has {found} samples, but its header says {stated}. {mend}")


def _peer(path: Path, lines: Sequence[str], row: int, header: re.Match[str]) -> tuple[float, Array, str | None]:
    kind = next((line for line in reversed(lines[:row]) if line.strip()), "")
    if re.match(r"\s*(velocity|displacement)", kind, re.IGNORECASE):
        raise InputError(f"{path} holds {kind.split()[0].lower()}. Give the acceleration: PEER's file ends in .AT2")
    values = _free_numbers(path, lines, row + 1)
    count = int(header[1])
    padded = count < len(values) < count + 8 and not values[count:].any()  # some fill their last line with zeros
    _refuse_other_count(path, count if padded else len(values), count)
    return number(header[2], path, row + 1), values[:count], _unit_in(path, kind)


def _knet(path: Path, lines: Sequence[str]) -> tuple[float, Array, str | None]:
    """Counts about an offset, which is taken as their mean, as NIED does for the peak in the header."""

    def field(label: str, form: str) -> tuple[int, list[float]]:
        for n, line in enumerate(lines[:40], 1):
            if found := re.fullmatch(rf"\s*{re.escape(label)}\s*{form}\s*", line, re.IGNORECASE):
                values = [number(text, path, n) for text in found.groups()]
                if all(value > 1e-30 for value in values):
                    return n, values
        raise InputError(f"{path}: its K-NET header has no usable line {label!r}. Use the file as it was published")

    (rate,), (duration,) = field("Sampling Freq(Hz)", rf"{_DECIMAL}\s*Hz")[1], field("Duration Time(s)", _DECIMAL)[1]
    full_scale, full_count = field("Scale Factor", rf"{_DECIMAL}\s*\(gal\)\s*/\s*{_DECIMAL}")[1]
    counts = _free_numbers(path, lines, field("Memo.", ".*")[0])
    _refuse_other_count(path, len(counts), max(round(rate * duration), 1))
    return 1 / rate, (counts - counts.mean()) * full_scale / full_count, "gal"


def _table(table: Columns, column: int | None, step: float | None) -> tuple[float, Array, str | None]:
    path, width = table.path, table.values.shape[1]
    if width == 2 and table.headings and _unit_in(path, table.headings[0]) and not _unit_in(path, table.headings[1]):
        table = table.swapped()
    if column not in table.places if column else width > 2:
        raise InputError(
            f"{path} has numbers in columns {', '.join(map(str, table.places[:12]))}. Give column, the one with the "
            "acceleration. Each line must hold one sample"
        )
    index = table.places.index(column) if column else width - 1
    if step is None and index == 0:
        raise InputError(f"{path} has no column of times before the acceleration. Give step, its sampling interval")
    if width == 1 and (skips := np.flatnonzero(np.diff(table.lines) > np.diff(table.lines).min(initial=2))).size:
        raise table.error(skips[0] + 1, "the line before it has no sample, and may be a gap. Fill it, or delete it")
    if len(table.values) > 9 and (np.diff(table.values[:, index]) > 0).all():
        raise InputError(f"{path}: column {table.places[index]} only rises, so it holds times and no acceleration")
    timed = index > 0 and (not (step and column) or (np.diff(table.values[:, 0]) > 0).all())
    interval = _interval(table, step) if timed or step is None else step
    heading = table.headings[index] if table.headings else (table.header or [""])[-1]
    own = bool(table.headings) or width <= 2
    stated = _unit_in(path, heading) if own else None
    if own and (_FACTOR.search(heading.lower()) or (not stated and _OTHER_QUANTITY.search(heading.lower()))):
        raise InputError(f"{path}: {heading[:60]!r} is not an acceleration in a plain unit, such as g, gal or m/s2")
    if not stated and width <= 2:
        stated = _unit_in(path, " | ".join(table.header))
    return interval, table.values[:, index], stated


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
