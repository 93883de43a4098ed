"""The hybrid FEM against closed forms, conservation laws and its own full equations."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse, special
from scipy.sparse.linalg import spsolve

import wetmodes as wm
from wetmodes.job import Job
from wetmodes.journal import Journal
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.mending import wetted_hull
from wetmodes.meshing.shapes import Circle, Prism
from wetmodes.meshing.water import facets
from wetmodes.meshing.water.layers import graded_levels, layered_basin
from wetmodes.meshing.water.solids import Solid
from wetmodes.solvers.algebra.choice import choose_engine
from wetmodes.solvers.responses import Oscillation
from wetmodes.solvers.water.hybrid.resolution import open_sea
from wetmodes.solvers.water.hybrid.water import HybridWater
from wetmodes.solvers.waves import Fluid, frequency, group_velocity, wavenumber
from wetmodes.solvers.wetted import WettedHulls
from wetmodes.waters.hybrid_fem.round_hulls import HybridRoundHulls, coupling

SEA = Fluid(1025, 9.81)
BOX = np.array([-6 - 3j, 6 - 3j, 6 + 3j, -6 + 3j])
WEDGE = np.array([-4 - 3j, 6 - 1j, 1 + 4j])  # with no symmetry


def wetted(shapes, centres, depth):
    return WettedHulls.rigid(shapes, centres, depth, np.eye(6 * len(centres)))


def around(shapes, depth, omegas, refinement=1, centres=None, engine="auto"):
    case = wm.Case(sea={"depth": depth}, structure={"kind": "rigid", "bodies": [{"shape": "cylinder", "radius": 1}]})
    job = Job.of(case, choose_engine(engine), Journal(), omegas)
    return HybridRoundHulls(job, wetted(shapes, centres or [0j] * len(shapes), depth), refinement)


def box_water(radius=9, mirrors=(0, 1), engine="auto", size=2.5, edge=0.6):
    solids = [Solid(BOX, 0, -2, size=size, inner_size=size, edge_size=edge)]
    basin = layered_basin(solids, Circle(0, radius), graded_levels(solids, 10, 1.5, 0.8), size, mirrors)
    loads = coupling(basin, wetted([], [1 + 2j], 10))  # off centre, so that each rotation spans two classes of symmetry
    return HybridWater(basin, open_sea(basin, 1.5, SEA.gravity), loads, 1.5, SEA, choose_engine(engine)), loads


def hemisphere(rings=13):
    down, turn = np.meshgrid(np.linspace(0, np.pi / 2, rings + 1), np.linspace(0, 2 * np.pi, 4 * rings + 1))
    p = np.stack([np.sin(down) * np.cos(turn), np.sin(down) * np.sin(turn), -np.cos(down)], axis=-1)
    quads = np.stack([p[:-1, :-1], p[1:, :-1], p[1:, 1:], p[:-1, 1:]], axis=2).reshape(-1, 4, 3)
    return wetted_hull(np.vstack([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]]), np.inf)


def gap(values, expected):
    return abs(values - expected).max() / abs(expected).max()


def matrix_gap(values, expected):
    """Each term against the diagonal terms of its row and column."""
    scale = np.sqrt(abs(expected.diagonal()))
    return abs((values - expected) / np.outer(scale, scale)).max()


@pytest.mark.parametrize("depth", [12, 400, np.inf])
def test_maccamy_and_fuchs(depth):
    radius, centre, heading, wavenumbers = 5, 30 - 8j, 40, np.array([0.04, 0.2, 0.5])
    omegas = frequency(wavenumbers, depth, SEA.gravity)
    water = around([Prism(Circle(centre, radius))], depth, omegas, centres=[centre]).whole
    along = np.exp(1j * np.radians(heading))
    for k, omega in zip(wavenumbers, omegas, strict=True):
        force = 4 * SEA.weight * np.tanh(k * depth) / (k**2 * special.h1vp(1, k * radius))
        force *= np.exp(1j * k * (centre / along).real)
        arm = np.tanh(k * depth / 2) / k  # of the force, below the surface
        load = water.load(omega, heading)
        assert load[:2] == pytest.approx(force * np.array([along.real, along.imag]), rel=2e-3)
        assert load[3:5] == pytest.approx(force * arm * np.array([along.imag, -along.real]), rel=4e-3)


def test_the_waves_round_a_column_inside_the_mesh_and_beyond():
    radius, depth, k = 5, 12, 0.3
    omega = float(frequency(k, depth, SEA.gravity))
    bodies = around([Prism(Circle(0, radius))], depth, [omega])

    def exact(points):
        place, m = points[:, 0] + 1j * points[:, 1], np.arange(-25, 26)[:, None]
        scattered = special.jvp(m, k * radius) / special.h1vp(m, k * radius) * special.hankel1(m, k * abs(place))
        turns = 1j**m * np.exp(1j * m * (np.angle(place) - np.radians(20)))
        plan = np.exp(1j * k * (place * np.exp(-1j * np.radians(20))).real) - (turns * scattered).sum(axis=0)
        return plan * np.cosh(k * (points[:, 2] + depth)) / np.cosh(k * depth)

    points = np.array([[-5, 0, 0], [3, -4, -2], [-4, 4, -1], [-4, -4, -12], [7, 1, -3], [-300, 90, 0]])
    assert gap(bodies.probe(points)(bodies.flow(omega, np.zeros(6), 20)), exact(points)) < 3e-3
    parts = bodies.parts(Oscillation(omega, 20, np.zeros(6), lambda: bodies.flow(omega, np.zeros(6), 20)))
    hull, surface = parts["structure"], parts["surface"]
    wet = slice(len(bodies.view.hulls.points))  # the topsides follow
    assert gap(hull.scalars["Pressure (Pa)"][wet], SEA.weight * exact(hull.mesh.points[wet])) < 5e-3
    assert gap(surface.displacement[:, 2], exact(surface.mesh.points)) < 5e-3


def test_hulmes_hemisphere_in_deep_water():
    omega = np.sqrt(SEA.gravity)
    water, displaced = around([hemisphere()], np.inf, [omega]).whole, SEA.density * 2 * np.pi / 3
    surge, _, heave = water.complex_added_mass(omega).diagonal()[:3] / displaced
    assert [heave.real, heave.imag, surge.real, surge.imag] == pytest.approx([0.4284, 0.2484, 0.5740, 0.3535], rel=0.02)
    # With its image in the surface it is half a sphere, whose added mass is half that which it displaces.
    assert water.complex_added_mass(0)[0, 0] / displaced == pytest.approx(0.5, rel=0.015)
    assert water.complex_added_mass(np.inf)[2, 2] / displaced == pytest.approx(0.5, rel=0.015)


def test_the_reduced_sweep_agrees_with_the_full_solve(engine):
    """Within its range, off the real axis, and far beyond its range, where it must add a shift."""
    water, loads = box_water(engine=engine, size=3.5, edge=np.inf)
    for omega in (0.1, 0.8, 1.5, 1.2 - 0.3j, 6.0):
        waves, inertia, load = water.sea.at(omega), 0, 0
        for sector in water.sectors:
            motions, boundary = (sector.spread.T @ loads).toarray(), sector.boundary
            blocks = (waves.profiles * waves.impedances[sector.harmonics.orders, None]) @ waves.profiles.T  # of D
            impedance = boundary @ sparse.block_diag(list(blocks))
            full = (sector.volume - waves.nu * sector.surface).to_sparse() + impedance @ boundary.T
            heads = spsolve(sparse.csc_array(full), motions)
            inertia += SEA.density * motions.T @ heads
            load += SEA.weight * (impedance @ waves.incoming(sector.harmonics, 30)) @ heads
        assert matrix_gap(water.complex_added_mass(omega), inertia) < 1e-6
        assert omega.imag or gap(water.load(omega, 30), load) < 1e-4


def test_a_shift_is_added_where_the_first_cannot_reach(monkeypatch):
    expected = box_water()[0].complex_added_mass(3.0)
    monkeypatch.setattr("wetmodes.solvers.water.hybrid.sweep._MOST_BLOCKS", 1)
    water, _ = box_water()
    assert matrix_gap(water.complex_added_mass(3.0), expected) < 1e-6
    assert len(water.sweeps[0].reductions) > 1


def test_neither_the_outer_radius_nor_the_use_of_symmetry_matters():
    near, _ = box_water(edge=0.25)
    for other, _ in (box_water(radius=16, edge=0.25), box_water(mirrors=(0,), edge=0.25)):
        for omega in (0.4, 1.5):
            assert matrix_gap(other.complex_added_mass(omega), near.complex_added_mass(omega)) < 3e-3
            assert gap(other.load(omega, 30), near.load(omega, 30)) < 3e-3


def test_reciprocity_and_haskind_for_two_unlike_bodies():
    omega, depth = 1.2, 9
    shapes = [Prism(WEDGE, 0, -2), Prism(Circle(11 + 3j, 2), -2, None)]
    water = around(shapes, depth, [omega], 0.5, [0j, 11 + 3j]).whole
    moves = np.arange(11)  # a circle's yaw moves no water
    inertia = water.complex_added_mass(omega)[np.ix_(moves, moves)]
    assert matrix_gap(inertia.T, inertia) < 1e-9
    # The power that motions radiate, from the loads that waves of all headings put on them.
    loads = np.array([water.load(omega, heading)[moves] for heading in range(0, 360, 10)])
    k, speed = wavenumber(omega, depth, SEA.gravity), group_velocity(omega, depth, SEA.gravity)
    damping = k / (4 * SEA.weight * speed) * (loads.conj().T @ loads).real / len(loads)
    assert matrix_gap(damping, omega * inertia.imag) < 3e-3


def test_the_pressure_on_the_hull_adds_up_to_the_force():
    water, loads = box_water()
    motion = np.array([1, 0.5j, -1, 0.1, 0.2j, 0.1])
    force = water.load(1.1, 70) + 1.1**2 * water.complex_added_mass(1.1) @ motion
    assert gap(SEA.weight * (loads.T @ water.flow(1.1, motion, 70).head), force) < 1e-6


def test_the_continuation_off_the_real_axis_is_analytic():
    water, step = box_water()[0].projected(np.eye(6)[:, :3]), 1e-3
    along, across = ((water.complex_added_mass(1 + s) - water.complex_added_mass(1 - s)) / s for s in (step, 1j * step))
    assert gap(across, along) < 1e-4


def test_tetrahedra_agree_with_hexahedra():
    prism = Prism(BOX, 0, -2)
    surface = facets.prism_facets(prism, 10, 100)
    hull = wetted_hull(surface.points[surface.cells], 10)
    layered, unstructured = (around([shape], 10, [1.3]).whole for shape in (prism, hull))
    assert matrix_gap(unstructured.complex_added_mass(1.3), layered.complex_added_mass(1.3)) < 0.01
    assert gap(unstructured.load(1.3, 30), layered.load(1.3, 30)) < 0.01


def test_a_hull_with_a_moon_pool_beside_a_prism():
    """In a long wave the pool rises with the sea, and each body is lifted by the weight of its own waterplane."""
    walls = [facets.tube(ring, np.array([0.0, -2])) for ring in (BOX, BOX / 3)]
    rims = np.concatenate([facets.level_edges(wall, -2) for wall in walls])
    surface = facets.joined([*walls, facets.level_face(rims, lambda at: np.full(len(at), 5.0))])
    shapes = [wetted_hull(surface.points[surface.cells], 10), Prism(Circle(8j, 3), 0, -3)]
    bodies = around(shapes, 10, [0.02], 0.4, [0j, 8j])
    assert abs(bodies.whole.load(0.02, 0)[[2, 8]]) == pytest.approx(SEA.weight * np.array([64, 9 * np.pi]), rel=1e-3)
    assert abs(bodies.probe(np.zeros((1, 3)))(bodies.flow(0.02, np.zeros(12), 0))) == pytest.approx(1, rel=1e-3)


def test_a_mesh_too_large_for_memory_is_refused_before_it_is_made(monkeypatch):
    monkeypatch.setattr("wetmodes.meshing.session.import_gmsh", lambda: pytest.fail("it began to mesh"))
    hull = hemisphere(4)
    large = replace(hull, surface=replace(hull.surface, points=100 * hull.surface.points))
    for shape in (Prism(Circle(0, 100), 0, -5), Prism(20 * BOX), large):
        with pytest.raises(InputError, match=r"GB of memory.*Leave out the highest frequencies"):
            around([shape], 200, [1, 60])


def test_a_coarse_mesh_is_warned_of():
    model = wm.Model(
        wm.Rigid(bodies=[{"shape": "cylinder", "radius": 20}]), wm.Sea(depth=10), wm.HybridFem(refinement=0.2)
    )
    with pytest.warns(wm.ResultWarning, match="mesh is too coarse"):
        model.waves(omegas=[2.5])
