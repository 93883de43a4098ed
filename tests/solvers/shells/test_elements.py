"""Shell and beam elements against patch tests, closed forms and the benchmarks of MacNeal and Harder (1985)."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import eigsh, spsolve
from scipy.spatial.transform import Rotation

from wetmodes.meshing.errors import InputError
from wetmodes.solvers.structures.shells.assembly import Assembly
from wetmodes.solvers.structures.shells.model import Beams, Masses, ShellModel, Shells, Springs, plane_stress
from wetmodes.solvers.structures.shells.surface import Plating
from wetmodes.solvers.wetted import transfer

QUADS, MIXED, TRIANGLES = 0, 0.4, 1


def sheet(place, nx, ny, thickness, young=1.0, poisson=0.3, split=QUADS, jitter=0.0):
    """A mapped unit square, and its nodes as a table. `split` is the share of cells that are cut in two."""
    random, table = np.random.default_rng(1), np.arange((nx + 1) * (ny + 1)).reshape(nx + 1, ny + 1)
    at = np.stack(np.indices(table.shape), axis=-1).astype(float)
    at[1:-1, 1:-1] += random.uniform(-jitter, jitter, (nx - 1, ny - 1, 2))
    points = np.column_stack(np.broadcast_arrays(*place(*(at / [nx, ny]).reshape(-1, 2).T)))
    cells = np.stack([table[:-1, :-1], table[1:, :-1], table[1:, 1:], table[:-1, 1:]], axis=-1).reshape(-1, 4)
    cut = random.random(len(cells)) < split
    cells = np.vstack([cells[cut][:, [0, 1, 2, 2]], cells[~cut], cells[cut][:, [0, 2, 3, 3]]])
    properties = np.outer([thickness, young, poisson, 1.0], np.ones(len(cells)))
    return ShellModel(points, table.ravel(), Shells.isotropic(cells, np.arange(len(cells)), *properties)), table


def flat(r, s):
    return r, s, 0.0


def free_of(model, *supports):
    free = np.ones((len(model.points), 6), bool)
    for nodes, motions in supports:
        free[np.ix_(np.ravel(nodes), list(motions))] = False
    return np.flatnonzero(free)


def part(matrix, free):
    return matrix.to_sparse()[free][:, free].tocsc()


def static(model, free, loads):
    motions = np.zeros(loads.size)
    motions[free] = spsolve(part(Assembly(model).stiffness, free), loads.ravel()[free])
    return motions.reshape(-1, 6)


def load(model, *forces):
    loads = np.zeros((len(model.points), 6))
    for node, motion, force in forces:
        loads[node, motion] = force
    return loads


def omegas(model, free, count):
    assembly = Assembly(model)
    squares = eigsh(part(assembly.stiffness, free), count, part(assembly.mass, free), sigma=0, v0=np.cos(free))[0]
    return np.sqrt(np.sort(squares))


def rigid(points):
    return transfer(points).reshape(-1, 6)


def roof(n, **mesh):
    angle = np.radians(40)
    model, at = sheet(
        lambda r, s: (25 * r, 25 * np.sin(angle * s), 25 * np.cos(angle * s)), n, n, 0.25, 4.32e8, 0, **mesh
    )
    free = free_of(model, (at[0], [1, 2, 3]), (at[-1], [0, 4, 5]), (at[:, 0], [1, 3, 5]))
    return static(model, free, Assembly(model).mass @ rigid(model.points)[:, 2] * 360)[at[-1, -1], 2] / 0.3006


def pinched(n, **mesh):
    model, at = sheet(
        lambda r, s: 300 * np.array([r, np.sin(np.pi / 2 * s), np.cos(np.pi / 2 * s)]), n, n, 3, 3e6, **mesh
    )
    model.shells.shear[:] = np.inf  # as in the reference: with shear strain, a point load sinks without limit
    free = free_of(model, (at[0], [1, 2, 3]), (at[-1], [0, 4, 5]), (at[:, 0], [1, 3, 5]), (at[:, -1], [2, 3, 4]))
    return static(model, free, load(model, (at[-1, 0], 2, 0.25)))[at[-1, 0], 2] / 1.8248e-5


def hemisphere(n, **mesh):
    def place(r, s):
        east, north = np.pi / 2 * r, np.radians(72) * s
        return 10 * np.cos(north) * np.cos(east), 10 * np.cos(north) * np.sin(east), 10 * np.sin(north)

    model, at = sheet(place, n, n, 0.04, 6.825e7, **mesh)
    free = free_of(model, (at[0], [1, 3, 5]), (at[-1], [0, 4, 5]), (at[0, 0], [2]))
    return static(model, free, load(model, (at[0, 0], 0, 1), (at[-1, 0], 1, -1)))[at[0, 0], 0] / 0.0935


def twisted(n, thickness=0.32, exact=5.424e-3, **mesh):
    def place(r, s):
        return 12 * r, 1.1 * (s - 0.5) * np.cos(np.pi / 2 * r), 1.1 * (s - 0.5) * np.sin(np.pi / 2 * r)

    model, at = sheet(place, 6 * n, n, thickness, 29e6, 0.22, **mesh)
    loads = load(model, (at[-1], 2, 1 / (n + 1)))
    return static(model, free_of(model, (at[0], range(6))), loads)[at[-1], 2].mean() / exact


def thin_twisted(n, **mesh):
    return twisted(n, 0.0032, 5256, **mesh)


def cylinder(per_wave, thickness=0.002, n=10, along=12, **mesh):
    """The frequency of n waves round a simply supported cylinder of radius 1 and length 2, over Sanders'."""
    k = np.pi / 2
    around = per_wave * n // 4
    model, at = sheet(lambda r, s: (2 * r, np.sin(k * s), np.cos(k * s)), along, around, thickness, **mesh)
    free = free_of(model, (at[[0, -1]], [1, 2, 3]), (at[:, 0], [1, 3, 5]), (at[:, -1], [2, 3, 4]))
    stretch = np.array([[-k, 0, 0], [0, n, 1], [-n, k, 0]])
    bend = np.array([[0, 0, k**2], [0, n, n**2], [n / 2, 1.5 * k, 2 * k * n]])
    plane = plane_stress(1.0, 0.3)
    exact = np.linalg.eigvalsh(stretch.T @ plane @ stretch + thickness**2 / 12 * bend.T @ plane @ bend)[0]
    assembly = Assembly(model)
    mass = part(assembly.mass, free)
    squares, modes = eigsh(part(assembly.stiffness, free), 4, mass, sigma=exact, v0=np.cos(free))
    x, y, z = model.points.T
    shape = np.zeros((len(x), 6))
    shape[:, 1:3] = (np.sin(k * x) * np.cos(n * np.arctan2(y, z)))[:, None] * model.points[:, 1:]
    return np.sqrt(squares[abs(shape.ravel()[free] @ mass @ modes).argmax()] / exact)


