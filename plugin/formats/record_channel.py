"""One component of a record as its file states it, and the block of numbers that holds its samples."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wetmodes.formats.columns import number
from wetmodes.formats.text import NUMBER
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array

DECIMAL = r"([\d.]+(?:e[+-]?\d+)?)"
_ROW = re.compile(r"\s*[+-]?[.,]?\d[\d\s.,ed+-]*", re.IGNORECASE)
_TOUCHING = re.compile(r"(?<=\d)(?<!\d{4}-\d\d)-(?=\d*\.|\d+(?:\s|$))")  # but not in a date
_VERTICAL = re.compile(
    r"(?<![a-z])(?:up|down|dwn|u-?d|v|ver|vrt|vert|verti[ck]ale?|(?:[bhes][nlgh]|acc?|a)?z)(?![a-z])|上下|鉛直",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Channel:
    step: float  # s
    values: Array
    unit: str | None  # where the file names one
    component: str = ""  # in the file's words
    warnings: Sequence[str] = ()

    @property
    def is_vertical(self) -> bool:
        return bool(_VERTICAL.search(self.component))


def is_row(line: str) -> bool:
    return bool(_ROW.fullmatch(line))


def parted(line: str) -> str:
    """In fixed fields a minus sign may be all that parts two numbers."""
    return _TOUCHING.sub(" -", line)


def words(line: str, width: int | None = None) -> list[str]:
    """Numbers that fill their fields are parted by nothing but the fields' `width`."""
    found = parted(line).split()
    if width and not all(map(NUMBER.fullmatch, found)):
        fields = [line[start : start + width].strip() for start in range(0, len(line.rstrip()), width)]
        if all(NUMBER.fullmatch(field) and "." in field for field in fields):
            return fields
    return found


def samples(path: Path, lines: Sequence[str], block: range, count: int, width: int | None = None) -> Array:
    """The `count` numbers in a block of lines, any number to a line. Lines of text may close the block."""
    end = next((i + 1 for i in reversed(block) if is_row(lines[i])), block.start)
    rows = (i for i in range(block.start, end) if not lines[i].lstrip().startswith("|"))
    values = np.array([number(word, path, i + 1) for i in rows for word in words(lines[i], width)])
    padded = count < len(values) < count + 10 and not values[count:].any()  # some fill their last line with zeros
    if len(values) != count and not padded:
        mend = "It is cut short, or has gaps" if len(values) < count else "Keep one record to a file"
        raise InputError(f"{path} has {len(values)} samples, but its header says {count}. {mend}")
    return values[:count]
