"""Supports, equations and links."""

from collections.abc import Iterator

import numpy as np

from wetmodes.formats.abaqus.axes import local_axes, oriented
from wetmodes.formats.abaqus.cards import Card
from wetmodes.formats.abaqus.deck import Deck
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.shells.links import averaging_link, rigid_link
from wetmodes.solvers.structures.shells.model import Tie

_SIX = np.eye(6)
_TYPES = {"ENCASTRE": "123456", "PINNED": "123", "XSYMM": "156", "YSYMM": "246", "ZSYMM": "345"}
_TYPES |= {"XASYMM": "234", "YASYMM": "135", "ZASYMM": "126"}


def node_axes(deck: Deck) -> Array:
    """Those in which supports and equations count each node's motions."""
    axes = np.tile(np.eye(3), (len(deck.points), 1, 1))
    for card in deck.cards("TRANSFORM"):
        nodes = deck.with_centres(deck.nodes.find(card, card.needs("NSET")))
        axes[nodes] = local_axes(card, deck.points[nodes])
    return axes


def supports(deck: Deck, axes: Array) -> tuple[Array, list[Tie]]:
    """The held motions, and the supports along a node's own axes."""
    held = np.zeros((len(axes), 6), bool)
    for card in deck.cards("BOUNDARY"):
        for row, (name, *rest) in enumerate(card.rows):
            named = _TYPES.get("".join(rest[:1]))
            motions = [int(digit) - 1 for digit in named] if named else _motions(card, row, rest[:2])
            held[np.ix_(deck.nodes.find(card, name, row), motions)] = True
            if motions and len(rest) > 2 and card.number(rest[2], row):
                deck.warnings.append("*BOUNDARY prescribes motions that are not zero. They are held at zero")
    for motion in held.T:
        motion[deck.with_centres(np.flatnonzero(motion))] = True
    skew = (axes != np.eye(3)).any(axis=(1, 2)) & held.any(axis=1)
    ties = [Tie(np.array([node]), _rows(axes[node])[held[node], None]) for node in np.flatnonzero(skew)]
    return np.flatnonzero(held & ~skew[:, None]), ties


def links(deck: Deck, axes: Array) -> Iterator[Tie]:
    for card in deck.cards("EQUATION"):
        yield from _equations(deck, card, axes)
    for name, read in (("MPC", _pairs), ("RIGIDBODY", _rigid_body), ("COUPLING", _coupling)):
        for card in deck.cards(name):
            yield from read(deck, card)


def _rows(axes: Array) -> Array:
    return np.kron(np.eye(2), axes.T)


def _motions(card: Card, row: int, fields: list[str]) -> list[int]:
    """From the first to the last. Those above six, such as temperature, are none of ours."""
    first, last = [*fields, "", ""][:2]
    low, high = card.whole(first, row), card.whole(last or first, row)
    if not 1 <= low <= high:
        raise card.error("needs a first degree of freedom and a last that is no lower. Check the line", row)
    return list(range(low - 1, min(high, 6)))


def _matched(card: Card, row: int, sets: list[list[int]]) -> Array:
    """A row of nodes for each of the first set. The others match it one to one, or are single nodes."""
    if any(len(nodes) not in (1, len(sets[0])) for nodes in sets):
        raise card.error("joins sets of different sizes. Make them match", row)
    return np.column_stack(np.broadcast_arrays(*sets))


def _equations(deck: Deck, card: Card, axes: Array) -> Iterator[Tie]:
    rows = iter(enumerate(card.rows))
    for start, head in rows:
        count = card.whole(head[0], start)
        terms: list[tuple[int, str, str, str]] = []
        while len(terms) < count and (line := next(rows, None)):
            row, fields = line[0], [*line[1], "", ""]
            terms += [(row, fields[k], fields[k + 1], fields[k + 2]) for k in range(0, len(fields) - 2, 3)]
        if len(head) > 1 or not count or len(terms) != count or any(t[2] not in list("123456") for t in terms):
            raise card.error("needs a count, then so many of: node, degree of freedom (1 to 6), factor. Check", start)
        local = np.array([card.number(factor, row) * _SIX[int(motion) - 1] for row, _, motion, factor in terms])
        for nodes in _matched(card, start, [deck.nodes.find(card, name, row) for row, name, _, _ in terms]):
            yield Tie(nodes, np.einsum("nij,nkj->nki", axes[nodes], local.reshape(-1, 2, 3)).reshape(1, -1, 6))


