"""Geometry as quadrilaterals: in rows and columns on every face that allows it, and paved on the others.

Rows and columns keep a structure's symmetry and its repeated frequencies, and may be long where little varies.
A refinement multiplies the divisions of the first mesh, so that even the shortest side is refined with the rest.
"""

import math
from types import ModuleType

import numpy as np

from wetmodes.meshing.plating.closed_faces import mesh_sphere, mesh_tube
from wetmodes.meshing.plating.grids import BENT, ROUND, Curve, Grid, divisions, grid_on, sampled
from wetmodes.meshing.plating.welding import weld
from wetmodes.meshing.session import options_set

CLAMPED = "fixed"
_FIRST_ELEMENTS = 200  # over the whole plating, where no size is given
_GROWTH = 0.5  # of a paved element's size, per distance from a finer edge
_AT_ENDS = 0.2  # the length of the elements at the ends of a tube, per that in its middle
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


def mesh_plating(gmsh: ModuleType, size: float, straight: float, curved: float) -> None:
    """Mesh the current model. `size` is that of the first mesh, or 0 to choose it.

    `straight` and `curved` multiply its divisions along those two kinds of direction.
    """
    weld(gmsh)
    model = gmsh.model
    for name, value in _OPTIONS.items():
        gmsh.option.setNumber(name, value)
    curves = {tag: sampled(gmsh, tag) for _, tag in model.getEntities(1)}
    rims = {tag: [abs(int(c)) for c in model.getAdjacencies(2, tag)[1]] for _, tag in model.getEntities(2)}
    size = min(size or _first_size(gmsh, rims, curves), gmsh.option.getNumber("Mesh.MeshSizeMax"))
    gmsh.option.setNumber("Mesh.MeshSizeMax", 1e22)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", round(ROUND * curved))
    grids = {face: grid for face in rims if (grid := grid_on(gmsh, face, curves))}
    while True:
        counts, failed = divisions(gmsh, curves, grids, size, straight, curved)
        if not failed:
            _size_paving(gmsh, [f for f in rims if f not in grids], curves, counts, size / straight, size / curved)
            _generate(gmsh, rims, curves, grids, counts)
            failed = [face for face in grids if _is_folded(gmsh, face)]
        if not failed:
            return
        grids = {face: grid for face, grid in grids.items() if face not in failed}


def _generate(
    gmsh: ModuleType,
    rims: dict[int, list[int]],
    curves: dict[int, Curve],
    grids: dict[int, Grid],
    counts: dict[int, int],
) -> None:
    mesh = gmsh.model.mesh
    mesh.clear()
    mesh.removeConstraints()
    tubes = [face for face, grid in grids.items() if not grid.corners]
    # A cylinder or a cone bends sharply in a narrow band at each end.
    graded = {tag for face in tubes for tag in grids[face].sides[0] if curves[tag].turn < BENT}
    for tag, count in counts.items():
        mesh.setTransfiniteCurve(tag, count + 1, *(("Bump", _AT_ENDS) if tag in graded else ()))
    for face in grids.keys() - tubes:
        mesh.setTransfiniteSurface(face, cornerTags=grids[face].corners)
    mesh.generate(1)
    for face in tubes:
        (seam,), *others = grids[face].sides
        if _is_lone_sphere(gmsh, face, rims[face], curves):
            mesh_sphere(gmsh, face, curves[seam].points[[0, -1]], counts[seam] // 2)
        else:
            mesh_tube(gmsh, face, seam, others[::2], max(ROUND, 4 * (counts[seam] // 2)))
    mesh.generate(2)


def _first_size(gmsh: ModuleType, rims: dict[int, list[int]], curves: dict[int, Curve]) -> float:
    """By the area, which Gmsh's own kernel gives only through a rough mesh."""
    model, extent = gmsh.model, gmsh.option.getNumber("General.BoundingBoxSize")
    if not rims:
        return max((curve.length for curve in curves.values()), default=1) / 10
    if {(2, face) for face in rims} <= set(model.occ.getEntities(2)):
        return math.sqrt(sum(model.occ.getMass(2, face) for face in rims) / _FIRST_ELEMENTS)
    model.mesh.removeConstraints()
    with options_set(gmsh, {"Mesh.MeshSizeFromCurvature": 12, "Mesh.MeshSizeMax": extent / 10, "Mesh.RecombineAll": 0}):
        model.mesh.generate(2)
    area = sum(model.mesh.getElementQualities(elements, "volume").sum() for elements in model.mesh.getElements(2)[1])
    return math.sqrt(area / _FIRST_ELEMENTS)


def _is_lone_sphere(gmsh: ModuleType, face: int, rim: list[int], curves: dict[int, Curve]) -> bool:
    """A whole sphere that nothing is joined to."""
    model, seams = gmsh.model, [tag for tag in set(rim) if curves[tag].length]
    if model.getType(2, face) != "Sphere" or len(seams) != 1:
        return False
    poles = [(0, tag) for tag in model.getAdjacencies(1, seams[0])[1]]
    is_joined = any(set(model.getAdjacencies(*pole)[0]) - set(rim) for pole in poles)
    is_named = any(len(model.getPhysicalGroupsForEntity(*entity)) for entity in ((1, seams[0]), *poles))
    return not (is_joined or is_named) and abs(curves[seams[0]].turn - math.pi) < 1e-3


def _size_paving(
    gmsh: ModuleType, faces: list[int], curves: dict[int, Curve], counts: dict[int, int], flat: float, curved: float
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
        own = min(own, max(by_curvature, curved / 20))  # the curvature at an apex has no bound
        return (sizes + _GROWTH * np.sqrt(np.einsum("ij,ij->i", arms, arms))).min(initial=own)

    model.mesh.setSizeCallback(size_at)


def _is_folded(gmsh: ModuleType, face: int) -> bool:
    elements = np.concatenate(gmsh.model.mesh.getElements(2, face)[1])
    least, most = (gmsh.model.mesh.getElementQualities(elements, name) for name in ("minDetJac", "maxDetJac"))
    return bool((least < 0.1 * most).any())
