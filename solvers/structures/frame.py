"""A frame of tubes with rigid joints.

Every mesh node has six nodal values. The degrees of freedom are those that supports and rigid links leave free.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.structures.frame import divided, joined
from wetmodes.solvers.algebra.matrix import Matrix, stacked
from wetmodes.solvers.structures import tubes
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.structures.tubes import Tubes
from wetmodes.solvers.wetted import WettedStrips, transfer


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

        self._across = [2] if skeleton.plane else [1, 2]  # the axes along which the water pushes

        leader = joined(len(points), skeleton.links)
        free = np.zeros((len(points), 6), bool)
        free[np.ix_(leader, np.arange(0, 6, 2 if skeleton.plane else 1))] = True
        free[leader[skeleton.fixed]] = False
        self._free, self.size = free, int(free.sum())
        self._dofs = np.where(free, np.cumsum(free).reshape(-1, 6) - 1, -1)[leader]
        self._carried = transfer(points - points[leader])
        self._turned = np.einsum("ab,eij->eaibj", np.eye(4), self.axes).reshape(-1, 12, 12)

        # Nodal values from the degrees of freedom, and from the six rigid motions of the base.
        self.nodal = stacked(self._carried, self._dofs, self.size)
        self.rigid = transfer(points - skeleton.base).reshape(-1, 6)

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
        strips = WettedStrips(
            self.mesh.points[self.mesh.cells],
            self.axes[:, self._across].transpose(1, 0, 2),
            self.tubes.diameter,
            (self.tubes.displaced - self.tubes.area) * self.tubes.flooded,
            motion=lambda elements, shares: self.on_nodal(*self.sideways(elements, shares)) @ self.nodal,
            carried=lambda per_length, extent: self.assembled(self.sideways_mass(per_length, extent)),
        )
        return Structure(self.mesh, grids, nodes, components + 1, stiffness, none, mass, none, loss, wetted=strips)

    def sideways(self, elements: Array, shares: Array) -> tuple[Array, Array]:
        """The normal motion at shares along elements, as rows on their twelve values; and the element of each."""
        rows = tubes.shape_functions(shares, self.lengths[elements])[:, self._across]
        return rows.transpose(1, 0, 2).reshape(-1, 1, 12), np.tile(elements, len(self._across))

    def sideways_mass(self, per_length: Array, extent: Array) -> Array:
        return tubes.line_mass(per_length, self.lengths, extent, self.skeleton.lumped, axes=[1, 2])

    def displacement(self, shapes: Array) -> Array:
        """(..., nodes, 3) translations of shapes (..., degrees of freedom)."""
        return (self.nodal @ shapes.T).T.reshape(*shapes.shape[:-1], -1, 6)[..., :3]
