"""Beams and trusses. The section's axes 1 and 2 are the beam's y and z."""

import numpy as np

from wetmodes.formats.abaqus.cards import Card
from wetmodes.formats.abaqus.deck import Deck
from wetmodes.formats.abaqus.keywords import ELEMENTS
from wetmodes.formats.abaqus.materials import material
from wetmodes.formats.abaqus.profiles import profile
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.shells.model import Beams


def beams(deck: Deck, card: Card, chosen: list[int]) -> Beams:
    """Of a beam's section, or of the solid section of trusses."""
    pieces = []
    for i in chosen:
        kind, whole = deck.elements[i]
        count = ELEMENTS[kind][1]
        pieces += [(i, *whole[k : k + 2], whole[0], (whole[count:] or [-1])[0]) for k in range(count - 1)]
    table, truss = np.array(pieces), card.name == "SOLIDSECTION"
    nodes, numbers, (starts, guides) = table[:, 1:3], deck.numbers[table[:, 0]], table[:, 3:].T
    along = deck.points[nodes[:, 1]] - deck.points[nodes[:, 0]]
    if not (lengths := np.linalg.norm(along, axis=1)).all():
        raise card.error(f"has element {numbers[lengths.argmin()]}, which has no length. Check its nodes")

    young, shear_modulus, density, lines = _material(deck, card)
    section, across = profile(deck, card), np.zeros((len(nodes), 2, 3))
    if not truss:
        first = card.values(1, 3) if lines > 1 else np.zeros(3)
        first = card.turn @ (first if first.any() else [0, 0, -1])
        first = np.where(guides[:, None] < 0, first, deck.points[guides] - deck.points[starts])
        second = np.cross(along / lengths[:, None], first)
        sizes = np.linalg.norm(second, axis=1)
        if (lost := sizes <= 1e-6 * np.linalg.norm(first, axis=1)).any():
            raise card.error(f"has its first axis along element {numbers[lost][0]}. Give a direction across it")
        across = np.stack([np.cross(second, along / lengths[:, None]), second], axis=1) / sizes[:, None, None]

    def each(value: Array | float) -> Array:
        return np.repeat(np.array(value, float)[None], len(nodes), axis=0)

    slender = np.array([deck.elements[i].kind.startswith("B33") for i in table[:, 0]])
    return Beams(
        nodes=nodes,
        numbers=numbers,
        y_axis=across[:, 0],
        offsets=np.repeat((section.centroid @ across)[:, None], 2, axis=1),
        young=each(young),
        shear_modulus=each(shear_modulus),
        area=each(section.area),
        moments=each(section.moments),
        torsion=each(section.torsion),
        shear_areas=np.where(slender[:, None], np.inf, section.shear_areas),
        shear_centre=each(section.shear_centre),
        mass=each(density * section.area),
        pins=np.zeros((len(nodes), 12), bool),
    )


def _material(deck: Deck, card: Card) -> tuple[float, float, float, int]:
    """The two moduli, the density, and the number of data lines that are not theirs."""
    if card.name == "BEAMGENERALSECTION" and "MATERIAL" not in card.options:
        last = len(card.rows) - 1
        if last not in (1, 2) or (moduli := card.values(last, 2, 4)).min() <= 0:
            raise card.error("must end with one line of Young's modulus and the shear modulus. Give both")
        if "DENSITY" not in card.options:
            deck.warnings.append(f"The beams of {card.options['ELSET']} have no DENSITY, and so no mass")
        return moduli[0], moduli[1], card.number(card.options.get("DENSITY", "")), last
    if not (found := material(deck, card, card.needs("MATERIAL"))).isotropic:
        raise card.error("has a material that is not isotropic. Give beams and trusses one that is")
    density = card.number(card.options["DENSITY"]) if "DENSITY" in card.options else found.density
    return found.young, found.shear[0], density, len(card.rows)
