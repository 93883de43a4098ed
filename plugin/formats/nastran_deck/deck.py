"""A deck's cards by name and number, and what its case control chooses."""

import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

from wetmodes.formats.bulk import Card, Line, read_deck
from wetmodes.meshing.errors import InputError

T = TypeVar("T")

_COMMAND = re.compile(r"(SPC|MPC|[KM]2(?:GG|PP))\s*(?:\(.*\))?\s*(?:=|\s(?=[0-9]))\s*(.*)")


class Deck:
    def __init__(self, path: Path) -> None:
        control, self.cards = read_deck(path)
        self.path, self.has_control = path, any(line.strip().startswith("CEND") for *_, line in control)
        self.warnings: list[str] = []
        self.by_name: dict[str, list[Card]] = defaultdict(list)
        for card in self.cards:
            self.by_name[card.name].append(card)
        self._warned: set[str] = set()
        self._parameters = {card.text(0): card for card in self.named("PARAM")}
        self.chosen = self._case(control)  # each command as a card, whose one field is what follows the equals sign

    def named(self, *names: str) -> list[Card]:
        return [card for name in names for card in self.by_name.get(name, ())]

    def numbered(self, *names: str) -> dict[int, Card]:
        """The cards of these names, which share one series of numbers."""
        found: dict[int, Card] = {}
        for card in self.named(*names):
            if (first := found.setdefault(card.integer(0), card)) is not card:
                raise card.error(f"{title(card)} has the number of the {first.name} at {first.place()}. Renumber one")
        return found

    def parameter(self, name: str) -> float:
        """A factor, which is 1 unless a PARAM sets it."""
        card = self._parameters.get(name)
        if card and card.real(1) < 0:
            raise card.error(f"PARAM {name} is negative. Give a positive factor")
        return card.real(1) if card else 1.0

    def warn(self, card: Card, problem: str) -> None:
        """Once for each problem, at the first card that has it."""
        if problem not in self._warned:
            self._warned.add(problem)
            self.warnings.append(f"{card.place()}: {problem}.")

    def _case(self, control: list[Line]) -> dict[str, Card]:
        """The commands of the first subcase that finds modes, or else of the first."""
        cases: list[dict[str, Card]] = [{}]
        going_on = None
        for file, number, line in control:
            text = line.strip()
            words = re.split(r"[\s,=(]+", text)
            if words[0] == "BEGIN" and words[1:] != ["BULK"]:
                raise InputError(f"{file}, line {number}: {text[:40]} starts a separate part. Write one whole model")
            if going_on:
                going_on.fields[0] += text
            elif words[0] in ("SUBC", "SUBCASE"):
                cases.append(dict(cases[0]))
            elif words[0] == "PARAM" and len(words) > 2:
                self._parameters[words[1]] = Card("PARAM", file, words[1:], [number])
            elif words[0].startswith("METH"):
                cases[-1]["METHOD"] = Card("METHOD", file, [], [number])
            elif command := _COMMAND.fullmatch(text):
                going_on = cases[-1][command[1]] = Card(command[1], file, [command[2]], [number])
            going_on = going_on if text.endswith(",") else None
        cases = cases[1:] or cases
        chosen = next((case for case in cases if "METHOD" in case), cases[0])
        told = [{name: card.text(0) for name, card in case.items() if card.fields} for case in (chosen, *cases)]
        if any(case != told[0] for case in told):
            used = ", ".join(f"{name} = {value}" for name, value in told[0].items()) or "none"
            self.warnings.append(f"{self.path}: its subcases differ in their supports or matrices. Used: {used}.")
        return chosen


def title(card: Card) -> str:
    return f"{card.name} {card.text(0)}"


def referred(table: Mapping[int, T], card: Card, index: int, wanted: str, default: int | None = None) -> T:
    """What a field names."""
    number = card.integer(index, default)
    if number not in table:
        raise card.error(f"{title(card)} needs {wanted} {number}, which the deck lacks. Add it, or correct this", index)
    return table[number]


def components(card: Card, index: int, needed: bool = True) -> list[int]:
    """Counted from 0."""
    text = "" if card.text(index) == "0" else card.text(index)
    if not re.fullmatch("[1-6]+" if needed else "[1-6]*", text):
        raise card.error(
            f"{title(card)} has the components {card.text(index)!r}. List some of 1 to 6, as in 1246", index
        )
    return sorted({int(digit) - 1 for digit in text})


def amount(card: Card, index: int, what: str, default: float | None = 0.0) -> float:
    """A value that cannot be negative."""
    if (value := card.real(index, default)) < 0:
        raise card.error(f"{title(card)} has a negative {what}. Correct it", index)
    return value
