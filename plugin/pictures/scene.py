"""One PyVista scene, in which motions are shown in turn. A frame only moves points and recolours them."""

import os
import subprocess
import sys
from ctypes.util import find_library
from dataclasses import replace
from functools import cache
from types import ModuleType
from typing import Any

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.outcome import Motion, Part
from wetmodes.pictures.staging import at_frame, colourings, is_upright_plane, magnification, scale_note

SIZE = (880, 480)  # pixels; even, as MP4 needs
_INK, _SEA, _GREY = "#1c2733", "#2b7bba", "#8794a1"
_MAPS = ("RdBu_r", "BrBG")  # diverging; the first goes to the structure
_VTK_CELLS = {"vertex": 1, "line": 3, "triangle": 5, "quad": 9}
_NO_OPENGL = (
    "there is no OpenGL to draw with. On Debian or Ubuntu: apt install libosmesa6 libgl1-mesa-dri; with conda: mesalib"
)


@cache
def _pyvista(on_screen: bool) -> ModuleType:
    """VTK kills the process when it finds no OpenGL, so look first."""
    if sys.platform == "linux":
        if on_screen and not os.environ.get("DISPLAY"):
            raise InputError("there is no display to open a window on. Open report.html instead")
        if not on_screen and find_library("OSMesa"):
            os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", "vtkOSOpenGLRenderWindow")
        elif not _can_render():
            raise InputError(_NO_OPENGL)
    try:
        import pyvista
    except ImportError as error:
        raise InputError(f"PyVista does not import ({error}). Install it with: pip install pyvista") from None
    return pyvista


def _can_render() -> bool:
    trial = "import pyvista; p = pyvista.Plotter(off_screen=True); p.add_mesh(pyvista.Cube()); p.screenshot()"
    return subprocess.run([sys.executable, "-c", trial], capture_output=True).returncode == 0


def _with_outline(motion: Motion) -> Motion:
    """A plate has the colours of the sea round it, and needs its edge drawn."""
    part = motion.parts.get("structure")
    if part is None or part.displacement is None or part.mesh.cells.shape[1] < 3 or is_upright_plane(motion):
        return motion
    cells = part.mesh.cells
    sides = np.sort(np.stack([cells, np.roll(cells, 1, axis=1)], axis=-1).reshape(-1, 2))
    edges, uses = np.unique(sides, axis=0, return_counts=True)
    outline = Part(Mesh(part.mesh.points, edges[uses == 1], "line"), part.displacement)
    return replace(motion, parts={**motion.parts, "outline": outline}) if (uses == 1).any() else motion


