"""A frame's displacements, base loads and stresses."""

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.matrix import stacked
from wetmodes.solvers.responses import Readout
from wetmodes.solvers.structures.frame import MeshedFrame


class FrameReadouts:
    """With the elements' `added` mass matrices, and under loads at `shares` of the way along `elements`."""

    def __init__(self, frame: MeshedFrame, added: Array, elements: Array, shares: Array) -> None:
        self._frame, self._added, self._mass = frame, added, frame.nodal_mass(added)
        self._rows, self._owners = frame.sideways(elements, shares)
        self.shaking = -frame.nodal.T @ (self._mass @ frame.rigid[:, :1])  # the load of a unit ground acceleration

    def _readout(self, displacement: sparse.sparray, acceleration: sparse.sparray, force: sparse.sparray) -> Readout:
        """From matrices on the nodal displacements, the absolute nodal accelerations and the load points' forces."""
        nodal, ground = self._frame.nodal, sparse.csr_array(acceleration @ self._frame.rigid[:, :1])
        return Readout(displacement @ nodal, acceleration @ nodal, sparse.hstack([force, ground], "csr"))

    def at_nodes_and_base(self, nodes: Array) -> Readout:
        """x, y and z of each node, relative to the ground; then the forces along x and y on the supports, and the
        moments about x and y.
        """
        frame = self._frame
        picked = sparse.eye_array(len(frame.rigid), format="csr")[(6 * nodes[:, None] + np.arange(3)).ravel()]
        moves = self._readout(picked, 0 * picked, sparse.csr_array((picked.shape[0], len(self._owners))))
        rigid = sparse.csr_array(frame.rigid[:, [0, 1, 3, 4]].T)
        base = self._readout(0 * rigid, -rigid @ self._mass, rigid @ frame.on_nodal(self._rows, self._owners).T)
        return Readout.joined([moves, base])

    def stresses(self) -> Readout:
        """At both ends of each element: the axial stress, and the outer fibre's for bending about either axis."""
        frame, tubes, size = self._frame, self._frame.tubes, 12 * len(self._frame.lengths)
        rows = (12 * np.arange(len(frame.lengths))[:, None] + [0, 4, 5, 6, 10, 11]).ravel()
        bending = tubes.diameter / 2 / tubes.second_moment
        scale = np.column_stack([1 / tubes.area, bending, bending] * 2).ravel()
        end_loads = stacked(self._rows, 12 * self._owners[:, None] + np.arange(12), size).T
        forces = frame.on_nodal(frame.stiffnesses), frame.on_nodal(frame.masses + self._added), -end_loads
        picked = sparse.csr_array((scale, (np.arange(len(rows)), rows)), shape=(len(rows), size))
        return self._readout(*forces).mixed(picked)
