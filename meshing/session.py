"""A model of our own in Gmsh, which leaves a user's open session as it was."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from types import ModuleType
from typing import Any

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array, Mesh

# Every option that our meshes depend on, since a user's script may have set any of them.
_OPTIONS = {
    "General.Terminal": 0,
    "General.AbortOnError": 2,
    "General.NumThreads": 1,
    "Geometry.AutoCoherence": 0,
    "Geometry.ScalingFactor": 1,
    "Geometry.Tolerance": 1e-12,
    "Mesh.Algorithm": 6,
    "Mesh.ElementOrder": 1,
    "Mesh.FlexibleTransfinite": 0,
    "Mesh.LcIntegrationPrecision": 1e-4,
    "Mesh.MaxNumThreads1D": 1,
    "Mesh.MeshOnlyVisible": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.MeshSizeMin": 0,
    "Mesh.MinimumLineNodes": 2,
    "Mesh.RecombinationAlgorithm": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.SubdivisionAlgorithm": 0,
    "Mesh.ToleranceEdgeLength": 0,
}
GMSH_TYPES = {"line": 1, "triangle": 2, "quad": 3, "tetra": 4, "quad8": 16}


def import_gmsh() -> ModuleType:
    """The Gmsh module, or advice on the system libraries that its wheel needs."""
    try:
        import gmsh
    except OSError as error:
        raise InputError(
            f"Gmsh cannot load a system library ({error}). On Debian or Ubuntu: apt install libglu1-mesa libgl1 "
            "libgomp1 libxcursor1 libxft2 libxinerama1 libxrender1"
        ) from None
    return gmsh


@contextmanager
def scratch_model() -> Iterator[ModuleType]:
    """Gmsh, with an empty model current and our options set."""
    gmsh = import_gmsh()
    ours = not gmsh.isInitialized()
    if ours:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    current = gmsh.model.getCurrent()
    box = [[gmsh.option.getNumber(f"General.{end}{axis}") for axis in "XYZ"] for end in ("Min", "Max")]
    # The module holds only the latest size callback: were a user's freed, their next mesh would crash.
    callback = getattr(gmsh, "api_callback_", None)
    try:
        with options_set(gmsh, _OPTIONS):
            gmsh.model.add("wetmodes")
            try:
                yield gmsh
            finally:
                gmsh.model.remove()
                _set_bounding_box(gmsh, box)
                gmsh.model.setCurrent(current)
                vars(gmsh)["api_callback_"] = callback
    finally:
        if ours:
            gmsh.finalize()


@contextmanager
def options_set(gmsh: ModuleType, options: Mapping[str, float]) -> Iterator[None]:
    """Set options, and put them back afterwards."""
    saved = {name: gmsh.option.getNumber(name) for name in options}
    for name, value in options.items():
        gmsh.option.setNumber(name, value)
    try:
        yield
    finally:
        for name, value in reversed(saved.items()):
            gmsh.option.setNumber(name, value)


def _set_bounding_box(gmsh: ModuleType, corners: list[list[float]]) -> None:
    """All models share the box of the last one synchronised, and take their default mesh size from it."""
    gmsh.model.add("wetmodes")
    for corner in corners:
        gmsh.model.geo.addPoint(*corner)
    gmsh.model.geo.synchronize()
    gmsh.model.remove()


def add_polygon(kernel: Any, corners: Iterable[complex]) -> list[int]:
    """The lines round points x + iy, in `gmsh.model.geo` or `gmsh.model.occ`."""
    points = [kernel.addPoint(corner.real, corner.imag, 0) for corner in corners]
    return [kernel.addLine(start, end) for start, end in zip(points, [*points[1:], points[0]], strict=True)]


def add_face(geo: Any, loops: Iterable[Array]) -> None:
    """Within the first loop of points x + iy and outside the others. Its mesh will divide none of their sides."""
    polygons = [add_polygon(geo, loop) for loop in loops]
    for line in (line for lines in polygons for line in lines):
        geo.mesh.setTransfiniteCurve(line, 2)
    geo.addPlaneSurface([geo.addCurveLoop(lines) for lines in polygons])


def current_nodes(gmsh: ModuleType) -> tuple[Array, Callable[[Array], Array]]:
    """The current model's (n, 3) points, and a function from Gmsh's tags of nodes to their rows."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    order = np.argsort(tags)
    return coordinates.reshape(-1, 3), lambda nodes: order[np.searchsorted(tags, nodes, sorter=order)]


def current_mesh(gmsh: ModuleType, cell_type: str) -> Mesh:
    """The current model's cells of one type."""
    (points, rows), kind = current_nodes(gmsh), GMSH_TYPES[cell_type]
    nodes, per_cell = gmsh.model.mesh.getElementsByType(kind)[1], gmsh.model.mesh.getElementProperties(kind)[3]
    return Mesh(points, rows(nodes).reshape(-1, per_cell), cell_type)
