"""The keyword lines of an input file, each with its data lines."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from wetmodes.formats.text import plain_number, read_text
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array

KEY = "structure.file"
_FLAG = re.compile(r"[^*]*=|(generate|internal|unsorted|composite|symmetric)\s*(,|$)", re.IGNORECASE)


@dataclass
class Card:
    """Names are in capitals, without blanks or quotes."""

    title: str  # as it is told to the user
    options: dict[str, str]
    place: str
    rows: list[list[str]] = field(default_factory=list)
    places: list[str] = field(default_factory=list)  # of the rows
    children: list["Card"] = field(default_factory=list)  # such as a material's *ELASTIC
    scope: str = ""  # the name of its instance, and a dot
    turn: Array = field(default_factory=lambda: np.eye(3))  # with `shift`, from that instance's axes to the model's
    shift: Array = field(default_factory=lambda: np.zeros(3))

    @property
    def name(self) -> str:
        return plain(self.title)

    def error(self, problem: str, row: int | None = None) -> InputError:
        return InputError(f"{self.place if row is None else self.places[row]}: *{self.title} {problem}", KEY)

    def needs(self, option: str) -> str:
        if not (value := self.options.get(plain(option))):
            raise self.error(f"has no {option}=. Add it")
        return value

    def child(self, name: str) -> "Card | None":
        return next((card for card in reversed(self.children) if card.name == name), None)

    def number(self, text: str, row: int | None = None) -> float:
        """A blank is zero."""
        value = plain_number(text or "0")
        if value is None or not math.isfinite(value):
            raise self.error(
                f"has '{text[:40]}' where a number belongs. Write numbers as 1.5, with commas between", row
            )
        return value

    def whole(self, text: str, row: int | None) -> int:
        if not (text.isdecimal() and len(text) < 11):
            raise self.error(f"has '{text[:40]}' where a whole number belongs. Put commas between the values", row)
        return int(text)

    def values(self, row: int, count: int, most: int | None = None) -> Array:
        """The first `count` numbers of a row that has no more than `most`. Those left out are zero."""
        if row >= len(self.rows):
            raise self.error("lacks a data line. Add it")
        if len(self.rows[row]) > (most or count):
            raise self.error(f"has {len(self.rows[row])} values on a line that takes {most or count}. Check it", row)
        return np.array([self.number(text, row) for text in (self.rows[row] + [""] * count)[:count]])

    def only_line(self, count: int, most: int | None = None) -> Array:
        if len(self.rows) > 1:
            raise self.error("has more than one data line. Keep the one that applies", 1)
        return self.values(0, count, most)


def plain(text: str) -> str:
    return "".join(text.replace('"', "").upper().split())


def read_cards(path: Path) -> list[Card]:
    cards: list[Card] = []
    for line, place in _lines(path, path.parent, ()):
        if line.startswith("*"):
            title, *options = line[1:].split(",")
            pairs = (plain(option).partition("=") for option in options)
            cards.append(Card(" ".join(title.upper().split()), {key: value for key, _, value in pairs if key}, place))
        elif not cards:
            raise InputError(f"{place} comes before any keyword. Start a comment with **", KEY)
        else:
            # Blanks within a number stay, so that a missing comma does not join two numbers into one.
            fields = [text.strip() for text in line.replace('"', "").upper().rstrip(", \t").split(",")]
            if any(fields):
                cards[-1].rows.append(fields)
                cards[-1].places.append(place)
    return cards


def _lines(path: Path, folder: Path, within: tuple[Path, ...]) -> Iterator[tuple[str, str]]:
    """Without comments, with keyword lines whole, and with other files in their places."""
    if path.resolve() in within:
        raise InputError(f"{path} includes itself. Remove that line", KEY)
    name, numbered = path.name, enumerate(map(str.strip, read_text(path).split("\n")), 1)
    waiting = [(number, line) for number, line in numbered if line and not line.startswith("**")][::-1]
    while waiting:
        number, line = waiting.pop()
        place = f"{name}, line {number}"
        while line[0] == "*" and line[-1] == "," and waiting and _FLAG.match(waiting[-1][1]):
            line += waiting.pop()[1]
        other = re.search(r',\s*input\s*=\s*("[^"]*"|[^,]*)', line, re.IGNORECASE) if line[0] == "*" else None
        if not other:
            yield line, place
            continue
        if plain(line.split(",")[0]) != "*INCLUDE":
            yield line.replace(other[0], ""), place
        written = other[1].strip('" ').replace("\\", "/")
        found = [base / written for base in (folder, path.parent) if (base / written).exists()]
        if not found:
            raise InputError(f"{place} names {written}, which is not in {folder}. Put it there", KEY)
        yield from _lines(found[0], folder, (*within, path.resolve()))
