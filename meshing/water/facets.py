"""Triangulated surfaces for the tetrahedral mesher: level faces, prisms, sharp edges and refinement."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from wetmodes.meshing.connectivity import free_edges, number_edges
from wetmodes.meshing.mesh import Array, Mesh, grid, raised
from wetmodes.meshing.session import add_face, current_mesh, options_set, scratch_model
from wetmodes.meshing.shapes import Circle, Prism, equal_area_polygon
from wetmodes.meshing.water.solids import SHARP, as_polygon, loops_of

SizeField = Callable[[Array], Array]  # the size of the elements at (n, 3) points
BY_FIELD_ALONE = {"Mesh.MeshSizeExtendFromBoundary": 0, "Mesh.MeshSizeFromPoints": 0}
_SIDES = 48  # of the polygon that stands for a circle


def joined(surfaces: Sequence[Mesh]) -> Mesh:
    """One mesh, in which points that are exactly equal are one."""
    corners = np.concatenate([surface.points[surface.cells] for surface in surfaces])
    points, numbers = np.unique(corners.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    return Mesh(points, numbers.reshape(-1, 3), "triangle")


def level_edges(surface: Mesh, z: float) -> Array:
    """(edges, 2, 3): where a surface is open at this level."""
    ends = surface.points[free_edges(surface.cells)]
    return ends[(ends[..., 2] == z).all(axis=1)]


def level_face(edges: Array, size_at: SizeField) -> Mesh:
    """Triangles over what closed loops of level edges enclose, an odd number of times. No edge is divided."""
    z = edges[0, 0, 2]
    with scratch_model() as gmsh, options_set(gmsh, BY_FIELD_ALONE):
        for polygon in shapely.get_parts(shapely.build_area(shapely.multilinestrings(edges[..., :2]))):
            add_face(gmsh.model.geo, loops_of(polygon))
        gmsh.model.geo.synchronize()
        gmsh.model.mesh.setSizeCallback(lambda dim, tag, x, y, _, lc: float(size_at(np.array([[x, y, z]]))[0]))
        gmsh.model.mesh.generate(2)
        face = current_mesh(gmsh, "triangle")
    return replace(face, points=face.points * [1, 1, 0] + [0, 0, z])


def tube(ring: Array, levels: Array) -> Mesh:
    """The upright wall through a ring of points x + iy."""
    quads = grid(raised(np.append(ring, ring[0])[:, None], levels))
    return joined([Mesh(quads.points, quads.cells[:, half], "triangle") for half in ([0, 1, 2], [0, 2, 3])])


def prism_facets(prism: Prism, depth: float, size: float) -> Mesh:
    """The wetted surface of a prism, for a sea that also holds hulls. Its triangles face either way."""
    if isinstance(prism.plan, Circle):
        ring = equal_area_polygon(prism.plan, max(_SIDES, int(2 * np.pi * prism.plan.radius / size)))
    else:
        ring = loops_of(as_polygon(prism.plan).segmentize(size))[0]
    bottom = prism.lowest(depth)
    wall = tube(ring, np.linspace(prism.top, bottom, 2 + int((prism.top - bottom) / size)))
    ends = [level_edges(wall, z) for z in (prism.top, bottom) if -depth < z < 0]
    return joined([wall, *(level_face(edges, lambda at: np.full(len(at), size)) for edges in ends)])


def areas(surface: Mesh) -> Array:
    return np.linalg.norm(_normals(surface), axis=1) / 2


def volume(surface: Mesh) -> float:
    """Inside a surface with outward normals, whose openings are level."""
    return float(surface.points[surface.cells, 0].mean(axis=1) @ _normals(surface)[:, 0] / 2)


def _normals(surface: Mesh) -> Array:
    first, second, third = surface.points[surface.cells].transpose(1, 0, 2)
    return np.cross(second - first, third - first)


def sharp_edges(surface: Mesh) -> Array:
    """(edges, 2) nodes between which the surface folds sharply."""
    edges, numbers = number_edges(surface.cells)
    normals = _normals(surface) / np.maximum(2 * areas(surface), np.finfo(float).tiny)[:, None]
    corners = surface.points[surface.cells]
    inward = np.cross(normals[:, None], np.roll(corners, -1, axis=1) - corners)  # across each edge, into its triangle
    inward /= np.maximum(np.linalg.norm(inward, axis=-1, keepdims=True), np.finfo(float).tiny)
    sums = np.zeros((len(edges), 3))
    np.add.at(sums, numbers, inward)
    return edges[(np.bincount(numbers.ravel()) == 2) & (np.linalg.norm(sums, axis=1) > 2 * np.sin(SHARP / 2))]


def bisected(surface: Mesh, size_at: SizeField) -> Mesh:
    """The same shape, with its edges halved until none is longer than the field allows."""
    points, cells = surface.points, surface.cells
    while True:
        edges, numbers = number_edges(cells)
        middles, lengths = points[edges].mean(axis=1), np.linalg.norm(np.diff(points[edges], axis=1)[:, 0], axis=1)
        long = lengths > size_at(middles)
        if not long.any():
            return Mesh(points, cells, "triangle")
        # For each side of each triangle: the new node on it, and its length; −1 and 0 where it stays whole.
        nodes, spans = np.where(long, len(points) + np.cumsum(long) - 1, -1)[numbers], (long * lengths)[numbers]
        points = np.vstack([points, middles[long]])
        for _ in range(3):
            cells, nodes, spans = _halved(cells, nodes, spans)


def _halved(cells: Array, nodes: Array, spans: Array) -> tuple[Array, Array, Array]:
    """Each triangle cut from the new node on its longest side that has one."""
    turned = (spans.argmax(axis=1)[:, None] + np.arange(3)) % 3
    cells, nodes, spans = (np.take_along_axis(values, turned, axis=1) for values in (cells, nodes, spans))
    cut = spans[:, 0] > 0
    corners = np.column_stack([cells, nodes[:, 0]])[cut]

    def sides(values: Array, blank: int) -> Array:
        return np.vstack([values[~cut], *(np.where(np.arange(3) == kept, values[cut], blank) for kept in (2, 1))])

    return np.vstack([cells[~cut], corners[:, [0, 3, 2]], corners[:, [3, 1, 2]]]), sides(nodes, -1), sides(spans, 0)
