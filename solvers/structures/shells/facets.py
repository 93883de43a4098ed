"""The geometry of shell elements: each is a flat facet, carried by its nodes on short rigid arms."""

from functools import cached_property

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.panels import unit
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.shells.model import ShellModel
from wetmodes.solvers.wetted import transfer

CORNERS = {3: np.array([[0.0, 0], [1, 0], [0, 1]]), 4: np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])}


def shapes(corners: int, at: Array) -> Array:
    """(points, 2 corners): the linear function of each corner, then the parabola that is 1 amid each side."""
    r, s = at.T
    if corners == 3:
        t = 1 - r - s
        return np.stack([t, r, s, 4 * t * r, 4 * r * s, 4 * s * t], axis=-1)
    p, q = 1 - r, 1 - s
    return np.stack([p * q, r * q, r * s, p * s, 4 * r * p * q, 4 * s * q * r, 4 * r * p * s, 4 * s * q * p], axis=-1)


def slopes(corners: int, at: Array) -> Array:
    """(points, 2, 2 corners): the derivatives of `shapes`. Central differences are exact for parabolas."""
    return np.stack([shapes(corners, at + step) - shapes(corners, at - step) for step in np.eye(2) / 2], axis=1)


def gauss(corners: int, order: int) -> tuple[Array, Array]:
    """Points and weights on the unit square or triangle, exact to the degree 2 order − 2 at least."""
    if (corners, order) == (3, 2):
        return 1 / 6 + CORNERS[3] / 2, np.full(3, 1 / 6)
    line, weights = np.polynomial.legendre.leggauss(order)
    r, s = np.repeat(line + 1, order) / 2, np.tile(line + 1, order) / 2
    width = 1 - r if corners == 3 else 1
    return np.column_stack([r, s * width]), np.outer(weights, weights).ravel() / 4 * width


def inverted(matrices: Array) -> tuple[Array, Array]:
    """The inverses and determinants of (..., 2, 2)."""
    a, b, c, d = (matrices[..., i, j] for i in (0, 1) for j in (0, 1))
    determinant = a * d - b * c
    return (np.stack([d, -b, -c, a], axis=-1) / determinant[..., None]).reshape(matrices.shape), determinant


def by_corners(model: ShellModel) -> dict[int, Array]:
    """The triangles and the quadrilaterals, where there are any."""
    three = model.shells.nodes[:, 2] == model.shells.nodes[:, 3]
    return {corners: np.flatnonzero(which) for corners, which in ((3, three), (4, ~three)) if which.any()}


def motions_of(nodes: Array) -> Array:
    """(elements, 6 nodes). Those of the ground are negative."""
    return (6 * nodes[:, :, None] + np.arange(6)).reshape(len(nodes), 6 * nodes.shape[1])


def on_arms(axes: Array, arms: Array) -> Array:
    """(elements, 6k, 6k): from the motions of k nodes to those, in `axes` (rows), at these arms from them."""
    count, ends = arms.shape[:2]
    turn, whole = np.zeros((count, 6, 6)), np.zeros((count, 6 * ends, 6 * ends))
    turn[:, :3, :3] = turn[:, 3:, 3:] = axes
    for end in range(ends):
        whole[:, 6 * end : 6 * end + 6, 6 * end : 6 * end + 6] = turn @ transfer(arms[:, end])
    return whole