def beams(nodes, **changes):
    """Of a section 0.02 along y by 0.01 along z, with no shear strain."""
    one = {
        "y_axis": [0, 1, 0], "offsets": np.zeros((2, 3)), "young": 1, "shear_modulus": 0.4, "area": 2e-4,
        "moments": np.diag([4, 1]) * 2e-8 / 12, "torsion": 4.6e-9, "shear_areas": [np.inf, np.inf],
        "shear_centre": [0, 0], "mass": 2e-4, **changes,
    }  # fmt: skip
    count, pairs = len(nodes) - 1, np.column_stack([nodes[:-1], nodes[1:]])
    each = {name: np.array([value] * count, float) for name, value in one.items()}
    return Beams(pairs, np.arange(count), pins=np.zeros((count, 12), bool), **each)


def line(count, **changes):
    nodes = np.arange(count + 1)
    return ShellModel(np.outer(nodes / count, [1, 0, 0]), nodes, beams=beams(nodes, **changes))


def buckling(model, free, motions):
    assembly = Assembly(model)
    softening = -part(assembly.geometric(motions.ravel()), free)
    return 1 / eigsh(softening, 1, part(assembly.stiffness, free), which="LA", v0=np.cos(free))[0][0]


def awkward():
    """Warped, mixed and offset, with an offset unsymmetric beam that has a pin."""
    model, at = sheet(lambda r, s: (r, s, 0.4 * r * s + 0.2 * r * r), 3, 3, 0.05, split=MIXED, jitter=0.25)
    section = {"moments": [[4e-5, 1e-5], [1e-5, 2e-5]], "shear_centre": [0.02, 0.01], "shear_areas": [0.01, 0.02]}
    rib = beams(at[:, 1], area=0.02, offsets=[[0, 0.02, 0.1], [0.01, 0, 0.12]], **section)
    rib.pins[1, [3, 4, 9]] = True
    return replace(model, shells=replace(model.shells, offset=model.shells.offset + 0.03), beams=rib)


