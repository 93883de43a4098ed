"""The stiffeners of a drawing, as beams that stand on its plating."""

from collections import defaultdict
from dataclasses import fields
from itertools import combinations

import numpy as np

from wetmodes.kinds.shell.table import Shell, Stiffener
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.shells.model import Beams, Shells
from wetmodes.solvers.structures.shells.sections import bar, tee

_SIDES = {"inside": 1, "outside": -1, "centred": 0}
# Where the centre of the model lies in the plane of the plating, inside is below; or else toward −y, or −x.
_LEAN = -np.array([1e-8, 1e-6, 1e-4])


def stiffening(table: Shell, points: Array, shells: Shells, lines: list[Array]) -> Beams:
    """`lines` has the (n, 2) nodes of each of the table's stiffeners."""
    if not lines:
        return Beams()
    nodes = np.vstack(lines)
    webs, plating = _footing(points, shells, nodes)
    parts = zip(table.stiffeners, np.split(np.arange(len(nodes)), np.cumsum([*map(len, lines)])[:-1]), strict=True)
    beams = [_beams(table, stiffener, nodes[own], own + 1, webs[own], plating[own]) for stiffener, own in parts]
    return Beams(*(np.concatenate([getattr(part, field.name) for part in beams]) for field in fields(Beams)))


def _footing(points: Array, shells: Shells, lines: Array) -> tuple[Array, Array]:
    """The inward direction of each line's web, and the thickness of the plating under it: zero for a free beam."""
    beside = defaultdict(list)
    ends = np.stack([shells.nodes, np.roll(shells.nodes, -1, axis=1)], axis=-1)
    for face, side in zip(*np.nonzero(np.isin(ends, lines).all(axis=-1)), strict=True):
        beside[frozenset(ends[face, side].tolist())].append(face)
    along, middles = _unit(points[lines[:, 1]] - points[lines[:, 0]]), points[lines].mean(axis=1)
    webs = np.where(abs(along[:, 2:]) < 0.999, [0.0, 0, 1], [1.0, 0, 0])
    centres, plating = points[shells.nodes].mean(axis=1), np.zeros(len(lines))
    across = np.zeros_like(webs)
    for number, line in enumerate(lines.tolist()):
        if faces := beside.get(frozenset(line)):
            arms = centres[faces] - middles[number]
            arms = _unit(arms - np.outer(arms @ along[number], along[number]))
            # At a junction it stands on the two plates that are most nearly one.
            pair = min(combinations(range(len(faces)), 2), key=lambda p: arms[p[0]] @ arms[p[1]], default=(0,))
            across[number] = arms[pair[0]] - arms[list(pair[1:])].sum(axis=0)
            plating[number] = shells.thickness[faces][list(pair)].mean()
    on = plating > 0
    normals = _unit(np.cross(along[on], across[on]))
    low, high = points.min(axis=0), points.max(axis=0)
    inward = (low + high) / 2 + np.linalg.norm(high - low) * _LEAN - middles[on]
    webs[on] = np.where((normals * inward).sum(axis=1, keepdims=True) < 0, -normals, normals)
    return webs, plating


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def _beams(table: Shell, stiffener: Stiffener, nodes: Array, numbers: Array, webs: Array, plating: Array) -> Beams:
    flange, side = stiffener.flange_thickness or 0, _SIDES[stiffener.side]
    height, web = stiffener.height + flange, stiffener.thickness
    profile = tee(height, stiffener.flange_width, flange, web) if stiffener.flange_width else bar(height, web)
    arms = side * np.where(plating > 0, (plating + height) / 2 + profile.centroid[0], 0)
    young, density = stiffener.young or table.young, stiffener.density or table.density
    assert young and density

    def each(value: float | Array) -> Array:
        return np.repeat([value], len(nodes), axis=0)

    return Beams(
        nodes=nodes,
        numbers=numbers,
        y_axis=(side or 1) * webs,
        offsets=np.repeat((arms[:, None] * webs)[:, None], 2, axis=1),
        young=each(young),
        shear_modulus=each(young / (2 + 2 * table.poisson)),
        area=each(profile.area),
        moments=each(profile.moments),
        torsion=each(profile.torsion),
        shear_areas=each(profile.shear_areas),
        shear_centre=each(profile.shear_centre),
        mass=each(density * profile.area),
        pins=each(np.zeros(12, bool)),
    )
