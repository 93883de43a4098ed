"""An Abaqus or CalculiX input file as a model."""

from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from wetmodes.formats.abaqus.beams import beams
from wetmodes.formats.abaqus.cards import Card, read_cards
from wetmodes.formats.abaqus.constraints import links, node_axes, supports
from wetmodes.formats.abaqus.deck import Deck
from wetmodes.formats.abaqus.instances import placed
from wetmodes.formats.abaqus.keywords import model_cards
from wetmodes.formats.abaqus.lumps import masses, springs, with_nonstructural_mass
from wetmodes.formats.abaqus.shells import shells
from wetmodes.formats.deck_units import in_si, unit_warnings
from wetmodes.solvers.structures.shells.model import Beams, Masses, ShellModel, Shells, Springs


def read_abaqus(path: Path, units: str) -> tuple[ShellModel, list[str]]:
    """The model in SI units, and warnings."""
    warnings: list[str] = []
    deck = Deck(placed(model_cards(read_cards(path), warnings)), warnings)

    def gathered(kind: Any, read: Callable[[Deck, Card, list[int]], Any], **keywords: str) -> Any:
        parts = [read(deck, *each) for family, names in keywords.items() for each in deck.described(family, names)]
        return kind(*(np.concatenate([getattr(part, f.name) for part in (kind(), *parts)]) for f in fields(kind)))

    axes = node_axes(deck)
    held, skew = supports(deck, axes)
    model = ShellModel(
        deck.points,
        deck.grids,
        gathered(Shells, shells, shell="SHELLSECTION SHELLGENERALSECTION"),
        gathered(Beams, beams, beam="BEAMSECTION BEAMGENERALSECTION", truss="SOLIDSECTION"),
        gathered(Masses, masses, mass="MASS", inertia="ROTARYINERTIA"),
        gathered(Springs, springs, spring="SPRING"),
        held,
        (*links(deck, axes), *skew),
        axes if deck.cards("TRANSFORM") else None,
    )
    deck.check_described()
    model = in_si(with_nonstructural_mass(deck, model), units)
    return model, [*dict.fromkeys(warnings), *unit_warnings(model, units)]
