"""From the tables of bodies, and their files, to shapes in the sea."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np

from wetmodes.case.rigid import MOST_CORNERS, Body
from wetmodes.formats.panels import READERS, gdf_scales, halved
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.files import read_drawing
from wetmodes.meshing.footprints import drawn_outline, on_bed, shared_point, simple_outline
from wetmodes.meshing.hulls import wetted_hull
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Circle, Hull, Prism, Shape

# Facets to a full turn of a curved face or line. They leave a circle short of area by 0.16 % and 0.02 %.
_HULL_FACETS = {"Mesh.MeshSizeFromCurvature": 64}
_PLAN_FACETS = {"Mesh.MeshSizeFromCurvature": 180}
_GRAVITY = (9.7, 10.1)  # m/s²: GRAV of a .gdf in metres


def shapes_of(bodies: Sequence[Body], depth: float) -> list[Shape]:
    shapes = []
    for number, body in enumerate(bodies, 1):
        try:
            shapes.append(_shape(body, depth))
        except InputError as error:
            named = not body.file or str(body.file) in error.problem
            problem = error.problem if named else f"{body.file}: {error.problem}"
            raise InputError(problem, f"structure.bodies[{number}].{'file' if body.file else 'outline'}") from None
    for (i, one), (j, other) in combinations(enumerate(shapes, 1), 2):
        if point := shared_point(one, other, depth):
            x, y, z = np.round(point, 3) + 0.0
            raise InputError(
                f"bodies {i} and {j} overlap or touch at ({x:.10g}, {y:.10g}, {z:.10g}). Move them apart, or draw "
                "them as one hull",
                "structure.bodies",
            )
    return shapes


def _shape(body: Body, depth: float) -> Shape:
    centre = complex(*body.centre)
    if body.shape == "file":
        hull = _hull(body, depth)
        if body.floating and on_bed(hull, depth):
            raise InputError("the hull touches the bed, so it cannot float. Raise it, or set floating = false")
        return Hull(replace(hull.surface, points=hull.surface.points + np.array([*body.centre, 0])))
    plan = Circle(centre, body.radius) if body.radius else centre + _outline(body)
    return Prism(plan, 0 - (body.submergence or 0), None if body.draft in (None, depth) else -(body.draft or 0))


def _outline(body: Body) -> Array:
    if body.file is None:
        return simple_outline(np.array(body.outline) @ [1, 1j])
    drawing = read_drawing(body.file, 1, _PLAN_FACETS)
    faces = [cells for kind, cells in drawing.cells.items() if kind in ("triangle", "quad")]
    corners = drawn_outline(drawing.points, faces, drawing.cells.get("line", np.empty((0, 2), int)))
    if len(corners) > MOST_CORNERS:
        raise InputError(f"the outline has {len(corners)} corners, and {MOST_CORNERS} is the most. Coarsen its mesh")
    return corners * (body.scale or 1)


def _hull(body: Body, depth: float) -> Hull:
    assert body.file
    triangles = _triangles(body.file) * (body.scale or 1)
    if body.file.suffix.lower() == ".gdf" and body.scale is None:
        gravity = gdf_scales(body.file)[1]
        if not _GRAVITY[0] < gravity < _GRAVITY[1]:
            raise InputError(
                f"GRAV is {gravity:g}, so it may not be in metres. Give scale: 0.3048 for feet, 1 for metres"
            )
    if body.draft and len(triangles):
        triangles[..., 2] -= triangles[..., 2].min() + body.draft
    return wetted_hull(triangles, depth)


def _triangles(path: Path) -> Array:
    """Of a drawing, the physical surface "hull" if it has one, else every face."""
    if reader := READERS.get(path.suffix.lower()):
        return reader(path)
    drawing = read_drawing(path, 2, _HULL_FACETS)
    triangles, quads = (drawing.mesh(kind, "hull") for kind in ("triangle", "quad"))
    if not len(triangles.cells) + len(quads.cells):
        raise InputError('it has no faces. Mesh its surfaces; or, for the plan of a column, set shape = "prism"')
    return np.concatenate([triangles.points[triangles.cells], halved(quads.points[quads.cells])])


def length_scale(bodies: Sequence[Body]) -> float:
    """The ULEN by which WAMIT would scale its results for these bodies, in m."""
    path = bodies[0].file
    return gdf_scales(path)[0] * (bodies[0].scale or 1) if path and path.suffix.lower() == ".gdf" else 1.0
