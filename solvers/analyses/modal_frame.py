"""A frame in the coordinates of its wet modes, and what can be read from it.

The modes that are left out follow the load statically: u = K⁻¹F − Φ (p/ω² − q), with p the modal load. So stresses
and reactions are right with few modes. A load is a vector of forces at the load points, then the ground's acceleration.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.analyses.modes import NaturalMode
from wetmodes.solvers.structures.frame import MeshedFrame
from wetmodes.solvers.water.morison import LoadPoints


@dataclass(frozen=True)
class Readout:
    """Responses that are linear in nodal displacements, absolute nodal accelerations, and the load points' forces."""

    of_displacement: sparse.csr_array
    of_acceleration: sparse.csr_array
    of_force: sparse.csr_array

    @classmethod
    def joined(cls, parts: Sequence["Readout"]) -> "Readout":
        return cls(*(sparse.vstack(rows, "csr") for rows in zip(*(vars(p).values() for p in parts), strict=True)))

    def mixed(self, weights: sparse.csr_array) -> "Readout":
        return Readout(*(weights @ matrix for matrix in vars(self).values()))


@dataclass(frozen=True)
class Gauges:
    """A few responses, as dense matrices on the load and on the modal coordinates."""

    of_load: Array
    of_modes: Array

    def read(self, loads: Array, coordinates: Array) -> Array:
        return loads @ self.of_load.T + coordinates @ self.of_modes.T


class ModalFrame:
    """q̈ + 2ζω q̇ + ω² q = p, for mass-normalised modes."""

    def __init__(
        self, engine: Engine, frame: MeshedFrame, added: Array, points: LoadPoints, modes: Sequence[NaturalMode]
    ) -> None:
        """`added` holds the water's mass matrix of each element."""
        self.frame, self.points, self._engine, self._added = frame, points, engine, added
        self.omegas = np.array([mode.omega for mode in modes], float)
        self.shapes = np.column_stack([mode.shape for mode in modes])
        self.damping_ratios = np.full(len(modes), frame.skeleton.damping_ratio)
        self._stiffness, self._mass = frame.assembled(frame.stiffnesses), frame.nodal_mass(added)
        self._along_x = frame.rigid[:, :1]
        self._spread = frame.nodal.T @ sparse.hstack([points.motion.T, sparse.csr_array(-self._mass @ self._along_x)])
        self.modal_load = np.ascontiguousarray((self._spread.T @ self.shapes).T)  # (modes, load)
        self.at_points = np.ascontiguousarray(self.modal_load[:, :-1])  # each mode's normal motion there
        self.ground_at_points = (points.motion @ self._along_x)[:, 0]

    @property
    def effective_masses(self) -> Array:
        """Of each mode, for ground motion along x, in kg."""
        return self.modal_load[:, -1] ** 2

    def translations(self, nodes: Array) -> Readout:
        """x, y and z of each node, relative to the ground."""
        picked = sparse.eye_array(len(self._along_x), format="csr")[(6 * nodes[:, None] + np.arange(3)).ravel()]
        return Readout(picked, 0 * picked, sparse.csr_array((picked.shape[0], self.points.size)))

    def base_loads(self) -> Readout:
        """What the frame puts on its supports: the forces along x and y, and the moments about x and y."""
        rigid = sparse.csr_array(self.frame.rigid[:, [0, 1, 3, 4]].T)
        return Readout(0 * rigid, -rigid @ self._mass, rigid @ self.points.motion.T)

    def stresses(self) -> Readout:
        """At both ends of each element: the axial stress, and the outer fibre's for bending about either axis."""
        frame, tubes = self.frame, self.frame.tubes
        rows = (12 * np.arange(len(frame.lengths))[:, None] + [0, 4, 5, 6, 10, 11]).ravel()
        bending = tubes.diameter / 2 / tubes.second_moment
        scale = np.column_stack([1 / tubes.area, bending, bending] * 2).ravel()
        forces = frame.on_nodal(frame.stiffnesses), frame.on_nodal(frame.masses + self._added), -self.points.end_loads
        picked = sparse.csr_array((scale, (np.arange(len(rows)), rows)), shape=(len(rows), 12 * len(frame.lengths)))
        return Readout(*forces).mixed(picked)

    def read(self, readout: Readout, loads: Array, coordinates: Array) -> Array:
        """Many responses to a few loads, which are rows."""
        static = readout.of_displacement @ (self.frame.nodal @ self._solve(self._spread @ loads.T))
        lag = loads @ self.modal_load.T / self.omegas**2 - coordinates
        return (static + self._direct(readout) @ loads.T).T + lag @ self._of_lag(readout).T

    def gauges(self, readout: Readout) -> Gauges:
        """A few responses to many loads."""
        influence = self._solve((readout.of_displacement @ self.frame.nodal).toarray().T)
        static, of_lag = (self._spread.T @ influence).T + self._direct(readout).toarray(), self._of_lag(readout)
        return Gauges(static + of_lag / self.omegas**2 @ self.modal_load, -of_lag)

    def _solve(self, loads: Array) -> Array:
        if np.iscomplexobj(loads):
            real, imaginary = np.hsplit(self._solve(np.hstack([loads.real, loads.imag])), 2)
            return real + 1j * imaginary
        return self._engine.solve(self._stiffness, loads).real

    def _direct(self, readout: Readout) -> sparse.csr_array:
        return sparse.hstack([readout.of_force, sparse.csr_array(readout.of_acceleration @ self._along_x)], "csr")

    def _of_lag(self, readout: Readout) -> Array:
        """ω² times the lag is a mode's acceleration, with its damping force counted in."""
        nodal = self.frame.nodal @ self.shapes
        return readout.of_acceleration @ nodal * self.omegas**2 - readout.of_displacement @ nodal
