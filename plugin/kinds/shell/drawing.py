"""The finite-element model of a drawing: its plating, stiffeners, masses and clamped parts."""

from dataclasses import replace

import numpy as np

from wetmodes.kinds.shell.stiffeners import stiffening
from wetmodes.kinds.shell.table import Shell
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.files import Drawing, read_plating
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.plating.drawn import CLAMPED
from wetmodes.meshing.plating.touching import loose_contact
from wetmodes.solvers.structures.shells.model import Masses, ShellModel, Shells

_TYPES = {"point": ("vertex",), "curve": ("line",), "surface": ("quad", "triangle")}
_PLATING = ("thickness", "young", "poisson", "density", "extra_mass")


def drawn_model(table: Shell, size: float | None = None, refinement: tuple[float, float] = (1, 1)) -> ShellModel:
    """`refinement` divides the elements of `size` along straight directions, and along curved ones.

    With no size the mesh is coarse. A mesh file takes neither.
    """
    drawing = read_plating(table.file, size, *refinement)
    faces, surfaces = _cells(drawing, "surface")
    plated = np.unique(np.concatenate([*surfaces.values()])) if surfaces else np.arange(len(faces))
    plating = {name: values[plated] for name, values in _plating(table, drawing).items()}
    lines = [_named(drawing, "curve", s.group, f"stiffeners[{n}]") for n, s in enumerate(table.stiffeners, 1)]
    used = np.unique(np.concatenate([faces[plated].ravel(), *(cells.ravel() for cells in lines)]))
    if not len(used):
        raise InputError(f"{table.file}: it has no surfaces. Draw the plating, or name stiffeners", "structure.file")
    rows = np.full(len(drawing.points), -1)
    rows[used] = np.arange(len(used))
    points, faces, lines = drawing.points[used], rows[faces[plated]], [rows[cells] for cells in lines]
    if refinement == (1, 1):  # a refinement joins nothing, and parts nothing
        _refuse_faults(table, points, faces, np.vstack([np.empty((0, 2), int), *lines]))
    extra = plating.pop("extra_mass")
    shells = Shells.isotropic(faces, plated + 1, **plating)
    shells = replace(shells, mass=shells.mass + extra)
    beams, masses = stiffening(table, points, shells, lines), _masses(table, drawing, rows)
    held = (6 * _clamped(table, drawing, rows)[:, None] + np.arange(6)).ravel()
    return ShellModel(points, used + 1, shells, beams, masses, held=held)


def _cells(drawing: Drawing, shape: str) -> tuple[Array, dict[str, Array]]:
    """The nodes of all cells of one dimension, and the cells of each group. A triangle repeats its last node."""
    width = {"point": 1, "curve": 2, "surface": 4}[shape]
    cells, groups = np.empty((0, width), int), dict[str, Array]()
    for kind in (kind for kind in _TYPES[shape] if kind in drawing.cells):
        for name, members in drawing.groups.get(kind, {}).items():
            groups[name] = np.r_[groups.get(name, members[:0]), len(cells) + members]
        more = drawing.cells[kind]
        cells = np.vstack([cells, np.pad(more, ((0, 0), (0, width - more.shape[1])), "edge")])
    return cells, groups


def _members(drawing: Drawing, shape: str, group: str | int, place: str) -> Array:
    groups = _cells(drawing, shape)[1]
    if str(group) not in groups:
        known = f"It has {', '.join(groups)}" if groups else "Draw one"
        raise InputError(f"the file has no physical {shape} {str(group)!r}. {known}", f"structure.{place}.group")
    return groups[str(group)]


def _named(drawing: Drawing, shape: str, group: str | int, place: str) -> Array:
    return _cells(drawing, shape)[0][_members(drawing, shape, group, place)]


def _plating(table: Shell, drawing: Drawing) -> dict[str, Array]:
    """Each property of each face. Regions may overlap, unless both give the same key."""
    count = len(_cells(drawing, "surface")[0])
    values = {name: np.full(count, getattr(table, name), float) for name in _PLATING}
    givers = {name: np.zeros(count, int) for name in _PLATING}
    for number, region in enumerate(table.regions, 1):
        members = _members(drawing, "surface", region.group, f"regions[{number}]")
        for name in region.given(*_PLATING):
            if other := givers[name][members].max(initial=0):
                raise InputError(
                    f"group {table.regions[other - 1].group!r} gives it too, for a surface in both. Keep one",
                    f"structure.regions[{number}].{name}",
                )
            values[name][members], givers[name][members] = getattr(region, name), number
    return values


def _masses(table: Shell, drawing: Drawing, rows: Array) -> Masses:
    nodes, masses = np.empty(0, int), np.empty(0)
    for number, lump in enumerate(table.masses, 1):
        at = _named(drawing, "point", lump.group, f"masses[{number}]").ravel()
        _refuse_strays(drawing.points[at[rows[at] < 0]], lump.group, f"structure.masses[{number}].group")
        nodes, masses = np.r_[nodes, rows[at]], np.r_[masses, np.full(len(at), lump.mass)]
    return Masses(nodes, masses, np.zeros((len(nodes), 3)), np.zeros((len(nodes), 3, 3)))


def _clamped(table: Shell, drawing: Drawing, rows: Array) -> Array:
    found = [cells[groups.get(CLAMPED, [])].ravel() for cells, groups in (_cells(drawing, shape) for shape in _TYPES)]
    nodes = np.unique(np.concatenate(found))
    if len(nodes) and (rows[nodes] >= 0).sum() == (rows >= 0).sum():
        raise InputError(
            f"{table.file}: all of it is in the group {CLAMPED!r}. Where there are physical surfaces, only they are "
            "plating: put the rest in one too",
            "structure.file",
        )
    _refuse_strays(drawing.points[nodes[rows[nodes] < 0]], CLAMPED, "structure.file")
    return rows[nodes]


def _refuse_strays(points: Array, group: str | int, key: str) -> None:
    if len(points):
        raise InputError(
            f"group {str(group)!r} has a point at {_place(points[0])} that is on no plating or stiffener. Move it "
            "onto one, or take it out of the group",
            key,
        )


def _refuse_faults(table: Shell, points: Array, faces: Array, lines: Array) -> None:
    corners = points[faces]
    areas = np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1)
    _, first, repeats = np.unique(np.sort(faces, axis=1), return_index=True, return_counts=True, axis=0)
    for fault, found in (
        ("has no area", areas <= 1e-12 * areas.max(initial=0)),
        ("is there twice", first[repeats > 1]),
    ):
        if len(centres := corners[found].mean(axis=1)):
            raise InputError(f"{table.file}: the element at {_place(centres[0])} {fault}. Remove it", "structure.file")
    if (contact := loose_contact(points, faces, lines)) is not None:
        raise InputError(
            f"{table.file}: its parts touch or cross at {_place(contact)} without sharing nodes. Draw them with "
            'SetFactory("OpenCASCADE") and join them by BooleanFragments, or leave a gap',
            "structure.file",
        )


def _place(point: Array) -> str:
    return "[{:.4g}, {:.4g}, {:.4g}]".format(*point.round(6) + 0.0)
