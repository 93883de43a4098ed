"""Columns of numbers under a header, as editors, loggers and spreadsheets save them."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wetmodes.formats.text import NUMBER, plain_number, read_text
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array

SIZE_LIMIT = 50_000_000  # bytes
_LONGEST_LINE = 2000
_MOST_CELLS = 10_000_000
_LARGEST = 1e30
_NUMBERS = re.compile(r"""[\s,;|"']*[+-]?[.,]?\d(?:[\d\s.,;|"'ed+-]|nan|inf|#?n/?a|null)*""", re.IGNORECASE)
_EMPTY = re.compile(r"""[\s,;|"]*""")
_REMARKED = re.compile(r"""[\s"]*[+-]?[\d.,]+(?:e[+-]?\d+)?"?[\s,;|]+"?[+-]?\.?\d[\d.,e+-]*"?[\s,;|]""", re.IGNORECASE)
_LABELLED = re.compile(r"\s*[^\W\d][\w .()]*[=:]")  # such as dt = 0.02 s
_COMMENT = re.compile(r"\s*(?:[%!]|//|#(?!N/A|[A-Z/0]+[!?]))")  # but not a spreadsheet's #VALUE!


@dataclass(frozen=True)
class Columns:
    path: Path
    header: Sequence[str]  # the lines above the numbers
    headings: Sequence[str] | None  # of each column, where the header divides as the rows do
    values: Array  # (rows, columns)
    lines: Array  # the line number of each row
    places: Sequence[int]  # the number of each column in the file, from 1
    tail: Sequence[float] = ()  # a last row that stops short, which is not among the values
    tail_line: int = 0

    def swapped(self) -> "Columns":
        """With its columns in the opposite order."""
        headings = self.headings and self.headings[::-1]
        return replace(self, headings=headings, values=self.values[:, ::-1], places=self.places[::-1])

    def error(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {problem}")


def read_lines(path: Path) -> list[str]:
    """With full-width forms, superscripts and the minus sign as plain ASCII."""
    lines = unicodedata.normalize("NFKC", read_text(path, SIZE_LIMIT)).replace("−", "-").split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        raise InputError(f"{path} has a line of more than {_LONGEST_LINE:,} characters. Give each sample its own line")
    return lines


def number(text: str, path: Path, line: int) -> float:
    if (value := plain_number(text)) is None or abs(value) >= _LARGEST:
        what = f"{text[:30]!r} is not a usable number" if text else "a value is missing"
        raise InputError(f"{path}, line {line}: {what}. Mend it: a gap cannot be bridged")
    return value


def columns_of(path: Path, lines: Sequence[str], single: bool = False, ragged: bool = False) -> Columns:
    """Columns of remarks are left out.

    `single` says that one column is expected, so that 1,5 is one number. `ragged` lets the last row stop short.
    """
    filled = [(n, line) for n, line in enumerate(lines, 1) if not _EMPTY.fullmatch(line)]
    first = next((i for i, (_, line) in enumerate(filled) if _NUMBERS.fullmatch(line) or _REMARKED.match(line)), None)
    if first is None:
        raise InputError(f"{path} has no row of plain numbers. Save it as columns of numbers, with units in the header")
    header = [line for _, line in filled[:first]]
    rows = [(n, line) for n, line in filled[first:] if not _COMMENT.match(line)]
    delimiter = _delimiter(path, [line for _, line in rows], header, single)
    cells = [_split(line, delimiter) for _, line in rows]
    used = sorted({i for row in cells for i, cell in enumerate(row) if _is_number(cell)})
    if len(used) * len(rows) > _MOST_CELLS or not used:
        raise InputError(f"{path} must hold from 1 to {_MOST_CELLS:,} plain numbers, in columns of equal length")
    numbers = np.array([n for n, _ in rows])
    if header and filled[first - 1][0] == numbers[0] - 1:
        _refuse_damaged_first_row(path, filled[first - 1], delimiter, used)
    texts = [[row[i] if i < len(row) else "" for i in used] for row in cells]
    _refuse_mixed_marks(path, numbers, texts)
    while ragged and len(texts) > 1 and len(texts[-1]) > 1 and not texts[-1][-1]:
        texts[-1].pop()
    values = [[number(text.replace(",", "."), path, n) for text in row] for n, row in zip(numbers, texts, strict=True)]
    tail = values.pop() if len(values[-1]) < len(used) else []
    headings, places = _headings(header, delimiter, used), [i + 1 for i in used]
    return Columns(path, header, headings, np.array(values), numbers[: len(values)], places, tail, numbers[-1])


def _is_number(cell: str) -> bool:
    """Or one with a unit after it, which must be refused and not passed over as a remark."""
    found = NUMBER.match(cell.replace(",", "."))
    return bool(found and re.fullmatch(r"( ?[a-z/^]{1,9}2?)?", cell[found.end() :], re.IGNORECASE))


def _refuse_damaged_first_row(path: Path, row: tuple[int, str], delimiter: str | None, used: Sequence[int]) -> None:
    """It would pass for the end of the header."""
    cells = _split(row[1], delimiter)
    if len(used) > 1:
        damaged = len(cells) == used[-1] + 1 and any(NUMBER.fullmatch(cells[i].replace(",", ".")) for i in used)
    else:
        damaged = bool(re.fullmatch(r"\s*(-?nan|-?inf\w*|n/?a|null|#[\w/]+[!?]|#n/a)\s*", row[1], re.IGNORECASE))
    if damaged and not _COMMENT.match(row[1]) and not _LABELLED.match(row[1]):
        raise InputError(
            f"{path}, line {row[0]}: it is neither a header nor a row of numbers. Mend it, or begin a title with '# '"
        )


def _delimiter(path: Path, rows: Sequence[str], header: Sequence[str], single: bool) -> str | None:
    """None stands for blanks."""
    numeric = [found[0] for row in rows[:1000] if (found := _NUMBERS.match(row))]
    text = "\n".join(row.strip() for row in numeric)
    for mark in ";\t|":
        if mark in text:
            return mark
    if "," not in text:
        return "\t" if "\t" in "".join(numeric) else None
    if "." in text or re.search(r"""[\s"'],|,[\s"']|,$""", text):
        return ","
    if re.search(r"\d +[+-]?\d", text) or (
        single and all(row.count(",") <= 1 for row in numeric) and not _divides(header, numeric)
    ):
        return None
    if _divides(header, numeric):
        return ","
    raise InputError(
        f"{path}: in {numeric[-1].strip()[:30]!r} a comma may part columns or mark decimals. Save it with decimal "
        "points, or with semicolons between the columns. One column of accelerations also needs its step"
    )


def _divides(header: Sequence[str], rows: Sequence[str]) -> bool:
    return bool(header) and {row.count(",") for row in rows} == {header[-1].count(",")}


def _split(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        cells = line.split()
    elif '"' in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return [cell.strip().strip("\"'").strip() for cell in cells]


def _refuse_mixed_marks(path: Path, lines: Array, rows: Sequence[Sequence[str]]) -> None:
    """Where both occur, one of them groups thousands, and nothing says which."""
    comma, point = (next((n for n, row in zip(lines, rows, strict=True) if m in "".join(row)), None) for m in ",.")
    if comma and point:
        raise InputError(
            f"{path}: line {comma} has a comma in a number, and line {point} a point. Use one decimal mark "
            "throughout, and no thousands separators"
        )


def _headings(header: Sequence[str], delimiter: str | None, used: Sequence[int]) -> list[str] | None:
    """From the last lines of the header: names, and perhaps units under them."""
    rows: list[list[str]] = []
    for line in reversed(header[-2:]):
        text = line.lstrip("#%!/ ")
        cells = _split(text, delimiter) if delimiter else re.findall(r"[^\s(\[]*\s*[(\[][^)\]]*[)\]]|\S+", text)
        if len(cells) <= used[-1] or not all(cells[i] for i in used) or (not delimiter and len(cells) != len(used)):
            break
        rows.insert(0, [cells[i] for i in used])
    return [" | ".join(parts) for parts in zip(*rows, strict=True)] if rows else None
