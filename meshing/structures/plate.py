"""Triangles over the plan of a plate."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from wetmodes.meshing.connectivity import edges_of
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.files import read_drawing
from wetmodes.meshing.mesh import Array, Mesh, grid, triangulated
from wetmodes.meshing.outline import area, counterclockwise

_ROUND_A_CIRCLE = 64  # straight sides; they lose 0.16 % of its area
_FLATTEST = 1e-4  # height per length of a triangle
ON_A_LINE = 1e-4  # times the root of a plate's area: how far from a hinge its nodes may lie


def rectangle(length: float, width: float, size: float, through: Sequence[Sequence[float]] = ()) -> Mesh:
    """Centred on the origin, with lines `through` points (x, y). Diagonals alternate, to keep the plate's symmetry."""

    def lines(half: float, marks: Array) -> Array:
        near = ON_A_LINE * np.sqrt(length * width) / 2
        marks = np.sort(marks[abs(marks) < half - near])
        marks = np.r_[-half, marks[np.diff(marks, prepend=-half) > near], half]
        steps = np.r_[0, np.cumsum(2 * np.ceil(np.diff(marks) / size / 2 * (1 - 1e-9)))]
        return np.interp(np.arange(steps[-1] + 1), steps, marks)

    x, y = map(lines, (length / 2, width / 2), np.reshape(through, (-1, 2)).T)
    quads = grid(np.stack(np.broadcast_arrays(x[:, None], y, 0.0), axis=-1))
    turned = np.add.outer(np.arange(len(x) - 1), np.arange(len(y) - 1)).reshape(-1, 1) % 2
    return triangulated(replace(quads, cells=np.where(turned, np.roll(quads.cells, 1, axis=1), quads.cells)))


def drawn_plate(path: Path, size: float | None = None) -> tuple[Mesh, dict[str, Array]]:
    """The physical surface `plate`, else every surface, no coarser than `size`; and the sides of physical curves."""
    options = {"Mesh.MeshSizeFromCurvature": _ROUND_A_CIRCLE, "Mesh.MeshSizeMax": size or 1e22}
    drawing = read_drawing(path, 2, options)
    triangles, quads = (drawing.cells.get(kind, np.empty((0, n), int)) for kind, n in (("triangle", 3), ("quad", 4)))
    plan = drawing.points[:, 0] + 1j * drawing.points[:, 1]
    turn = area(plan[quads[:, :3]]) * area(plan[quads[:, [0, 2, 3]]]) <= 0  # that diagonal lies outside
    halves = triangulated(Mesh(drawing.points, np.where(turn[:, None], np.roll(quads, 1, axis=1), quads), "quad")).cells
    groups = dict(drawing.groups.get("triangle", {}))
    for name, members in drawing.groups.get("quad", {}).items():
        groups[name] = np.concatenate([groups.get(name, members[:0]), *(len(triangles) + 2 * members + [[0], [1]])])
    name = next((name for name in groups if name.lower() == "plate"), "")
    whole = replace(drawing, cells={"triangle": np.vstack([triangles, halves])}, groups={"triangle": groups})
    mesh = whole.mesh("triangle", name)
    if not len(mesh.cells):
        raise InputError(f"{path}: it has no surface. Fill the outline with a Plane Surface")
    if np.ptp(mesh.points[:, 2]) > 1e-6 * np.ptp(mesh.points, axis=0).max():
        raise InputError(f"{path}: it is not level. Draw the plan of the plate in the x-y plane, without thickness")
    cells = counterclockwise(mesh.points[:, 0] + 1j * mesh.points[:, 1], mesh.cells)
    curves = {name: drawing.points[drawing.cells["line"][m], :2] for name, m in drawing.groups.get("line", {}).items()}
    return _checked(replace(mesh, points=mesh.points * [1, 1, 0], cells=cells), path), curves


def _checked(mesh: Mesh, path: Path) -> Mesh:
    areas = cell_areas(mesh)
    for x, y, _ in mesh.points[mesh.cells[2 * areas <= _FLATTEST * side_lengths(mesh).max(axis=1) ** 2, 0]]:
        raise InputError(f"{path}: an element at ({x:g}, {y:g}) has next to no area. Mesh it again")
    rim = _rim(mesh.cells)
    lines, ends = shapely.multilinestrings(mesh.points[rim, :2]), mesh.points[rim[:, 0], :2]
    apart = lines.is_simple and len(np.unique(ends, axis=0)) == len(ends)
    if not (apart and np.isclose(shapely.build_area(lines).area, areas.sum(), rtol=1e-8, atol=0)):
        raise InputError(
            f"{path}: its surfaces overlap, or touch without sharing a side. Join them with BooleanFragments or "
            "Coherence, cut holes with BooleanDifference, or leave water between them"
        )
    return mesh


def cell_areas(mesh: Mesh) -> Array:
    return area((mesh.points[:, 0] + 1j * mesh.points[:, 1])[mesh.cells[:, :3]])


def side_lengths(mesh: Mesh) -> Array:
    corners = mesh.points[mesh.cells[:, :3]]
    return np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=-1)


def quartered(mesh: Mesh) -> Mesh:
    """Four plain triangles in place of each of six nodes."""
    cells = mesh.cells[:, [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5]].reshape(-1, 3)
    groups = {name: (4 * members[:, None] + np.arange(4)).ravel() for name, members in mesh.groups.items()}
    return Mesh(mesh.points, cells, "triangle", groups)


def _rim(cells: Array) -> Array:
    """The sides that belong to one triangle only, with that triangle on their left."""
    edges, numbers = edges_of(cells)
    return edges[np.bincount(numbers)[numbers] == 1]


def footprint(mesh: Mesh, chosen: Array | slice = slice(None)) -> shapely.Geometry:
    """The polygons that some of the triangles cover, with their holes."""
    return shapely.build_area(shapely.multilinestrings(mesh.points[_rim(mesh.cells[chosen, :3]), :2]))
