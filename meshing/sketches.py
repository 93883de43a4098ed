"""Triangles on bodies and on the surface round them, for pictures of a water that has no mesh of its own."""

from collections.abc import Sequence

import numpy as np

from wetmodes.meshing.contours import perimeter
from wetmodes.meshing.footprints import corners_of
from wetmodes.meshing.mesh import Array, Mesh, grid
from wetmodes.meshing.session import current_mesh, scratch_model
from wetmodes.meshing.shapes import Circle, Hull, Prism, Shape

_LEAST_SIDES = 48
_ROWS = 14  # down a wall
_ACROSS = (50, 130)  # the fewest and the most triangles across the surface
_PER_WAVE = 12


def skins(shapes: Sequence[Shape], depth: float, size: float) -> Mesh:
    """The wetted surfaces as one mesh, with each body a group named by its number. `depth` is finite."""
    meshes = [shape.surface if isinstance(shape, Hull) else _skin(shape, depth, size) for shape in shapes]
    return _joined(meshes, [str(number) for number in range(1, len(meshes) + 1)])


def surface_round(plans: Sequence[Circle | Array], wavelength: float) -> tuple[Mesh, float]:
    """A disc of the free surface with a hole for each plan, and the size of its triangles."""
    corners = np.concatenate([corners_of(plan, _LEAST_SIDES) for plan in plans])
    middle = complex(corners.real.min() + corners.real.max(), corners.imag.min() + corners.imag.max()) / 2
    reach = abs(corners - middle).max()
    radius = reach + min(2.5 * reach, max(0.6 * reach, 2 * wavelength))
    size = 2 * radius / np.clip(2 * radius / wavelength * _PER_WAVE, *_ACROSS)
    return _flat([_rim(plan, size) for plan in (Circle(middle, radius), *plans)], 0), size


def _rim(plan: Circle | Array, size: float) -> Array:
    size = min(size, perimeter(plan) / _LEAST_SIDES)
    if isinstance(plan, Circle):
        return corners_of(plan, int(np.ceil(perimeter(plan) / size)))
    sides = zip(plan, np.roll(plan, -1), strict=True)
    return np.concatenate([np.linspace(a, b, int(np.ceil(abs(b - a) / size)), endpoint=False) for a, b in sides])


def _skin(prism: Prism, depth: float, size: float) -> Mesh:
    rim, bottom = _rim(prism.plan, size), -depth if prism.bottom is None else prism.bottom
    closed, z = np.append(rim, rim[0])[:, None], prism.top + (bottom - prism.top) * np.linspace(0, 1, _ROWS) ** 1.5
    wall = grid(np.stack(np.broadcast_arrays(closed.real, closed.imag, z[::-1]), axis=-1))
    faces = [Mesh(wall.points, wall.cells[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3), "triangle")]
    faces += [_flat([rim], prism.top)] if prism.top < 0 else []
    faces += [_flat([rim[::-1]], bottom)] if prism.bottom is not None else []
    return _joined(faces, [])


def _flat(loops: Sequence[Array], z: float) -> Mesh:
    """The first loop, less the others, with no further points on them."""
    origin = loops[0].mean()
    with scratch_model() as gmsh:
        geo, tags = gmsh.model.geo, []
        for loop in loops:
            points = [geo.addPoint(point.real, point.imag, 0) for point in loop - origin]
            lines = [geo.addLine(*ends) for ends in zip(points, points[1:] + points[:1], strict=True)]
            for line in lines:
                geo.mesh.setTransfiniteCurve(line, 2)
            tags.append(geo.addCurveLoop(lines))
        geo.addPlaneSurface(tags)
        geo.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMax", abs(np.diff(loops[0])).max())
        gmsh.model.mesh.generate(2)
        mesh = current_mesh(gmsh, "triangle")
    return Mesh(mesh.points + np.array([origin.real, origin.imag, z]), mesh.cells, "triangle")


def _joined(meshes: Sequence[Mesh], names: Sequence[str]) -> Mesh:
    points, cells = (np.cumsum([0, *(len(getattr(mesh, key)) for mesh in meshes)]) for key in ("points", "cells"))
    return Mesh(
        np.vstack([mesh.points for mesh in meshes]),
        np.vstack([mesh.cells + first for mesh, first in zip(meshes, points, strict=False)]),
        "triangle",
        {name: np.arange(cells[i], cells[i + 1]) for i, name in enumerate(names)},
    )
