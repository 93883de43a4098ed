"""Quadrilaterals and triangles."""

import numpy as np

from wetmodes.formats.bulk import Card
from wetmodes.formats.nastran_deck.deck import Deck, amount, referred, title
from wetmodes.formats.nastran_deck.grids import Grids
from wetmodes.formats.nastran_deck.materials import MATERIALS, Sheet, turned
from wetmodes.formats.nastran_deck.walls import wall
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.shells.model import Shells

CORNERS = {"CQUAD4": 4, "CQUADR": 4, "CTRIA3": 3, "CTRIAR": 3}
WALLS = ("PSHELL", "PCOMP")
_POWERS = np.kron([[1, 2], [2, 3]], np.ones((3, 3), int))  # of the thickness, in A, B and D


def read_surface(deck: Deck, grids: Grids) -> Shells:
    """The elements with no stiffness and no mass."""
    cards = deck.numbered(*CORNERS)
    nodes, ones = _nodes(list(cards.values()), grids), np.ones(len(cards))
    return Shells.isotropic(nodes, np.array(list(cards), int), ones, 0 * ones, 0 * ones, 0 * ones)


def read_shells(deck: Deck, grids: Grids) -> Shells:
    numbered, properties, materials = deck.numbered(*CORNERS), deck.numbered(*WALLS), deck.numbered(*MATERIALS)
    if not (cards := list(numbered.values())):
        return Shells()
    nodes = _nodes(cards, grids)
    _, firsts, which = np.unique([card.text(1) or card.text(0) for card in cards], True, True)
    used = [referred(properties, cards[first], 1, "PSHELL or PCOMP", cards[first].integer(0)) for first in firsts]
    walls = zip(*(wall(card, materials) for card in used), strict=True)
    stiffness, shear, density, offset, nominal, extra = (np.array(values)[which] for values in walls)
    thickness = np.array([_thickness(card, usual) for card, usual in zip(cards, nominal.tolist(), strict=True)])
    mass = density * thickness + extra
    _refuse(cards, thickness == 0, "has no thickness. Give it one, or T on its PSHELL")
    _refuse(cards, mass < 0, "has a negative mass. Check NSM on its property")
    direction, upright = _directions(cards, grids, grids.points[nodes])
    for index in np.flatnonzero(upright):
        if not _is_isotropic(stiffness[index], shear[index]):
            raise cards[index].error(f"{title(cards[index])} is normal to the x axis of its MCID. Give it an angle")
    return Shells(
        nodes=nodes,
        numbers=np.array(list(numbered)),
        stiffness=stiffness * thickness[:, None, None] ** _POWERS,
        shear=shear * thickness[:, None, None],
        thickness=thickness,
        mass=mass * deck.parameter("WTMASS"),
        direction=np.where(upright[:, None], 0.0, direction),
        offset=offset * thickness + [card.real(3 + CORNERS[card.name], 0.0) for card in cards],
    )


def _nodes(cards: list[Card], grids: Grids) -> Array:
    fields = {4: (2, 3, 4, 5), 3: (2, 3, 4, 4)}
    nodes = np.array([[grids.node(card, index) for index in fields[CORNERS[card.name]]] for card in cards], int)
    nodes = nodes.reshape(-1, 4)
    distinct = 1 + np.count_nonzero(np.diff(np.sort(nodes)), axis=1)
    _refuse(cards, distinct < [CORNERS[card.name] for card in cards], "names a grid twice. Give it distinct corners")
    corners = grids.points[nodes]
    sides, normals = np.roll(corners, -1, axis=1) - corners, _normals(corners)
    areas, sizes = np.linalg.norm(normals, axis=1), (sides**2).sum(axis=(1, 2))
    _refuse(cards, areas <= 1e-10 * sizes, "has no area. Check the places of its grids, and list them round its edge")
    turns = np.einsum("eck,ek->ec", np.cross(sides, np.roll(sides, -1, axis=1)), normals)
    crossed = (turns < -1e-6 * areas[:, None] ** 2).sum(axis=1) > 1
    _refuse(cards, crossed, "crosses itself. List its grids in order round its edge")
    return nodes


def _normals(corners: Array) -> Array:
    return np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])


def _thickness(card: Card, usual: float) -> float:
    """The mean of the corners'."""
    if not any(card.fields[10:14]):
        return usual
    unit, count = usual if card.integer(9, 0) else 1.0, CORNERS[card.name]
    given = [amount(card, index, "thickness") * unit if card.text(index) else usual for index in range(10, 10 + count)]
    return sum(given) / count


def _directions(cards: list[Card], grids: Grids, corners: Array) -> tuple[Array, Array]:
    """The material's x on each element, and whether that is normal to it."""
    normals = _normals(corners)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    angles = np.zeros((len(cards), 1))
    by_system: dict[str, list[int]] = {}
    for index, card in enumerate(cards):
        if card.is_integer(field := 2 + CORNERS[card.name]):
            by_system.setdefault(card.text(field), []).append(index)
        elif card.text(field):
            angles[index] = np.radians(card.real(field))
    sideways = np.cross(normals, corners[:, 1] - corners[:, 0])
    direction = (np.cos(angles) * np.cross(sideways, normals) + np.sin(angles) * sideways) * (angles != 0)
    for members in by_system.values():
        first = cards[members[0]]
        direction[members] = grids.system(first, 2 + CORNERS[first.name]).axes(corners[members].mean(axis=1))[..., 0]
    upright = np.linalg.norm(np.cross(direction, normals), axis=1) < 1e-3 * np.linalg.norm(direction, axis=1)
    return direction, upright


def _is_isotropic(stiffness: Array, shear: Array) -> bool:
    """To the rounding of E, G and ν on a card."""
    across = np.nan_to_num(shear, posinf=0.0)
    sheets = [Sheet(plane, across, 0.0) for plane in (stiffness[:3, :3], stiffness[:3, 3:], 12 * stiffness[3:, 3:])]
    pairs = [(sheet.plane, turned(sheet, 30).plane, stiffness) for sheet in sheets]
    pairs.append((across, turned(sheets[0], 30).across, across))
    return all(abs(first - second).max() <= 0.01 * abs(scale).max() for first, second, scale in pairs)


def _refuse(cards: list[Card], faulty: Array, problem: str) -> None:
    if faulty.any():
        card, others = cards[faulty.argmax()], faulty.sum() - 1
        raise card.error(f"{title(card)}{f', like {others:,} more,' if others else ''} {problem}")
