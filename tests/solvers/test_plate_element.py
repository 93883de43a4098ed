import numpy as np
import pytest
from scipy import linalg

from wetmodes.meshing.connectivity import with_middles
from wetmodes.meshing.mesh import Mesh
from wetmodes.meshing.structures.plate import footprint, quartered, rectangle
from wetmodes.solvers.structures.plate import BendingPlate, Sections

ORTHOTROPIC = np.array([[5.0, 0.6, 0], [0.6, 2, 0], [0, 0, 0.9]])


def plate_on(mesh, rigidity=ORTHOTROPIC):
    plate = BendingPlate(mesh, Sections(rigidity[None], np.ones(1), np.zeros(len(mesh.cells), int)))
    return plate, plate.structure(1, 0, np.empty((0, 2)), np.empty(0))


def distorted(size):
    mesh = rectangle(3, 2, size)
    inner = (abs(mesh.points[:, :2]) < [1.5, 1]).all(axis=1, keepdims=True)
    shake = np.random.default_rng(0).uniform(-size / 5, size / 5, mesh.points.shape) * [1, 1, 0]
    return Mesh(mesh.points + inner * shake, mesh.cells, "triangle")


def test_a_quadratic_deflection_is_exact_on_a_distorted_mesh_with_nastrans_signs():
    plate, structure = plate_on(distorted(0.5))
    x, y, _ = structure.mesh.points[structure.nodes].T
    w, along_x, along_y = 1 + x + x**2 - 2 * y**2 + 3 * x * y, 1 + 2 * x + 3 * y, 3 * x - 4 * y
    shape = np.select([structure.components == c for c in (3, 4, 5)], [w, along_y, -along_x])
    curvature, points = np.array([2, -4, 6]), np.random.default_rng(1).uniform(-1, 1, (20, 2))
    x, y = points.T
    assert plate.deflection_at(points) @ shape == pytest.approx(1 + x + x**2 - 2 * y**2 + 3 * x * y)
    assert plate.moments_at(points) @ shape == pytest.approx(np.tile(ORTHOTROPIC @ curvature, 20))
    assert shape @ (structure.stiffness @ shape) == pytest.approx(6 * curvature @ ORTHOTROPIC @ curvature)


def test_frequencies_converge_from_above_as_the_fourth_power():
    def eighth(mesh):
        structure = plate_on(mesh)[1]
        return linalg.eigvalsh(structure.stiffness.to_dense(), structure.mass.to_dense())[7]

    coarse, middle, fine = (eighth(rectangle(3, 2, size)) for size in (0.5, 0.25, 0.125 * 4 / 3))
    assert coarse > middle > fine
    assert (coarse - fine) / (middle - fine) > 10


def test_moments_of_a_free_strip_are_those_of_a_free_beam():
    plate, structure = plate_on(rectangle(10, 1, 0.5), np.diag([1, 1, 0.5]))
    squares, shapes = linalg.eigh(structure.stiffness.to_dense(), structure.mass.to_dense())
    k, x = 0.4730041, np.linspace(-5, 5, 41)
    assert squares[3] == pytest.approx(k**4, rel=1e-4)
    line = np.column_stack([x, np.full(41, 0.2)])
    shape = shapes[:, 3] * 2 / (plate.deflection_at(line) @ shapes[:, 3])[0]
    exact = k**2 * (np.cosh(k * x) / np.cosh(5 * k) - np.cos(k * x) / np.cos(5 * k))
    assert (plate.moments_at(line) @ shape)[::3] == pytest.approx(exact, abs=0.005 * abs(exact).max())


def test_quartering_keeps_the_plan_and_the_groups():
    coarse = rectangle(4, 2, 1)
    left = np.flatnonzero(coarse.points[coarse.cells, 0].mean(axis=1) < 0)
    fine = quartered(with_middles(Mesh(coarse.points, coarse.cells, "triangle", {"left": left})))
    assert footprint(fine).area == pytest.approx(8)
    assert footprint(fine, fine.groups["left"]).bounds == (-2, -1, 0, 1)