@pytest.mark.parametrize("thickness, shear", [(0.3, 1), (1e-3, 1), (0.3, np.inf)])
def test_a_distorted_mixed_patch_takes_uniform_stretch_and_curvature_exactly(thickness, shear):
    model, at = sheet(flat, 4, 4, thickness, split=MIXED, jitter=0.3)
    shells = model.shells
    moduli = shells.stiffness.copy()
    moduli[:, 0, 0] *= 3
    moduli[:, 1, 5] = moduli[:, 5, 1] = 0.05 * thickness**2
    across = np.where(shells.shear > 0, shear * shells.shear.max(), 0)
    direction = shells.direction + np.array([0, 2, 1])  # the material's x is y, and its y is −x
    shells = replace(shells, stiffness=moduli, shear=across, direction=direction, offset=shells.offset + thickness)
    x, y, _ = model.points.T
    w = (x * x + 3 * x * y - 2 * y * y) / thickness
    motions = np.column_stack(
        [x + 2 * y, 4 * x - 3 * y, w, (3 * x - 4 * y) / thickness, -(2 * x + 3 * y) / thickness, x * 0 + 1]
    )
    forces = (Assembly(replace(model, shells=shells)).stiffness @ motions.ravel()).reshape(-1, 6)
    assert abs(forces[at[1:-1, 1:-1]]).max() < 1e-8 * abs(forces).max()
    strain = np.r_[np.add([-3, 1, -6], [4, -2, 6]), np.divide([4, -2, 6], thickness)]
    assert (forces * motions).sum() == pytest.approx(strain @ moduli[0] @ strain, 1e-8)


def test_there_are_six_rigid_motions_and_no_seventh():
    for model in (awkward(), sheet(flat, 1, 1, 0.05)[0], sheet(flat, 1, 1, 0.05, split=TRIANGLES)[0]):
        assembly = Assembly(model)
        stiffness = assembly.stiffness.to_dense()
        assert abs(stiffness @ rigid(model.points)).max() < 1e-14
        assert np.linalg.eigvalsh(stiffness)[6] > 1e-6
        assert np.linalg.eigvalsh(assembly.mass.to_dense())[0] > -1e-16


def test_a_warped_membrane_leaves_rotations_alone():
    model = replace(awkward(), beams=Beams())
    model.shells.stiffness[:, 3:, 3:] = model.shells.shear[:] = 0
    assembly = Assembly(model)
    assert abs(assembly.stiffness @ rigid(model.points)).max() < 1e-14
    for matrix in (assembly.stiffness, assembly.mass):
        assert not matrix.to_dense().reshape(len(model.points), 6, -1)[:, 3:].any()


def test_turning_the_model_turns_its_matrices():
    model, turn = awkward(), Rotation.from_rotvec([0.3, -1, 2]).as_matrix()
    first, second = Assembly(model), Assembly(model.moved(turn, np.ones(3)))
    every = np.kron(np.eye(2 * len(model.points)), turn)
    for old, new in ((first.stiffness, second.stiffness), (first.mass, second.mass)):
        assert every @ old.to_dense() @ every.T == pytest.approx(new.to_dense(), abs=1e-13)


