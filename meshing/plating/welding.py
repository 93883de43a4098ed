"""Gmsh's model of a thin-walled structure, cut so that whatever touches shares its edges and points."""

from collections.abc import Iterable
from itertools import compress
from types import ModuleType

import numpy as np

from wetmodes.meshing.mesh import Array

Entity = tuple[int, int]  # dimension and tag


def weld(gmsh: ModuleType) -> None:
    """Leave only the plating and what physical groups name. With no physical surface, every surface is plating."""
    model = gmsh.model
    groups = {
        (dim, tag, model.getPhysicalName(dim, tag)): [
            (dim, int(e)) for e in model.getEntitiesForPhysicalGroup(dim, tag)
        ]
        for dim, tag in model.getPhysicalGroups()
        if dim < 3
    }
    named = sorted({entity for members in groups.values() for entity in members})
    kept = named if any(dim == 2 for dim, _ in named) else named + model.getEntities(2)
    if set(model.getEntities()) <= set(model.occ.getEntities()):
        model.removePhysicalGroups()
        model.mesh.removeEmbedded(model.getEntities(2))
        for dim in (3, 2):  # or they would hold on to the uncut faces and curves
            model.occ.remove(sorted(set(model.getEntities(dim)) - set(kept)))
        pieces = model.occ.fragment(kept, [])[1] if len(kept) > 1 else []
        became = dict(zip(kept, pieces or [[entity] for entity in kept], strict=True))
        model.occ.synchronize()
        for (dim, tag, name), members in groups.items():
            model.addPhysicalGroup(dim, sorted({piece for old in members for _, piece in became[old]}), tag, name)
        kept = [piece for pieces in became.values() for piece in pieces]
    _embed(gmsh, kept)
    for dim in (3, 2):
        model.removeEntities(sorted(set(model.getEntities(dim)) - set(kept)))


def _embed(gmsh: ModuleType, kept: list[Entity]) -> None:
    """Each face takes in the curves and points that lie on it, and are not yet part of any: a pillar's foot, say."""
    model, faces = gmsh.model, sorted({tag for dim, tag in kept if dim == 2})
    near = 1e-7 * gmsh.option.getNumber("General.BoundingBoxSize")
    boxes = np.reshape([model.getBoundingBox(2, face) for face in faces], (-1, 2, 3))
    margins = near + 0.1 * np.linalg.norm(boxes[:, 1:] - boxes[:, :1], axis=2)  # a curved face may bulge from its box

    def with_rims(entities: Iterable[Entity]) -> set[Entity]:
        found = set(entities)
        for dim in (2, 1):
            found |= {(dim - 1, abs(int(t))) for e in found if e[0] == dim for t in model.getAdjacencies(*e)[1]}
        return found

    def lies_on(face: int, points: Array) -> bool:
        nearest, where = model.getClosestPoint(2, face, points)
        if len(nearest) != len(points) or abs(nearest - points).max() > near:
            return False
        return bool(model.isInside(2, face, where, parametric=True) == len(points) // 3)

    taken = with_rims(entity for face in faces for entity in ((2, face), *model.mesh.getEmbedded(2, face)))
    for dim, tag in sorted(with_rims(kept) - taken, reverse=True):
        if (dim, tag) in taken:
            continue
        low, high = model.getParametrizationBounds(dim, tag)
        points = model.getValue(dim, tag, low + np.array([0.02, 0.5, 0.98]) * (high - low) if dim else [])
        around = ((boxes[:, 0] - margins < points[:3]) & (points[:3] < boxes[:, 1] + margins)).all(axis=1)
        if face := next((face for face in compress(faces, around) if lies_on(face, points)), None):
            model.mesh.embed(dim, [tag], 2, face)
            taken |= with_rims([(dim, tag)])
