"""Meshes of a floating beam: lines along its axis, or quadrilaterals over its side."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from wetmodes.meshing.mesh import Array, Mesh, in_vertical_plane
from wetmodes.meshing.session import add_polygon, current_mesh, scratch_model


def axis_nodes(stations: Array, counts: Sequence[int]) -> Array:
    """The rising x of every node, with `counts[i]` equal elements between stations i and i + 1."""
    with scratch_model() as gmsh:
        geo = gmsh.model.geo
        points = [geo.addPoint(x, 0, 0) for x in stations]
        for (start, end), count in zip(pairwise(points), counts, strict=True):
            geo.mesh.setTransfiniteCurve(geo.addLine(start, end), count + 1)
        geo.synchronize()
        gmsh.model.mesh.generate(1)
        return np.sort(current_mesh(gmsh, "line").points[:, 0])


def side_mesh(length: float, thickness: float, columns: int, layers: int) -> Mesh:
    """Equal quadrilaterals over 0 ≤ x ≤ length, 0 ≤ z ≤ thickness."""
    with scratch_model() as gmsh:
        geo = gmsh.model.geo
        sides = add_polygon(geo, [0, length, complex(length, thickness), complex(0, thickness)])
        for side, count in zip(sides, [columns, layers] * 2, strict=True):
            geo.mesh.setTransfiniteCurve(side, count + 1)
        face = geo.addPlaneSurface([geo.addCurveLoop(sides)])
        geo.mesh.setTransfiniteSurface(face)
        geo.mesh.setRecombine(2, face)
        geo.synchronize()
        gmsh.model.mesh.generate(2)
        mesh = current_mesh(gmsh, "quad")
    return Mesh(in_vertical_plane(mesh.points[:, 0], mesh.points[:, 1]), mesh.cells, "quad")
