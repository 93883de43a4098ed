"""The stiffness and mass that a deck gives as DMIG matrices."""

import re

import numpy as np
from scipy import sparse

from wetmodes.formats.bulk import Card
from wetmodes.formats.dmig import read_on_grids
from wetmodes.formats.nastran_deck.deck import Deck
from wetmodes.formats.nastran_deck.grids import Grids

_TERM = re.compile(r"(?:([^\s,*]+)\s*\*\s*)?([^\s,]+)")  # a name, perhaps after a factor


def read_given(
    deck: Deck, grids: Grids, names: tuple[str, str] | None
) -> tuple[sparse.csr_array, sparse.csr_array] | None:
    """In the basic axes: the matrices of these names, or else those that case control adds to the elements."""
    if names:
        sums = [[(1.0, name)] for name in names]
    else:
        for command in {"K2PP", "M2PP"} & deck.chosen.keys():
            raise deck.chosen[command].error(f"{command} is not read. Choose its matrix with {command[:2]}GG")
        sums = [_sum(deck, "K2GG", "CK2"), _sum(deck, "M2GG", "CM2")]  # WTMASS does not act on these
        unused = {card.text(0) for card in deck.named("DMIG")} - {name for terms in sums for _, name in terms}
        if unused:
            deck.warnings.append(f"{deck.path}: no K2GG or M2GG chooses DMIG {', '.join(sorted(unused))}; left out.")
    if not any(sums):
        return None
    blocks = np.arange(2 * len(grids.numbers) + 1)
    turn = sparse.bsr_array((np.repeat(grids.axes, 2, axis=0), blocks[:-1], blocks)).tocsr()
    totals = [sparse.csr_array(turn.shape), sparse.csr_array(turn.shape)]
    for which, terms in enumerate(sums):
        for factor, name in terms:
            totals[which] += factor * read_on_grids(deck.path, deck.cards, name, grids.numbers, deck.warnings)
    return turn @ totals[0] @ turn.T, turn @ totals[1] @ turn.T


def _sum(deck: Deck, command: str, parameter: str) -> list[tuple[float, str]]:
    if not (card := deck.chosen.get(command)):
        return []
    terms = [Card(command, card.path, list(term), card.lines) for term in _TERM.findall(card.text(0))]
    return [(term.real(0, 1.0) * deck.parameter(parameter), term.text(1)) for term in terms]
