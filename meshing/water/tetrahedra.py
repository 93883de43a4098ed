"""The water round any hulls, in ten-node tetrahedra. The hulls keep their own facets, divided where they are large.

Gmsh fills the cylinder down to a floor somewhat below the hulls. From there to the bed, the floor's triangles are
drawn down in ever higher layers.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from wetmodes.meshing.connectivity import with_middles
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array, Mesh, raised
from wetmodes.meshing.session import GMSH_TYPES, current_nodes, options_set, scratch_model
from wetmodes.meshing.shapes import Circle, vertices
from wetmodes.meshing.water import facets
from wetmodes.meshing.water.basin import Basin
from wetmodes.meshing.water.facets import SizeField
from wetmodes.meshing.water.quadratic import CELLS, slid
from wetmodes.meshing.water.solids import SAME

GROWTH = 0.5  # of the elements' size with distance from a hull, the surface or the wall
_LEAST_SIDES = 24  # of the wall
_CELL = CELLS["tetra10"]
_OPTIONS = {**facets.BY_FIELD_ALONE, "Mesh.Algorithm3D": 1, "Mesh.Optimize": 1, "Mesh.OptimizeNetgen": 0}
_FACES = np.array([[0, 2, 1, 6, 5, 4], [0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 9, 8], [2, 0, 3, 6, 7, 9]])


@dataclass(frozen=True)
class SizedHull:
    """A hull's wetted triangles, and the sizes of the elements on it, in m."""

    surface: Mesh
    size: float
    edge_size: float  # at its sharp edges


def tetrahedral_basin(sized: Sequence[SizedHull], outer: Circle, levels: Array, floor: int, size: float) -> Basin:
    """`levels[floor]` lies below every hull, or is the bed. `size` is that on the free surface and the wall."""
    centre = raised(outer.centre, 0)
    hulls = [_graded(replace(hull.surface, points=hull.surface.points - centre), hull) for hull in sized]
    skin = facets.joined(hulls)
    owner_of = np.repeat(np.arange(len(hulls)), [len(hull.cells) for hull in hulls])
    nearest = KDTree(skin.points[skin.cells].mean(axis=1))
    size_at = _size_field(nearest, 1.5 * np.sqrt(facets.areas(skin)), outer.radius, size)
    sides = max(_LEAST_SIDES, round(2 * np.pi * outer.radius / size))
    wall = facets.tube(vertices(Circle(0, outer.radius), sides), levels[: floor + 1])
    rims = (np.concatenate([facets.level_edges(part, z) for part in (wall, skin)]) for z in levels[[0, floor]])
    try:
        points, cells = _filled([skin, wall, *(facets.level_face(edges, size_at) for edges in rims)], size_at)
    except Exception as error:
        raise (_unmeshable(str(error)) if type(error) is Exception else error) from None  # Gmsh's are bare
    points, cells = _drawn_down(points, cells, levels[floor:])
    sharp = KDTree(skin.points[np.unique(facets.sharp_edges(skin))])
    volume = with_middles(Mesh(points, cells, "tetra"), _CELL.edges)
    volume = slid(volume, sharp.query(volume.points)[0] < SAME * outer.radius)
    faces = _boundary(volume.cells)
    x, y, z = volume.points[faces[:, :3]].transpose(2, 0, 1)
    on_wall = (np.hypot(x, y) > (1 - SAME) * outer.radius).all(axis=1) & (np.ptp(z, axis=1) > 0)
    on_top, on_bed = (z == 0).all(axis=1), (z == levels[-1]).all(axis=1)
    wetted = faces[~(on_wall | on_top | on_bed)]
    owners = owner_of[nearest.query(volume.points[wetted[:, :3]].mean(axis=1))[1]]
    volume = _rounded(volume, faces[on_wall], outer.radius)
    volume = replace(volume, points=volume.points + centre)
    return Basin(volume, faces[on_top], faces[on_wall], wetted, owners[None], outer, levels)


def _graded(surface: Mesh, hull: SizedHull) -> Mesh:
    ends = surface.points[facets.sharp_edges(surface)]
    counts = 2 + (2 * np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) / hull.edge_size).astype(int)
    seeds = [np.linspace(start, end, count) for (start, end), count in zip(ends, counts, strict=True)]
    edges = KDTree(np.concatenate([np.empty((0, 3)), *seeds]))
    # Halving leaves an edge between half its limit and the whole, so the limit is √2 times the size.
    return facets.bisected(
        surface, lambda at: 2**0.5 * np.minimum(hull.size, hull.edge_size + GROWTH * edges.query(at)[0])
    )