def test_rigid_motions_have_the_inertia_of_the_solid():
    def box(mass, centre, sides):
        carried, squares = transfer(np.array(centre, float)), np.square(sides)
        return mass * carried.T @ np.diag([1, 1, 1, *(squares.sum() - squares) / 12]) @ carried

    model, at = sheet(flat, 2, 2, 0.1, split=MIXED, jitter=0.3)
    lump = Masses(at[0, :1], np.array([0.2]), np.array([[1.0, 2, 3]]), np.eye(3)[None] * 0.2 / 6)
    rib = beams(at[:, 0], offsets=[[0, 0, -0.2]] * 2, shear_centre=[0.03, 0.01])
    model = replace(model, shells=replace(model.shells, offset=model.shells.offset + 0.3), beams=rib, masses=lump)
    exact = (
        box(0.1, [0.5, 0.5, 0.3], [1, 1, 0.1])
        + box(2e-4, [0.5, 0, -0.2], [1, 0.02, 0.01])
        + box(0.2, [1, 2, 3], [1] * 3)
    )
    assert Assembly(model).mass.projected(rigid(model.points)) == pytest.approx(exact, abs=1e-13)


@pytest.mark.parametrize(
    "case, coarse, fine, error",
    [
        (roof, 4, 12, 0.005),
        (pinched, 8, 24, 0.02),
        (hemisphere, 4, 16, 0.005),
        (twisted, 1, 4, 0.005),
        (thin_twisted, 1, 4, 0.005),
    ],
)
def test_the_benchmarks_converge(case, coarse, fine, error):
    assert case(coarse) == pytest.approx(1, abs=0.06)
    assert case(fine) == pytest.approx(1, abs=error)
    assert case(max(fine, 16), split=MIXED, jitter=0.15) == pytest.approx(1, abs=0.03)


def test_one_row_of_quadrilaterals_bends_exactly_in_its_plane():
    model, at = sheet(lambda r, s: (10 * r, s, 0.0), 3, 1, 0.01)
    free = free_of(model, (at, [2, 3, 4]), (at[0], [0]), (at[0, 0], [1]))
    tip = static(model, free, load(model, (at[-1, 0], 0, 1), (at[-1, 1], 0, -1)))[at[-1, 0]]
    assert tip[[1, 5]] == pytest.approx(np.array([50, 10]) * 12 / 0.01)


def test_a_cylinder_needs_eight_elements_to_a_wave():
    assert cylinder(8) == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize("thickness", [1e-4, 0.15])
@pytest.mark.parametrize("split", [QUADS, TRIANGLES])
def test_a_plate_has_mindlins_frequencies(thickness, split):
    model, at = sheet(flat, 16, 16, thickness, split=split)
    free = free_of(model, (at, [0, 1, 5]), (at[[0, -1]], [2, 3]), (at[:, [0, -1]], [2, 4]))
    rigidity, shear, rotary = thickness**2 / 12 / 0.91, 5 / 6 / 2.6, thickness**2 / 12
    exact = [
        np.roots([rotary, -(shear + (rigidity + rotary * shear) * k2), shear * rigidity * k2**2]).min() ** 0.5
        for k2 in np.pi**2 * np.array([2, 5, 5])
    ]
    assert omegas(model, free, 3) == pytest.approx(exact, 0.01)


def test_a_plate_and_a_column_buckle_at_their_loads():
    model, at = sheet(flat, 12, 12, 0.001, split=MIXED, jitter=0.1)
    free = free_of(model, (at, [0, 1, 5]), (at[[0, -1]], [2, 3]), (at[:, [0, -1]], [2, 4]))
    squeezed = np.pad(model.points * [-1, 0.3, 0], ((0, 0), (0, 3)))
    assert buckling(model, free, squeezed) == pytest.approx(4 * np.pi**2 * 1e-6 / 12 / 0.91, 0.01)
    column = line(4)
    free = free_of(column, (0, range(6)))
    squeezed = static(column, free, load(column, (4, 0, -1)))
    assert buckling(column, free, squeezed) == pytest.approx(np.pi**2 / 4 * 2e-8 / 12, 1e-4)


