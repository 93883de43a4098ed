"""Rows and columns on the faces that close on themselves, which Gmsh can only pave. Their curves are meshed first."""

from types import ModuleType

import numpy as np

from wetmodes.meshing.mesh import Array, grid, stacked
from wetmodes.meshing.session import GMSH_TYPES


def mesh_tube(gmsh: ModuleType, face: int, seam: int, ends: list[list[int]], round_poles: int) -> None:
    """A cylinder, cone, dome or torus, between two `ends` of curves. An end that has none is a pole.

    `round_poles` is the number of elements round it if both are.
    """
    along, path = _traced(gmsh, seam, face)
    rings = [_ring(gmsh, end, face, along[[0, -1]]) for end in ends if end]
    if not rings:
        low, high = gmsh.model.getParametrizationBounds(2, face)
        sweep = np.linspace(low, high, round_poles + 1)
        sweep[:, abs(path[-1] - path[0]).argmax()] = path[0, abs(path[-1] - path[0]).argmax()]
        rings = [(np.full(round_poles + 1, along[0]), sweep)]
    first, start = rings[0]
    if along[0] != first[0]:
        along, path = along[::-1], path[::-1]
    last, end = rings[1] if len(rings) > 1 else (np.full(len(first), along[-1]), start)
    if (start[-1] - start[0]) @ (end[-1] - end[0]) < 0:
        last, end = last[::-1], end[::-1]
    share = np.linspace(0, 1, len(along))[1:-1, None, None]
    where = path[1:-1, None] - path[0] + start[0] + (1 - share) * (start - start[0]) + share * (end - end[0])
    inner = _added(gmsh, face, gmsh.model.getValue(2, face, where[:, 1:-1].ravel())).reshape(-1, len(first) - 2)
    nodes = np.vstack([first, np.column_stack([along[1:-1], inner, along[1:-1]]), last])
    cells = nodes.ravel()[grid(np.empty((*nodes.shape, 3))).cells]
    distinct = cells != np.roll(cells, 1, axis=1)
    for kind, corners in (("quad", 4), ("triangle", 3)):
        if (chosen := distinct & (distinct.sum(axis=1, keepdims=True) == corners)).any():
            gmsh.model.mesh.addElementsByType(face, GMSH_TYPES[kind], [], cells[chosen])


def _ring(gmsh: ModuleType, curves: list[int], face: int, seam_ends: Array) -> tuple[Array, Array]:
    """As `_traced`, of curves that follow one another from the seam round to it again."""
    nodes, where = _traced(gmsh, curves[0], face)
    if nodes[0] not in seam_ends:
        nodes, where = nodes[::-1], where[::-1]
    for more, further in (_traced(gmsh, curve, face) for curve in curves[1:]):
        step = 1 if more[0] == nodes[-1] else -1
        nodes, where = np.r_[nodes, more[::step][1:]], np.vstack([where, further[::step][1:]])
    return nodes, where


def mesh_sphere(gmsh: ModuleType, face: int, poles: Array, count: int) -> None:
    """A cube blown up to it, with `count` elements along each edge. It shares no node with its seam."""
    steps = np.tan(np.linspace(-np.pi / 4, np.pi / 4, count + 1))
    side = np.stack(np.broadcast_arrays(steps[:, None], steps, 1.0), axis=-1)
    cube = stacked([grid(np.roll(one, turn, axis=-1)) for one in (side, -side[::-1]) for turn in range(3)])
    _, kept, merged = np.unique(cube.points.round(9) + 0.0, return_index=True, return_inverse=True, axis=0)
    rays = cube.points[kept] / np.linalg.norm(cube.points[kept], axis=1, keepdims=True)
    nodes = _added(gmsh, face, poles.mean(axis=0) + np.linalg.norm(poles[1] - poles[0]) / 2 * rays)
    gmsh.model.mesh.addElementsByType(face, GMSH_TYPES["quad"], [], nodes[merged.ravel()[cube.cells]].ravel())


def _traced(gmsh: ModuleType, curve: int, face: int) -> tuple[Array, Array]:
    """A curve's nodes from end to end, and their (u, v) on the face."""
    lines = gmsh.model.mesh.getElements(1, curve)[2][0]
    (low,), (high,) = gmsh.model.getParametrizationBounds(1, curve)
    along = np.r_[low, np.sort(gmsh.model.mesh.getNodes(1, curve)[2]), high]
    return np.r_[lines[::2], lines[-1:]], gmsh.model.reparametrizeOnSurface(1, curve, along, face).reshape(-1, 2)


def _added(gmsh: ModuleType, face: int, points: Array) -> Array:
    tags = gmsh.model.mesh.getMaxNodeTag() + 1 + np.arange(points.size // 3, dtype=np.uint64)
    gmsh.model.mesh.addNodes(2, face, tags, points.ravel())
    return tags
