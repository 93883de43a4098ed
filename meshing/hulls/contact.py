"""Several bodies in one sea, which may touch or stand on one another."""

from collections.abc import Sequence

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.hiding import Cover, exposed
from wetmodes.meshing.hulls.panels import NONE, WELD, extent, halved
from wetmodes.meshing.hulls.paving import prism_panels
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Hull, Repair, Shape
from wetmodes.meshing.wetted import WettedSurface


def wetted_surface(shapes: Sequence[Shape], depth: float) -> tuple[WettedSurface, list[Repair]]:
    """All the bodies as the sea touches them, and what they hide of one another. Hulls list their own repairs."""
    bodies = [_parts(shape, depth, number) for number, shape in enumerate(shapes, 1)]
    tolerance = WELD * max(extent(np.concatenate([panels, sheets])) for panels, sheets, _ in bodies)
    corners, thin, owners, repairs = [], [], [], []
    for i, (panels, sheets, own) in enumerate(bodies):
        others = [(cover, j < i) for j, (_, _, covers) in enumerate(bodies) if j != i for cover in covers]
        near = [(cover, first) for cover, first in others if any(cover.meets(solid, tolerance) for solid in own)]
        panels, _, hidden = exposed(panels, [cover for cover, _ in near], [first for _, first in near], tolerance)
        covers = [cover for cover, _ in others if len(sheets)]
        sheets, _, buried = exposed(sheets, covers, [True] * len(covers), tolerance, thin=True)
        if not len(panels) + len(sheets):
            raise InputError("other bodies hide all of it from the sea. Leave it out", f"structure.bodies[{i + 1}]")
        if len(hidden) + len(buried):
            what = f"Faces of body {i + 1} that another body covers dropped"
            repairs.append(Repair(what, np.concatenate([hidden, buried])))
        corners += [panels, sheets]
        thin += [False] * len(panels) + [True] * len(sheets)
        owners += [i] * (len(panels) + len(sheets))
    return WettedSurface(np.concatenate(corners), np.array(thin), np.array(owners)), repairs


def _parts(shape: Shape, depth: float, number: int) -> tuple[Array, Array, list[Cover]]:
    """A body's panels, its sheets and its solids."""
    if isinstance(shape, Hull):
        return shape.panels, shape.sheets, [Cover(solid.points[solid.cells], depth) for solid in shape.solids]
    try:
        panels = prism_panels(shape, depth)
    except InputError as error:
        raise InputError(error.problem, f"structure.bodies[{number}].draft") from None
    return panels, NONE, [Cover(halved(panels)[0], depth)]
