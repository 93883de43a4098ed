"""Results as Gmsh views: a binary .pos file of data, and a script that swaps them for those of the last run."""

import re
import struct
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from wetmodes.formats.tables import abridged
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.outcome import Listing, Motion, Outcome
from wetmodes.pictures.gallery import highlights
from wetmodes.pictures.staging import FRAMES, at_frame, colourings, frame_count, is_upright_plane, magnification

GROUP = "wetmodes"
_CELL_ORDER = ("vertex", "line", "triangle", "quad")  # in the file, each with lists of scalars, vectors and tensors
_LISTS = 45
_ROW, _CHARACTER, _MOST_ROWS = 18, 10, 12  # pixels of text on the screen, and rows of a table there
_MOST_NUMBERS = 3e7  # in all views; further motions are left to `wetmodes view`
_DIVERGING = [(5, 48, 97), (67, 147, 195), (247, 247, 247), (214, 96, 77), (103, 0, 31)]
_STRUCTURE, _SEA = [(250, 215, 160), (190, 70, 10)], [(190, 220, 240), (40, 110, 180)]  # by the size of the motion


@dataclass(frozen=True)
class _View:
    name: str
    group: str
    options: Mapping[str, object]
    pieces: Sequence[tuple[Mesh, Array]] = ()  # with values (steps, points, 1 or 3)
    texts: Sequence[tuple[int, int, str, bool]] = ()  # on the screen: x and y in pixels, and whether x is its right end
    times: Array = field(default_factory=lambda: np.zeros(1))
    colours: Sequence[tuple[int, int, int]] = ()
    visible: bool = False


def message_view(message: str, folder: Path) -> Path:
    """It takes the place of all results, which no longer belong to the panel's case."""
    texts = [(14, _ROW * row, line, False) for row, line in enumerate(textwrap.wrap(message, 80), 1)]
    return _write([_View("Error", "", {}, texts=texts, colours=[(179, 38, 30)], visible=True)], folder)


def result_views(model: Outcome, outcomes: Mapping[str, Outcome], folder: Path) -> Path:
    """Returns the script for Gmsh to merge. It first shows the mesh, or with results a table and one motion."""
    views = [view for mesh in model.motions for view in _mesh_views(mesh, not outcomes)]
    featured = [motion for outcome in outcomes.values() for motion in highlights(outcome.motions)]
    first = featured[min(3, len(featured) - 1)] if featured else None
    budget = _MOST_NUMBERS
    for name, outcome in outcomes.items():
        group = name.capitalize()
        for index, listing in enumerate(listing for listing in outcome.listings if listing.shown):
            views.append(_View(listing.title, group, {}, texts=_table(listing), visible=name == "modes" and not index))
        for motion in outcome.motions:
            new = _motion_views(motion, group, any(motion is other for other in featured), motion is first)
            budget -= sum(len(m.cells) * m.cells.shape[1] * v[:, 0].size for view in new for m, v in view.pieces)
            views += new if budget > 0 or motion is first else []
    return _write(views, folder, _camera(first or model.motions[0]))


def _table(listing: Listing) -> list[tuple[int, int, str, bool]]:
    """Each cell has its own place, since Gmsh's fonts are not of one width everywhere."""
    columns, rows, _ = abridged(listing, _MOST_ROWS)
    names, units = zip(*(column.partition(" (")[::2] for column in columns), strict=True)
    lines = [names, [f"({unit}" if unit else "" for unit in units], *rows]
    rights = np.cumsum([18 + _CHARACTER * max(map(len, column)) for column in zip(*lines, strict=True)])
    cells = [(x, _ROW * y, cell, True) for y, line in enumerate(lines, 2) for x, cell in zip(rights, line, strict=True)]
    return [(14, _ROW, listing.title, False), *(cell for cell in cells if cell[2])]


def _camera(motion: Motion) -> list[str]:
    """Commands that turn it to face the user, and zoom: Gmsh fits the window to x and y, however it is turned."""
    x, y, z = np.ptp(np.vstack([part.mesh.points for part in motion.parts.values()]), axis=0)
    flat = is_upright_plane(motion)
    fitted = max(y or 2 * np.hypot(x, z), x)  # Gmsh pads a box that has no breadth
    zoom = 1.15 * fitted / (max(x, z) if flat else max(x, y, z)) if fitted else 1
    settings = {"Trackball": 0, "RotationX": -90 if flat else -62, "RotationY": 0, "RotationZ": 0 if flat else 28}
    settings |= {f"Scale{axis}": zoom for axis in "XYZ"} | {f"Translation{axis}": 0 for axis in "XY"}
    return [f"General.{name} = {value};" for name, value in settings.items()]


def _mesh_views(motion: Motion, visible: bool) -> list[_View]:
    options = {"ShowScale": 0, "Light": 0, "PointSize": 4}
    return [
        _View(
            f"Mesh: {name}",
            "Model",
            {**options, "LineWidth": 3 if name == "structure" else 1, "ShowElement": int(part.mesh.cells.shape[1] > 2)},
            [(mesh, np.zeros((1, len(mesh.points), 1))) for mesh in _with_nodes(part.mesh)],
            colours=[(225, 130, 40) if name == "structure" else (90, 150, 205)],
            visible=visible,
        )
        for name, part in motion.parts.items()
    ]


def _with_nodes(mesh: Mesh) -> list[Mesh]:
    """Lines show their elements only by their nodes."""
    nodes = replace(mesh, cells=np.arange(len(mesh.points))[:, None], cell_type="vertex")
    return [mesh, nodes] if mesh.cell_type == "line" else [mesh]