def test_a_deep_beam_buckles_sideways_under_a_moment():
    model = line(16)
    free = free_of(model, ([0, 16], [1, 2, 3]), (0, [0]))
    bent = static(model, free, load(model, (0, 5, 1), (16, 5, -1)))
    assert buckling(model, free, bent) == pytest.approx(np.pi * np.sqrt(2e-8 / 12 * 0.4 * 4.6e-9), 0.01)


def test_the_forces_of_any_stress_turn_with_a_rigid_rotation():
    model = awkward()
    assembly, turn = Assembly(model), np.array([1.0, -2, 3])
    motions = np.random.default_rng(0).normal(size=assembly.size)
    geometric, forces = assembly.geometric(motions).to_dense(), (assembly.stiffness @ motions).reshape(-1, 2, 3)
    assert geometric == pytest.approx(geometric.T, abs=1e-13)
    turned = np.cross(turn, forces) * [[1], [0.5]]
    assert geometric @ rigid(model.points) @ np.r_[4, 5, 6, turn] == pytest.approx(turned.ravel(), abs=1e-12)


def test_a_stiffened_strip_bends_as_one_beam():
    model, at = sheet(lambda r, s: (r, 0.04 * s, 0.0), 20, 2, 0.004, poisson=0)
    model = replace(model, beams=beams(at[:, 1], y_axis=[0, 0, 1], offsets=[[0, 0, 0.012]] * 2))
    moment = 0.04 * 0.004**3 / 12 + 8e-8 / 12 + 0.012**2 / (1 / 1.6e-4 + 1 / 2e-4)
    free = free_of(model, (at[0], range(6)), (at[:, 1], [1, 3, 5]))
    assert static(model, free, load(model, (at[-1, 1], 2, 1)))[at[-1, 1], 2] == pytest.approx(1 / 3 / moment, 0.005)
    assert omegas(model, free, 1) == pytest.approx(1.8751**2 * np.sqrt(moment / 3.6e-4), 0.005)


def test_an_unsymmetric_cantilever_is_exact_with_one_element():
    moments, areas, centre = np.array([[4, 1], [1, 2]]) * 1e-6, np.array([1e-4, 2e-4]), np.array([0.03, -0.02])
    model = line(1, moments=moments, shear_areas=areas, shear_centre=centre, torsion=1e-8)
    force = np.array([1.0, 2.0])
    tip = static(model, np.arange(6, 12), load(model, (1, [1, 2], force)))[1]
    twist = (centre[1] * force[0] - centre[0] * force[1]) / 0.4e-8
    across = np.linalg.solve(moments, force) / 3 + force / (0.4 * areas) + twist * centre[::-1] * [1, -1]
    assert tip[1:4] == pytest.approx([*across, twist])


def test_a_beam_has_timoshenkos_frequency_and_a_bars():
    model = line(12, moments=np.eye(2) * 1e-6, shear_areas=[1e-4] * 2, torsion=1e-6)
    every, k2 = np.arange(13), np.pi**2
    bending = np.roots([5e-3, -(0.2 + 6e-3 * k2), 1e-3 * k2**2]).min() ** 0.5
    assert omegas(model, free_of(model, (every, [0, 2, 3, 4]), ([0, 12], [1])), 1) == pytest.approx(bending, 1e-3)
    for motion, speed in ((0, 1), (3, 0.2**0.5)):
        free = 6 * every[1:] + motion
        assert omegas(model, free, 2) == pytest.approx(speed * np.pi * np.array([0.5, 1.5]), 1e-4)


def test_a_pin_makes_two_cantilevers_and_a_rod_only_stretches():
    model = line(2)
    model.beams.pins[0, 10] = True
    sag = static(model, np.arange(6, 12), load(model, (1, 2, 1)))[1, 2]
    assert sag == pytest.approx(0.5**3 / 6 / (2e-8 / 12))
    rod = Assembly(line(1, moments=np.zeros((2, 2)), y_axis=[0, 0, 0], torsion=0, shear_areas=[0, 0]))
    assert rod.stiffness.to_dense() == pytest.approx(2e-4 * np.kron([[1, -1], [-1, 1]], np.diag([1, 0, 0, 0, 0, 0])))
    assert not rod.mass.to_dense()[3:6].any()
    assert rod.geometric(np.eye(12)[6]).to_dense()[7, 7] == pytest.approx(2e-4)


