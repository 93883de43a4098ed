from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg, sparse
from scipy.spatial.transform import Rotation

from wetmodes.meshing.errors import InputError
from wetmodes.solvers.structures.shells.freedom import Freedom
from wetmodes.solvers.structures.shells.links import averaging_link, bush, rigid_link
from wetmodes.solvers.structures.shells.model import Masses, ShellModel, Springs, Tie
from wetmodes.solvers.wetted import transfer

POINTS = np.array([[0, 0, 0], [2, 0, 0], [2, 3, 0], [0, 3, 1], [1, 1, 4.0]]) + np.array([10, -20, 5])
SIX = np.eye(6)
CHAIN = [(0, 1, SIX), (1, 2, SIX), (2, 3, SIX), (3, 4, SIX)]


def rod(first, second):
    along = np.r_[POINTS[second] - POINTS[first], 0, 0, 0]
    return first, second, np.outer(along, along)


def build(springs, heavy=range(4), inertia=1.0, offset=0.0, points=POINTS, **more):
    ends, heavy = np.array([spring[:2] for spring in springs]), np.array(heavy)
    blocks = np.array([bush(points, pair, points[pair[0]], s[2]) for pair, s in zip(ends, springs, strict=True)])
    ones = np.ones(len(heavy))
    masses = Masses(heavy, ones, offset * np.ones((len(heavy), 3)), inertia * ones[:, None, None] * np.eye(3))
    size = 6 * len(points)
    stiffness, mass = sparse.lil_array((size + 6, size + 6)), sparse.lil_array((size, size))
    for pair, block in zip(ends, blocks, strict=True):
        motions = (6 * pair[:, None] + np.arange(6)).ravel()
        stiffness[np.ix_(motions, motions)] += block
    arm = transfer(np.full(3, offset))
    for node in heavy:
        mass[6 * node : 6 * node + 6, 6 * node : 6 * node + 6] = arm.T @ np.diag(np.repeat([1, inertia], 3)) @ arm
    model = ShellModel(points, np.arange(len(points)) + 101, masses=masses, springs=Springs(ends, blocks))
    stiffness = stiffness.tocsr()[:size, :size]
    freedom = Freedom(replace(model, **more), stiffness, mass.tocsr())
    assert freedom.mapping[freedom.kept].toarray() == pytest.approx(np.eye(len(freedom.kept)))
    reduced = (freedom.mapping.T @ stiffness @ freedom.mapping).toarray()
    assert reduced @ freedom.rigid == pytest.approx(0, abs=1e-8)
    assert linalg.null_space(reduced, 1e-13).shape[1] == freedom.rigid.shape[1]
    return freedom


def test_a_free_model_has_the_six_motions_about_the_origin():
    freedom = build(CHAIN)
    assert (freedom.rigid_amounts == SIX).all() and not freedom.warnings
    assert freedom.mapping @ freedom.rigid == pytest.approx(transfer(POINTS).reshape(-1, 6))


def test_two_pins_leave_a_hinge():
    freedom = build(CHAIN, held=np.array([0, 1, 2, 6, 7, 8]))
    assert pytest.approx(np.array([[0, 5, 20, 1, 0, 0]])) == freedom.rigid_amounts.T
    assert freedom.mapping @ freedom.rigid == pytest.approx(transfer(POINTS).reshape(-1, 6) @ freedom.rigid_amounts)


def test_a_soft_spring_to_the_ground_takes_its_motion():
    freedom = build([*CHAIN, (0, -1, np.diag([0, 0, 1e-6, 0, 0, 0]))])
    assert freedom.rigid.shape[1] == 5
    assert transfer(POINTS[0])[2] @ freedom.rigid_amounts == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_ties_in_any_order_with_repeats_and_held_followers(seed):
    random = np.random.default_rng(seed)
    skew = np.kron(np.eye(2), Rotation.random(random_state=seed).as_matrix())
    ties = [rigid_link(POINTS, *pair, skew) for pair in [(0, 1), (1, 2), (2, 0), (0, 1)]]
    ties += [averaging_link(POINTS, 4, SIX[:3], np.arange(4), np.tile(np.diag([1.0, 1, 1, 0, 0, 0]), (4, 1, 1)))]
    ties += [Tie(np.array([3]), skew[:1, None])]
    freedom = build(CHAIN, ties=tuple(ties[i] for i in random.permutation(6)), held=np.array([2]))
    assert len(freedom.kept) == 30 - 12 - 3 - 1 - 1 and freedom.rigid.shape[1] == 4
    motions = freedom.mapping.toarray().reshape(5, 6, -1)
    assert not motions[0, 2].any()
    for tie in ties:
        assert np.einsum("rnc,ncq->rq", tie.terms, motions[tie.nodes]) == pytest.approx(0, abs=1e-10)


@pytest.mark.parametrize("step", [1, -1])
def test_a_long_chain_of_links_is_one_body(step):
    points = np.random.default_rng(0).random((1500, 3))
    ties = tuple(rigid_link(points, node, node + 1, SIX) for node in range(1499))[::step]
    freedom = build([(0, -1, SIX)], points=points, ties=ties)
    assert list(freedom.kept // 6) == [1499] * 6
    assert abs(freedom.mapping.toarray() - transfer(points - points[-1]).reshape(-1, 6)).max() < 1e-9


@pytest.mark.parametrize("held", [[], range(24, 30)])
def test_an_unused_node_stops_nothing(held):
    freedom = build(CHAIN[:3], held=np.array(held, int))
    assert len(freedom.kept) == 24 and (freedom.rigid_amounts == SIX).all() and not freedom.warnings


def test_a_mass_on_a_skew_rod_is_held_across_it():
    freedom = build([*CHAIN[:3], rod(3, 4)], heavy=range(5))
    assert len(freedom.kept) == 25 and (freedom.rigid_amounts == SIX).all()
    assert np.cross(freedom.mapping.toarray()[24:27, -1], POINTS[4] - POINTS[3]) == pytest.approx(0, abs=1e-12)
    assert len(freedom.warnings) == 2 and all("node 105" in line for line in freedom.warnings)


def test_a_skew_rod_to_a_held_node_takes_one_motion():
    assert build([*CHAIN[:3], rod(3, 4)], held=np.arange(24, 30)).rigid.shape[1] == 5


def test_mass_without_stiffness_is_refused():
    with pytest.raises(InputError, match=r"node 105, at \[11, -19, 9\], can move"):
        build(CHAIN[:3], heavy=range(5))
    with pytest.raises(InputError, match=r"node 105.*can turn"):
        build([*CHAIN[:3], (4, 3, np.diag([1.0, 1, 1, 0, 0, 0]))], heavy=range(5), offset=0.5)


def test_pieces_must_each_be_supported():
    apart = [*CHAIN[:2], CHAIN[3]]
    with pytest.raises(InputError, match=r"structure.file.*2 pieces.*2 nodes, is 3 m across.*node 104.*Merge"):
        build(apart, held=np.arange(6))
    assert build([*apart, (4, -1, SIX)], held=np.arange(6)).rigid.shape == (24, 0)
    assert build(apart, ties=(rigid_link(POINTS, 3, 2, SIX),)).rigid.shape == (24, 6)
