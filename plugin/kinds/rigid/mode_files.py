"""Mode shapes from a mesh file: its faces, and its point arrays mode_1, mode_2 and so on."""

import io
import re
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.session import current_nodes, scratch_model
from wetmodes.meshing.sources import note

_NAME = re.compile(r"\s*mode[ _-]*(\d+)\s*", re.IGNORECASE)
_CORNERS = {"triangle": 3, "quad": 4}


def read_modes(path: Path, count: int) -> tuple[Array, Array]:
    """The (n, 3, 3) corners of triangles, and the (n, 3, 3, count) displacements of those in the first modes."""
    mesh = _read(path)
    arrays, size = mesh.point_data, len(mesh.points)
    if path.suffix.lower() == ".msh" and any(map(_NAME.fullmatch, arrays)):
        arrays = _by_node_number(path, mesh.points)
    values = np.stack([mesh.points, *(_mode(path, arrays, n, size) for n in range(1, count + 1))], axis=-1, dtype=float)
    triangles = [np.empty((0, 3, 3, count + 1))]
    for block in mesh.cells:
        if corners := _CORNERS.get(block.type.rstrip("0123456789")):
            if not ((block.data >= 0) & (block.data < size)).all():
                raise InputError(f"{path}: it is damaged: some of its nodes are missing")
            faces = values[block.data[:, :corners]]
            triangles.append(faces if corners == 3 else _quartered(faces))
    if not len(faces := np.concatenate(triangles)):
        raise InputError(f"{path}: it has no triangles or quadrilaterals. Save the modes on the body's surface")
    if not (abs(faces) < 1e30).all():
        raise InputError(f"{path}: some of its coordinates or displacements are not numbers")
    note(faces.tobytes())
    return faces[..., 0], faces[..., 1:]


def _quartered(quads: Array) -> Array:
    """About their middles, since a diagonal would spoil a mode's symmetry."""
    middles = np.broadcast_to(quads.mean(axis=1, keepdims=True), quads.shape)
    return np.concatenate(np.stack([quads, np.roll(quads, -1, axis=1), middles], axis=2).swapaxes(0, 1))


def _read(path: Path) -> Any:
    import meshio

    if not path.is_file() or not path.stat().st_size:
        raise InputError(f"{path}: {'it is empty' if path.is_file() else 'there is no such file'}")
    try:
        # meshio prints, and exits the program, on a file that it cannot read.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            mesh = meshio.read(path)
    except (Exception, SystemExit):
        raise InputError(f"{path}: it cannot be read as a mesh with point arrays. Save it as .vtu") from None
    if np.shape(mesh.points)[1:] != (3,):
        raise InputError(f"{path}: it has no points with x, y and z")
    return mesh


def _by_node_number(path: Path, points: Array) -> dict[str, Array]:
    """The arrays of a .msh file at its points. meshio takes their rows to be in the order of the nodes, which they
    need not be."""
    with scratch_model() as gmsh:
        others, arrays = set(gmsh.view.getTags()), {}
        try:
            gmsh.merge(str(path))
            nodes, rows = current_nodes(gmsh)
            same = KDTree(nodes).query(points)[1]
            for view in set(gmsh.view.getTags()) - others:
                kind, tags, data, _, width = gmsh.view.getHomogeneousModelData(view, 0)
                if kind == "NodeData":
                    name = gmsh.view.option.getString(view, "Name")
                    values = np.full((len(nodes), width), np.nan)
                    values[rows(tags)] = data.reshape(-1, width)
                    arrays[name] = values[same]
        except Exception as error:  # Gmsh raises no narrower kind
            raise InputError(f"{path}: Gmsh cannot read its node data ({error}). Save it as .vtu") from None
        finally:
            for view in set(gmsh.view.getTags()) - others:
                gmsh.view.remove(view)
    return arrays


def _mode(path: Path, arrays: dict[str, Array], number: int, size: int) -> Array:
    named = [name for name in arrays if (match := _NAME.fullmatch(name)) and int(match[1]) == number]
    if len(named) != 1:
        listed = ", ".join(name for name in arrays if not name.startswith("gmsh:")) or "none"
        raise InputError(
            f"{path}: it needs one point array mode_{number}, as there is one for each frequency. It has {listed}"
        )
    if np.shape(arrays[named[0]]) != (size, 3):
        raise InputError(f"{path}: {named[0]} must have three components at each point: along x, y and z")
    return arrays[named[0]]
