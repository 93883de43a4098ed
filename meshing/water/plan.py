"""The plan of the water inside its outer circle, in eight-node quadrilaterals that follow the solids' outlines."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from types import ModuleType

import numpy as np
import shapely

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array, Mesh, raised
from wetmodes.meshing.outline import area
from wetmodes.meshing.session import add_polygon, current_mesh, options_set, scratch_model
from wetmodes.meshing.shapes import Circle, vertices
from wetmodes.meshing.water.quadratic import CELLS, TURNED_OVER
from wetmodes.meshing.water.solids import Solid

GROWTH = 0.4  # of the elements' size with distance from an outline
_LEAST_ROUND = 16  # elements round a circle, which keep its area within 0.005 %
_GAP_SHARE = 0.7  # of √(gap × breadth): longer curved elements would fold over in the gap between two solids
# Gmsh meshes at twice the size and then splits every cell, which leaves no triangle.
_QUADRILATERALS = {
    "Geometry.Tolerance": 1e-8,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MinimumCircleNodes": 3,
    "Mesh.LcIntegrationPrecision": 1e-2,
    "Mesh.RecombineAll": 1,
    "Mesh.SubdivisionAlgorithm": 1,
    "Mesh.ElementOrder": 2,
    "Mesh.HighOrderOptimize": 0,
    "Mesh.SecondOrderIncomplete": 1,
    "Mesh.SecondOrderLinear": 0,
}
# Pairing triangles and smoothing give the best cells, but now and then tangle them at a corner.
_WAYS = (
    {"Mesh.Smoothing": 3},
    {"Mesh.Smoothing": 1, "Mesh.RecombinationAlgorithm": 0, "Mesh.RecombineOptimizeTopology": 0},
    {"Mesh.Smoothing": 1, "Mesh.RecombineAll": 0},
)


def mesh_plan(solids: Sequence[Solid], outer: Circle, size: float, mirrors: Sequence[int]) -> Mesh:
    """Counterclockwise cells over the part of the circle on the positive side of each mirror (0: x, 1: y)."""
    size_at = _size_field(solids, outer, size)
    for factor, way in product((1, 0.5), _WAYS):
        plan = _meshed(solids, outer, size_at, mirrors, {**_QUADRILATERALS, **way, "Mesh.MeshSizeFactor": factor})
        if not len(tangled := _tangled(plan)):
            return plan
    x, y, _ = plan.points[tangled[0]]
    raise InputError(
        f"the water cannot be meshed near ({x:.7g}, {y:.7g}). Widen the gap there, or raise the refinement"
    )


def _tangled(plan: Mesh) -> Array:
    """Nodes of cells that are not convex, or that lie on the same side of an edge as their neighbour."""
    cell = CELLS["quad8"]
    nodes = plan.points[plan.cells, :2]
    jacobians = np.linalg.det(cell.slopes(cell.nodes) @ (nodes - nodes[:, :1])[:, None])
    dented = jacobians.min(axis=1) < -1e-6 * jacobians.max(axis=1)
    ways = np.sign(np.roll(plan.cells[:, :4], -1, axis=1) - plan.cells[:, :4])
    doubled = abs(np.bincount(plan.cells[:, 4:].ravel(), ways.ravel())) > 1
    return np.concatenate([plan.cells[dented, 0], np.flatnonzero(doubled)])


def _meshed(
    solids: Sequence[Solid],
    outer: Circle,
    size_at: Callable[[complex], float],
    mirrors: Sequence[int],
    options: Mapping[str, float],
) -> Mesh:
    with scratch_model() as gmsh, options_set(gmsh, options):
        _draw(gmsh, solids, outer, mirrors)
        gmsh.model.mesh.setSizeCallback(
            lambda dim, tag, x, y, z, lc: 2 * size_at(outer.centre + outer.radius * complex(x, y)) / outer.radius
        )
        gmsh.model.mesh.generate(2)
        plan = current_mesh(gmsh, "quad8")
    points, cells = plan.points * outer.radius + raised(outer.centre, 0), plan.cells
    clockwise = area((points[:, 0] + 1j * points[:, 1])[cells[:, :4]]) < 0
    return Mesh(points, np.where(clockwise[:, None], cells[:, TURNED_OVER["quad8"]], cells), "quad8")


def _draw(gmsh: ModuleType, solids: Sequence[Solid], outer: Circle, mirrors: Sequence[int]) -> None:
    """In units of the outer radius, since the kernel's tolerances are absolute."""
    occ = gmsh.model.occ

    def face(ring: Circle | Array) -> tuple[int, int]:
        if isinstance(ring, Circle):
            centre, radius = (ring.centre - outer.centre) / outer.radius, ring.radius / outer.radius
            return 2, occ.addDisk(centre.real, centre.imag, 0, radius, radius)
        lines = add_polygon(occ, (ring - outer.centre) / outer.radius)
        return 2, occ.addPlaneSurface([occ.addCurveLoop(lines)])

    sea = [face(outer)]
    if mirrors:
        x, y = (0 if axis in mirrors else -2 for axis in range(2))
        sea = occ.intersect(sea, [(2, occ.addRectangle(x, y, 0, 4, 4))])[0]
    pieces, origins = occ.fragment(sea, [face(ring) for solid in solids for ring in solid.rings])
    occ.remove([piece for piece in pieces if piece not in origins[0]], recursive=True)
    occ.synchronize()


def _size_field(solids: Sequence[Solid], outer: Circle, size: float) -> Callable[[complex], float]:
    seeds, sizes = outline_sizes(solids, size)
    largest = 2 * np.pi * outer.radius / _LEAST_ROUND

    def size_at(point: complex) -> float:
        over = [solid.inner_size for solid in solids if shapely.contains_xy(solid.footprint, point.real, point.imag)]
        return min(min(over, default=size), largest, float((sizes + GROWTH * abs(seeds - point)).min()))

    return size_at


def outline_sizes(solids: Sequence[Solid], size: float) -> tuple[Array, Array]:
    """Points along the outlines, about an element apart, and the size of the elements at each."""
    seeds, sizes = [], []
    for solid in solids:
        others = shapely.GeometryCollection([s.footprint for s in solids if s.footprint.disjoint(solid.footprint)])
        for ring in solid.rings:
            points, lengths = _along(ring, min(solid.size, size))
            gaps = shapely.distance(others, shapely.points(points.real, points.imag))  # NaN where there is no other
            seeds.append(points)
            sizes.append(np.fmin(lengths, _GAP_SHARE * np.sqrt(gaps * solid.breadth)))
    return np.concatenate(seeds), np.concatenate(sizes)


def _along(ring: Circle | Array, size: float) -> tuple[Array, Array]:
    if isinstance(ring, Circle):
        size = min(size, 2 * np.pi * ring.radius / _LEAST_ROUND)
        points = vertices(ring, 4 * int(np.ceil(np.pi * ring.radius / size)))
        return points, np.full(len(points), size)
    steps = np.roll(ring, -1) - ring
    counts = np.ceil(2 * abs(steps) / size).astype(int)
    sides = [start + step * np.arange(n) / n for start, step, n in zip(ring, steps, counts, strict=True)]
    return np.concatenate(sides), np.repeat(np.minimum(size, abs(steps) / 2), counts)


def cell_centres(plan: Mesh) -> Array:
    x, y, _ = (CELLS["quad8"].shapes(np.full(2, 0.5)) @ plan.points[plan.cells]).T
    return x + 1j * y
