"""Geometry as quadrilaterals: in rows and columns on every face that allows it, and paved on the others.

Rows and columns keep a structure's symmetry and its repeated frequencies, and may be long where little varies.
A refinement multiplies the divisions of the first mesh, so that even the shortest side is refined with the rest.
"""

import math
from types import ModuleType
from typing import NamedTuple

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.plating.closed_faces import mesh_sphere, mesh_tube
from wetmodes.meshing.plating.welding import weld

CLAMPED = "fixed"
_ROUND = 48  # the fewest elements round a circle
_FIRST_ELEMENTS = 200  # over the whole plating, where no size is given
_IN_FREE_CURVE = 4  # the fewest elements of a beam that spans between its ends
_BENT = 0.1  # rad: a curve that turns less is straight
_GROWTH = 0.5  # of a paved element's size, per distance from a finer edge
_BLUNTEST = math.cos(math.radians(25))  # a corner of rows and columns is this far from flat, and from sharp
_TAPER = 5  # the greatest ratio of their opposite sides
_OPTIONS = {
    "General.NumThreads": 1,
    "Mesh.Algorithm": 6,
    "Mesh.ElementOrder": 1,
    "Mesh.FlexibleTransfinite": 0,
    "Mesh.MeshOnlyEmpty": 1,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeMin": 0,
    "Mesh.RecombinationAlgorithm": 1,
    "Mesh.RecombineAll": 1,
    "Mesh.Smoothing": 3,
    "Mesh.SubdivisionAlgorithm": 0,
}


class _Curve(NamedTuple):
    points: Array  # samples along it
    length: float
    turn: float  # rad


def mesh_plating(gmsh: ModuleType, size: float, straight: float, curved: float) -> None:
    """Mesh the current model. `size` is that of the first mesh, or 0 to choose it.

    `straight` and `curved` multiply its divisions along those two kinds of direction.
    """
    weld(gmsh)
    model = gmsh.model
    for name, value in _OPTIONS.items():
        gmsh.option.setNumber(name, value)
    curves = {tag: _sampled(gmsh, tag) for _, tag in model.getEntities(1)}
    rims = {tag: [abs(int(c)) for c in model.getAdjacencies(2, tag)[1]] for _, tag in model.getEntities(2)}
    size = min(size or _first_size(gmsh, rims, curves), gmsh.option.getNumber("Mesh.MeshSizeMax"))
    gmsh.option.setNumber("Mesh.MeshSizeMax", 1e22)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", round(_ROUND * curved))
    gridded = {face: sides for face in rims if (sides := _four_sides(gmsh, face, curves))}
    while True:
        model.mesh.clear()
        model.mesh.removeConstraints()
        counts = _divisions(gmsh, curves, gridded, size, straight, curved)
        for tag, count in counts.items():
            model.mesh.setTransfiniteCurve(tag, count + 1)
        tubes = {face: sides for face, sides in gridded.items() if len(set(sides)) < 4}
        for face in gridded.keys() - tubes.keys():
            model.mesh.setTransfiniteSurface(face)
        model.mesh.generate(1)
        for face, sides in tubes.items():
            mesh_tube(gmsh, face, sides)
        for face, sides in rims.items():
            if seam := _lone_sphere(gmsh, face, sides, curves):
                mesh_sphere(gmsh, face, curves[seam].points[[0, -1]], _whole(counts[seam] / 2))
        _size_paving(gmsh, [f for f in rims if f not in gridded], curves, counts, size / straight, size / curved)
        model.mesh.generate(2)
        if not (folded := [face for face in gridded if _is_folded(gmsh, face)]):
            return
        gridded = {face: sides for face, sides in gridded.items() if face not in folded}


def _sampled(gmsh: ModuleType, tag: int, count: int = 64) -> _Curve:
    (low,), (high,) = gmsh.model.getParametrizationBounds(1, tag)
    points = gmsh.model.getValue(1, tag, np.linspace(low, high, count + 1)).reshape(-1, 3)
    steps = np.diff(points, axis=0)
    length = float(np.linalg.norm(steps, axis=1).sum())
    if length < 1e-9 * gmsh.option.getNumber("General.BoundingBoxSize"):  # the pole of a sphere or a cone
        return _Curve(points, 0.0, 0.0)
    turns = np.arctan2(np.linalg.norm(np.cross(steps[:-1], steps[1:]), axis=1), (steps[:-1] * steps[1:]).sum(axis=1))
    return _Curve(points, length, float(turns.mean() * count))


def _first_size(gmsh: ModuleType, rims: dict[int, list[int]], curves: dict[int, _Curve]) -> float:
    """From the area of a rough mesh, which either kernel can give."""
    gmsh.model.mesh.removeConstraints()
    for tag, curve in curves.items():
        gmsh.model.mesh.setTransfiniteCurve(tag, 3 + round(4 * curve.turn))
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 12)
    gmsh.model.mesh.generate(2)
    area = sum(gmsh.model.mesh.getElementQualities(e, "volume").sum() for e in gmsh.model.mesh.getElements(2)[1])
    return math.sqrt(area / _FIRST_ELEMENTS) if rims else max((c.length for c in curves.values()), default=1) / 10


