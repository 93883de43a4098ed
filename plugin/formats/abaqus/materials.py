"""Elastic materials, as a sheet or a bar feels them."""

from typing import NamedTuple

import numpy as np

from wetmodes.formats.abaqus.cards import Card
from wetmodes.formats.abaqus.deck import Deck
from wetmodes.meshing.mesh import Array


class Material(NamedTuple):
    young: float  # along its first axis
    plane: Array  # (3, 3), in plane stress
    shear: Array  # G13 and G23
    density: float
    isotropic: bool


def material(deck: Deck, user: Card, name: str) -> Material:
    card = deck.named(user, "MATERIAL", name)
    if not (elastic := card.child("ELASTIC")):
        raise card.error(f"{name} has no *ELASTIC. Add it")
    kind = elastic.options.get("TYPE", "ISO")
    if isotropic := kind in ("ISO", "ISOTROPIC"):
        e1, nu = elastic.only_line(2, 3)
        if not -1 < nu <= 0.5:
            raise elastic.error(f"has a Poisson's ratio of {nu:g}. Give one above -1, up to 0.5", 0)
        e2, (g12, g13, g23) = e1, [e1 / (2 + 2 * nu)] * 3
    elif kind == "LAMINA":
        e1, e2, nu, g12, g13, g23 = elastic.only_line(6, 7)
    elif kind == "ENGINEERINGCONSTANTS":
        if len(elastic.rows) > 2:
            raise elastic.error("has more than one set of constants. Keep the one that applies", 2)
        (e1, e2, _, nu, _, _, g12, g13), (g23,) = elastic.values(0, 8), elastic.values(1, 1, 2)
    else:
        raise elastic.error(f"of TYPE={kind} is not read. Use ISOTROPIC, LAMINA or ENGINEERING CONSTANTS")
    if min(e1, e2, g12, g13, g23) <= 0 or nu**2 * e2 >= e1:
        raise elastic.error("is not of a stable material. Give every modulus, above zero, and check Poisson's ratio", 0)
    plane = np.linalg.inv([[1 / e1, -nu / e1, 0], [-nu / e1, 1 / e2, 0], [0, 0, 1 / g12]])
    if not (density := card.child("DENSITY")):
        deck.warnings.append(f"The material {name} has no *DENSITY, and so no mass")
    return Material(e1, plane, np.array([g13, g23]), amount(density, 2) if density else 0.0, isotropic)


def amount(card: Card, most: int = 1) -> float:
    """The one value of a card, which cannot be negative."""
    if (value := card.only_line(1, most)[0]) < 0:
        raise card.error("is negative. Check it", 0)
    return float(value)
