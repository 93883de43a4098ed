"""A measured sea spectrum: a column of frequency, and one of spectral density."""

import re
from pathlib import Path

import numpy as np

from wetmodes.formats.columns import Columns, columns_of, read_lines
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array

_RADIANS = {"hz": 2 * np.pi, "rad/s": 1.0}
_FREQUENCY = {"hz": r"(?<![a-z/])(hz|hertz)(?![a-z])", "rad/s": r"(?<![a-z/])rad ?(/|_|per)? ?s"}
_DENSITY = {"hz": r"(/|per) ?\(?hz|hz ?\^?-1", "rad/s": r"(/|per) ?\(?rad|rad ?\^?-1"}
_AREAS = {"cm": 1e-4, "mm": 1e-6, "ft": 0.3048**2}
_BAND = 1e-4, 1e4  # rad/s, for a peak


def read_spectrum(path: Path, unit: str | None = None) -> tuple[Array, Array, list[str]]:
    """Rising frequencies in rad/s, the density in m² s/rad, and warnings."""
    table = columns_of(path, read_lines(path))
    if table.values.shape[1] != 2 or len(table.values) < 3:
        rows, columns = table.values.shape
        raise InputError(f"{path} has {columns} columns and {rows} rows. Give frequency and density, in 3 rows or more")
    if table.headings and [bool(re.search(r"m ?\^?2", heading)) for heading in table.headings] == [True, False]:
        table = table.swapped()
    for row in np.flatnonzero((table.values < 0).any(axis=1)):
        raise table.error(row, "neither a frequency nor a density can be negative")
    steps = np.sign(np.diff(table.values[:, 0]))
    for row in np.flatnonzero((steps != steps[0]) | (steps == 0)):
        raise table.error(row + 1, "the frequencies must rise, or fall, from each row to the next")
    to_radians, to_density, warnings = _units(table, unit)
    omegas, densities = (table.values[:: int(steps[0])] * [to_radians, to_density]).T
    peak = np.argmax(np.where(omegas > 0, densities, -1))
    if densities[peak] < 1e-30 or not _BAND[0] < omegas[peak] < _BAND[1]:
        raise InputError(f"{path}: it has no waves between {_BAND[0]:g} and {_BAND[1]:g} rad/s")
    return omegas, densities, warnings


def _units(table: Columns, given: str | None) -> tuple[float, float, list[str]]:
    path, header = table.path, " | ".join(table.header).lower()
    first, second = (heading.lower() for heading in table.headings) if table.headings else (header, header)
    if table.headings and re.search(r"period|周期|[(\[|] *s(ec)? *([)\]]|$)|m\^?2|(?<![a-z])[mk]hz", first):
        raise InputError(f"{path}: its first column, {first[:40]!r}, must be the frequency in Hz or rad/s")
    stated = _named(path, _FREQUENCY, first) or _named(path, _FREQUENCY, header)
    per = _named(path, _DENSITY, second)
    if stated and given and stated != given:
        raise InputError(f"{path} says that its frequencies are in {stated}, but unit is {given}. Leave unit out")
    unit = stated or given or per
    if unit is None and table.header and not re.search("omega|ω", first):
        raise InputError(f'{path} does not say whether its frequencies are in Hz or rad/s. Give unit = "hz" or "rad/s"')
    unsure = f'{path.name} names no unit, so its frequencies are taken in rad/s. Give unit = "rad/s" or "hz".'
    area = next((scale for name, scale in _AREAS.items() if re.search(rf"(?<![a-z]){name} ?\^?2", second)), 1.0)
    return _RADIANS[unit or "rad/s"], area / _RADIANS[per or unit or "rad/s"], [] if unit else [unsure]


def _named(path: Path, forms: dict[str, str], text: str) -> str | None:
    found = [unit for unit, form in forms.items() if re.search(form, text)]
    if len(found) > 1:
        raise InputError(f"{path}: its header names both Hz and rad/s. Head each column with its own unit alone")
    return found[0] if found else None