def _four_sides(gmsh: ModuleType, face: int, curves: dict[int, _Curve]) -> list[int]:
    """In order round it, a seam twice. None unless it can take rows and columns."""
    sides = [tag for _, tag in gmsh.model.getBoundary([(2, face)], combined=False, oriented=True)]
    if len(sides) != 4 or gmsh.model.mesh.getEmbedded(2, face):
        return []
    lengths = np.array([curves[abs(side)].length for side in sides])
    if not lengths.all() or (lengths > _TAPER * np.roll(lengths, 2)).any():
        return []
    paths = np.array([curves[abs(side)].points[:: np.sign(side)] for side in sides])
    following = np.roll(paths, -1, axis=0)
    arriving, leaving = paths[:, -1] - paths[:, -2], following[:, 1] - following[:, 0]
    cosines = (arriving * leaving).sum(axis=1) / np.linalg.norm(arriving, axis=1) / np.linalg.norm(leaving, axis=1)
    is_loop = abs(paths[:, -1] - following[:, 0]).max() < 1e-4 * lengths.min()
    return [abs(side) for side in sides] if is_loop and abs(cosines).max() < _BLUNTEST else []


def _lone_sphere(gmsh: ModuleType, face: int, rim: list[int], curves: dict[int, _Curve]) -> int | None:
    """The seam of a whole sphere that nothing is joined to."""
    model, seams = gmsh.model, [tag for tag in set(rim) if curves[tag].length]
    if model.getType(2, face) != "Sphere" or len(seams) != 1 or model.mesh.getEmbedded(2, face):
        return None
    poles = [(0, tag) for tag in model.getAdjacencies(1, seams[0])[1]]
    is_joined = any(set(model.getAdjacencies(*pole)[0]) - set(rim) for pole in poles)
    is_named = any(len(model.getPhysicalGroupsForEntity(*entity)) for entity in ((1, seams[0]), *poles))
    return None if is_joined or is_named or abs(curves[seams[0]].turn - math.pi) > 1e-3 else seams[0]


def _divisions(
    gmsh: ModuleType, curves: dict[int, _Curve], gridded: dict[int, list[int]], size: float, *factors: float
) -> dict[int, int]:
    """Of each curve. Opposite sides of a grid have the same, and so on through the grids beyond them."""
    families = {tag: {tag} for tag in curves}
    for sides in gridded.values():
        for one, other in (sides[::2], sides[1::2]):
            if families[one] is not families[other]:
                joined = families[one] | families[other]
                families |= dict.fromkeys(joined, joined)
    in_grids, counts = {side for sides in gridded.values() for side in sides}, dict[int, int]()
    embedded = {tag for face in gmsh.model.getEntities(2) for dim, tag in gmsh.model.mesh.getEmbedded(*face) if dim}
    for tag, family in families.items():
        if tag not in counts and curves[tag].length:
            length, turn = max(curves[c].length for c in family), max(curves[c].turn for c in family)
            is_free = tag not in embedded and not len(gmsh.model.getAdjacencies(1, tag)[0])
            first = _whole(max(length / size, _ROUND * turn / math.tau, _IN_FREE_CURVE if is_free else 1))
            # Circles keep their quarters, and paving needs an even number of edges to do without triangles.
            step = 4 if turn > 0.99 * math.tau else 1 if family <= in_grids and len(family) > 1 else 2
            count = step * _whole(step * _whole(first / step) * factors[turn > _BENT] / step)
            counts |= dict.fromkeys(family, count)
    return counts


def _whole(count: float) -> int:
    return math.ceil(count * (1 - 1e-3))


def _size_paving(
    gmsh: ModuleType, faces: list[int], curves: dict[int, _Curve], counts: dict[int, int], flat: float, curved: float
) -> None:
    """Elements grow from the edges of a face to its own size. Those of a clamped face grow without end."""
    model, sizing = gmsh.model, {}
    for face in faces:
        inner = [tag for dim, tag in model.mesh.getEmbedded(2, face) if dim]
        edges = [tag for tag in (*map(abs, model.getAdjacencies(2, face)[1]), *inner) if tag in counts]
        points = np.vstack([np.empty((0, 3)), *(curves[tag].points for tag in edges)])
        sizes = np.repeat([curves[tag].length / counts[tag] for tag in edges], len(points) // max(len(edges), 1))
        is_clamped = CLAMPED in [model.getPhysicalName(2, tag) for tag in model.getPhysicalGroupsForEntity(2, face)]
        is_flat = model.getType(2, face) == "Plane"
        sizing[face] = points, sizes, 1e22 if is_clamped and edges else flat if is_flat else curved

    def size_at(dim: int, tag: int, x: float, y: float, z: float, by_curvature: float) -> float:
        if dim != 2 or tag not in sizing:
            return by_curvature
        points, sizes, own = sizing[tag]
        arms = points - (x, y, z)
        return (sizes + _GROWTH * np.sqrt(np.einsum("ij,ij->i", arms, arms))).min(initial=min(own, by_curvature))

    model.mesh.setSizeCallback(size_at)


def _is_folded(gmsh: ModuleType, face: int) -> bool:
    elements = np.concatenate(gmsh.model.mesh.getElements(2, face)[1])
    least, most = (gmsh.model.mesh.getElementQualities(elements, name) for name in ("minDetJac", "maxDetJac"))
    return bool((least < 0.1 * most).any())