def _size_field(facet_centres: KDTree, facet_sizes: Array, radius: float, size: float) -> SizeField:
    def size_at(points: Array) -> Array:
        distances, nearest = facet_centres.query(points)
        inward = np.minimum(-points[:, 2], radius - np.hypot(points[:, 0], points[:, 1]))
        return np.minimum(facet_sizes[nearest] + GROWTH * distances, size + GROWTH * np.maximum(inward, 0))

    return size_at


def _filled(parts: Sequence[Mesh], size_at: SizeField) -> tuple[Array, Array]:
    """The points and linear tetrahedra between surfaces that together are closed."""
    closed = facets.joined(parts)
    pieces = np.split(closed.cells + 1, np.cumsum([len(part.cells) for part in parts])[:-1])
    with scratch_model() as gmsh, options_set(gmsh, _OPTIONS):
        model = gmsh.model
        faces = [model.addDiscreteEntity(2) for _ in pieces]
        model.mesh.addNodes(2, faces[0], np.arange(len(closed.points)) + 1, closed.points.ravel())
        for face, cells in zip(faces, pieces, strict=True):
            model.mesh.addElementsByType(face, GMSH_TYPES["triangle"], [], cells.ravel())
        model.mesh.reclassifyNodes()
        model.geo.addVolume([model.geo.addSurfaceLoop(faces)])
        model.geo.synchronize()
        model.mesh.setSizeCallback(lambda dim, tag, x, y, z, lc: float(size_at(np.array([[x, y, z]]))[0]))
        model.mesh.generate(3)
        points, rows = current_nodes(gmsh)
        nodes = model.mesh.getElementsByType(GMSH_TYPES["tetra"])[1]
    if not len(nodes):
        raise _unmeshable("it made no elements")
    used, cells = np.unique(nodes, return_inverse=True)
    return points[rows(used)], cells.reshape(-1, 4)


def _unmeshable(reason: str) -> InputError:
    return InputError(
        f"Gmsh cannot fill the water round the hulls ({reason}). Look for panels that cross or lie on one another, "
        "and for water that a hull shuts in",
        "structure.bodies",
    )


def _drawn_down(points: Array, cells: Array, levels: Array) -> tuple[Array, Array]:
    """With three tetrahedra in each layer under each triangle of the floor. Sorted nodes make neighbours agree."""
    faces = cells[:, _FACES[:, :3]].reshape(-1, 3)
    nodes, floor = np.unique(np.sort(faces[(points[faces, 2] == levels[0]).all(axis=1)]), return_inverse=True)
    floor, plan = floor.reshape(-1, 3), points[nodes] * [1, 1, 0]
    for z in levels[1:]:
        above, nodes = nodes, len(points) + np.arange(len(plan))
        wedges = np.hstack([above[floor], nodes[floor]])
        points = np.vstack([points, plan + np.array([0, 0, z])])
        cells = np.vstack([cells, wedges[:, :4], wedges[:, 1:5], wedges[:, 2:]])
    inverted = np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]) < 0
    return points, np.where(inverted[:, None], cells[:, [1, 0, 2, 3]], cells)


def _rounded(volume: Mesh, wall: Array, radius: float) -> Mesh:
    """With the wall's nodes on the cylinder, except where that would fold a flat cell over."""
    nodes, slopes = np.unique(wall[:, 3:]), _CELL.slopes(_CELL.gauss[0])
    cells = volume.cells[np.isin(volume.cells, nodes).any(axis=1)]
    straight = np.linalg.det(slopes @ volume.points[cells][:, None])
    while True:
        points = volume.points.copy()
        points[nodes, :2] *= radius / np.linalg.norm(points[nodes, :2], axis=1, keepdims=True)
        folded = (np.linalg.det(slopes @ points[cells][:, None]) < 0.1 * straight).any(axis=1)
        if not np.isin(nodes, cells[folded]).any():
            return replace(volume, points=points)
        nodes = np.setdiff1d(nodes, cells[folded])


def _boundary(cells: Array) -> Array:
    """The faces that only one cell has."""
    faces = cells[:, _FACES].reshape(-1, 6)
    middles = np.sort(faces[:, 3:]).astype(np.int64)  # two edges name a face
    names = middles[:, 0] * (cells.max() + 1) + middles[:, 1]
    _, first, counts = np.unique(names, return_index=True, return_counts=True)
    return faces[first[counts == 1]]
