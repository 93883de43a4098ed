import numpy as np
import pytest
from scipy import linalg

from wetmodes.meshing.mesh import Mesh
from wetmodes.meshing.structures.beam import side_mesh
from wetmodes.solvers.analyses.modes import natural_modes
from wetmodes.solvers.structures.beam import BeamProperties, BeamSection
from wetmodes.solvers.structures.membrane import MembraneProperties, MembraneSection

FREE_FREE = np.array([4.730040744862704, 7.853204624095838, 10.995607838001671])  # roots of cos βL cosh βL = 1
YOUNG, POISSON, DENSITY, THICKNESS = 103e6, 0.3, 220, 0.038


def in_vacuum(algebra, section, count):
    structure = section.structure
    modes = natural_modes(algebra, structure.stiffness, structure.mass, count, structure.precision)
    return np.array([mode.omega for mode in modes])


def membrane(mesh, fluid):
    properties = MembraneProperties(*(np.full(len(mesh.cells), value) for value in (YOUNG, POISSON, DENSITY)))
    return MembraneSection(mesh, properties, 0.5, fluid)


@pytest.fixture(params=["beam", "membrane"])
def section(request, make_beam, fluid):
    return make_beam(40) if request.param == "beam" else membrane(side_mesh(10, THICKNESS, 100, 2), fluid)


def test_a_free_beam_reaches_its_closed_form_at_fourth_order(algebra, make_beam):
    exact = (FREE_FREE / 10) ** 2 * np.sqrt(235.5 / 4.18)
    coarse, fine = (in_vacuum(algebra, make_beam(elements), 5) for elements in (16, 32))
    assert fine[:2].tolist() == [0, 0]
    assert fine[2:] == pytest.approx(exact, rel=2e-5)
    assert np.log2((coarse[2:] - exact) / (fine[2:] - exact)) == pytest.approx(4, abs=0.1)


def test_a_hinge_adds_a_rigid_mode_and_leaves_two_free_halves(algebra, make_beam):
    whole, hinged = (in_vacuum(algebra, make_beam(40, joints=joints), 5) for joints in ({}, {20: 0}))
    assert hinged[:3].tolist() == [0, 0, 0]
    assert hinged[3:] == pytest.approx([whole[3], 4 * whole[2]], rel=1e-5)


def test_a_stiff_joint_is_no_joint(algebra, make_beam):
    assert in_vacuum(algebra, make_beam(joints={7: 1e8}), 6) == pytest.approx(in_vacuum(algebra, make_beam(), 6), 1e-5)


def test_a_soft_joint_rings_between_rigid_halves(algebra, make_beam):
    """Each half turns about its centre by half the joint's angle: ω² = 2k / (m l³ / 12)."""
    omega = in_vacuum(algebra, make_beam(10, joints={5: 0.01}), 3)[2]
    assert omega**2 == pytest.approx(2 * 0.01 / (4.18 * 5**3 / 12), rel=1e-3)


def test_a_float_displaces_its_mass_and_heaves_on_its_waterplane(section, fluid):
    structure, hull = section.structure, section.hull
    heave = (structure.components == 3).astype(float)
    assert heave @ (structure.mass @ heave) == pytest.approx(41.8)
    assert -fluid.density * 0.5 * hull.imag[1:] @ np.diff(hull.real) == pytest.approx(41.8)
    assert heave @ (structure.springs @ heave) == pytest.approx(fluid.weight * 10 * 0.5)


def test_each_step_of_a_beam_floats_at_its_own_draft(fluid):
    beam = BeamSection(np.arange(3.0), BeamProperties(np.ones(2), np.array([100.0, 300])), {}, 1, fluid)
    assert beam.hull == pytest.approx([0, -0.1j, 1 - 0.1j, 1 - 0.3j, 2 - 0.3j, 2])


def test_section_forces_of_a_free_vibration_are_the_statics_of_its_inertia(section):
    structure, x = section.structure, np.linspace(0, 10, 2001)
    squares, shapes = linalg.eigh(structure.stiffness.to_dense(), structure.mass.to_dense(), subset_by_index=[2, 2])
    load = squares[0] * 4.18 * section.deflection(shapes[:, 0], x)

    def integral(values):
        return (np.cumsum(values) - (values + values[0]) / 2) * x[1]

    moment, shear = section.section_forces(shapes[:, 0], x)
    assert shear == pytest.approx(integral(load), abs=3e-3 * abs(shear).max())
    assert moment == pytest.approx(integral(integral(load)), abs=3e-3 * abs(moment).max())


def test_a_hinge_carries_shear_but_no_moment(make_beam):
    beam = make_beam(10, joints={3: 0})
    moment, shear = beam.section_forces(np.random.default_rng(0).standard_normal(23), np.array([3.0, 10]))
    assert abs(shear[0]) > 1
    assert [*moment, shear[1]] == pytest.approx([0, 0, 0], abs=1e-8)


def test_distorted_membranes_pass_the_patch_test(fluid):
    mesh = side_mesh(3, 3, 3, 3)
    inner = np.all((mesh.points[:, ::2] > 0.1) & (mesh.points[:, ::2] < 2.9), axis=1)
    points = mesh.points + inner[:, None] * np.random.default_rng(0).uniform(-0.3, 0.3, mesh.points.shape) * [1, 0, 1]
    structure = membrane(Mesh(points, mesh.cells, "quad"), fluid).structure
    x, _, z = points[structure.nodes].T
    shape = np.where(structure.components == 1, 2 * x, 3 * x - z)  # εx = 2, εz = −1, γ = 3
    forces = structure.stiffness @ shape
    assert abs(forces[inner[structure.nodes]]).max() < 1e-12 * abs(forces).max()
    stress_times_strain = YOUNG / (1 - POISSON**2) * (5 - 4 * POISSON + 9 * (1 - POISSON) / 2)
    assert shape @ forces == pytest.approx(stress_times_strain * 9 * 0.5)


@pytest.mark.parametrize("layers", [1, 2])
def test_long_thin_membranes_do_not_lock(algebra, fluid, layers):
    exact = (FREE_FREE / 10) ** 2 * THICKNESS * np.sqrt(YOUNG / (12 * DENSITY))
    omegas = in_vacuum(algebra, membrane(side_mesh(10, THICKNESS, 80, layers), fluid), 5)
    assert omegas == pytest.approx([0, 0, *exact], rel=5e-3)
