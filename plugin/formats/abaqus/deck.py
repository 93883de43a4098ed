"""The nodes, elements and sets of all instances, and the look-up of names among them."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wetmodes.formats.abaqus.cards import KEY, Card, plain
from wetmodes.formats.abaqus.keywords import ELEMENTS
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array


class Element(NamedTuple):
    kind: str
    nodes: list[int]


class Names:
    """Of nodes, or of elements. A number names a set of one. Both start with their instance, as in HULL-1.DECK."""

    def __init__(self, what: str) -> None:
        self.what = what
        self.labels: list[tuple[str, int]] = []
        self.sets: dict[str, list[int]] = {}

    def add(self, card: Card, row: int) -> int:
        number = card.whole(card.rows[row][0], row)
        if (name := f"{card.scope}{number}") in self.sets:
            raise card.error(f"repeats {self.what} {number}. Give it another number", row)
        self.sets[name] = [len(self.labels)]
        self.labels.append((card.scope, number))
        return len(self.labels) - 1

    def find(self, card: Card, name: str, row: int | None = None) -> list[int]:
        if (found := self.sets.get(card.scope + name)) is not None:
            return found
        scope, dot, last = name.rpartition(".")
        if last.replace(" ", "").isdecimal():
            last = str(card.whole(last, row))
        short = plain(scope + dot + last).removeprefix("ASSEMBLY.")
        if (found := self.sets.get(card.scope + short)) is None:
            raise card.error(f"names the {self.what} or set '{name[:80]}', which is not defined. Check the name", row)
        return found

    def one(self, card: Card, name: str, row: int | None = None) -> int:
        if len(found := self.find(card, name, row)) != 1:
            raise card.error(f"needs one {self.what}, and {name} has {len(found)}. Name one", row)
        return found[0]

    def extend(self, card: Card, name: str, members: list[int]) -> None:
        every = list(dict.fromkeys(self.sets.get(card.scope + name, []) + members))
        self.sets[card.scope + name] = (
            every if "UNSORTED" in card.options else sorted(every, key=self.labels.__getitem__)
        )

    def members(self, card: Card) -> list[int]:
        """Those that the data lines of a set list."""
        instance = card.options["INSTANCE"] + "." if "INSTANCE" in card.options else ""
        found = []
        for row, fields in enumerate(card.rows):
            if "GENERATE" not in card.options:
                found += [i for name in fields if name for i in self.find(card, instance + name, row)]
                continue
            first, last, step = (card.whole(text or "1", row) for text in [*fields, "", ""][:3])
            numbers, scope = range(first, last + 1, step or 1), card.scope + instance
            if len(numbers) > len(self.labels):
                new = [i for i, (own, number) in enumerate(self.labels) if own == scope and number in numbers]
            else:
                new = [i for number in numbers for i in self.sets.get(f"{scope}{number}", ())]
            if not new:
                raise card.error(f"generates no {self.what} that is defined. Give the first, the last and a step", row)
            found += new
        return found

    def numbers(self, warnings: list[str]) -> Array:
        """The user's own, unless instances share them."""
        own = np.array([number for _, number in self.labels], int)
        if len(set(own)) == len(own):
            return own
        step = 10 ** len(str(own.max()))
        offsets = {scope: i * step for i, scope in enumerate(dict.fromkeys(scope for scope, _ in self.labels))}
        told = [f"{offset} in {scope[:-1] or 'the assembly'}" for scope, offset in offsets.items() if offset]
        told = told if len(told) < 6 else [*told[:4], "and so on"]
        warnings.append(f"Instances share {self.what} numbers, so these are raised by {', '.join(told)}")
        return own + [offsets[scope] for scope, _ in self.labels]