class Facets:
    """Some shell elements with the same number of corners. Their own x is the material's."""

    def __init__(self, model: ShellModel, cells: Array, corners: int) -> None:
        self.shells, self.cells, self.corners = model.shells, cells, corners
        self._sag_shares = model.sag_shares[cells][:, [*range(corners - 1), 3]]
        four = model.points[model.shells.nodes[cells]]
        self.nodes, self.points = model.shells.nodes[cells, :corners], four[:, :corners]
        across = np.cross(four[:, 2] - four[:, 0], four[:, 3] - four[:, 1])
        self.area, self.normal = np.linalg.norm(across, axis=1) / 2, unit(across)
        wanted = np.cross(self.normal, unit(model.shells.direction[cells]))
        given = np.linalg.norm(wanted, axis=1, keepdims=True) > 1e-6
        y = unit(np.where(given, wanted, np.cross(self.normal, four[:, 1] - four[:, 0])))
        self.axes = np.stack([np.cross(y, self.normal), y, self.normal], axis=1)
        self.centre = self.points.mean(axis=1)
        local = (self.points - self.centre[:, None]) @ self.axes.swapaxes(1, 2)
        self.plan, self.warp = local[..., :2], local[..., 2]
        self.sides = np.roll(self.plan, -1, axis=1) - self.plan
        self.middle = CORNERS[corners].mean(axis=0, keepdims=True)

    def check(self, model: ShellModel) -> None:
        lengths, before = np.linalg.norm(self.sides, axis=2), np.roll(self.sides, 1, axis=1)
        turns = before[..., 0] * self.sides[..., 1] - before[..., 1] * self.sides[..., 0]
        longest = lengths.max(axis=1)
        sound = (self.area > 1e-9 * longest**2) & (lengths.min(axis=1) > 1e-9 * longest)
        for bad in np.flatnonzero(~sound | (turns.min(axis=1) < -1e-3 * self.area))[:1]:
            raise InputError(
                f"shell element {self.shells.numbers[self.cells[bad]]} (on {model.place(self.nodes[bad, 0])}) has no "
                "area, a side of no length, or a corner that points inwards. Check its nodes and their order",
                "structure.file",
            )

    @cached_property
    def bends(self) -> Array:
        """False for a membrane, which must not depend on the rotations of its nodes."""
        return self.shells.stiffness[self.cells, 3:, 3:].any(axis=(1, 2))

    def mapping(self, at: Array) -> tuple[Array, Array]:
        """(elements, points, 2, 2) from slopes on the unit shape to those along x and y, and the ratio of areas."""
        return inverted(slopes(self.corners, at)[..., : self.corners] @ self.plan[:, None])

    @cached_property
    def mean_gradient(self) -> Array:
        """(elements, 2, corners), of a field given at the corners."""
        return self.mapping(self.middle)[0][:, 0] @ slopes(self.corners, self.middle)[0, :, : self.corners]

    @cached_property
    def mean_rotation(self) -> Array:
        """(elements, 3, 6 corners) in the facet's axes, from the translations of its corners."""
        x, y = self.mean_gradient[:, 0], self.mean_gradient[:, 1]
        turn = np.zeros((len(x), 3, self.corners, 6))
        turn[:, 0, :, 2], turn[:, 1, :, 2], turn[:, 2, :, 0], turn[:, 2, :, 1] = y, -x, -y / 2, x / 2
        return turn.reshape(len(x), 3, -1)

    @cached_property
    def carried(self) -> Array:
        """From the motions of the nodes to those of the corners of the flat middle surface, in its axes."""
        heights = self.shells.offset[self.cells, None] - self.warp
        whole = on_arms(self.axes, heights[..., None] * self.normal[:, None])
        if (slack := ~self.bends).any():  # the arms of a membrane turn with its plane
            turn = on_arms(self.axes[slack], np.zeros_like(self.points[slack]))
            tilt = self.mean_rotation[slack, :2] @ turn
            turn[:, 0::6] += heights[slack, :, None] * tilt[:, None, 1]
            turn[:, 1::6] -= heights[slack, :, None] * tilt[:, None, 0]
            whole[slack] = turn
        return whole

    @cached_property
    def sag(self) -> Array:
        """(elements, sides, corners, 2): the deflection amid each side from its chord, for rotations about x, y."""
        ends = np.roll(np.eye(self.corners), 1, axis=1) - np.eye(self.corners)
        across = self.sides[..., ::-1] * [-1, 1] * self._sag_shares[..., None]
        return ends[:, :, None] * across[:, :, None] / 8
