"""The layouts in which agencies publish records. Each reader gives no channel for a file that is not its own."""

import re
from collections.abc import Sequence
from pathlib import Path

from wetmodes.formats.columns import number
from wetmodes.formats.record_channel import DECIMAL, Channel, is_row, samples, words
from wetmodes.formats.record_units import unit_in
from wetmodes.formats.text import NUMBER, plain_number
from wetmodes.meshing.errors import InputError

_TOP = 100  # lines in which a layout shows itself
_COUNT = r"(\d{1,9})"
_PEER = rf"npts\s*=\s*{_COUNT}[\s,]*dt\s*=\s*{DECIMAL}"
_OLD_PEER = rf"^\s*{_COUNT}[\s,]+{DECIMAL}[\s,]+npts[\s,]*dt"
_CSMIP_V1 = rf"^\s*{_COUNT}\s+accelerogram\s+points\s+at\s+{DECIMAL}\s*pts/sec(.*)"
_CSMIP_V2 = rf"^\s*{_COUNT}\s+points\s+of\s+accel\s+data\s+equally\s+spaced\s+at\s+{DECIMAL}\s*sec(.*)"
_CSMIP_END = r"^\s*/&|points\s+of\s+(?:veloc|displ)\s+data|corrected\s+accelerogram"
_COSMOS = r"\(format\s+v\d+\.\d+\s+with\s+\d+\s+text\s+lines"
_COSMOS_DATA = rf"^\s*{_COUNT}\s+([a-z][a-z.\s]*)pts[\s,]+approx\s*(\d+)\s*secs?[\s,]+units\s*=\s*([^\s(,]+)"
_COSMOS_VERTICAL = {"400": "Up", "401": "Down", "402": "Vertical"}  # in place of an azimuth
_SMC = r"^\s*\d\s+((?:un)?corrected\s+accelerogram|velocity|displacement|response\s+spectra|fourier\s.*)\s*$"
_SMC_UNKNOWN = 1e38  # and above

_Found = tuple[int, re.Match[str]]


def published_channels(path: Path, lines: Sequence[str]) -> list[Channel]:
    """The accelerations in a file, or none if it has no agency's layout."""
    readers = (_cosmos, _smc, _csmip, _esm, _peer, _knet)
    return next((channels for reader in readers if (channels := reader(path, lines))), [])


def _find(form: str, lines: Sequence[str], start: int = 0, stop: int = _TOP) -> _Found | None:
    pattern = re.compile(form, re.IGNORECASE)
    return next(((i, m) for i in range(start, min(stop, len(lines))) if (m := pattern.search(lines[i]))), None)


def _find_all(form: str, lines: Sequence[str]) -> list[_Found]:
    pattern = re.compile(form, re.IGNORECASE)
    return [(i, found) for i, line in enumerate(lines) if (found := pattern.search(line))]


def _text(form: str, lines: Sequence[str], start: int = 0, stop: int = _TOP) -> str:
    found = _find(form, lines, start, stop)
    return " ".join(found[1][1].split()) if found else ""


def _block(end: str, lines: Sequence[str], start: int, stop: int) -> range:
    found = _find(end, lines, start, stop)
    return range(start, found[0] if found else stop)


def _width(line: str) -> int | None:
    """Of the fields in a Fortran format, such as (8F10.3)."""
    found = re.search(r"\(\d*[ife](\d{1,2})[.)]", line, re.IGNORECASE)
    return int(found[1]) if found else None


def _damaged(path: Path, layout: str, what: str) -> InputError:
    return InputError(f"{path}: its {layout} header has no usable {what}. Use the file as it was published")


def _other_quantity(path: Path, what: str, right_file: str) -> InputError:
    return InputError(f"{path} holds {what.lower()[:40]}. Give the acceleration: {right_file}")


def _positive(path: Path, text: str, row: int) -> float:
    if (value := number(text, path, row + 1)) < 1e-30:
        raise InputError(f"{path}, line {row + 1}: {text!r} must be positive. Use the file as it was published")
    return value


