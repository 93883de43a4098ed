"""Point masses, springs, and mass that is not structural."""

from dataclasses import replace

import numpy as np

from wetmodes.formats.abaqus.axes import oriented
from wetmodes.formats.abaqus.cards import Card
from wetmodes.formats.abaqus.deck import Deck
from wetmodes.formats.abaqus.materials import amount
from wetmodes.solvers.structures.shells.model import Masses, ShellModel, Springs


def masses(deck: Deck, card: Card, chosen: list[int]) -> Masses:
    nodes, zeros = np.array([deck.elements[i].nodes[0] for i in chosen]), np.zeros((len(chosen), 3, 3))
    if card.name == "MASS":
        return Masses(nodes, np.full(len(nodes), amount(card)), zeros[:, 0], zeros)
    tensor, axes = card.only_line(6)[[[0, 3, 4], [3, 1, 5], [4, 5, 2]]], oriented(deck, card, deck.points[nodes])
    if np.linalg.eigvalsh(tensor)[0] < -1e-5 * abs(tensor).max():
        raise card.error("is negative about some axis. Give I11, I22, I33, I12, I13, I23", 0)
    return Masses(nodes, zeros[:, 0, 0], zeros[:, 0], axes @ tensor @ axes.transpose(0, 2, 1))


def springs(deck: Deck, card: Card, chosen: list[int]) -> Springs:
    kind = deck.elements[chosen[0]].kind
    if any(deck.elements[i].kind != kind for i in chosen):
        raise card.error("has springs of several types. Give each type its own")
    if len(card.rows) != (1 if kind == "SPRINGA" else 2):
        lines = "a blank line" if kind == "SPRINGA" else "a line of degrees of freedom"
        raise card.error(f"of {kind} takes {lines} and one of stiffness. Give just those")
    nodes = np.array([[*deck.elements[i].nodes, -1][:2] for i in chosen])
    stretch = np.zeros((len(nodes), 4, 3))
    if kind == "SPRINGA":
        along = deck.points[nodes[:, 1]] - deck.points[nodes[:, 0]]
        if not (lengths := np.linalg.norm(along, axis=1, keepdims=True)).all():
            raise card.error("has a SPRINGA with no length, and so no direction. Use SPRING2")
        stretch[:, 0], stretch[:, 2] = along / lengths, -along / lengths
    else:
        for end, motion in enumerate(card.values(0, int(kind[-1]), 2)):
            if motion not in range(1, 7):
                raise card.error("needs a degree of freedom from 1 to 6 for each node. Give it", 0)
            turns, axis = divmod(int(motion) - 1, 3)
            stretch[:, 2 * end + turns] = (-1) ** end * oriented(deck, card, deck.points[nodes[:, end]])[:, :, axis]
    rows = stretch.reshape(-1, 12)
    return Springs(nodes, card.values(len(card.rows) - 1, 1, 3)[0] * rows[:, :, None] * rows[:, None])


def with_nonstructural_mass(deck: Deck, model: ShellModel) -> ShellModel:
    shells, beams = model.shells, model.beams
    corners, ends = model.points[shells.nodes], model.points[beams.nodes]
    areas = np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1) / 2
    extents = np.r_[areas, np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)]
    numbers, own = np.r_[shells.numbers, beams.numbers], np.r_[shells.mass, beams.mass]
    bulk, is_shell, total = np.r_[shells.thickness, beams.area], np.arange(len(own)) < len(areas), own.copy()
    for card in deck.cards("NONSTRUCTURALMASS"):
        named, units = deck.numbers[deck.elsets.find(card, card.needs("ELSET"))], card.needs("UNITS")
        spread = bulk if card.options.get("DISTRIBUTION") == "VOLUMEPROPORTIONAL" else own
        kinds = {"MASSPERAREA": is_shell, "MASSPERLENGTH": ~is_shell, "MASSPERVOLUME": bulk, "TOTALMASS": spread}
        if units not in kinds:
            raise card.error("has unknown UNITS. Use TOTAL MASS, or MASS PER VOLUME, AREA or LENGTH")
        shares = kinds[units] * np.isin(numbers, named)
        if not shares.any() or (units != "TOTALMASS" and not np.isin(named, numbers[shares > 0]).all()):
            raise card.error("has elements that cannot take mass in its UNITS. Check its ELSET")
        total += card.only_line(1)[0] * shares / (shares @ extents if units == "TOTALMASS" else 1)
    return replace(model, shells=replace(shells, mass=total[is_shell]), beams=replace(beams, mass=total[~is_shell]))
