"""Parts, placed as their instances."""

from dataclasses import replace

import numpy as np

from wetmodes.formats.abaqus.cards import Card
from wetmodes.meshing.mesh import Array


def placed(cards: list[Card]) -> list[Card]:
    """The cards of each instance, with its name and position, and those outside any."""
    parts: dict[str, list[Card]] = {}
    instances: dict[str, tuple[Card, list[Card]]] = {}
    outside: list[Card] = []
    current, opened = outside, None
    for card in cards:
        if card.name in ("PART", "INSTANCE"):
            if opened:
                break
            if (name := card.needs("NAME")) in (parts if card.name == "PART" else instances):
                raise card.error(f"repeats the name {name}. Give it another")
            current, opened = [], card
            if card.name == "PART":
                parts[name] = current
            else:
                instances[name] = card, current
        elif card.name in ("ENDPART", "ENDINSTANCE"):
            current, opened = outside, None
        else:
            current.append(card)
    if opened:
        raise opened.error(f"is not closed. Add *END {opened.title}")
    inside = []
    for name, (card, own) in instances.items():
        if (part := card.needs("PART")) not in parts:
            raise card.error(f"names the part {part}, which is not defined. Check the name")
        turn, shift = _position(card)
        inside += [replace(each, scope=f"{name}.", turn=turn, shift=shift) for each in parts[part] + own]
    return inside + outside


def rotation(axis: Array, degrees: float) -> Array:
    across, angle = np.cross(np.eye(3), axis / np.linalg.norm(axis)), np.radians(degrees)
    return np.eye(3) + np.sin(angle) * across + (1 - np.cos(angle)) * across @ across


def _position(card: Card) -> tuple[Array, Array]:
    """The translation comes first, and then the rotation about a line through two points."""
    shift = card.values(0, 3) if card.rows else np.zeros(3)
    if len(card.rows) < 2 or not (line := card.values(1, 7))[6]:
        return np.eye(3), shift
    if not (axis := line[3:6] - line[:3]).any():
        raise card.error("turns about a line whose two points are the same. Move one", 1)
    turn = rotation(axis, line[6])
    return turn, turn @ (shift - line[:3]) + line[:3]
