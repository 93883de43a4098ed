"""Triangles on bodies and on the surface round them, which serve for pictures alone."""

from collections.abc import Sequence

import numpy as np
import shapely

from wetmodes.meshing.hulls.footprints import bounds, corners_of, section
from wetmodes.meshing.hulls.panels import halved
from wetmodes.meshing.mesh import Array, Mesh, grid
from wetmodes.meshing.session import current_mesh, options_set, scratch_model
from wetmodes.meshing.shapes import Circle, Hull, Prism, Shape
from wetmodes.meshing.water.contours import perimeter
from wetmodes.meshing.water.facets import bisected, joined

_LEAST_SIDES = 32
_ROWS = 14  # down a wall
_FEWEST, _MOST = 50, 130  # triangles across the surface
_MOST_IN_A_PART = 65  # the same round hulls, where each point costs more, before symmetry spares any
_PER_WAVE = 12
_FREEBOARD, _SMOOTHING = 0.12, 3e-3  # of a drawn topside, as shares of the root of its area


def skins(shapes: Sequence[Shape], depth: float, size: float) -> Mesh:
    """The wetted surfaces as one mesh, with each body a group named by its number. `depth` is finite."""
    meshes = [_faces(shape) if isinstance(shape, Hull) else _skin(shape, depth, size) for shape in shapes]
    return _joined(meshes, [str(number) for number in range(1, len(meshes) + 1)])


def finer(hulls: Mesh, size: float) -> Mesh:
    """The same groups, in triangles no longer than `size`, so that a field shows on them."""
    groups = (joined([Mesh(hulls.points, hulls.cells[cells], "triangle")]) for cells in hulls.groups.values())
    return _joined([bisected(group, lambda at: np.full(len(at), size)) for group in groups], list(hulls.groups))


def with_topsides(wetted: Mesh, shapes: Sequence[Shape]) -> Mesh:
    """The groups of `skins`, each with a block on its waterplane, so that the eye finds it. Old points come first."""
    blocks, names = [], []
    for number, shape in enumerate(shapes, 1):
        for piece in shapely.get_parts(section(shape, 0)):
            if piece.area:
                rings = shapely.get_rings(piece.simplify(_SMOOTHING * np.sqrt(piece.area)))
                rims = [shapely.get_coordinates(ring)[:-1] @ [1, 1j] for ring in rings]
                height = _FREEBOARD * np.sqrt(piece.area)
                blocks.append(_joined([_flat(rims, height), *(_wall(rim, np.array([0, height])) for rim in rims)], []))
                names.append(str(number))
    whole = _joined([wetted, *blocks], [str(i) for i in range(len(blocks) + 1)])
    groups = dict(wetted.groups)
    for i, name in enumerate(names, 1):
        groups[name] = np.concatenate([groups[name], whole.groups[str(i)]])
    return Mesh(whole.points, whole.cells, "triangle", groups)


def surface_round(plans: Sequence[Circle | Array], wavelength: float) -> tuple[Mesh, float]:
    """A disc of the free surface with a hole for each plan, and the size of its triangles."""
    disc, size = _disc(np.concatenate([corners_of(plan, _LEAST_SIDES) for plan in plans]), wavelength, _MOST)
    return _flat([_rim(plan, size) for plan in (disc, *plans)], 0, size), size


def sea_round(shapes: Sequence[Shape], depth: float, wavelength: float, mirrors: Sequence[int]) -> tuple[Mesh, float]:
    """The same round any bodies, which may touch, lie under water, or hold a moon pool.

    It is its own image when the axes `mirrors` are reversed about the middle of the bodies.
    """
    boxes = np.concatenate([bounds(shape, depth) for shape in shapes])
    disc, size = _disc(boxes[:, :2] @ [1, 1j], wavelength, _MOST_IN_A_PART * np.sqrt(2) ** len(mirrors))
    rim, middle = _rim(disc, size), np.array([disc.centre.real, disc.centre.imag, 0])
    # Growing and shrinking again closes the slits between bodies that touch.
    waterplane = shapely.union_all([section(shape, 0) for shape in shapes]).buffer(size / 20).buffer(-size / 20)
    sea = shapely.Polygon(np.column_stack([rim.real, rim.imag])).difference(waterplane.simplify(size / 50))
    low = [middle[axis] - (axis not in mirrors) * 2 * disc.radius for axis in (0, 1)]
    sea = sea.intersection(shapely.box(*low, *(middle[:2] + 2 * disc.radius)))
    rings = (shapely.get_rings(piece.segmentize(1.1 * size)) for piece in shapely.get_parts(sea) if piece.area)
    pieces = [_flat([shapely.get_coordinates(ring)[:-1] @ [1, 1j] for ring in own], 0, size) for own in rings]
    for axis in mirrors:
        flip = np.where(np.arange(3) == axis, -1, 1)
        pieces += [Mesh(middle + flip * (piece.points - middle), piece.cells[:, ::-1], "triangle") for piece in pieces]
    return _joined(pieces, []), size


def _disc(corners: Array, wavelength: float, most: float) -> tuple[Circle, float]:
    middle = complex(corners.real.min() + corners.real.max(), corners.imag.min() + corners.imag.max()) / 2
    reach = abs(corners - middle).max()
    radius = reach + min(2.5 * reach, max(0.6 * reach, 2 * wavelength))
    return Circle(middle, radius), 2 * radius / np.clip(2 * radius / wavelength * _PER_WAVE, _FEWEST, most)


def _rim(plan: Circle | Array, size: float) -> Array:
    size = min(size, perimeter(plan) / _LEAST_SIDES)
    if isinstance(plan, Circle):
        return corners_of(plan, int(np.ceil(perimeter(plan) / size)))
    sides = zip(plan, np.roll(plan, -1), strict=True)
    return np.concatenate([np.linspace(a, b, int(np.ceil(abs(b - a) / size)), endpoint=False) for a, b in sides])


def _faces(hull: Hull) -> Mesh:
    corners = halved(hull.sheets)[0].reshape(-1, 3)
    return _joined([hull.surface, Mesh(corners, np.arange(len(corners)).reshape(-1, 3), "triangle")], [])


def _skin(prism: Prism, depth: float, size: float) -> Mesh:
    rim, bottom = _rim(prism.plan, size), -depth if prism.bottom is None else prism.bottom
    faces = [_wall(rim, prism.top + (bottom - prism.top) * np.linspace(1, 0, _ROWS) ** 1.5)]
    faces += [_flat([rim], prism.top)] if prism.top < 0 else []
    faces += [_flat([rim[::-1]], bottom)] if prism.bottom is not None else []
    return _joined(faces, [])


def _wall(rim: Array, z: Array) -> Mesh:
    closed = np.append(rim, rim[0])[:, None]
    wall = grid(np.stack(np.broadcast_arrays(closed.real, closed.imag, z), axis=-1))
    return Mesh(wall.points, wall.cells[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3), "triangle")


def _flat(loops: Sequence[Array], z: float, size: float = 1e22) -> Mesh:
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
        with options_set(gmsh, {"Mesh.MeshSizeMax": size, "Mesh.MeshSizeExtendFromBoundary": 0}):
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
