"""Bars, beams and rods."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from wetmodes.formats.bulk import Card
from wetmodes.formats.nastran_deck.beam_properties import Section, section
from wetmodes.formats.nastran_deck.deck import Deck, components, referred, title
from wetmodes.formats.nastran_deck.grids import Grids, triad
from wetmodes.formats.nastran_deck.materials import isotropic
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.shells.model import Beams

PROPERTIES = {"CBAR": ("PBAR", "PBARL"), "CBEAM": ("PBEAM", "PBEAML"), "CROD": ("PROD",), "CONROD": ()}
DEFAULTS = {"CBAR": "BAROR", "CBEAM": "BEAMOR"}


def read_beams(deck: Deck, grids: Grids) -> Beams:
    properties = {name: deck.numbered(*names) for name, names in PROPERTIES.items()}
    materials, weight = deck.numbered("MAT1"), deck.parameter("WTMASS")
    known: dict[tuple[str, str], tuple[Section, tuple[float, ...]]] = {}
    rows = []
    for number, written in deck.numbered(*PROPERTIES).items():
        card, own = _with_defaults(deck, written), written.name == "CONROD"
        wanted = " or ".join(PROPERTIES[card.name])
        source = card if own else referred(properties[card.name], card, 1, wanted, number)
        if (key := (source.name, source.text(0))) not in known:
            known[key] = section(deck, source), isotropic(referred(materials, source, 3 if own else 1, "MAT1"))
        cut, (young, shear_modulus, _, density) = known[key]
        if (mass := density * cut.area + cut.extra_mass) < 0:
            raise source.error(f"{title(source)} has a negative mass. Check its NSM")
        row: dict[str, Any] = _placed(card, grids, cut.centroids)
        row |= {"numbers": number, "young": young, "shear_modulus": shear_modulus, "mass": mass * weight}
        row |= {"area": cut.area, "moments": cut.moments, "torsion": cut.torsion, "shear_areas": cut.shear_areas}
        rows.append(row | {"shear_centre": -cut.centroids.mean(axis=0)})
    return Beams(**{name: np.array([row[name] for row in rows]) for name in rows[0]}) if rows else Beams()


def orientation(card: Card, grids: Grids, node: int, basic: bool = False) -> Array:
    """The vector of a bar, a beam or a bush: to the grid G0, or by components in the axes of its first node."""
    if card.is_integer(4) and not (card.text(5) or card.text(6)):
        return grids.points[grids.node(card, 4)] - grids.points[node]
    return (np.eye(3) if basic else grids.axes[node]) @ card.reals(4, 3)


def _with_defaults(deck: Deck, card: Card) -> Card:
    for defaults in deck.named(DEFAULTS.get(card.name, ""))[:1]:
        blank = [index for index in (1, 7) if not card.text(index)] + ([] if any(card.fields[4:7]) else [4, 5, 6])
        fields = [(defaults if index in blank else card).text(index) for index in range(max(8, len(card.fields)))]
        return replace(card, fields=fields)
    return card


def _placed(card: Card, grids: Grids, centroids: Array) -> dict[str, Array]:
    start = 1 if card.name == "CONROD" else 2
    nodes = np.array([grids.node(card, start), grids.node(card, start + 1)])
    span, vector = grids.points[nodes[1]] - grids.points[nodes[0]], np.zeros(3)
    offsets, pins = np.zeros((2, 3)), np.zeros(12, bool)
    if bends := card.name in DEFAULTS:
        if not re.fullmatch("[GB][GOE]{2}", code := card.text(7) or "GGG"):
            raise card.error(f"{title(card)} has OFFT = {code}. Give G or B, then G or O for each end, as in GGG", 7)
        vector = orientation(card, grids, nodes[0], basic=code[0] == "B")
        for end in (0, 1) if any(card.fields[8:16]) else ():
            pins[6 * end : 6 * end + 6][components(card, 8 + end, needed=False)] = True
            axes = grids.axes[nodes[end]] if code[1 + end] == "G" else _axes(card, span, vector)
            offsets[end] = axes @ card.reals(10 + 3 * end, 3)
    span = span + offsets[1] - offsets[0]
    if abs(span).max() <= 1e-12 * abs(grids.points[nodes]).max():
        raise card.error(f"{title(card)} has no length. Move one of its ends, or join them with an RBE2 or a CBUSH")
    if bends:
        offsets += centroids @ _axes(card, span, vector)[:, 1:].T
    return {"nodes": nodes, "y_axis": vector, "offsets": offsets, "pins": pins}


def _axes(card: Card, span: Array, vector: Array) -> Array:
    if (axes := triad(span, vector)) is None:
        raise card.error(f"{title(card)} has no orientation across its length. Give X1, X2, X3 or G0 off its axis", 4)
    return axes
