"""Point masses and springs."""

import numpy as np
from scipy.linalg import null_space

from wetmodes.formats.bulk import Card
from wetmodes.formats.nastran_deck.beams import orientation
from wetmodes.formats.nastran_deck.deck import Deck, amount, components, referred, title
from wetmodes.formats.nastran_deck.grids import Grids, triad
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.shells.links import bush
from wetmodes.solvers.structures.shells.model import Masses, Springs

SPRINGS = ("CBUSH", "CELAS1", "CELAS2")


def read_masses(deck: Deck, grids: Grids) -> Masses:
    rows, weight = [], deck.parameter("WTMASS")
    for card in deck.numbered("CONM2").values():
        node, absolute = grids.node(card, 1), card.integer(2, 0) == -1
        axes = np.eye(3) if absolute else grids.system(card, 2).axes(grids.points[node])
        offset = axes @ card.reals(4, 3) - absolute * grids.points[node]
        # The card holds the products ∫xy dm, which the tensor takes with a minus.
        inertia = np.array(card.reals(8, 6))[[[0, 1, 3], [1, 2, 4], [3, 4, 5]]] * (2 * np.eye(3) - 1)
        if np.linalg.eigvalsh(inertia)[0] < -1e-4 * inertia.trace():
            raise card.error(f"{title(card)} has a negative inertia about some axis. Check the order of its terms", 8)
        rows.append((node, amount(card, 3, "mass") * weight, offset, axes @ inertia @ axes.T * weight))
    return Masses(*map(np.array, zip(*rows, strict=True)))


def read_springs(deck: Deck, grids: Grids) -> Springs:
    bushes, rates = deck.numbered("PBUSH"), _rates(deck)
    rows = [
        _bush(card, grids, referred(bushes, card, 1, "PBUSH", number))
        if card.name == "CBUSH"
        else _scalar(card, grids, card.real(1) if card.name == "CELAS2" else referred(rates, card, 1, "PELAS", number))
        for number, card in deck.numbered(*SPRINGS).items()
    ]
    return Springs(*map(np.array, zip(*rows, strict=True)))


def _rates(deck: Deck) -> dict[int, float]:
    rates: dict[int, float] = {}
    for card in deck.named("PELAS"):
        for start in (0, 4) if card.text(4) else (0,):
            if card.integer(start) in rates:
                raise card.error(f"PELAS {card.text(start)} is given twice. Renumber one", start)
            rates[card.integer(start)] = card.real(start + 1)
    return rates


def _scalar(card: Card, grids: Grids, rate: float) -> tuple[Array, Array]:
    nodes, stretch = np.array([-1, -1]), np.zeros((2, 6))
    for end, index in enumerate([index for index in (2, 4) if card.integer(index, 0)] or [2]):
        nodes[end], picked = grids.node(card, index), components(card, index + 1)
        if len(picked) > 1:
            raise card.error(f"{title(card)} has the components {card.text(index + 1)}. Give one at each end", index)
        stretch[end] = (-1) ** end * grids.rows(nodes[end], picked)[0]
    return nodes, rate * np.outer(stretch, stretch)


def _bush(card: Card, grids: Grids, source: Card) -> tuple[Array, Array]:
    rates = np.zeros(6)
    for index in range(1, len(source.fields), 8):
        if source.text(index) == "K":
            rates = np.array(source.reals(index + 1, 6))
        elif source.text(index) not in ("B", "GE", "RCV", "T") and any(source.fields[index : index + 7]):
            raise source.error(f"{title(source)} has a line {source.text(index)!r}. Give K, and mass on a CONM2", index)
    nodes = np.array([grids.node(card, 2), grids.node(card, 3) if card.integer(3, 0) else -1])
    start = grids.points[nodes[0]]
    span = grids.points[nodes[1]] - start if nodes[1] >= 0 else np.zeros(3)
    if card.text(7):
        axes: Array | None = grids.system(card, 7).axes(start)
    elif any(card.fields[4:7]) or rates[[1, 2, 4, 5]].any():
        axes = triad(span, orientation(card, grids, nodes[0]))
    else:  # it acts only along and about its line
        axes = triad(span, null_space(span[None])[:, 0])
    if axes is None:
        raise card.error(f"{title(card)} has no axes. Give it a CID, or two grids apart and a vector off their line")
    arm = card.real(8, 0.5) * span if card.integer(9, -1) < 0 else grids.system(card, 9).axes(start) @ card.reals(10, 3)
    both = np.kron(np.eye(2), axes)
    return nodes, bush(grids.points, nodes, start + arm, both * rates @ both.T)
