"""How finely Gmsh divides the faces of a hull: by their sag, and in rows and columns where their shape allows."""

from collections.abc import Collection
from dataclasses import dataclass
from types import ModuleType

import numpy as np

_SAG = 7e-4  # of the hull's breadth: how far a facet may lie from a curved face
_FEWEST, _MOST = 8, 40  # facets to a full turn
_ACROSS = 0.1  # of the hull's diagonal: the size of facets on flat faces, as is Gmsh's own
_LONGEST = 1 / 8  # of the breadth: the length of facets along a cylinder
_SLENDEREST = 4  # their length over their width


@dataclass(frozen=True)
class FacetSizes:
    breadth: float  # the middle one of the hull's three extents
    diagonal: float
    limit: float  # that the file sets

    @property
    def flat(self) -> float:
        return min(_ACROSS * self.diagonal, self.limit)

    def curved(self, radius: float) -> float:
        turn, sag = 2 * np.pi * radius, _SAG * self.breadth
        # The floor keeps the tip of a cone from taking facets without end.
        return min(max(min((8 * radius * sag) ** 0.5, turn / _FEWEST), turn / _MOST, sag), self.limit)

    def along(self, width: float) -> float:
        """The length of facets so wide on a cylinder."""
        return min(max(min(_LONGEST * self.breadth, _SLENDEREST * width), width), self.limit)


def has_own_sizes(gmsh: ModuleType) -> bool:
    return bool(len(gmsh.model.mesh.field.list()) or np.any(gmsh.model.mesh.getSizes(gmsh.model.getEntities(0))))


def generate(gmsh: ModuleType, faces: Collection[int], sizes: FacetSizes) -> None:
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", _MOST)
    gmsh.option.setNumber("Mesh.ElementOrder", 1)
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)  # the built-in kernel's curvature is too noisy for more
    if not has_own_sizes(gmsh):
        # Gmsh's size from the curvature tells the radius.
        gmsh.model.mesh.setSizeCallback(lambda dim, tag, x, y, z, size: sizes.curved(size * _MOST / (2 * np.pi)))
        _set_grids(gmsh, faces, sizes)
    for face in faces:
        gmsh.model.mesh.setRecombine(2, face)
    gmsh.model.mesh.generate(2)


def _set_grids(gmsh: ModuleType, faces: Collection[int], sizes: FacetSizes) -> None:
    """On flat parallelograms, and on strips of cylinders such as bilges, where no other face needs finer edges."""
    model = gmsh.model
    curves = {face: model.getAdjacencies(2, face)[1].tolist() for face in faces}
    kinds = {face: [model.getType(1, curve) for curve in own] for face, own in curves.items()}
    flat = {face for face in faces if model.getType(2, face) == "Plane"}
    widths = {
        face: sizes.curved(1 / model.getCurvature(1, curves[face][kinds[face].index("Circle")], [0])[0])
        for face in faces
        if model.getType(2, face) == "Cylinder"
        and len(set(curves[face])) == 4
        and kinds[face] in (["Line", "Circle"] * 2, ["Circle", "Line"] * 2)
    }

    def count(curve: int, face: int) -> int:
        """Even, for quadrilaterals on the faces beside it; 0 if one of those needs its own."""
        beside = set(model.getAdjacencies(1, curve)[0]) & set(faces)
        if model.getType(1, curve) == "Circle":
            length, size = model.occ.getMass(1, curve), widths[face]
        elif beside <= flat | set(widths):
            start, end = (model.getValue(0, point, []) for point in model.getAdjacencies(1, curve)[1])
            length = np.linalg.norm(end - start)
            size = min([sizes.flat, *(sizes.along(widths[other]) for other in beside - flat)])
        else:
            return 0
        return 2 * int(np.ceil(length / (2 * size) - 1e-6))

    for face in [*widths, *(face for face in flat if kinds[face] == ["Line"] * 4)]:
        counts = [count(curve, face) for curve in curves[face]]
        if all(counts) and counts[:2] == counts[2:] and (face in widths or _has_parallel_sides(gmsh, curves[face])):
            for curve, number in zip(curves[face], counts, strict=True):
                model.mesh.setTransfiniteCurve(curve, number + 1)
            model.mesh.setTransfiniteSurface(face)


def _has_parallel_sides(gmsh: ModuleType, lines: list[int]) -> bool:
    """Which makes a quadrilateral convex."""
    one, other = (gmsh.model.getDerivative(1, line, [0]) for line in lines[::2])
    return bool(np.linalg.norm(np.cross(one, other)) < 1e-6 * np.linalg.norm(one) * np.linalg.norm(other))
