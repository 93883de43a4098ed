"""Hulls as panel codes and CAD programs save them: WAMIT's .gdf, Nemoh's .dat or .mar, HAMS's .pnl, and STL."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from wetmodes.formats.text import plain_number, read_text
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.panels import NONE, as_panels, paired
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.sources import note

_LARGEST_FILE = 10**8  # bytes
_DECIMAL_COMMAS = re.compile(r"\d,\d+\s+[+-]?\d|\d\s+[+-]?\d+,\d")
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_STL_HEADER = 84  # bytes, of which the last four count the facets

Line = tuple[int, str]  # its number in the file, and its text


@dataclass(frozen=True)
class PanelFile:
    """By the (n, 4, 3) corners of its panels, in the file's own axes and unit."""

    panels: Array
    sheets: Array = field(default_factory=lambda: NONE)
    warnings: tuple[str, ...] = ()


def numbered_lines(path: Path, limit: int = _LARGEST_FILE) -> list[Line]:
    """The lines that are not blank."""
    return [(number, text) for number, text in enumerate(read_text(path, limit).split("\n"), 1) if text.strip()]


def leading_numbers(text: str) -> list[float]:
    """The numbers before the first word of a line, in Fortran's free format."""
    numbers = []
    for word in text.replace(",", " ").split():
        if (number := plain_number(word)) is None:
            break
        numbers.append(number)
    return numbers


def after_title(lines: list[Line]) -> list[Line]:
    """WAMIT's input files start with one, which may be blank or a number."""
    return lines[1:] if lines and (lines[0][0] == 1 or not leading_numbers(lines[0][1])) else lines


def numbers_on(path: Path, line: Line, counts: Sequence[int], what: str) -> list[float]:
    """One of `counts` finite numbers, with nothing after them but a comment."""
    text = re.split("[!#]", line[1])[0]
    numbers = leading_numbers(text)
    whole = len(numbers) == len(text.replace(",", " ").split())
    if not whole or len(numbers) not in counts or any(abs(number) > 1e30 for number in numbers):
        raise InputError(f"{path}, line {line[0]}: expected {what}, with decimal points, not {line[1].strip()[:60]!r}")
    return numbers


def gdf_scales(path: Path) -> tuple[float, float]:
    """ULEN and GRAV, in the file's own unit of length."""
    length, gravity = _gdf_header(path)[0][:2]
    return length, gravity


def read_gdf(path: Path) -> PanelFile:
    """NPAN panels, then perhaps NPAND and that many dipole panels; with the mirror images that the file asks for."""
    (_, _, mirror_x, mirror_y, count), body = _gdf_header(path)
    rest = iter(body)
    panels, sheets, warnings = _gdf_panels(path, rest, "NPAN", count), NONE, []
    if (line := next(rest, None)) and len(numbers := leading_numbers(line[1])) == 1:
        sheets = _gdf_panels(path, rest, "NPAND", numbers[0])
    elif line and len(numbers) >= 3:
        warnings.append(f"{path.name} goes on from line {line[0]}, but only its NPAN = {count:g} panels were read.")
    panels, sheets = (_mirrored(part, mirror_x == 1, mirror_y == 1) for part in (panels, sheets))
    return PanelFile(panels, sheets, tuple(warnings))


def _gdf_panels(path: Path, lines: Iterator[Line], name: str, count: float) -> Array:
    """As Fortran reads them: twelve numbers on any lines, after which the rest of the line is passed over."""
    panels: list[list[float]] = []
    corners: list[float] = []
    while len(panels) < count and (line := next(lines, None)):
        numbers = _numbers(path, line)
        corners += numbers
        if len(corners) < 12:
            if len(numbers) % 3 or not numbers:  # words may follow a whole corner, but anything else is a slip
                numbers_on(path, line, range(12), "the coordinates of corners")
            continue
        panels.append(corners[:12])
        corners = []
    if len(panels) != count:
        raise InputError(
            f"{path}: {name} = {count:g}, but it has {len(panels)} whole panels. It must be a whole low-order file "
            "(ILOWHI = 0) with decimal points"
        )
    return np.reshape(panels, (-1, 4, 3))


def _gdf_header(path: Path) -> tuple[list[float], list[Line]]:
    """ULEN, GRAV, ISX, ISY and NPAN, and the lines after them."""
    lines, header = after_title(numbered_lines(path)), []
    for line, (names, count) in zip(lines, [("ULEN and GRAV", 2), ("ISX and ISY", 2), ("NPAN", 1)], strict=False):
        if len(numbers := leading_numbers(line[1])) < count:
            raise InputError(f"{path}, line {line[0]}: expected {names}, not {line[1].strip()[:60]!r}")
        header += numbers[:count]
    if len(header) < 5:
        raise InputError(f"{path}: it ends before its panels. A .gdf starts with a title, ULEN GRAV, ISX ISY and NPAN")
    if not 0 < header[0] < 1e30:
        raise InputError(f"{path}, line {lines[0][0]}: ULEN must be a positive length")
    if not set(header[2:4]) <= {0, 1}:
        raise InputError(f"{path}, line {lines[1][0]}: ISX and ISY must be 0 or 1. Walls are not modelled")
    if len(kind := leading_numbers(lines[2][1])[1:2]) and (kind[0] < 0 or kind[0] in (1, 2)):
        raise InputError(f"{path}, line {lines[2][0]}: IGDEF = {kind[0]:g} is of the higher order. Save flat panels")
    return header, lines[3:]


