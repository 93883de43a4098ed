"""Hulls as panel codes and CAD programs save them: WAMIT's .gdf, Nemoh's .dat, and STL."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from wetmodes.formats.text import read_text
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array

_LARGEST_FILE = 10**8  # bytes
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?", re.IGNORECASE | re.ASCII)
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_STL_HEADER = 84  # bytes, of which the last four count the facets
_HALVES = [[0, 1, 2], [0, 2, 3]]

Line = tuple[int, str]  # its number in the file, and its text


def numbered_lines(path: Path, limit: int = _LARGEST_FILE) -> list[Line]:
    """The lines that are not blank."""
    return [(number, text) for number, text in enumerate(read_text(path, limit).split("\n"), 1) if text.strip()]


def leading_numbers(text: str) -> list[float]:
    """The numbers before the first word of a line, in Fortran's free format."""
    numbers = []
    for word in text.replace(",", " ").split():
        if not _NUMBER.fullmatch(word):
            break
        numbers.append(float(word.lower().replace("d", "e")))
    return numbers


def numbers_on(path: Path, line: Line, counts: Sequence[int], what: str) -> list[float]:
    """One of `counts` finite numbers, with nothing after them but a comment."""
    text = re.split("[!#]", line[1])[0]
    numbers = leading_numbers(text)
    whole = len(numbers) == len(text.replace(",", " ").split())
    if not whole or len(numbers) not in counts or any(abs(number) > 1e30 for number in numbers):
        raise InputError(f"{path}, line {line[0]}: expected {what}, with decimal points, not {line[1].strip()[:60]!r}")
    return numbers


def halved(quadrilaterals: Array) -> Array:
    """(n, 4, ...) corners as (2n, 3, ...) triangles."""
    return quadrilaterals[:, _HALVES].reshape(-1, 3, *quadrilaterals.shape[2:])


def gdf_scales(path: Path) -> tuple[float, float]:
    """ULEN and GRAV, in the file's own unit of length."""
    length, gravity = _gdf_header(path, numbered_lines(path))[0][:2]
    return length, gravity


def read_gdf(path: Path) -> Array:
    """(n, 3, 3): the corners of triangles, with the mirror images that the file asks for."""
    (_, _, mirror_x, mirror_y, count), body = _gdf_header(path, numbered_lines(path))
    values = [x for line in body for x in numbers_on(path, line, range(13), "the coordinates of corners")]
    if len(values) != 12 * count:
        raise InputError(
            f"{path}: NPAN = {count:g} calls for {12 * count:g} coordinates, but it has {len(values)}. It must be a "
            "whole low-order file (ILOWHI = 0) with decimal points"
        )
    return _mirrored(halved(np.reshape(values, (-1, 4, 3))), [mirror_x == 1, mirror_y == 1])


def _gdf_header(path: Path, lines: list[Line]) -> tuple[list[float], list[Line]]:
    """ULEN, GRAV, ISX, ISY and NPAN, and the lines after them."""
    lines = lines[1:] if lines and (lines[0][0] == 1 or not leading_numbers(lines[0][1])) else lines  # the title
    header = []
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
    return header, lines[3:]


def read_nemoh(path: Path) -> Array:
    """Numbered nodes, then panels of four, each list ending with a line of zeros."""
    lines = numbered_lines(path)
    header = leading_numbers(lines[0][1]) if lines else []
    if header[:2] not in ([2, 0], [2, 1]):
        raise InputError(f"{path}: a Nemoh mesh starts with the line '2 0', or '2 1' for half of a hull")
    nodes: dict[float, list[float]] = {}
    rest = iter(lines[1:])
    for line in rest:
        number, *point = numbers_on(path, line, [4], "a node's number and its x, y, z")
        if number == 0:
            break
        if nodes.setdefault(number, point) != point:
            raise InputError(f"{path}, line {line[0]}: node {number:g} is given twice")
    panels: list[list[list[float]]] = []
    for line in rest:
        corners = numbers_on(path, line, [4], "the four nodes of a panel")
        if not any(corners):
            return _mirrored(halved(np.reshape(panels, (-1, 4, 3))), [False, header[1] == 1])
        if unknown := [corner for corner in corners if corner not in nodes]:
            raise InputError(f"{path}, line {line[0]}: there is no node {unknown[0]:g}")
        panels.append([nodes[corner] for corner in corners])
    raise InputError(f"{path}: it is cut short. The nodes and the panels each end with the line '0 0 0 0'")


def read_stl(path: Path) -> Array:
    """Binary or text. Its normals are not used."""
    if (facets := _binary_facets(path)) is not None:
        return facets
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
        return np.frombuffer(data, _FACET, offset=_STL_HEADER)["corners"].astype(float)


def _mirrored(triangles: Array, planes: Sequence[bool]) -> Array:
    for axis in np.flatnonzero(planes):
        triangles = np.concatenate([triangles, triangles[:, ::-1] * np.where(np.arange(3) == axis, -1, 1)])
    return triangles


READERS = {".gdf": read_gdf, ".dat": read_nemoh, ".stl": read_stl}
