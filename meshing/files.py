"""Meshes from users' files, and from a script's own Gmsh model."""

import atexit
import codecs
import io
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from types import ModuleType

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array, Mesh, compacted
from wetmodes.meshing.session import current_nodes, import_gmsh, options_set
from wetmodes.meshing.sources import note

GEOMETRY = (".geo", ".geo_unrolled", ".step", ".stp", ".iges", ".igs", ".brep")
_LARGEST_FILE = 1 << 30  # bytes
_LONGEST_MESHING = 600  # s
_CELLS = {"vertex": (0, 1), "line": (1, 2), "triangle": (2, 3), "quad": (2, 4)}  # dimension and corners
_SAVING = {
    "General.Terminal": 0,
    "Mesh.Binary": 1,
    "Mesh.MshFileVersion": 4.1,
    "Mesh.SaveAll": 1,
    "Mesh.ScalingFactor": 1,
}
_GMSH_NAMES = {"Point": "vertex", "Line": "line", "Triangle": "triangle", "Quadrilateral": "quad"}


@dataclass(frozen=True)
class Drawing:
    """Points, lines and faces on shared nodes, by their corners alone: higher orders are straightened."""

    source: str  # for messages
    points: Array
    cells: dict[str, Array]  # by type: vertex, line, triangle, quad
    groups: dict[str, dict[str, Array]]  # for each type, the cells of each physical group; an unnamed one by number

    def mesh(self, cell_type: str, group: str = "") -> Mesh:
        """The cells of one type on their own nodes: those of a group if there is one so named, else all."""
        cells = self.cells.get(cell_type, np.empty((0, _CELLS[cell_type][1]), int))
        groups = self.groups.get(cell_type, {})
        chosen = np.arange(len(cells))
        if any(group in named for kind, named in self.groups.items() if _CELLS[kind][0] == _CELLS[cell_type][0]):
            chosen = groups.get(group, chosen[:0])
        inside = {name: np.flatnonzero(np.isin(chosen, members)) for name, members in groups.items()}
        named = {name: members for name, members in inside.items() if len(members)}
        return replace(compacted(self.points, cells[chosen], cell_type), groups=named)


def read_drawing(path: Path, dimension: int, options: Mapping[str, float] | None = None) -> Drawing:
    """A mesh file as it is, or geometry meshed up to `dimension` with these Gmsh options. STEP is converted to m.

    Gmsh runs in a process of its own: a .geo file is a program, which may set any option, exit or crash.
    """
    return _read(path, [str(dimension), *(f"{name}={value}" for name, value in (options or {}).items())])


def read_hull(path: Path, level: float, from_keel: bool) -> Drawing:
    """Geometry as facets, with z from the still water, which lies at `level` or that high over the lowest point."""
    return _read(path, ["keel" if from_keel else "level", str(level)])


def read_plating(path: Path, size: float | None, straight: float = 1, curved: float = 1) -> Drawing:
    """A mesh file as it is, or geometry as quadrilaterals: of `size`, then divided by a factor for each direction."""
    return _read(path, ["plating", *map(str, (size or 0, straight, curved))])


def _read(path: Path, task: list[str]) -> Drawing:
    if not path.is_file():
        raise InputError(f"{path}: there is no such file")
    if path.stat().st_size > _LARGEST_FILE:
        raise InputError(f"{path}: it is larger than {_LARGEST_FILE >> 20} MB")
    if path.suffix.lower() not in (*GEOMETRY, ".msh"):
        return _checked(_by_meshio(path))
    with tempfile.TemporaryDirectory() as folder, _as_gmsh_needs(path) as source:
        target = Path(folder, "drawing.npz")
        call = [sys.executable, "-P", "-m", "wetmodes.meshing.file_worker", str(source), str(target), *task]
        try:
            done = subprocess.run(call, capture_output=True, stdin=subprocess.DEVNULL, timeout=_LONGEST_MESHING)
        except subprocess.TimeoutExpired:
            raise InputError(f"{path}: Gmsh did not mesh it in {_LONGEST_MESHING} s. Coarsen it") from None
        if done.returncode or not target.exists():
            reason = done.stderr.decode(errors="replace").strip().splitlines()[-1:] or ["it stopped without a mesh"]
            raise InputError(f"{path}: Gmsh cannot read or mesh it: {reason[0].replace(source.name, path.name)}")
        with np.load(target) as stored:
            cells = {kind: stored[kind] for kind in _CELLS if kind in stored}
            groups = {k: {n.split(":", 1)[1]: stored[n] for n in stored if n.startswith(f"{k}:")} for k in cells}
            return _checked(Drawing(str(path), stored["points"], cells, groups))