def read_nemoh(path: Path) -> PanelFile:
    """Numbered nodes, then panels of four, each list ending with a line that starts with a zero."""
    lines = numbered_lines(path)
    header = leading_numbers(lines[0][1]) if lines else []
    if header[:2] not in ([2, 0], [2, 1]):
        raise InputError(f"{path}: a Nemoh mesh starts with the line '2 0', or '2 1' for half of a hull")
    ends = [i for i, (_, text) in enumerate(lines) if leading_numbers(text)[:1] == [0]]
    if len(ends) < 2:
        raise InputError(f"{path}: it is cut short. The nodes and the panels each end with the line '0 0 0 0'")
    nodes = _nodes(path, lines[1 : ends[0]])
    panels = [
        _corners(path, line, nodes, _first(path, line, 4, "the four nodes of a panel"))
        for line in lines[ends[0] + 1 : ends[1]]
    ]
    return PanelFile(_mirrored(np.reshape(panels, (-1, 4, 3)), False, header[1] == 1))


def read_hams(path: Path) -> PanelFile:
    """Between lines of words: the counts and the symmetries, numbered nodes, and numbered panels of three or four."""
    lines = [line for line in numbered_lines(path) if len(leading_numbers(line[1])) > 1]
    header = leading_numbers(lines[0][1])[:4] if lines else []
    if len(header) < 4 or not set(header[2:]) <= {0, 1} or not all(n > 0 and n.is_integer() for n in header[:2]):
        raise InputError(f"{path}: a HAMS mesh starts with its numbers of panels and nodes, and two symmetries, 0 or 1")
    count, first = int(header[0]), int(header[1]) + 1
    if len(lines) != first + count:
        raise InputError(
            f"{path}, line {lines[0][0]}: it calls for {first - 1} nodes and {count} panels, but {len(lines) - 1} "
            "lines of numbers follow"
        )
    nodes, panels = _nodes(path, lines[1:first]), []
    for line in lines[first:]:
        sides = 3 if leading_numbers(line[1])[1] == 3 else 4
        numbers = _first(path, line, 2 + sides, "a panel's number, its count of nodes (3 or 4), and those nodes")
        panels.append(_corners(path, line, nodes, [*numbers[2:5], numbers[-1]]))
    return PanelFile(_mirrored(np.reshape(panels, (-1, 4, 3)), header[2] == 1, header[3] == 1))


def _numbers(path: Path, line: Line) -> list[float]:
    """Fortran takes a decimal comma for the end of a number, and so reads another hull."""
    if _DECIMAL_COMMAS.search(re.split("[!#]", line[1])[0]) and "." not in line[1]:
        raise InputError(f"{path}, line {line[0]}: write {line[1].strip()[:60]!r} with decimal points")
    return leading_numbers(line[1])


def _first(path: Path, line: Line, count: int, what: str) -> list[float]:
    """So many numbers, after which Fortran passes over the rest of the line."""
    numbers = _numbers(path, line)
    return numbers[:count] if len(numbers) >= count else numbers_on(path, line, [count], what)


def _nodes(path: Path, lines: list[Line]) -> dict[float, list[float]]:
    nodes: dict[float, list[float]] = {}
    for line in lines:
        number, *point = _first(path, line, 4, "a node's number and its x, y, z")
        if nodes.setdefault(number, point) != point:
            raise InputError(f"{path}, line {line[0]}: node {number:g} is given twice")
    return nodes


def _corners(path: Path, line: Line, nodes: dict[float, list[float]], numbers: list[float]) -> list[list[float]]:
    if unknown := [number for number in numbers if number not in nodes]:
        raise InputError(f"{path}, line {line[0]}: there is no node {unknown[0]:g}")
    return [nodes[number] for number in numbers]


def read_stl(path: Path) -> PanelFile:
    """Binary or text. Its normals are not used."""
    facets = _binary_facets(path)
    return PanelFile(paired(as_panels(_text_facets(path) if facets is None else facets)))


def _text_facets(path: Path) -> Array:
    words = [(number, text.lower().split(maxsplit=1)) for number, text in numbered_lines(path)]
    lines = [(number, "".join(parts[1:])) for number, parts in words if parts[0] == "vertex"]
    corners = [numbers_on(path, line, [3], "x, y, z") for line in lines]
    if not corners or len(corners) != 3 * sum(parts[0] == "facet" for _, parts in words):
        raise InputError(f"{path}: it is no whole STL file, with three vertices to each facet")
    return np.reshape(corners, (-1, 3, 3))


def _binary_facets(path: Path) -> Array | None:
    try:
        data = path.read_bytes() if path.is_file() and path.stat().st_size <= _LARGEST_FILE else b""
    except OSError:
        return None  # the reader of text says why
    if len(data) != _STL_HEADER + _FACET.itemsize * int.from_bytes(data[_STL_HEADER - 4 : _STL_HEADER], "little"):
        return None
    with np.errstate(invalid="ignore"):
        return np.frombuffer(note(data), _FACET, offset=_STL_HEADER)["corners"].astype(float)


def _mirrored(panels: Array, in_x: bool, in_y: bool) -> Array:
    for axis in np.flatnonzero([in_x, in_y]):
        panels = np.concatenate([panels, panels[:, [0, 3, 2, 1]] * np.where(np.arange(3) == axis, -1, 1)])
    return panels


READERS = {".gdf": read_gdf, ".dat": read_nemoh, ".mar": read_nemoh, ".pnl": read_hams, ".stl": read_stl}
