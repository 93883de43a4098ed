"""Facets on the wetted part of a drawing that is open in Gmsh, as few as its curvature allows."""

from types import ModuleType

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.files import Drawing
from wetmodes.meshing.hulls.faceting import flattened, true_to_volume, tube_facets
from wetmodes.meshing.hulls.panels import areas, as_panels
from wetmodes.meshing.hulls.sizing import FacetSizes, generate, has_own_sizes
from wetmodes.meshing.mesh import Array

NO_FACES = 'it has no faces. Mesh its surfaces; or, for the plan of a column, set shape = "prism"'
_MISFIT = 0.04  # of the area. An octagon has 2.6 % more girth than the circle of its area


def faceted(gmsh: ModuleType, source: str, level: float, from_keel: bool) -> Drawing:
    """Facets with z from the still water, which lies at `level`, or that high over the lowest point.

    A mesh that the file makes for itself stands as it is.
    """
    if not _faces(gmsh):
        raise InputError(NO_FACES)
    own_mesh = bool(len(gmsh.model.mesh.getElementTypes(2)))
    if from_keel:
        if not own_mesh:
            generate(gmsh, _faces(gmsh), _sizes(gmsh, _faces(gmsh)))
            gmsh.model.mesh.setOrder(2)
        level += min(gmsh.model.mesh.getNodes(2, face, True)[1][2::3].min(initial=np.inf) for face in _faces(gmsh))
        if not own_mesh:
            _reopen(gmsh, source)
    if own_mesh:
        points, cells = _mesh(gmsh, faces := _faces(gmsh))
        return _gathered(points, cells, faces, level)
    try:
        return _facets(gmsh, _wetted(gmsh, _faces(gmsh), level), level)
    except Exception:  # Gmsh raises nothing narrower. The facets of the uncut drawing are cut instead
        _reopen(gmsh, source)
        return _facets(gmsh, _faces(gmsh), level)


def _reopen(gmsh: ModuleType, source: str) -> None:
    gmsh.clear()
    gmsh.open(source)


def _faces(gmsh: ModuleType) -> dict[int, bool]:
    """Those of the physical surface "hull" if there is one, else all; and whether each is "thin"."""
    named: dict[str, list[int]] = {}
    for group in gmsh.model.getPhysicalGroups(2):
        named.setdefault(gmsh.model.getPhysicalName(*group), []).extend(gmsh.model.getEntitiesForPhysicalGroup(*group))
    hull = named.get("hull", [tag for _, tag in gmsh.model.getEntities(2)])
    return dict.fromkeys(map(int, hull), False) | dict.fromkeys(map(int, named.get("thin", [])), True)


def _wetted(gmsh: ModuleType, faces: dict[int, bool], level: float) -> dict[int, bool]:
    """Cut the faces at the waterline, so that whole facets end on it, and remove all that is dry."""
    occ, objects = gmsh.model.occ, [(2, face) for face in faces]
    low, high = _box(gmsh, faces)
    if has_own_sizes(gmsh) or not set(objects) <= set(occ.getEntities(2)) or not low[2] < level < high[2]:
        return faces
    before, span = [occ.getMass(*face) for face in objects], (high - low).max()
    occ.remove(occ.getEntities(3))
    water = occ.addRectangle(low[0] - span, low[1] - span, level, 3 * span, 3 * span)
    images = occ.fragment(objects, [(2, water)])[1][:-1]
    if not np.allclose([sum(occ.getMass(*part) for part in parts) for parts in images], before, rtol=1e-3):
        raise ArithmeticError("the cut lost a face")
    wet = {
        part: thin
        # A face that a sheet shares with a solid is the solid's, so those come last.
        for parts, thin in sorted(zip(images, faces.values(), strict=True), key=lambda image: not image[1])
        for _, part in parts
        if occ.getCenterOfMass(2, part)[2] < level - 1e-7 * span
    }
    occ.remove([face for face in occ.getEntities(2) if face[1] not in wet], recursive=True)
    occ.synchronize()
    return wet


def _box(gmsh: ModuleType, faces: dict[int, bool]) -> Array:
    boxes = np.array([gmsh.model.getBoundingBox(2, face) for face in faces])
    return np.array([boxes[:, :3].min(axis=0), boxes[:, 3:].max(axis=0)])


def _sizes(gmsh: ModuleType, faces: dict[int, bool]) -> FacetSizes:
    spans = np.ptp(_box(gmsh, faces), axis=0)
    return FacetSizes(float(np.median(spans)), float(np.linalg.norm(spans)), gmsh.option.getNumber("Mesh.MeshSizeMax"))


def _facets(gmsh: ModuleType, faces: dict[int, bool], level: float) -> Drawing:
    generate(gmsh, faces, sizes := _sizes(gmsh, faces))
    points, cells = _mesh(gmsh, faces)
    if not all(map(len, cells.values())):
        raise ArithmeticError("a face has no facets")
    for face in faces:
        if not has_own_sizes(gmsh) and gmsh.model.getType(2, face) in ("Cylinder", "Cone"):
            points, cells[face] = tube_facets(gmsh, face, points, cells[face], sizes)
        cells[face] = flattened(points, cells[face])
    points = true_to_volume(gmsh, points, cells)
    if {(2, face) for face in faces} <= set(gmsh.model.occ.getEntities(2)):
        share = areas(points[np.vstack([*cells.values()])]).sum() / sum(gmsh.model.occ.getMass(2, f) for f in faces)
        if abs(share - 1) > _MISFIT:
            raise ArithmeticError(f"its facets have {share:.0%} of its area. Mesh it yourself, and save it as .msh")
    return _gathered(points, cells, faces, level)


def _mesh(gmsh: ModuleType, faces: dict[int, bool]) -> tuple[Array, dict[int, Array]]:
    """Points by Gmsh's numbers, and the (n, 4) cells of each face."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points, cells = np.zeros((int(tags.max(initial=0)) + 1, 3)), {}
    points[tags] = coordinates.reshape(-1, 3)
    for face in faces:
        blocks = [np.empty((0, 4), int)]
        for kind, elements, nodes in zip(*gmsh.model.mesh.getElements(2, face), strict=True):
            corners = gmsh.model.mesh.getElementProperties(kind)[5]
            blocks.append(as_panels(nodes.reshape(len(elements), -1)[:, :corners].astype(int)))
        cells[face] = np.vstack(blocks)
    return points, cells


def _gathered(points: Array, cells: dict[int, Array], faces: dict[int, bool], level: float) -> Drawing:
    quads = np.vstack([np.empty((0, 4), int), *cells.values()])
    thin = np.flatnonzero([faces[face] for face, own in cells.items() for _ in own])
    return Drawing("", points - [0, 0, level], {"quad": quads}, {"quad": {"thin": thin}})
