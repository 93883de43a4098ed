"""Gmsh's model of a thin-walled structure, cut so that whatever touches shares its edges and points."""

from types import ModuleType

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
        pieces = model.occ.fragment(kept, [])[1] if len(kept) > 1 else []
        became = dict(zip(kept, pieces or [[entity] for entity in kept], strict=True))
        model.occ.synchronize()
        for (dim, tag, name), members in groups.items():
            model.addPhysicalGroup(dim, sorted({piece for old in members for _, piece in became[old]}), tag, name)
        kept = [piece for pieces in became.values() for piece in pieces]
    else:
        _embed(gmsh, kept)
    for dim in (3, 2):
        model.removeEntities(sorted(set(model.getEntities(dim)) - set(kept)))


def _embed(gmsh: ModuleType, kept: list[Entity]) -> None:
    """Gmsh's own kernel cuts nothing, but a face can take in the curves and points that lie on it."""
    model, faces = gmsh.model, [tag for dim, tag in kept if dim == 2]
    taken = {entity for face in faces for entity in model.mesh.getEmbedded(2, face)}
    near = 1e-7 * gmsh.option.getNumber("General.BoundingBoxSize")

    def lies_on(face: int, points: list[float]) -> bool:
        nearest, where = model.getClosestPoint(2, face, points)
        is_near = len(nearest) == len(points) and abs(nearest - points).max() < near
        return is_near and model.isInside(2, face, where, parametric=True) == len(points) // 3

    for dim, tag in sorted(set(kept) - taken):
        if dim < 2 and not len(model.getAdjacencies(dim, tag)[0]):
            low, high = model.getParametrizationBounds(dim, tag)
            along = [float(low[0] + share * (high[0] - low[0])) for share in (0.02, 0.5, 0.98)] if dim else []
            points = model.getValue(dim, tag, along)
            if face := next((face for face in faces if lies_on(face, points)), None):
                model.mesh.embed(dim, [tag], 2, face)
