"""MAT1, MAT2 and MAT8."""

from typing import NamedTuple

import numpy as np

from wetmodes.formats.bulk import Card
from wetmodes.formats.nastran_deck.deck import amount, title
from wetmodes.meshing.mesh import Array

MATERIALS = ("MAT1", "MAT2", "MAT8")


class Sheet(NamedTuple):
    plane: Array  # from the strains (xx, yy, γxy) to the stresses
    across: Array  # the moduli of transverse shear, on (xz, yz). Zero: no such strain
    density: float


def isotropic(card: Card) -> tuple[float, float, float, float]:
    """E, G, ν and ρ of a MAT1. One blank among the first three follows from the others, and two are zero."""
    young, shear, poisson = amount(card, 1, "E"), amount(card, 2, "G"), card.real(3, 0.0)
    given = [bool(card.text(index)) for index in (1, 2, 3)]
    if not (young or shear):
        raise card.error(f"{title(card)} has neither E nor G. Give two of E, G and NU")
    if given == [True, True, False] and shear:
        poisson = young / (2 * shear) - 1
    elif not -1 < poisson <= 0.5:
        raise card.error(f"{title(card)} has NU = {poisson:g}. Give it above -1 and at most 0.5", 3)
    elif given == [True, False, True]:
        shear = young / (2 + 2 * poisson)
    elif given == [False, True, True]:
        young = shear * (2 + 2 * poisson)
    return young, shear, poisson, amount(card, 4, "density")


def sheet(card: Card) -> Sheet:
    if card.name == "MAT2":
        plane = np.array(card.reals(1, 6))[[[0, 1, 2], [1, 3, 4], [2, 4, 5]]]
        return Sheet(plane, plane[:2, :2], amount(card, 7, "density"))
    if card.name == "MAT1":
        along, shear, poisson, density = isotropic(card)
        across, transverse = along, [shear, shear]
    else:
        along, across, poisson = amount(card, 1, "E1", None), amount(card, 2, "E2", None), card.real(3, 0.0)
        shear, *transverse = (amount(card, index, "shear modulus") for index in (4, 5, 6))
        density = amount(card, 7, "density")
    if along and poisson**2 * across >= along:
        raise card.error(f"{title(card)} has a Poisson's ratio of {poisson:.3g}, too large to be stable. Correct it")
    plane = np.diag([0.0, 0.0, shear])
    if along:
        plane[:2, :2] = np.array([[along, poisson * across], [poisson * across, across]])
        plane[:2, :2] /= 1 - poisson**2 * across / along
    return Sheet(plane, np.diag(transverse), density)


def turned(ply: Sheet, degrees: float) -> Sheet:
    """In axes from which the ply's own are turned by this angle."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    strains = np.array([[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]])
    slopes = np.array([[c, s], [-s, c]])
    return Sheet(strains.T @ ply.plane @ strains, slopes.T @ ply.across @ slopes, ply.density)
