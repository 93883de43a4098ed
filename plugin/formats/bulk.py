"""The cards of Nastran bulk data, each with the place that it came from."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from wetmodes.formats.text import read_text
from wetmodes.meshing.errors import InputError

DEEPEST_INCLUDE = 20
MOST_INCLUDES = 2000  # a few files that each include the next twice would otherwise take for ever

_NAME = re.compile(r"([A-Z][A-Z0-9_]*) *\*?")
_INTEGER = re.compile(r"[+-]?[0-9]{1,16}")
_REAL = re.compile(r"([+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+))(?:[DE]([+-]?[0-9]+)|([+-][0-9]+))?")
_MARK = re.compile(r"[+*][^.]*|[A-Z].*")
_INCLUDE = re.compile(r"\s*INCLUDE\b\s*(.*)", re.IGNORECASE)

Line = tuple[Path, int, str]  # its file, number and text


@dataclass(frozen=True)
class Card:
    """`fields` follow the name, in capitals and without continuation marks: `fields[0]` is Nastran's field 2."""

    name: str
    path: Path
    fields: list[str]
    lines: list[int]  # of every four fields

    def text(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""

    def integer(self, index: int, default: int | None = None) -> int:
        text = self.text(index)
        if not text and default is not None:
            return default
        if not _INTEGER.fullmatch(text):
            raise self._misread(index, "a whole number")
        return int(text)

    def real(self, index: int, default: float | None = None) -> float:
        text = self.text(index)
        if not text and default is not None:
            return default
        number = _REAL.fullmatch(text)
        if not number or not math.isfinite(value := float(f"{number[1]}e{number[2] or number[3] or 0}")):
            raise self._misread(index, "a finite number")
        return value

    def is_integer(self, index: int) -> bool:
        """Some fields hold either a number that names something, or a value with a decimal point."""
        return bool(_INTEGER.fullmatch(self.text(index)))

    def reals(self, start: int, count: int, default: float = 0.0) -> list[float]:
        return [self.real(index, default) for index in range(start, start + count)]

    def digits(self, index: int) -> int:
        """How many significant digits a real number is written with."""
        number = _REAL.fullmatch(self.text(index))
        return len(number[1].replace(".", "").lstrip("+-0")) if number else 0

    def place(self, index: int = 0) -> str:
        return f"{self.path}, line {self.lines[min(index // 4, len(self.lines) - 1)]}"

    def error(self, problem: str, index: int = 0) -> InputError:
        return InputError(f"{self.place(index)}: {problem}")

    def _misread(self, index: int, wanted: str) -> InputError:
        found = repr(self.text(index)[:40]) if self.text(index) else "a blank"
        return self.error(f"{self.name} needs {wanted} where it has {found}. Check the value and its columns", index)


def read_cards(path: Path) -> list[Card]:
    """The bulk data of a deck or a punch file, with that of the files it includes."""
    return read_deck(path)[1]


def read_deck(path: Path) -> tuple[list[Line], list[Card]]:
    """The lines of executive and case control, with each that starts with BEGIN, and the bulk data."""
    control, bulk = _sections(path)
    return control, _cards(bulk)


def _cards(lines: list[Line]) -> list[Card]:
    cards: list[Card] = []
    waiting: dict[str, Card] = {}  # by the mark in their last field
    unannounced: dict[str, str] = {}  # the place of each continuation whose mark no earlier line gave
    card = None
    for file, number, line in lines:
        head, fields, mark = _split(line)
        if name := _NAME.fullmatch(head):
            card = Card(name[1], file, [], [])
            cards.append(card)
        elif head[:1] not in ("", "+", "*"):
            raise InputError(
                f"{file}, line {number}: {head[:40]!r} is not the name of a card. Use commas, or columns of 8 "
                "characters; start a comment with $, and end any case control with BEGIN BULK"
            )
        elif head[1:] in waiting:
            card = waiting.pop(head[1:])
        elif head[1:]:
            unannounced[head[1:]] = f"{file}, line {number}"
        if card is None or card.path != file:
            raise InputError(f"{file}, line {number}: this line continues no card. Put it after its card")
        card.fields.extend(fields)
        card.lines.extend([number] * (len(fields) // 4))
        if mark:
            waiting[mark] = card
    if early := sorted(waiting.keys() & unannounced.keys()):
        raise InputError(f"{unannounced[early[0]]}: this line comes before the card that it continues. Put it after")
    return cards


def _split(line: str) -> tuple[str, list[str], str]:
    """The first field, the data in whole lines of four or eight fields, and the continuation mark."""
    if "," in line[:72]:
        head, *fields = (field.strip() for field in line.rstrip(", ").split(","))
        across = 4 if "*" in head else 8
        # A free line may run on past its width, so a number there is data.
        marked = len(fields) == across + 1 and _MARK.fullmatch(fields[-1])
        mark = fields.pop() if marked else ""
        fields += [""] * (-len(fields) % across if fields else across)
    else:
        head, mark = line[:8].strip(), line[72:80].strip()
        width = 16 if "*" in head else 8
        fields = [line[start : start + width].strip() for start in range(8, 72, width)]
    return head, fields, mark[1:] if mark.startswith(("+", "*")) else mark


def _sections(path: Path) -> tuple[list[Line], list[Line]]:
    control: list[Line] = []
    lines: list[Line] = []
    begun = False
    for file, number, line in _lines(path, (), count(1)):
        start = line.lstrip()
        if start.startswith("ENDDATA"):
            break
        if not start.startswith("BEGIN"):
            lines.append((file, number, line))
        elif not begun and "BULK" in start:
            control, lines, begun = [*control, *lines, (file, number, line)], [], True
        else:
            control.append((file, number, line))
    return control, lines


def _lines(path: Path, parents: tuple[Path, ...], includes: Iterator[int]) -> Iterator[Line]:
    """In capitals, without comments or empty lines, and with each included file in its place."""
    numbered = enumerate(read_text(path).split("\n"), 1)
    parents = (*parents, path.resolve())
    for number, line in numbered:
        if include := _INCLUDE.match(line):
            place = f"{path}, line {number}"
            target = path.parent / _included_name(include[1], numbered, place).replace("\\", "/")
            _check_include(target, parents, next(includes), place)
            yield from _lines(target, parents, includes)
        elif data := line.partition("$")[0].rstrip():
            yield path, number, data.expandtabs(8).upper()


def _included_name(text: str, following: Iterator[tuple[int, str]], place: str) -> str:
    if not text.startswith(("'", '"')):
        return text.partition("$")[0].strip()
    quote, parts = text[0], [text[1:].strip()]
    while quote not in parts[-1]:
        if (line := next(following, None)) is None:
            raise InputError(f"{place}: the name after INCLUDE never ends. Close it with {quote}")
        parts.append(line[1].strip())
    return "".join(parts).partition(quote)[0].strip()


def _check_include(target: Path, parents: tuple[Path, ...], serial: int, place: str) -> None:
    try:
        found = target.is_file()
    except OSError:
        found = False
    if not found:
        raise InputError(f"{place}: INCLUDE finds no file {str(target)[:300]}. Give its path from this file's folder")
    if target.resolve() in parents:
        raise InputError(f"{place}: {target} includes itself. Remove this INCLUDE")
    if len(parents) > DEEPEST_INCLUDE or serial > MOST_INCLUDES:
        raise InputError(
            f"{place}: a deck may include {MOST_INCLUDES} files, nested {DEEPEST_INCLUDE} deep. Join some of them"
        )
