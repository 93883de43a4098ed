"""Several bodies in one sea, which may touch or stand on one another."""

from collections.abc import Sequence

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.footprints import bounds
from wetmodes.meshing.hulls.hiding import Cover, exposed
from wetmodes.meshing.hulls.panels import NONE, WELD, areas, extent, halved
from wetmodes.meshing.hulls.paving import prism_panels
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Hull, Repair, Shape, WettedSurface

_UNCOVERED = 0.05  # of an opening: as much may be left by facets that do not match


def wetted_surface(shapes: Sequence[Shape], depth: float) -> tuple[WettedSurface, list[Repair]]:
    """All the bodies as the sea touches them, and what they hide of one another. Hulls list their own repairs."""
    bodies = [_parts(shape, depth, number) for number, shape in enumerate(shapes, 1)]
    tolerance = WELD * max(extent(np.concatenate([panels, sheets])) for panels, sheets, _ in bodies)
    corners, thin, owners, repairs = [], [], [], []
    for i, (panels, sheets, own) in enumerate(bodies):
        others = [(cover, j < i) for j, (_, _, covers) in enumerate(bodies) if j != i for cover in covers]
        near = [(cover, first) for cover, first in others if any(cover.meets(solid, tolerance) for solid in own)]
        panels, _, hidden = exposed(panels, near, tolerance)
        sheets, _, buried = exposed(sheets, [(cover, True) for cover, _ in others if len(sheets)], tolerance, thin=True)
        if not len(panels) + len(sheets):
            raise InputError("other bodies hide all of it from the sea. Leave it out", f"structure.bodies[{i + 1}]")
        if len(hidden) + len(buried):
            what = f"Faces of body {i + 1} that another body covers dropped"
            repairs.append(Repair(what, np.concatenate([hidden, buried])))
        corners += [panels, sheets]
        thin += [False] * len(panels) + [True] * len(sheets)
        owners += [i] * (len(panels) + len(sheets))
    return WettedSurface(np.concatenate(corners), np.array(thin), np.array(owners)), repairs


def uncovered(hull: Hull, others: Sequence[Shape], depth: float) -> list[Repair]:
    """Its openings that no other body closes. A panel file leaves out the face on which its body stands."""
    ending = [other for other in others if hull.openings and np.isfinite(bounds(other, depth)).all()]
    covers = [(cover, False) for other in ending for cover in _parts(other, depth, 0)[2]]
    tolerance = WELD * extent(hull.panels)
    return [
        opening
        for opening in hull.openings
        if areas(exposed(opening.corners, covers, tolerance)[0]).sum() > _UNCOVERED * areas(opening.corners).sum()
    ]


def _parts(shape: Shape, depth: float, number: int) -> tuple[Array, Array, list[Cover]]:
    """A body's panels, its sheets and its solids."""
    if isinstance(shape, Hull):
        return shape.panels, shape.sheets, [Cover(solid.points[solid.cells], depth) for solid in shape.solids]
    try:
        panels = prism_panels(shape, depth)
    except InputError as error:
        raise InputError(error.problem, f"structure.bodies[{number}].draft") from None
    return panels, NONE, [Cover(halved(panels)[0], depth)]