def _peer(path: Path, lines: Sequence[str]) -> list[Channel]:
    if not (found := _find(_PEER, lines) or _find(_OLD_PEER, lines)):
        return []
    row, header = found
    *_, title, kind = ["", "", *(line for line in lines[:row] if line.strip())]
    if re.match(r"\s*(velocity|displacement)", kind, re.IGNORECASE):
        raise _other_quantity(path, kind.split()[0], "PEER's file ends in .AT2")
    values = samples(path, lines, range(row + 1, len(lines)), int(header[1]))
    # The title ends with the component, and in older files with its source in brackets.
    component = re.split(r"[\s,]", re.sub(r"\([^)]*\)\s*$", "", title).strip(" \t,"))[-1]
    return [Channel(number(header[2], path, row + 1), values, unit_in(path, kind), component)]


def _knet(path: Path, lines: Sequence[str]) -> list[Channel]:
    """Counts about an offset, which is taken as their mean, as NIED does for the peak in the header."""
    if not _find(r"^\s*scale factor", lines, stop=40):
        return []

    def field(label: str, form: str) -> tuple[int, list[float]]:
        if not (found := _find(rf"^\s*{re.escape(label)}\s*{form}\s*$", lines)):
            raise _damaged(path, "K-NET", f"line {label!r}")
        return found[0], [_positive(path, text, found[0]) for text in found[1].groups()]

    (rate,), (duration,) = field("Sampling Freq(Hz)", rf"{DECIMAL}\s*Hz")[1], field("Duration Time(s)", DECIMAL)[1]
    full_scale, full_count = field("Scale Factor", rf"{DECIMAL}\s*\(gal\)\s*/\s*{DECIMAL}")[1]
    counts = samples(path, lines, range(field("Memo.", ".*")[0] + 1, len(lines)), max(round(rate * duration), 1))
    direction = _text(r"^\s*dir\.\s*(\S+)", lines)
    direction = dict(zip("123456", 2 * ["N-S", "E-W", "U-D"], strict=True)).get(direction, direction)  # KiK-net's
    return [Channel(1 / rate, (counts - counts.mean()) * full_scale / full_count, "gal", direction)]


def _esm(path: Path, lines: Sequence[str]) -> list[Channel]:
    """The DYNA header of ESM and ITACA: lines of KEY: value."""
    if not (interval := _find(r"^\s*sampling_interval_s\s*:\s*(\S*)", lines)):
        return []
    kind = _text(r"^\s*data_type\s*:(.*)", lines)
    if kind and (not kind.lower().startswith("acc") or "spectr" in kind.lower()):
        raise _other_quantity(path, kind, "ESM's file has ACC in its name")
    if not (count := _text(rf"^\s*ndata\s*:\s*{_COUNT}\s*$", lines)):
        raise _damaged(path, "ESM", "line 'NDATA'")
    first = next((i for i in range(interval[0], len(lines)) if is_row(lines[i])), len(lines))
    values = samples(path, lines, range(first, len(lines)), int(count))
    unit = _unit(path, _text(r"^\s*units\s*:(.*)", lines))
    return [Channel(_positive(path, interval[1][1], interval[0]), values, unit, _text(r"^\s*stream\s*:(.*)", lines))]


def _unit(path: Path, text: str) -> str | None:
    """From a field that holds the unit alone."""
    if text and not unit_in(path, text):
        raise InputError(f"{path} is in {text[:30]!r}, which is no unit of acceleration. Give the corrected record")
    return unit_in(path, text)


def _smc(path: Path, lines: Sequence[str]) -> list[Channel]:
    """The USGS's: 11 lines of text, 48 integers, 50 reals, comments, and samples in cm/s²."""
    kind, integers_at = _text(_SMC, lines, stop=5), _find(r"^(?:\s*-?\d+(?=\s|$)){8}\s*$", lines)
    if not (kind and integers_at):
        return []
    if "accelerogram" not in kind.lower():
        raise _other_quantity(path, kind, "the first line of its SMC file says ACCELEROGRAM")
    rows = [i for i in range(integers_at[0], len(lines)) if lines[i].strip()][:16]
    header = [word for i in rows for word in words(lines[i])]
    if len(header) != 98 or not header[16].isdecimal() or not all(map(NUMBER.fullmatch, header)):
        raise _damaged(path, "SMC", "block of 48 integers and 50 reals")
    inclination, count, rate = header[12], int(header[16]), header[49]
    if (plain_number(rate) or 0) > _SMC_UNKNOWN:
        raise InputError(f"{path} is sampled at uneven times. Give the corrected record")
    values = samples(path, lines, range(rows[-1] + 1, len(lines)), count, width=10)
    component = {"0": "Up", "180": "Down"}.get(inclination) or _text(r"component\s*=\s*(\S+)", lines)
    return [Channel(1 / _positive(path, rate, rows[6]), values, "cm/s2", component)]


