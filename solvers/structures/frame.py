"""A frame of tubes with rigid joints.

Every mesh node has six nodal values. The degrees of freedom are those that supports and rigid links leave free.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.structures.frame import divided, joined
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.structures import tubes
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.structures.tubes import Tubes


@dataclass(frozen=True)
class Skeleton:
    """A frame as it is drawn. Nodes count from 0."""

    points: Array
    members: Array  # (members, 2)
    tubes: Tubes  # of each member
    fixed: Array
    links: Array  # (links, 2)
    masses: Array  # kg at each node
    plane: bool  # it moves in x and z alone
    lumped: bool
    damping_ratio: float

    @property
    def lengths(self) -> Array:
        return np.linalg.norm(np.diff(self.points[self.members], axis=1)[:, 0], axis=1)

    @property
    def size(self) -> float:
        return float(np.ptp(self.points, axis=0).max())

    @property
    def base(self) -> Array:
        """The middle of the supports, about which overturning moments are taken."""
        return self.points[self.fixed].mean(axis=0)


class MeshedFrame:
    def __init__(self, skeleton: Skeleton, counts: Array) -> None:
        self.skeleton, self.mesh = skeleton, divided(skeleton.points, skeleton.members, counts)
        self.member = np.repeat(np.arange(len(counts)), counts)  # of each element
        self.tubes = skeleton.tubes[self.member]
        points, cells = self.mesh.points, self.mesh.cells
        spans = points[cells[:, 1]] - points[cells[:, 0]]
        self.lengths, self.axes = np.linalg.norm(spans, axis=1), tubes.local_axes(spans)
        self.stiffnesses = tubes.stiffness(self.tubes, self.lengths)
        self.masses = tubes.own_mass(self.tubes, self.lengths, skeleton.lumped)

        leader = joined(len(points), skeleton.links)
        free = np.zeros((len(points), 6), bool)
        free[np.ix_(leader, np.arange(0, 6, 2 if skeleton.plane else 1))] = True
        free[leader[skeleton.fixed]] = False
        self._free, self.size = free, int(free.sum())
        self._dofs = np.where(free, np.cumsum(free).reshape(-1, 6) - 1, -1)[leader]
        self._carried = _rigid_motion(points - points[leader])
        self._turned = np.einsum("ab,eij->eaibj", np.eye(4), self.axes).reshape(-1, 12, 12)

        # Nodal values from the degrees of freedom, and from the six rigid motions of the base.
        self.nodal = stacked(self._carried, self._dofs, self.size)
        self.rigid = _rigid_motion(points - skeleton.base).reshape(-1, 6)

    def on_nodal(self, rows: Array, elements: Array | slice = slice(None)) -> sparse.csr_array:
        """Rows that act on the twelve values of an element in its own axes, as a matrix on all nodal values."""
        columns = (6 * self.mesh.cells[elements, :, None] + np.arange(6)).reshape(-1, 12)
        return stacked(rows @ self._turned[elements], columns, len(self.rigid))

    def assembled(self, matrices: Array) -> Matrix:
        """Element matrices in their own axes, on the degrees of freedom."""
        cells, carried = self.mesh.cells, np.zeros_like(self._turned)
        carried[:, :6, :6], carried[:, 6:, 6:] = self._carried[cells[:, 0]], self._carried[cells[:, 1]]
        local = self._turned @ carried
        values = local.transpose(0, 2, 1) @ matrices @ local
        return Matrix.of_elements(self.size, self._dofs[cells].reshape(-1, 12), values)

    def nodal_mass(self, added: Array) -> sparse.csr_array:
        """The whole mass on the nodal values, supports included, with the elements' added masses."""
        local = self.on_nodal(np.broadcast_to(np.eye(12), added.shape))
        diagonal = np.zeros((len(self.mesh.points), 6))
        diagonal[: len(self.skeleton.masses), :3] = self.skeleton.masses[:, None]
        return sparse.csr_array(local.T @ self.on_nodal(self.masses + added) + sparse.diags(diagonal.ravel()))

    def structure(self) -> Structure:
        heavy = np.flatnonzero(self.skeleton.masses)
        moved = self._carried[heavy, :3]
        points = self.skeleton.masses[heavy, None, None] * (moved.transpose(0, 2, 1) @ moved)
        mass = self.assembled(self.masses) + Matrix.of_elements(self.size, self._dofs[heavy], points)
        stiffness, none = self.assembled(self.stiffnesses), Matrix(self.size)
        nodes, components = np.nonzero(self._free)
        grids = np.arange(1, len(self.mesh.points) + 1)
        # Modal damping has no sparse matrix. This loss equals it at each resonance, for those who export the model.
        loss = 2 * self.skeleton.damping_ratio * stiffness
        return Structure(self.mesh, grids, nodes, components + 1, stiffness, none, mass, none, loss)

    def displacement(self, shapes: Array) -> Array:
        """(..., nodes, 3) translations of shapes (..., degrees of freedom)."""
        return (self.nodal @ shapes.T).T.reshape(*shapes.shape[:-1], -1, 6)[..., :3]


def stacked(blocks: Array, columns: Array, width: int) -> sparse.csr_array:
    """Blocks one under another, each in its own columns. A negative column drops out."""
    rows = np.arange(blocks.shape[0] * blocks.shape[1]).reshape(*blocks.shape[:2], 1)
    every_row, every_column = np.broadcast_arrays(rows, columns[:, None])
    kept = (every_column >= 0) & (blocks != 0)
    return sparse.csr_array((blocks[kept], (every_row[kept], every_column[kept])), shape=(rows.size, width))


def _rigid_motion(offsets: Array) -> Array:
    """(points, 6, 6): how points move with a rigid body, from the motion of its origin."""
    motion = np.tile(np.eye(6), (len(offsets), 1, 1))
    motion[:, :3, 3:] = np.cross(np.eye(3), offsets[:, None]).transpose(0, 2, 1)
    return motion