@contextmanager
def _as_gmsh_needs(path: Path) -> Iterator[Path]:
    """Gmsh reads no byte-order mark, and drops in silence the rest of a script's last line if no line end follows.

    Such a script is read from a mended copy, which lies beside it so that it finds the files that it names.
    """
    saved = path.read_bytes() if path.suffix.lower().startswith(".geo") else b"\n"
    wide = saved.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = saved.decode("utf-16", "replace").encode() if wide else saved.removeprefix(codecs.BOM_UTF8)
    text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if text == saved.replace(b"\r\n", b"\n") and text.endswith(b"\n"):
        yield path
        return
    try:
        handle, name = tempfile.mkstemp(".geo", ".wetmodes_", path.parent)
    except OSError:
        raise InputError(f"{path}: save it as plain UTF-8, with a line end after its last line") from None
    try:
        with os.fdopen(handle, "wb") as copy:
            copy.write(text + b"\n")
        yield Path(name)
    finally:
        Path(name).unlink()


def gmsh_model() -> Path:
    """Gmsh's current model as it is now, with its physical groups, for the `file` of any structure.

    The model must be meshed. It and the options are left as they are; the copy lasts as long as the program.
    """
    gmsh = import_gmsh()
    if not gmsh.isInitialized():
        raise InputError("Gmsh is not open. Call gmsh.initialize(), then build and mesh the model")
    if not len(gmsh.model.mesh.getElementTypes()):
        raise InputError("Gmsh's current model has no mesh. Call gmsh.model.mesh.generate() first")
    path = Path(tempfile.mkdtemp(dir=_saved_models())) / "gmsh_model.msh"
    with options_set(gmsh, _SAVING):
        gmsh.write(str(path))
    return path


@cache
def _saved_models() -> str:
    folder = tempfile.mkdtemp(prefix="wetmodes-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def drawing_of(gmsh: ModuleType, source: str) -> Drawing:
    points, rows = current_nodes(gmsh)
    blocks: dict[str, list[Array]] = {}
    members: dict[str, dict[str, list[int]]] = {}
    for dim, entity in gmsh.model.getEntities():
        physicals = gmsh.model.getPhysicalGroupsForEntity(dim, entity)
        names = [gmsh.model.getPhysicalName(dim, tag) or str(tag) for tag in physicals]
        for number, elements, nodes in zip(*gmsh.model.mesh.getElements(dim, entity), strict=True):
            kind = _GMSH_NAMES.get(gmsh.model.mesh.getElementProperties(number)[0].split()[0])
            if kind:
                corners = nodes.reshape(len(elements), -1)[:, : _CELLS[kind][1]]
                first = sum(map(len, blocks.setdefault(kind, [])))
                blocks[kind].append(rows(corners))
                for name in names:
                    members.setdefault(kind, {}).setdefault(name, []).extend(range(first, first + len(elements)))
    groups = {kind: {name: np.array(cells) for name, cells in named.items()} for kind, named in members.items()}
    return Drawing(source, points, {k: np.vstack(b) for k, b in blocks.items()}, groups)


def _by_meshio(path: Path) -> Drawing:
    import meshio

    try:
        # meshio prints, and exits the program, on a file that it cannot read.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            read = meshio.read(path)
    except (Exception, SystemExit) as error:
        reason = f" ({error})" if isinstance(error, meshio.ReadError) else ""
        raise InputError(f"{path}: it cannot be read as a mesh{reason}. Save it as .msh or .vtu") from None
    cells: dict[str, Array] = {}
    groups: dict[str, dict[str, Array]] = {}
    numbered = next((read.cell_data[n] for n in ("gmsh:physical", "CellEntityIds") if n in read.cell_data), None)
    for index, block in enumerate(read.cells):
        kind = block.type.rstrip("0123456789")
        if kind not in _CELLS:
            continue
        earlier = cells.get(kind, np.empty((0, _CELLS[kind][1]), int))
        cells[kind] = np.vstack([earlier, block.data[:, : _CELLS[kind][1]].astype(int)])
        sets = {name: blocks[index] for name, blocks in read.cell_sets.items() if blocks[index] is not None}
        if numbered is not None:
            sets |= {str(int(n)): np.flatnonzero(numbered[index] == n) for n in np.unique(numbered[index])}
        named = groups.setdefault(kind, {})
        for name, rows in sets.items():
            named[name] = np.concatenate([named.get(name, []), len(earlier) + np.asarray(rows)]).astype(int)
    points = np.asarray(read.points, float).reshape(len(read.points), -1) if len(read.points) else np.empty((0, 3))
    return Drawing(str(path), np.pad(points, ((0, 0), (0, 3 - points.shape[1]))), cells, groups)


def _checked(drawing: Drawing) -> Drawing:
    if not any(len(cells) for cells in drawing.cells.values()):
        raise InputError(f"{drawing.source}: it has no lines or faces")
    inside = all(((cells >= 0) & (cells < len(drawing.points))).all() for cells in drawing.cells.values())
    if not inside or not np.isfinite(drawing.points).all():
        raise InputError(f"{drawing.source}: it is damaged: some of its nodes are missing, or are not numbers")
    groups = {(kind, name): cells.tolist() for kind, named in drawing.groups.items() for name, cells in named.items()}
    note(b"".join(array.tobytes() for array in (drawing.points, *drawing.cells.values())) + repr(groups).encode())
    return drawing