def _csmip(path: Path, lines: Sequence[str]) -> list[Channel]:
    """Volume 2, whose velocities and displacements are passed over, or an evenly sampled Volume 1."""
    form = next((form for form in (_CSMIP_V2, _CSMIP_V1) if _find(form, lines)), None)
    if not form:
        if _find(r"^\s*(?:(?:un)?corrected\s+accelerogram|response\s+and\s+fourier).*\bchan\b", lines, stop=5):
            raise InputError(f"{path} has no evenly sampled acceleration. Give CSMIP's Volume 2, which ends in .V2")
        return []
    channels: list[Channel] = []
    ends, top = [row for row, _ in _find_all(r"^\s*/&", lines)], 0
    for row, header in _find_all(form, lines):
        if sum(end < row for end in ends) > len(channels):  # or the next channel would take its number
            raise _damaged(path, "CSMIP", f"line that counts the points of channel {len(channels) + 1}")
        block = _block(f"{_CSMIP_END}|{form}", lines, row + 1, len(lines))
        values = samples(path, lines, block, int(header[1]), _width(header[3]) or 10)
        sampling = _positive(path, header[2], row)
        component = _text(r"\b(chan\s*\d+\s*:\s*\w+(?:\s+deg)?)", lines, top, row)
        unit = unit_in(path, re.split(r"\s+format", header[3], flags=re.IGNORECASE)[0])
        channels.append(Channel(sampling if form == _CSMIP_V2 else 1 / sampling, values, unit, component))
        top = block.stop
    return channels


def _cosmos(path: Path, lines: Sequence[str]) -> list[Channel]:
    """Each series has a header of its own. Those of velocity and displacement are passed over."""
    if not _find(_COSMOS, lines):
        return []
    tops, channels = [row for row, _ in _find_all(_COSMOS, lines)], []
    for top, stop in zip(tops, [*tops[1:], len(lines)], strict=True):
        if not (found := _find(_COSMOS_DATA, lines, top, stop)):
            raise _damaged(path, "COSMOS", "line that counts the points of a time series")
        if "acc" in found[1][2].lower():
            channels.append(_cosmos_channel(path, lines, top, found, stop))
    if not channels:
        raise _other_quantity(path, "velocity or displacement", "its first line says so")
    return channels


def _cosmos_channel(path: Path, lines: Sequence[str], top: int, data: _Found, stop: int) -> Channel:
    row, header = data

    def parameters(kind: str) -> list[str]:
        found = _find(rf"{kind}.header\s+values\s+follow", lines, top, row)
        block = _block("follow", lines, found[0] + 1, row) if found else range(0)
        values = [word for i in block for word in words(lines[i], _width(lines[block.start - 1]))]
        if len(values) < 62 or not _find(rf"^\s*{len(values)}\s", lines, block.start - 1, block.start):
            raise _damaged(path, "COSMOS", f"block of {kind} values")
        return values

    unit, count, seconds = _unit(path, header[4]), int(header[1]), int(header[3])
    reals, azimuth = parameters("real"), parameters("integer")[53]
    # Value 62 is this series' interval in ms. Value 34 is the recorder's in s, and differs after resampling.
    steps = (number(reals[61], path, row) / 1000, number(reals[33], path, row))
    if not (step := next((step for step in steps if step > 0), None)):
        raise _damaged(path, "COSMOS", "sampling interval")
    values = samples(path, lines, _block("end-of-data", lines, row + 1, stop), count, _width(lines[row]))
    names = [
        _COSMOS_VERTICAL.get(azimuth) or _text(r"sta\s+chan[^:]*:\s*(\w+(?:\s+deg)?)", lines, top, row),
        _text(r"scnl[>:]\s*\w+\.(\w+)", lines, top, row),
    ]
    warnings = []
    if abs(count * step - seconds) > 1 + 0.1 * seconds:
        warnings.append(f"{path.name} says that it lasts {seconds} s, but has {count} samples {step:g} s apart.")
    return Channel(step, values, unit, ", ".join(filter(None, names)), warnings)