def test_springs_to_the_ground_are_kept_apart():
    values, given = np.stack([np.eye(12), 2 * np.eye(12)]), sparse.eye_array(12, format="csr")
    springs = Springs(np.array([[0, 1], [1, -1]]), values)
    assembly = Assembly(ShellModel(np.eye(3)[:2], np.arange(2), springs=springs, given=(3 * given, 5 * given)))
    diagonals = [
        matrix.to_dense().diagonal()[[0, 6]] for matrix in (assembly.stiffness, assembly.grounding, assembly.mass)
    ]
    assert np.array_equal(diagonals, [[4, 4], [0, 2], [5, 5]])


def test_misshapen_elements_are_named():
    model = sheet(flat, 1, 1, 0.1)[0]
    model.points[3] = 0.2, 0.2, 0
    with pytest.raises(InputError, match=r"shell element 0 .* points inwards"):
        Assembly(model)
    with pytest.raises(InputError, match=r"beam element 0 .* no direction"):
        Assembly(line(1, y_axis=[1, 0, 0]))
    with pytest.raises(InputError, match="no length"):
        Assembly(line(1, offsets=[[1, 0, 0], [0, 0, 0]]))


def scattered(model):
    random = np.random.default_rng(2)
    cells = np.repeat(np.arange(len(model.shells.nodes)), 5)
    return np.einsum(
        "pk,pkj->pj", random.dirichlet(np.ones(4), len(cells)), model.points[model.shells.nodes[cells]]
    ), cells


def test_points_off_the_plating_follow_rigid_motions():
    model = awkward()
    (points, cells), plating = scattered(model), Plating(model)
    points += np.random.default_rng(3).normal(size=points.shape) * 0.1
    motion = plating.motion(points, cells)
    assert motion @ rigid(model.points) == pytest.approx(transfer(points)[:, :3].reshape(-1, 6), abs=1e-13)
    normal = np.einsum("pi,pij->pj", points, motion.toarray().reshape(len(points), 3, -1))
    assert plating.normal_motion(points, cells, points).toarray() == pytest.approx(normal, abs=1e-13)


@pytest.mark.parametrize("split, jitter", [(MIXED, 0), (TRIANGLES, 0.3)])
def test_a_uniform_curvature_is_exact_between_the_nodes(split, jitter):
    model = sheet(flat, 3, 3, 0.1, split=split, jitter=jitter)[0]
    (points, cells), (x, y, _) = scattered(model), model.points.T
    motions = np.column_stack([y, x, x * x + 3 * x * y - y * y, 3 * x - 2 * y, -2 * x - 3 * y, 0 * x])
    x, y, _ = points.T
    exact = np.column_stack([y, x, x * x + 3 * x * y - y * y])
    assert Plating(model).motion(points, cells) @ motions.ravel() == pytest.approx(exact.ravel())


def test_a_linear_stress_is_exact_up_to_the_edges_and_jumps_with_the_thickness():
    model = sheet(lambda r, s: (r, 0.6 * s, 0.8 * s), 4, 3, 0.1, poisson=0)[0]
    thick = model.points[model.shells.nodes, 0].mean(axis=1) > 0.5
    model.shells.thickness[thick] *= 2
    (points, cells), x, s = scattered(model), model.points[:, 0], model.points[:, 2] / 0.8
    motions = np.zeros((len(x), 6))
    motions[:, :3] = np.outer(x * s, [1, 0, 0]) + np.outer(2 * s, [0, 0.6, 0.8])
    x, s = points[:, 0], points[:, 2] / 0.8
    exact = np.column_stack([s, 0.72 + 0 * x, 1.28 + 0 * x, 0.3 * x, 0.96 + 0 * x, 0.4 * x]) / (1 + thick[cells, None])
    assert Plating(model).stress(points, cells) @ motions.ravel() == pytest.approx(exact.ravel())
