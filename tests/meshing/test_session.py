import gc

import numpy as np
import pytest

from wetmodes.meshing.session import import_gmsh, scratch_model
from wetmodes.meshing.structures.beam import axis_nodes, side_mesh
from wetmodes.meshing.water.section import Bed, PanelSizes, water_boundary

gmsh = import_gmsh()


def our_meshes():
    hull, bed = np.array([0, -0.2j, 4 - 0.2j, 4]), Bed(np.array([0.0]), np.array([2.0]))
    boundary = water_boundary(hull, bed, PanelSizes(hull=0.2, surface=0.1, margin=1))
    return [boundary.nodes, axis_nodes(np.array([0, 1.0]), [3]), side_mesh(4, 1, 3, 2).points]


def remesh():
    gmsh.model.mesh.clear()
    gmsh.model.mesh.generate(2)
    return gmsh.model.mesh.getNodes()[1]


@pytest.fixture
def alone():
    """Our meshes with no other session; then a user's session is opened."""
    meshes = our_meshes()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.model.add("mine")
    gmsh.model.occ.addDisk(0, 0, 0, 100, 100)
    gmsh.model.occ.synchronize()
    yield meshes
    gmsh.finalize()


def test_gmsh_is_closed_again_if_we_opened_it():
    our_meshes()
    assert not gmsh.isInitialized()


def test_a_users_options_neither_change_nor_change_our_meshes(alone):
    options = {"Mesh.ElementOrder": 2, "Mesh.MeshSizeFactor": 3, "Mesh.MeshSizeMin": 1, "Mesh.SubdivisionAlgorithm": 1}
    for name, value in options.items():
        gmsh.option.setNumber(name, value)
    for mesh, expected in zip(our_meshes(), alone, strict=True):
        assert mesh == pytest.approx(expected)
    assert {name: gmsh.option.getNumber(name) for name in options} == options


def test_a_users_model_stays_current_and_meshes_as_before(alone):
    gmsh.model.add("other")
    gmsh.model.setCurrent("mine")
    models, nodes = gmsh.model.list(), remesh()
    our_meshes()
    assert (gmsh.model.list(), gmsh.model.getCurrent()) == (models, "mine")
    assert np.array_equal(gmsh.model.mesh.getNodes()[1], nodes)
    assert remesh() == pytest.approx(nodes)


def test_a_users_size_callback_outlives_ours(alone):
    gmsh.model.mesh.setSizeCallback(lambda *_: 15.0)
    nodes = remesh()
    our_meshes()
    gc.collect()
    assert remesh() == pytest.approx(nodes)


def test_a_failure_of_ours_leaves_the_users_model_current(alone):
    with pytest.raises(ZeroDivisionError), scratch_model():
        raise ZeroDivisionError
    assert gmsh.model.getCurrent() == "mine"