class Scene:
    def __init__(self, on_screen: bool = False) -> None:
        self._pyvista = _pyvista(on_screen)
        size = [1200, 700] if on_screen else list(SIZE)
        self.plotter = self._pyvista.Plotter(off_screen=not on_screen, window_size=size, title="wetmodes")
        self.plotter.set_background("white")
        self.plotter.enable_anti_aliasing("msaa", multi_samples=4)
        self._actors: list[Any] = []
        self._grids: dict[str, Any] = {}
        self._colours: dict[str, Array] = {}

    def __enter__(self) -> "Scene":
        return self

    def __exit__(self, *_: object) -> None:
        self.plotter.close()

    def show(self, motion: Motion, aim: bool = True) -> None:
        """Put a motion on the stage, in place of the last."""
        motion = _with_outline(motion)
        plotter, self._motion = self.plotter, motion
        self._factors = {name: magnification(motion, name) for name in motion.parts}
        for label in list(plotter.scalar_bars.keys()):
            plotter.remove_scalar_bar(label, render=False)
        plotter.remove_actor(self._actors, render=False)
        self._actors, self._grids, self._colours = [], {}, {}
        flat = is_upright_plane(motion)
        # In a section the lines are too thin to carry colours: the water does.
        filled = [c for c in colourings(motion) if any(motion.parts[n].mesh.cells.shape[1] > 2 for n in c.values)]
        shown = (filled[-1:] if flat and filled else colourings(motion))[: len(_MAPS)]
        for number, colouring in enumerate(shown):
            for name, values in colouring.values.items():
                self._colours[name] = values
                actor = self._add(
                    name, motion.parts[name], flat, cmap=_MAPS[number], clim=(-colouring.limit, colouring.limit)
                )
            self._add_bar(colouring.label, actor.mapper, number, len(shown))
        for name, part in motion.parts.items():
            if name not in self._colours:
                self._add(
                    name, part, flat, color={"structure": _INK, "outline": _INK, "surface": _SEA}.get(name, _GREY)
                )
        moving = any(part.displacement is not None for part in motion.parts.values())
        self._actors.append(self._text(motion.title, 32, 11, _INK))
        if moving:
            self._note = self._text("", 54, 8, "#5b6875")
            self._actors.append(self._note)
        self._scale_note = scale_note(motion) if moving else ""
        if aim:
            self._aim(flat, moving)
        self.pose(0)

    def pose(self, frame: int) -> None:
        motion = self._motion
        for name, grid in self._grids.items():
            part = motion.parts[name]
            if part.displacement is not None:
                grid.points = part.mesh.points + self._factors[name] * at_frame(motion, part.displacement, frame)
            if name in self._colours:
                grid.point_data["colour"][:] = at_frame(motion, self._colours[name], frame)
        if self._scale_note:
            time = "" if motion.times is None else f", t = {motion.times[frame]:.2f} s"
            self._note.SetInput(self._scale_note.replace("×", "x") + time)

    def picture(self, frame: int) -> Array:
        """(height, width, 3) bytes."""
        self.pose(frame)
        self.plotter.render()
        return np.array(self.plotter.screenshot(return_img=True))

    def _add(self, name: str, part: Part, flat: bool, **style: Any) -> Any:
        self._grids[name] = grid = self._grid(part.mesh)
        faces, still = part.mesh.cells.shape[1] > 2, part.displacement is None
        if "cmap" in style:
            grid.point_data["colour"] = np.zeros(grid.n_points)
            style["scalars"] = "colour"
            if not faces:  # a line that is white at rest needs a dark rim
                self._actors.append(self.plotter.add_mesh(grid, color=_INK, line_width=6, lighting=False, render=False))
        elif faces and still:
            style |= {"color": "#dce6ee", "show_edges": True, "edge_color": _INK if name == "structure" else _GREY}
            style |= {} if name == "structure" or flat else {"style": "wireframe", "color": "#9db8cf"}
        elif faces and flat:
            style |= {"show_edges": True, "edge_color": _INK}
        elif not faces and still:
            dots = {"style": "points", "point_size": 4, "color": style["color"], "lighting": False}
            self._actors.append(self.plotter.add_mesh(grid, **dots, render=False))
        if name == "surface" and faces and not flat:
            style["opacity"] = 0.75 if np.ptp(self._motion.parts["structure"].mesh.points[:, 2]) else 1.0
        width = 1 if faces or still else 4 if name == "structure" else 2
        shading = {"lighting": faces and not flat, "ambient": 0.45, "diffuse": 0.6}
        actor = self.plotter.add_mesh(
            grid, line_width=width, point_size=9, show_scalar_bar=False, render=False, **shading, **style
        )
        self._actors.append(actor)
        return actor

    def _text(self, text: str, down: int, size: int, colour: str) -> Any:
        position = (14, self.plotter.window_size[1] - down)
        return self.plotter.add_text(text, position=position, font_size=size, color=colour, render=False)

    def _grid(self, mesh: Mesh) -> Any:
        return self._pyvista.UnstructuredGrid({_VTK_CELLS[mesh.cell_type]: mesh.cells}, mesh.points.astype(float))

    def _add_bar(self, label: str, mapper: Any, number: int, count: int) -> None:
        place = {"position_x": (number + 0.5) / count - 0.19, "position_y": 0.02, "width": 0.38, "height": 0.09}
        text = {"title_font_size": 17, "label_font_size": 15, "color": _INK, "fmt": "%.5g", "n_labels": 5}
        self.plotter.add_scalar_bar(label, mapper=mapper, render=False, **place, **text).SetVerticalTitleSeparation(18)

    def _aim(self, flat: bool, moving: bool) -> None:
        """A parallel view that holds every frame, clear of the title and the colour bars."""
        toward = np.array([0, -1.0, 0]) if flat else np.array([-0.45, -0.78, 0.44])
        right = np.cross([0, 0, 1], toward)
        right /= np.linalg.norm(right)
        axes = np.array([right, np.cross(toward, right), toward])
        low, high = np.full(3, np.inf), np.full(3, -np.inf)
        for name, part in self._motion.parts.items():
            seen = part.mesh.points @ axes.T
            swing = 0 if part.displacement is None else self._factors[name] * abs(part.displacement @ axes.T)
            low = np.minimum(low, (seen - swing).reshape(-1, 3).min(axis=0))
            high = np.maximum(high, (seen + swing).reshape(-1, 3).max(axis=0))
        width, height = self.plotter.window_size
        extent = np.maximum(high - low, 1e-9 * max((high - low).max(), 1))
        half = max(extent[1] / (0.72 if moving else 0.85), extent[0] * height / width / 0.95) / 2
        centre = np.linalg.solve(axes, (low + high) / 2)
        camera = self.plotter.camera
        camera.enable_parallel_projection()
        self.plotter.camera_position = [centre + 3 * extent.max() * toward, centre, (0, 0, 1)]
        camera.parallel_scale, camera.clipping_range = half, (extent.max(), 5 * extent.max())
