"""Shell elements and their sections."""

import numpy as np

from wetmodes.formats.abaqus.axes import local_axes, turning_axis
from wetmodes.formats.abaqus.cards import Card
from wetmodes.formats.abaqus.deck import Deck
from wetmodes.formats.abaqus.materials import Material, material
from wetmodes.formats.text import plain_number
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.shells.laminates import THIN, laminate
from wetmodes.solvers.structures.shells.model import Shells

# The linear elements that make one of so many nodes.
_SPLITS = {
    3: [[0, 1, 2, 2]],
    4: [[0, 1, 2, 3]],
    6: [[0, 3, 5, 5], [3, 1, 4, 4], [5, 4, 2, 2], [3, 4, 5, 5]],
    9: [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]],
}
_SQUARE = np.sin(np.radians(0.1))  # a direction this near to the normal has no projection


def shells(deck: Deck, card: Card, chosen: list[int]) -> Shells:
    pieces = [(i, deck.elements[i].nodes, split) for i in chosen for split in _SPLITS[len(deck.elements[i].nodes)]]
    owners = np.array([i for i, _, _ in pieces])
    nodes = np.array([_corners([whole[k] for k in split]) for _, whole, split in pieces])
    corners, ones = deck.points[nodes], np.ones(len(nodes))
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    if not (lengths := np.linalg.norm(normals, axis=1)).all():
        raise card.error(f"has element {deck.numbers[owners[lengths.argmin()]]}, which has no area. Check its nodes")
    normals, middles = normals / lengths[:, None], corners.mean(axis=1)

    plies = _plies(deck, card)
    direction, angles = np.zeros_like(normals), np.zeros((1, len(plies)))
    if not all(ply.isotropic for _, ply, _ in plies):
        direction = _direction(deck, card, card.options.get("ORIENTATION", ""), middles, normals)
        angles = np.zeros((len(nodes), len(plies)))
        for k, (_, _, turn) in enumerate(plies):
            if (degrees := plain_number(turn or "0")) is not None:
                angles[:, k] = np.radians(degrees)
            else:
                own = _direction(deck, card, turn, middles, normals)
                angles[:, k] = np.arctan2((np.cross(direction, own) * normals).sum(1), (direction * own).sum(1))
    depths = np.array([depth for depth, _, _ in plies])
    distinct, which = np.unique(angles.round(12), axis=0, return_inverse=True)
    stiffness, shear = _laminate(depths, [ply for _, ply, _ in plies], distinct)
    which = np.broadcast_to(which.ravel(), len(nodes))
    thin = np.array([deck.elements[i].kind == "STRI3" for i in owners])
    shear = np.where(thin[:, None, None], THIN, shear[which])
    mass = sum(depth * ply.density for depth, ply, _ in plies) + card.number(card.options.get("DENSITY", ""))
    offset = card.options.get("OFFSET", "")  # of the nodes from the middle surface, in thicknesses
    offset, thickness = {"SPOS": "0.5", "SNEG": "-0.5"}.get(offset, offset), depths.sum() * ones
    middle = -card.number(offset) * thickness
    return Shells(nodes, deck.numbers[owners], stiffness[which], shear, thickness, mass * ones, direction, middle)


def _corners(nodes: list[int]) -> list[int]:
    """A quadrilateral with a side of no length is a triangle, which repeats its last node."""
    distinct = [node for k, node in enumerate(nodes) if k == 0 or node != nodes[k - 1]]
    distinct = distinct[:-1] if len(distinct) > 1 and distinct[0] == distinct[-1] else distinct
    return (distinct + distinct[-1:] * 3)[:4]


def _plies(deck: Deck, card: Card) -> list[tuple[float, Material, str]]:
    """From the bottom up: the thickness, the material, and an angle or the name of an orientation."""
    if "COMPOSITE" in card.options:
        rows = [[*fields, "", "", ""] for fields in card.rows]
        plies = [(card.number(f[0], row), material(deck, card, f[2]), f[3]) for row, f in enumerate(rows)]
    else:
        plies = [(card.only_line(1, 2)[0], material(deck, card, card.needs("MATERIAL")), "")]
    if not plies or min(depth for depth, _, _ in plies) <= 0:
        raise card.error("needs a thickness above zero. Give one")
    return plies + plies[::-1] if "SYMMETRIC" in card.options else plies


def _direction(deck: Deck, card: Card, name: str, middles: Array, normals: Array) -> Array:
    """The material's first axis, in the plane of each element."""
    if name:
        orientation = deck.named(card, "ORIENTATION", name)
        first = (turning_axis(orientation) + 1) % 3 if len(orientation.rows) > 1 else 0
        along = local_axes(orientation, middles)[:, :, first]
        if len(orientation.rows) < 2:
            deck.warnings.append(f"The orientation {name} names no normal axis, so shells take its first as theirs")
    else:
        along = np.where(np.hypot(normals[:, 1], normals[:, 2])[:, None] < _SQUARE, [0.0, 0, 1], [1.0, 0, 0])
    along = along - normals * (along * normals).sum(axis=1, keepdims=True)
    if (lengths := np.linalg.norm(along, axis=1, keepdims=True)).min() < _SQUARE / 2:
        raise card.error(f"has the orientation {name}, whose first direction is square to an element. Turn it")
    return along / lengths


def _laminate(depths: Array, plies: list[Material], angles: Array) -> tuple[Array, Array]:
    """The stiffness in stretch and bending, and that in transverse shear, for each row of the plies' angles."""
    c, s = np.cos(angles), np.sin(angles)
    strain = np.array([[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]])
    slope = np.array([[c, s], [-s, c]])
    plane = np.einsum("aink,kab,bjnk->nkij", strain, np.array([ply.plane for ply in plies]), strain)
    across = np.einsum("aink,ka,ajnk->nkij", slope, np.array([ply.shear for ply in plies]), slope)
    stiffness, shear = zip(*(laminate(depths, *moduli) for moduli in zip(plane, across, strict=True)), strict=True)
    return np.array(stiffness), np.array(shear)