def _pairs(deck: Deck, card: Card) -> Iterator[Tie]:
    for row, (kind, *names) in enumerate(card.rows):
        if kind not in ("BEAM", "TIE", "PIN") or len(names) != 2:
            raise card.error(f"of type {kind} with {len(names)} nodes is not read. Use BEAM, TIE or PIN with two", row)
        rows = _SIX[:3] if kind == "PIN" else _SIX
        for pair in _matched(card, row, [deck.nodes.find(card, name, row) for name in names]):
            same = Tie(pair, np.stack([rows, -rows], axis=1))
            yield rigid_link(deck.points, pair[0], pair[1], rows) if kind == "BEAM" else same


def _rigid_body(deck: Deck, card: Card) -> Iterator[Tie]:
    tied, pinned, whole = (
        deck.nodes.find(card, card.options[key]) if key in card.options else []
        for key in ("TIENSET", "PINNSET", "NSET")
    )
    if not (tied := tied + whole + sorted(set(deck.nodes_of(card)) - set(pinned))) and not pinned:
        raise card.error("has no nodes. Give it an ELSET or a set of nodes")
    # CalculiX needs no reference node, and counts the rotations as the translations of a second one.
    leader = whole[0] if whole and "REFNODE" not in card.options else deck.nodes.one(card, card.needs("REF NODE"))
    if "ROTNODE" in card.options:
        second = deck.nodes.one(card, card.needs("ROT NODE"))
        yield Tie(np.array([second, leader]), np.stack([_SIX[:3], -_SIX[3:]], axis=1))
    for nodes, rows in ((tied, _SIX), (pinned, _SIX[:3])):
        yield from (rigid_link(deck.points, node, leader, rows) for node in deck.with_centres(nodes) if node != leader)


def _coupling(deck: Deck, card: Card) -> Iterator[Tie]:
    reference, surface = (
        deck.nodes.one(card, card.needs("REF NODE")),
        deck.named(card, "SURFACE", card.needs("SURFACE")),
    )
    if surface.options.get("TYPE") != "NODE" or not surface.rows:
        raise card.error("is on a surface that is not made of nodes. Use a *SURFACE of TYPE=NODE")
    if len(card.children) != 1:
        raise card.error("needs one *KINEMATIC or *DISTRIBUTING after it. Add it")
    kind = card.children[0]
    weights: dict[int, float] = {}
    for row, (name, *area) in enumerate(surface.rows):
        weights |= dict.fromkeys(deck.nodes.find(surface, name, row), surface.number(area[0], row) if area else 1.0)
    motions = {m for row, fields in enumerate(kind.rows) for m in _motions(kind, row, fields)} or set(range(6))
    if kind.name == "KINEMATIC":
        nodes = deck.with_centres([node for node in weights if node != reference])
        for node, axes in zip(nodes, oriented(deck, card, deck.points[nodes]), strict=True):
            yield rigid_link(deck.points, node, reference, _rows(axes)[sorted(motions)])
        return
    rows = _rows(oriented(deck, card, deck.points[[reference]])[0])[sorted(motions | {0, 1, 2})]
    pulls = np.multiply.outer(list(weights.values()), np.diag([1.0, 1, 1, 0, 0, 0]))
    if not (tie := averaging_link(deck.points, reference, rows, np.array(list(weights)), pulls)):
        raise card.error("has its nodes in one line, about which they carry no moment. Add nodes, or use *KINEMATIC")
    yield tie
