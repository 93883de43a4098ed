"""Supports, rigid elements and equations between motions. Their components count in each grid's own axes."""

from collections.abc import Iterator

import numpy as np

from wetmodes.formats.bulk import Card
from wetmodes.formats.nastran_deck.deck import Deck, components, referred, title
from wetmodes.formats.nastran_deck.grids import Grids
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.shells.links import averaging_link, rigid_link
from wetmodes.solvers.structures.shells.model import Tie

LINKS = ("RBE2", "RBE3", "RBAR")


def read_supports(deck: Deck, grids: Grids) -> tuple[Array, list[Tie]]:
    """The motions held along the basic axes, and ties for the rest."""
    fixed = {node: set(picked) for node, picked in grids.held.items()}
    for card in _chosen(deck, "SPC", "SPC1"):
        if card.name == "SPC1":
            pairs = [(node, 1) for node in _listed(card, grids, 2, len(card.fields))]
        else:
            pairs = [(grids.node(card, index), index + 1) for index in (1, 4) if card.text(index)]
            if card.real(3, 0.0) or card.real(6, 0.0):
                deck.warn(card, "an SPC's enforced displacement is a load, and is left out. The motion is held at zero")
        for node, index in pairs:
            fixed.setdefault(node, set()).update(components(card, index))
    held: list[int] = []
    ties = []
    for node, picked in sorted(fixed.items()):
        rows = grids.rows(node, sorted(picked))
        if len(touched := np.flatnonzero((abs(rows) > 1e-12).any(axis=0))) == len(rows):
            held.extend(6 * node + touched)
        else:
            ties.append(Tie(np.array([node]), rows[:, None]))
    return np.array(held, int), ties


def read_links(deck: Deck, grids: Grids) -> list[Tie]:
    readers = {"RBE2": _spider, "RBE3": _average, "RBAR": _bar, "MPC": _equation}
    cards = [*deck.numbered(*LINKS).values(), *_chosen(deck, "MPC")]
    return [tie for card in cards for tie in readers[card.name](card, grids)]


def _chosen(deck: Deck, command: str, *others: str) -> list[Card]:
    """The cards of the set that case control chooses. Bulk data alone chooses its only set."""
    sets: dict[int, list[Card]] = {}
    for card in deck.named(command, *others):
        sets.setdefault(card.integer(0), []).append(card)
    unions: dict[int, list[Card]] = {}
    joined: set[int] = set()
    for card in deck.named(f"{command}ADD"):
        for index in (index for index in range(1, len(card.fields)) if card.text(index)):
            unions.setdefault(card.integer(0), []).extend(referred(sets, card, index, f"the {command} set"))
            joined.add(card.integer(index))
    outer = sorted(unions.keys() | (sets.keys() - joined))
    sets |= unions
    listed, choice = ", ".join(map(str, sorted(sets))), deck.chosen.get(command)
    if choice and (number := choice.integer(0)):
        if sets and number not in sets:
            raise choice.error(f"{command} = {number} chooses a set that the deck lacks. It has {listed}")
        if not sets:
            deck.warn(choice, f"{command} = {number} does nothing, as the deck has no {command} cards")
        return sets.get(number, [])
    if sets and deck.has_control:
        deck.warnings.append(
            f"{deck.path}: no {command} card is used. To use a set ({listed}), add {command} = its number."
        )
    elif len(outer) > 1:
        raise InputError(
            f"{deck.path} has the {command} sets {listed}. Choose one: start with CEND, {command} = its "
            "number and BEGIN BULK, each on a line"
        )
    elif outer:
        deck.warnings.append(f"{deck.path} has no case control, so its only {command} set, {outer[0]}, is used.")
        return sets[outer[0]]
    return []


