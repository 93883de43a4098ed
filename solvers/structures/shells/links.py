"""Rigid links, averaging links and bushes, as ties and springs."""

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.shells.model import Tie
from wetmodes.solvers.wetted import transfer


def rigid_link(points: Array, follower: int, leader: int, rows: Array) -> Tie:
    """`rows` (k, 6) pick the motions of the follower that are those of a rigid body on the leader."""
    carried = transfer(points[follower] - points[leader])
    return Tie(np.array([follower, leader]), np.stack([rows, -rows @ carried], axis=1))


def averaging_link(points: Array, follower: int, rows: Array, leaders: Array, weights: Array) -> Tie | None:
    """The follower takes the rigid motion that fits the leaders' best. None if they do not settle its `rows`.

    `weights` is (leaders, 6, 6). Those of rotations count times the square of the leaders' mean distance.
    """
    arms = points[leaders] - points[follower]
    length = np.linalg.norm(arms, axis=1).mean() or 1.0
    scale = np.repeat([1, length], 3)
    carried = transfer(arms) * scale[:, None] / scale
    pull = carried.transpose(0, 2, 1) @ weights
    normal = (pull @ carried).sum(axis=0)
    inverse, wanted = np.linalg.pinv(normal, 1e-10, hermitian=True), rows / scale
    if abs(wanted @ inverse @ normal - wanted).max() > 1e-6 * abs(wanted).max():
        return None
    terms = np.einsum("ij,ljk->ilk", wanted @ inverse, pull * scale)
    return Tie(np.r_[follower, leaders], np.concatenate([rows[:, None], -terms], axis=1))


def bush(points: Array, nodes: Array, at: Array, stiffness: Array) -> Array:
    """(12, 12) of a (6, 6) spring at a point, on rigid arms from its two nodes. The second may be the ground, −1."""
    first, second = (transfer(at - points[node]) * (node >= 0) for node in nodes)
    stretch = np.hstack([first, -second])
    return stretch.T @ stiffness @ stretch
