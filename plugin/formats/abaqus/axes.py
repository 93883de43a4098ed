"""Local axes, of *ORIENTATION and *TRANSFORM."""

import numpy as np

from wetmodes.formats.abaqus.cards import Card
from wetmodes.formats.abaqus.deck import Deck
from wetmodes.formats.abaqus.instances import rotation
from wetmodes.meshing.mesh import Array


def local_axes(card: Card, points: Array) -> Array:
    """(points, 3, 3), as columns."""
    a, b, origin = card.values(0, 9).reshape(3, 3) @ card.turn.T + card.shift
    if card.options.get("SYSTEM", card.options.get("TYPE", "R")).startswith("C"):
        second = np.cross(b - a, points - a)
        first, third = np.cross(second, b - a), np.broadcast_to(b - a, points.shape)
    else:
        first, third = (np.broadcast_to(v, points.shape) for v in (a - origin, np.cross(a - origin, b - origin)))
        second = np.cross(third, first)
    axes = np.stack([first, second, third], axis=-1)
    if not (lengths := np.linalg.norm(axes, axis=1, keepdims=True)).all():
        raise card.error("gives no axes: its points are in line, or it is used on its own axis. Move them", 0)
    if len(card.rows) < 2:
        return axes / lengths
    return axes / lengths @ rotation(np.eye(3)[turning_axis(card)], card.values(1, 2)[1])


def turning_axis(card: Card) -> int:
    """That of an orientation's further rotation, from 0. It stands for a shell's normal."""
    if (axis := card.values(1, 2)[0] or 1) not in (1, 2, 3):
        raise card.error("must turn about axis 1, 2 or 3. Check the line", 1)
    return int(axis) - 1


def oriented(deck: Deck, card: Card, points: Array) -> Array:
    """The axes of a card's ORIENTATION at these points, or else the model's."""
    if "ORIENTATION" in card.options:
        return local_axes(deck.named(card, "ORIENTATION", card.needs("ORIENTATION")), points)
    if not np.allclose(card.turn, np.eye(3)):
        deck.warnings.append(f"*{card.title} in a turned instance has no ORIENTATION, and takes the assembly's axes")
    return np.tile(np.eye(3), (len(points), 1, 1))