class Deck:
    def __init__(self, cards: list[Card], warnings: list[str]) -> None:
        self.warnings, self.nodes, self.elsets = warnings, Names("node"), Names("element")
        self._cards = [(card.name, card) for card in cards]
        self._named = {(name, card.scope + card.options.get("NAME", "")): card for name, card in self._cards}
        self._described: set[int] = set()
        self.points = np.concatenate([np.empty((0, 3)), *map(self._points, self.cards("NODE"))])
        self.elements = [element for card in self.cards("ELEMENT") for element in self._elements(card)]
        if not self.elements:
            raise InputError("the deck has no elements. Give one with *ELEMENT, and an *INSTANCE of each part", KEY)
        for card in self.cards("ELSET"):
            self.elsets.extend(card, card.needs("ELSET"), self.elsets.members(card))
        for card in self.cards("NSET"):
            self.nodes.extend(card, card.needs("NSET"), self.nodes_of(card) + self.nodes.members(card))
        self.grids, self.numbers = self.nodes.numbers(warnings), self.elsets.numbers(warnings)

        # An eight-node shell gains a node where its own shape functions put its middle.
        split = [element.nodes for element in self.elements if len(element.nodes) == 8]
        self._rims, self._centres = np.array(split, int).reshape(-1, 8), len(self.points) + np.arange(len(split))
        for nodes, centre in zip(split, self._centres.tolist(), strict=True):
            nodes.append(centre)
        self.points = np.vstack([self.points, np.repeat([-0.25, 0.5], 4) @ self.points[self._rims]])
        self.grids = np.r_[self.grids, self.grids.max() + 1 + np.arange(len(split))]

    def cards(self, *names: str) -> list[Card]:
        return [card for name, card in self._cards if name in names]

    def named(self, card: Card, keyword: str, name: str) -> Card:
        name = plain(name)
        if not (found := self._named.get((keyword, card.scope + name)) or self._named.get((keyword, name))):
            raise card.error(f"names the {keyword.lower()} '{name}', which is not defined. Check the name")
        return found

    def nodes_of(self, card: Card) -> list[int]:
        """Those of the elements in its ELSET, if it has one."""
        chosen = self.elsets.find(card, card.options["ELSET"]) if "ELSET" in card.options else []
        return [node for i in chosen for node in self.elements[i].nodes[: ELEMENTS[self.elements[i].kind][1]]]

    def with_centres(self, nodes: Array | list[int]) -> Array:
        """And the added nodes that these surround."""
        return np.r_[np.array(nodes, int), self._centres[np.isin(self._rims, nodes).all(axis=1)]]

    def described(self, family: str, names: str) -> Iterator[tuple[Card, list[int]]]:
        """Each of these property cards with its elements, which must be of the family."""
        for card in self.cards(*names.split()):
            chosen = self.elsets.find(card, card.needs("ELSET"))
            for i in chosen:
                if ELEMENTS[kind := self.elements[i].kind][0] != family:
                    raise card.error(f"does not suit element {self.numbers[i]}, of type {kind}. Check its ELSET")
                if i in self._described:
                    raise card.error(f"is the second for element {self.numbers[i]}. Keep one")
            self._described.update(chosen)
            if chosen:
                yield card, chosen

    def check_described(self) -> None:
        if bare := [i for i in range(len(self.elements)) if i not in self._described]:
            told = ", ".join(f"{n} of type {kind}" for kind, n in Counter(self.elements[i].kind for i in bare).items())
            problem = f"elements have no section or property: {told}, the first being number {self.numbers[bare[0]]}"
            raise InputError(f"{problem}. Give them one, or remove them", KEY)

    def _points(self, card: Card) -> Array:
        added = [self.nodes.add(card, row) for row in range(len(card.rows))]
        if "NSET" in card.options:
            self.nodes.extend(card, card.needs("NSET"), added)
        table = np.reshape([card.values(row, 7) for row in range(len(added))], (-1, 7))
        normals = np.linalg.norm(table[:, 4:], axis=1)
        if (odd := (normals > 0) & (abs(normals - 1) > 0.01)).any():
            raise card.error("has values after x, y and z that are no normal. Write numbers as 1.5", int(odd.argmax()))
        if normals.any():
            self.warnings.append("Normals on *NODE lines are not read: elements take their own")
        return table[:, 1:4] @ card.turn.T + card.shift

    def _elements(self, card: Card) -> list[Element]:
        family, count = ELEMENTS[kind := card.needs("TYPE")]
        found: list[Element] = []
        added = []
        for row, fields in enumerate(card.rows):
            if not found or len(found[-1].nodes) >= count:
                added.append(self.elsets.add(card, row))
                found.append(Element(kind, []))
                fields = fields[1:]
            nodes = found[-1].nodes
            nodes += [self.nodes.one(card, name, row) for name in fields]
            goes_on = count > 4 and row + 1 < len(card.rows)
            if len(nodes) > count + (family == "beam") or (len(nodes) < count and not goes_on):
                raise card.error(f"has {len(nodes)} nodes where {kind} takes {count}. Check the line", row)
        if "ELSET" in card.options:
            self.elsets.extend(card, card.needs("ELSET"), added)
        return found
