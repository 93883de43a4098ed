import numpy as np
import pytest

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.outline import area, area_below, below, boundary_loop, centroid, contains, counterclockwise
from wetmodes.meshing.structures.beam import axis_nodes, side_mesh
from wetmodes.meshing.water.section import Bed, PanelSizes, water_boundary

BOX = np.array([0, -0.2j, 4 - 0.2j, 4])
LEVEL = Bed(np.array([0.0]), np.array([2.0]))
DIAMOND = np.array([-1j, 1, 1j, -1])


def test_the_axis_has_a_node_at_every_station_and_equal_elements_between():
    assert axis_nodes(np.array([0, 1, 4.0]), [2, 3]) == pytest.approx([0, 0.5, 1, 2, 3, 4])


@pytest.mark.parametrize(("columns", "layers"), [(1, 1), (7, 3)])
def test_the_side_mesh_tiles_its_rectangle_with_no_loose_node(columns, layers):
    mesh = side_mesh(10, 0.04, columns, layers)
    points = mesh.points[:, 0] + 1j * mesh.points[:, 2]
    assert len(points) == len(np.unique(mesh.cells)) == (columns + 1) * (layers + 1)
    assert abs(area(points[mesh.cells])) == pytest.approx(0.4 / (columns * layers))
    assert area(points[boundary_loop(points, counterclockwise(points, mesh.cells))]) == pytest.approx(0.4)


def test_area_centre_and_inside_of_a_polygon():
    assert area(DIAMOND + 3j) == pytest.approx(2)
    assert centroid(DIAMOND + 3j) == pytest.approx(3j)
    assert contains(DIAMOND, np.array([0.4 + 0.4j, 0.6 + 0.6j])).tolist() == [True, False]


def test_the_water_line_cuts_a_wedge_from_a_diamond():
    assert below(DIAMOND + 0.5j)[0] == pytest.approx([-0.5, -0.5j, 0.5])
    assert area_below(DIAMOND + 0.5j) == pytest.approx(0.25)


def test_twin_hulls_are_refused():
    with pytest.raises(InputError, match="2 places"):
        below(np.array([1j, 1 - 1j, 2 + 0.5j, 3 - 1j, 4 + 1j]))


def test_the_boundary_runs_clockwise_round_the_water_over_a_slope():
    bed = Bed(np.array([2.0, 6]), np.array([2.0, 1]))
    boundary = water_boundary(BOX, bed, PanelSizes(hull=0.2, surface=0.1, margin=1))
    nodes = boundary.nodes
    assert area(nodes) == pytest.approx(-(3 * 2 + 4 * 1.5 + 1 - 4 * 0.2))
    assert np.array([nodes[end[[0, -1]]] for end in boundary.ends]).ravel() == pytest.approx([-1 - 2j, -1, 7 - 1j, 7])
    assert np.array([nodes[part[[0, -1]]] for part in boundary.surfaces]).ravel() == pytest.approx([-1, 0, 4, 7])


def test_panels_keep_their_size_and_shrink_toward_the_corners():
    boundary = water_boundary(BOX, LEVEL, PanelSizes(hull=0.2, surface=0.1, margin=1))
    hull = boundary.nodes[boundary.hull]
    lengths = abs(np.diff(hull))
    assert 0.15 < lengths.max() < 0.202
    assert lengths[np.argmin(abs(hull + 0.2j))] < 0.01


def test_too_many_panels_are_refused():
    with pytest.raises(InputError, match="panels"):
        water_boundary(BOX, LEVEL, PanelSizes(hull=1e-5, surface=0.1, margin=1))
