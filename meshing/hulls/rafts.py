"""Panels under a floating plate."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from wetmodes.meshing.hulls.panels import convex, turned_over
from wetmodes.meshing.hulls.paving import raised, trapezoids
from wetmodes.meshing.water.solids import SAME
from wetmodes.meshing.wetted import WettedSurface


def underside_panels(footprints: Sequence[tuple[shapely.Geometry, float]]) -> WettedSurface:
    """The bottoms, walls and steps of parts that may adjoin, each with its draft in m. They are as few as may be."""
    plans, drafts = np.array([plan for plan, _ in footprints]), np.array([draft for _, draft in footprints])
    tolerance, faces = SAME * np.sqrt(shapely.area(plans).sum()), []
    for top, bottom in pairwise([0, *np.unique(drafts)]):
        tiles = trapezoids(shapely.union_all(plans[drafts == bottom]), tolerance)
        faces.append(turned_over(convex(raised(tiles @ [1, 1j], -bottom))))
        deeper = shapely.get_parts(shapely.union_all(plans[drafts >= bottom]).simplify(tolerance))
        for ring in shapely.get_rings([shapely.geometry.polygon.orient(part) for part in deeper]):
            ends = np.array(list(pairwise(shapely.get_coordinates(ring) @ [1, 1j])))
            faces.append(raised(ends[:, [0, 1, 1, 0]], -np.array([bottom, bottom, top, top])))
    corners = np.concatenate(faces)
    return WettedSurface(corners, np.zeros(len(corners), bool), np.zeros(len(corners), int))
