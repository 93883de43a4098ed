"""Coordinate systems, and the grid points in the basic one."""

from dataclasses import dataclass

import numpy as np

from wetmodes.formats.bulk import Card
from wetmodes.formats.nastran_deck.deck import Deck, components, referred, title
from wetmodes.meshing.mesh import Array

SYSTEMS = tuple(f"CORD{way}{kind}" for way in "12" for kind in "RCS")
_DEEPEST = 100  # systems that each rest on the next


@dataclass(frozen=True)
class System:
    kind: str  # R: (x, y, z). C: (r, θ, z). S: (r, θ from z, φ). Angles are in degrees
    origin: Array
    turn: Array  # its x, y and z as columns

    def basic(self, coordinates: Array) -> Array:
        if self.kind != "R":
            r, second, third = np.moveaxis(coordinates, -1, 0)
            theta, phi = np.radians(second), np.radians(third)
            out, around, up = (r, theta, third) if self.kind == "C" else (r * np.sin(theta), phi, r * np.cos(theta))
            coordinates = np.stack([out * np.cos(around), out * np.sin(around), up], axis=-1)
        return self.origin + coordinates @ self.turn.T

    def axes(self, points: Array) -> Array:
        """(..., 3, 3): as columns, the directions in which its coordinates grow at these basic points."""
        if self.kind == "R":
            return np.broadcast_to(self.turn, (*points.shape, 3))
        local = (points - self.origin) @ self.turn
        noise = 1e-12 * (abs(points) + abs(self.origin)).max(axis=-1, keepdims=True)  # would turn a point on the axis
        x, y, z = np.moveaxis(np.where(abs(local) > noise, local, 0.0), -1, 0)
        phi, theta = np.arctan2(y, x), np.arctan2(np.hypot(x, y), z)[..., None]
        out, up = np.stack([np.cos(phi), np.sin(phi), 0 * phi], axis=-1), np.zeros(points.shape) + np.eye(3)[2]
        around, cos, sin = np.cross(up, out), np.cos(theta), np.sin(theta)
        columns = (out, around, up) if self.kind == "C" else (sin * out + cos * up, cos * out - sin * up, around)
        return self.turn @ np.stack(columns, axis=-1)


def triad(x: Array, towards_y: Array) -> Array | None:
    """Right-handed axes as columns. None if the two vectors span no plane."""
    (a, b, c), (d, e, f) = x.tolist(), towards_y.tolist()
    z = np.array([b * f - c * e, c * d - a * f, a * e - b * d])
    if z @ z <= 1e-12 * (x @ x) * (towards_y @ towards_y):
        return None
    axes = np.array([x, towards_y * (x @ x) - x * (x @ towards_y), z]).T
    return axes / np.sqrt((axes**2).sum(axis=0))


class Grids:
    """Nodes are counted in the order of their grid numbers."""

    def __init__(self, deck: Deck) -> None:
        self._cards = dict(sorted(deck.numbered("GRID").items()))
        self._defaults = next(iter(deck.named("GRDSET")), None)
        self._definitions = _definitions(deck)
        self._systems = {0: System("R", np.zeros(3), np.eye(3))}
        self.numbers = np.array(list(self._cards), int)
        self.nodes = {number: node for node, number in enumerate(self._cards)}
        cards = list(self._cards.values())
        self.points = np.array([card.reals(2, 3) for card in cards]).reshape(-1, 3)
        self.axes = np.empty((len(cards), 3, 3))  # in which each node's components count
        for system, nodes in self._groups(cards, 1):
            self.points[nodes] = system.basic(self.points[nodes])
        for system, nodes in self._groups(cards, 5):
            self.axes[nodes] = system.axes(self.points[nodes])
        sources = enumerate(self._source(card, 6) for card in cards)
        self.held = {node: components(card, 6, needed=False) for node, card in sources if card.text(6)}

    def node(self, card: Card, index: int) -> int:
        return referred(self.nodes, card, index, "GRID")

    def rows(self, node: int, picked: list[int]) -> Array:
        """(len(picked), 6): these components of a node, from its motions in the basic system."""
        both = np.zeros((6, 6))
        both[:3, :3] = both[3:, 3:] = self.axes[node].T
        return both[picked]

    def system(self, card: Card, index: int, depth: int = 0) -> System:
        """The one that a field names."""
        number = card.integer(index, 0)
        if number not in self._systems:
            definition, start = referred(self._definitions, card, index, "coordinate system")
            if depth > _DEEPEST:
                raise definition.error(f"coordinate system {number} rests on itself. Define it in another")
            if definition.name[4] == "2":
                a, b, c = self.system(definition, 1, depth + 1).basic(np.reshape(definition.reals(2, 9), (3, 3)))
            else:
                corners = [referred(self._cards, definition, start + step, "GRID") for step in (1, 2, 3)]
                a, b, c = [self._point(corner, depth + 1) for corner in corners]
            if (axes := triad(b - a, c - a)) is None:
                raise definition.error(f"the three points of coordinate system {number} are in line. Move one")
            self._systems[number] = System(definition.name[5], a, axes[:, [1, 2, 0]])
        return self._systems[number]

    def _point(self, card: Card, depth: int) -> Array:
        return self.system(self._source(card, 1), 1, depth).basic(np.array(card.reals(2, 3)))

    def _source(self, card: Card, index: int) -> Card:
        return self._defaults if self._defaults and not card.text(index) else card

    def _groups(self, cards: list[Card], index: int) -> list[tuple[System, list[int]]]:
        groups: dict[str, list[int]] = {}
        for node, card in enumerate(cards):
            groups.setdefault(card.text(index), []).append(node)
        return [(self.system(self._source(cards[nodes[0]], index), index), nodes) for nodes in groups.values()]


def _definitions(deck: Deck) -> dict[int, tuple[Card, int]]:
    """The card of each system, and its first field: a CORD1 may define two."""
    found: dict[int, tuple[Card, int]] = {}
    for card in deck.named(*SYSTEMS):
        for start in (0, 4) if card.name[4] == "1" and card.text(4) else (0,):
            if (number := card.integer(start)) in found or number < 1:
                raise card.error(f"{title(card)} defines coordinate system {number} a second time. Renumber it")
            found[number] = card, start
    return found
