"""The meshes of the water in three dimensions fill it exactly, and their cells pass the patch test."""

import meshio
import numpy as np
import pytest
import pyvista
from scipy import sparse

from wetmodes.meshing.shapes import Circle, Prism
from wetmodes.meshing.water import facets
from wetmodes.meshing.water.layers import find_mirrors, graded_levels, layered_basin
from wetmodes.meshing.water.solids import Solid
from wetmodes.meshing.water.tetrahedra import SizedHull, tetrahedral_basin
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.water.hybrid.elements import face_points, interpolation, laplace_blocks

ELL = np.array([0, 6, 6 + 2j, 2 + 2j, 2 + 5j, 5j])  # its area is 18 and its perimeter 22
OUTER, DEPTH, DRAFT = Circle(3 + 2.5j, 6), 10, 1.5


def box(half_length, half_width, centre=0):
    return centre + np.array([-1, 1, 1, -1]) * half_length + 1j * np.array([-1, -1, 1, 1]) * half_width


def layered(solids, outer=OUTER):
    return layered_basin(solids, outer, graded_levels(solids, DEPTH, 1, 0.8), 1.5, find_mirrors(solids, outer))


@pytest.fixture(scope="module", params=["hexahedron20", "tetra10"])
def basin(request):
    if request.param == "hexahedron20":
        return layered([Solid(ELL, 0, -DRAFT, size=1.2, edge_size=0.2)])
    shell = SizedHull(facets.prism_facets(Prism(ELL, 0, -DRAFT), DEPTH, 5), 1.2, 0.6)
    return tetrahedral_basin([shell], OUTER, np.array([0, -1, -2, -3.5, -6, -DEPTH]), 3, 1.5)


def laplacian(volume):
    return sparse.csr_array(Matrix.of_elements(len(volume.points), volume.cells, laplace_blocks(volume)).to_sparse())


def area(basin, faces):
    return face_points(basin.whole(faces)).areas.sum()


def test_the_cells_fill_the_water(basin):
    points = basin.volume.points
    volume = np.pi * OUTER.radius**2 * DEPTH - 18 * DRAFT
    assert points.T @ (laplacian(basin.volume) @ points) == pytest.approx(volume * np.eye(3), abs=2e-5 * volume)


def test_a_uniform_stream_passes_the_patch_test(basin):
    """Its flux at every node off the bed is that through the faces: none inside, and no face is missing."""
    stream, points = np.array([1, -2, 0.5]), basin.volume.points
    faces = face_points(basin.sector(np.vstack([basin.surface, basin.wall, basin.wetted])))
    missed = laplacian(basin.volume) @ (points @ stream) - faces.shapes.T @ (faces.normals @ stream)
    assert abs(missed[points[:, 2] > -DEPTH + 1e-9]).max() < 1e-10


def test_the_faces_are_told_apart(basin):
    assert area(basin, basin.wetted) == pytest.approx(18 + 22 * DRAFT)
    assert area(basin, basin.surface) == pytest.approx(np.pi * OUTER.radius**2 - 18, rel=1e-4)
    assert area(basin, basin.wall) == pytest.approx(2 * np.pi * OUTER.radius * DEPTH, rel=1e-4)


def test_vtk_reads_the_nodes_in_the_same_order(basin):
    mesh = pyvista.from_meshio(meshio.Mesh(basin.volume.points, [(basin.volume.cell_type, basin.volume.cells)]))
    volumes = mesh.compute_cell_sizes()["Volume"]
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(np.pi * OUTER.radius**2 * DEPTH - 18 * DRAFT, rel=0.01)


def test_interpolation_finds_points_in_the_water_and_on_its_edge(basin):
    points = np.array([[1, 1, -DRAFT], [6, 2, -1], [4, 4, 0], [8.9, 2.5, -7], [1, 1, -DEPTH], [0.01, 0.02, -1.51]])
    assert interpolation(basin.volume, points) @ basin.volume.points == pytest.approx(points, abs=1e-8)


def test_mirror_images_belong_to_the_right_bodies():
    centres = np.array([-3 + 1j, 3 + 1j])
    basin = layered([Solid(box(1, 2, centre), 0, -1, size=1) for centre in centres], Circle(1j, 6))
    wetted = basin.whole(basin.wetted)
    assert basin.mirrors == (0, 1)
    assert np.array_equal(wetted.points[wetted.cells, 0].mean(axis=1) > 0, basin.owners.ravel() == 1)
    assert face_points(wetted).normals.sum(axis=0) == pytest.approx([0, 0, 16], abs=1e-9)


def test_a_body_far_out_on_a_map_grid_is_meshed_whole():
    place = 5e5 + 6e6j
    solids = [Solid(place + ELL / 20, 0, -0.1, size=0.06, edge_size=0.004)]
    outer = Circle(place + OUTER.centre / 20, 0.3)
    basin = layered_basin(solids, outer, np.array([0, -0.1, -0.5]), 0.1, ())
    assert area(basin, basin.wetted) == pytest.approx(18 / 400 + 2.2 / 20)


@pytest.mark.parametrize(
    "outline", [[2 + 2j, -3 + 3j, -10 + 1j, -5 - 4j, 5 - 4j], [10 + 1j, -3 + 4j, -9 + 3j, -5 - 4j, 13 - 6j]]
)
def test_an_outline_that_gmsh_first_tangles_is_followed_exactly(outline):
    solid = Solid(np.array(outline), 0, -1, size=3)
    basin = layered_basin([solid], Circle(0, 20), np.array([0, -1.0, -2]), 6, ())
    assert area(basin, basin.wetted) == pytest.approx(solid.footprint.area + solid.footprint.length)


def test_unequal_drafts_break_a_symmetry():
    solids = [Solid(box(1, 2, centre), 0, bottom) for centre, bottom in ((-3, -1), (3, -1.01))]
    assert find_mirrors(solids, Circle(0, 6)) == (1,)


def test_a_moon_pool_has_a_free_surface_and_a_lid_has_none():
    ring = Solid(box(3, 3), 0, -1, holes=(box(1, 1),), size=1)
    basin = layered([ring, Solid(box(0.5, 3, 3.5), 0, 0, size=1)], Circle(0, 6))
    assert area(basin, basin.surface) == pytest.approx(36 * np.pi - 32 - 6, rel=1e-4)
    assert area(basin, basin.wetted) == pytest.approx(32 + 24 + 8 + 6)