def _listed(card: Card, grids: Grids, start: int, stop: int) -> list[int]:
    """The nodes in these fields. A THRU may span numbers that no grid has."""
    nodes: list[int] = []
    fields = [index for index in range(start, stop) if card.text(index)]
    words = ["", *(card.text(index) for index in fields), ""]
    for at, index in enumerate(fields):
        if words[at + 1] == "THRU" and 0 < at < len(fields) - 1:
            low, high = card.integer(fields[at - 1]), card.integer(fields[at + 1])
            nodes.extend(range(*np.searchsorted(grids.numbers, [low, high + 1])))
        elif "THRU" not in (words[at], words[at + 2]):
            nodes.append(grids.node(card, index))
    if not nodes:
        raise card.error(f"{title(card)} lists no grid of the deck. Check their numbers", start)
    return nodes


def _list_end(card: Card, start: int) -> int:
    """The first field that holds a real number or a keyword."""
    fields = range(start, len(card.fields))
    return next((i for i in fields if card.text(i) not in ("", "THRU") and not card.is_integer(i)), len(card.fields))


def _rigid(card: Card, grids: Grids, follower: int, leader: int, picked: list[int]) -> Tie:
    if follower == leader:
        raise card.error(f"{title(card)} ties grid {grids.numbers[leader]} to itself. Name it once")
    return rigid_link(grids.points, follower, leader, grids.rows(follower, picked))


def _spider(card: Card, grids: Grids) -> Iterator[Tie]:
    leader, picked, end = grids.node(card, 1), components(card, 2), _list_end(card, 3)
    if len([card.real(index) for index in range(end, len(card.fields)) if card.text(index)]) > 2:  # ALPHA and TREF
        raise card.error(f"{title(card)} has {card.text(end)} among its grids. Give whole numbers", end)
    for follower in dict.fromkeys(_listed(card, grids, 3, end)):
        yield _rigid(card, grids, follower, leader, picked)


def _bar(card: Card, grids: Grids) -> Iterator[Tie]:
    ends = grids.node(card, 1), grids.node(card, 2)
    free = [len(components(card, index, needed=False)) for index in (3, 4)]
    if sorted(free) != [0, 6]:
        raise card.error(f"{title(card)} is read only with all of 123456 independent at one end. Give them so", 3)
    lead = free.index(6)
    yield _rigid(card, grids, ends[1 - lead], ends[lead], components(card, 6 - lead, needed=False) or [*range(6)])


def _average(card: Card, grids: Grids) -> Iterator[Tie]:
    """UM only chooses the motions that Nastran eliminates, so the equations are the same with it."""
    follower, index = grids.node(card, 2), 4
    weights: dict[int, Array] = {}
    while index < len(card.fields) and card.text(index) not in ("UM", "ALPHA", "TREF"):
        which = next((i for i in range(index + 1, len(card.fields)) if card.text(i)), index + 1)
        weight, picked, index = card.real(index), components(card, which), _list_end(card, which + 1)
        for node in _listed(card, grids, which + 1, index):
            rows = grids.rows(node, picked)
            weights[node] = weights.get(node, 0) + weight * rows.T @ rows
    rows, leaders = grids.rows(follower, components(card, 3)), np.array(list(weights), int)
    if not weights or not (tie := averaging_link(grids.points, follower, rows, leaders, np.array([*weights.values()]))):
        raise card.error(f"the grids of {title(card)} do not settle its REFC. Add grids off their line, or rotations")
    yield tie


def _equation(card: Card, grids: Grids) -> Iterator[Tie]:
    terms: dict[int, Array] = {}
    if not card.real(3):
        raise card.error(f"{title(card)} has a first coefficient of zero. Put the dependent motion first", 3)
    for index in (line + step for line in range(0, len(card.fields), 8) for step in (1, 4)):
        if any(card.fields[index : index + 3]):
            node, picked = grids.node(card, index), components(card, index + 1)
            if len(picked) > 1:
                raise card.error(f"{title(card)} has the components {card.text(index + 1)}. Give one a term", index)
            terms[node] = terms.get(node, 0) + card.real(index + 2, 0.0) * grids.rows(node, picked)
    yield Tie(np.array(list(terms)), np.stack(list(terms.values()), axis=1))