def _motion_views(motion: Motion, group: str, with_water: bool, visible: bool) -> list[_View]:
    """The displaced shape, and for a featured motion the pressure. Their steps play together."""
    frames = range(frame_count(motion))
    period = 2 * np.pi / motion.omega.real if motion.omega.real else 1.0
    times = np.array(frames) * period / FRAMES if motion.times is None else motion.times
    group += "/" + motion.title.split(" mode")[0] if " mode" in motion.title else ""

    def steps(values: Array) -> Array:
        return np.atleast_3d([at_frame(motion, values, frame) for frame in frames])

    flat, views = is_upright_plane(motion), []
    for name, part in motion.parts.items():
        if part.displacement is not None and name != "water" and (with_water or name != "surface"):
            options = {"VectorType": 5, "DisplacementFactor": magnification(motion, name), "ShowScale": 0}
            options |= {"LineWidth": 4 if name == "structure" else 2, "Light": int(not flat)}
            title = motion.title if name == "structure" else f"{name.capitalize()}, {motion.title}"
            colours = _SEA if name == "surface" else [(28, 39, 51)] if flat else _STRUCTURE
            views.append(
                _View(title, group, options, [(part.mesh, steps(part.displacement))], (), times, colours, visible)
            )
    for colouring in colourings(motion) if with_water else ():
        if colouring.label.startswith("Pressure"):
            pieces = [(motion.parts[name].mesh, steps(values)) for name, values in colouring.values.items()]
            options = {
                "RangeType": 2,
                "CustomMin": -colouring.limit,
                "CustomMax": colouring.limit,
                "Light": int(not flat),
                "ShowTime": 0,
            }
            name = f"{colouring.label}, {motion.title}"
            views.append(_View(name, group, options, pieces, (), times, _DIVERGING, visible and flat))
    return views


def quoted(text: str) -> str:
    """Gmsh's scripts have no way to escape a quote, so what could end the string is replaced."""
    return '"' + re.sub(r"[\x00-\x1f]", " ", text).replace('"', "'").replace("\\", "/") + '"'


def _write(views: Sequence[_View], folder: Path, finish: Sequence[str] = ()) -> Path:
    script = [
        "For wetmodes_view In {PostProcessing.NbViews - 1 : 0 : -1}",
        f'  If(!StrCmp(StrSub(StrCat(View[wetmodes_view].Group, "         "), 0, {len(GROUP)}), "{GROUP}"))',
        "    Delete View[wetmodes_view];",
        "  EndIf",
        "EndFor",
        "wetmodes_view = PostProcessing.NbViews;",
        'Merge "data.pos";',
    ]
    with (folder / "data.pos").open("wb") as file:
        file.write(b"$PostFormat\n1.4 1 8\n$EndPostFormat\n")
        for index, view in enumerate(views):
            file.write(_data(view))
            group = f"{GROUP}/{view.group}".rstrip("/")
            options = {"Name": view.name, "Group": group, "Visible": int(view.visible), "Closed": 1, **view.options}
            lead = f"View[wetmodes_view + {index}]"
            script += [f"{lead}.{name} = {quoted(v) if isinstance(v, str) else v};" for name, v in options.items()]
            if view.colours:
                script.append(
                    f"{lead}.Color.Text2D = {{{str(view.colours[0])[1:-1]}}};"
                    if view.texts
                    else colour_table(lead, view.colours)
                )
    (folder / "views.pos").write_text("\n".join([*script, *finish]) + "\n", encoding="utf-8")
    return folder / "views.pos"


def colour_table(view: str, anchors: Sequence[tuple[int, int, int]]) -> str:
    shares = np.linspace(0, len(anchors) - 1, 101 if len(anchors) > 1 else 2)
    colours = np.column_stack([np.interp(shares, range(len(anchors)), channel) for channel in np.transpose(anchors)])
    return f"{view}.ColorTable = {{{', '.join(f'{{{r:.0f}, {g:.0f}, {b:.0f}}}' for r, g, b in colours)}}};"


def _data(view: _View) -> bytes:
    """One view in Gmsh's list format: for each cell, the x, y and z of its nodes, then their values step by step."""
    lists: list[list[Array]] = [[] for _ in range(_LISTS)]
    for mesh, values in view.pieces:
        corners = mesh.points[mesh.cells].transpose(0, 2, 1).reshape(len(mesh.cells), -1)
        at_nodes = values[:, mesh.cells].transpose(1, 0, 2, 3).reshape(len(mesh.cells), -1)
        lists[3 * _CELL_ORDER.index(mesh.cell_type) + (values.shape[2] == 3)].append(np.hstack([corners, at_nodes]))
    texts = [text.encode(errors="replace") + b"\0" for _, _, text, _ in view.texts]
    starts = np.cumsum([0, *map(len, texts)])
    # A style holds the size, the font (4 is Helvetica) and the alignment (2 is right) in three bytes.
    places = [
        (x, y, 14 | 4 << 8 | 2 * right << 16, at) for (x, y, _, right), at in zip(view.texts, starts, strict=False)
    ]
    counts = [sum(map(len, blocks)) for blocks in lists] + [len(texts), starts[-1], 0, 0]
    numbers = [view.times, *(block for blocks in lists for block in blocks), places]
    head = f"$View\nview {len(view.times)} {' '.join(map(str, counts))}\n".encode() + struct.pack("i", 1)
    return head + b"".join(np.asarray(block, float).tobytes() for block in numbers) + b"".join(texts) + b"\n$EndView\n"
