"""PSHELL and PCOMP."""

from typing import NamedTuple

import numpy as np

from wetmodes.formats.bulk import Card
from wetmodes.formats.nastran_deck.deck import amount, referred, title
from wetmodes.formats.nastran_deck.materials import Sheet, sheet, turned
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.shells.laminates import THIN, laminate

_MATERIAL = "MAT1, MAT2 or MAT8"


class Wall(NamedTuple):
    """As if it were of unit thickness, since an element may bring its own."""

    stiffness: Array
    shear: Array
    density: float
    offset: float
    thickness: float  # its own. Zero if it gives none
    extra_mass: float  # per area, whatever the thickness


def wall(card: Card, materials: dict[int, Card]) -> Wall:
    found = _layered(card, materials) if card.name == "PCOMP" else _plain(card, materials)
    values = np.linalg.eigvalsh(found.stiffness)
    if values[0] < -1e-6 * values[-1]:
        raise card.error(f"{title(card)} has a negative stiffness for some strain. Check its materials")
    return found


def _plain(card: Card, materials: dict[int, Card]) -> Wall:
    if card.integer(3, 0) < 0:
        raise card.error(f"{title(card)} is in plane strain (MID2 = -1), which is no shell. Give MID2 a material", 3)
    membrane, bending, transverse, coupling = (
        sheet(referred(materials, card, index, _MATERIAL)) if card.integer(index, 0) else None
        for index in (1, 3, 5, 10)
    )
    if not (main := membrane or bending):
        raise card.error(f"{title(card)} has no material. Give MID1, MID2 or both")
    a, d, b = (part.plane if part else np.zeros((3, 3)) for part in (membrane, bending, coupling))
    # Nastran's MID4 is the integral of −z times the moduli.
    stiffness = np.block([[a, -b], [-b, d * amount(card, 4, "12I/T³", 1.0) / 12]])
    shear = THIN
    if transverse and bending and transverse.across.any():
        shear = transverse.across * amount(card, 6, "TS/T", 0.833333)
        if np.linalg.eigvalsh(shear)[0] <= 0:
            raise card.error(f"{title(card)} takes no transverse shear one way. Check TS/T and MID3, or blank MID3", 5)
    return Wall(stiffness, shear, main.density, 0.0, amount(card, 2, "thickness"), card.real(7, 0.0))


def _layered(card: Card, materials: dict[int, Card]) -> Wall:
    if card.text(7) not in ("", "SYM"):
        raise card.error(f"{title(card)} has LAM = {card.text(7)}, which is not read. List its plies, blank or SYM", 7)
    plies: list[tuple[Sheet, float]] = []
    material, thickness = None, None  # a blank repeats the ply before
    for index in (index for index in range(8, len(card.fields), 4) if any(card.fields[index : index + 4])):
        source = referred(materials, card, index, _MATERIAL, material)
        material, thickness = source.integer(0), amount(card, index + 1, "thickness", thickness)
        ply = sheet(source)
        if source.name == "MAT2" or not ply.across.diagonal().all():
            ply = ply._replace(across=np.zeros((2, 2)))
        plies.append((turned(ply, card.real(index + 2, 0.0)), thickness))
    plies += plies[::-1] if card.text(7) else []
    if not (total := sum(thickness for _, thickness in plies)):
        raise card.error(f"{title(card)} has no ply with a thickness. List them from its second line")
    planes, across, densities = (np.array(values) for values in zip(*(ply for ply, _ in plies), strict=True))
    depths = np.array([thickness for _, thickness in plies]) / total
    stiffness, shear = laminate(depths, planes, across)
    if not stiffness.diagonal()[:2].all():
        raise card.error(f"{title(card)} has no stiffness one way. Check its materials")
    offset = card.real(1, -total / 2) / total + 0.5
    return Wall(stiffness, shear, depths @ densities, offset, total, card.real(2, 0.0))
