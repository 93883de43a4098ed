"""A structure of slender strips in the coordinates of its wet modes.

The modes that are left out follow the load statically: u = K⁻¹F − Φ (p/ω² − q), with p the modal load. So stresses
and reactions are right with few modes. A load is a vector of forces at the load points, then the ground's acceleration.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.engine import Engine, by_parts
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.analyses.modes import NaturalMode
from wetmodes.solvers.responses import Readout
from wetmodes.solvers.water.morison import LoadPoints


@dataclass(frozen=True)
class ModalReadout:
    """A few responses, as dense matrices on the load and on the modal coordinates."""

    of_load: Array
    of_modes: Array

    def read(self, loads: Array, coordinates: Array) -> Array:
        return loads @ self.of_load.T + coordinates @ self.of_modes.T


class ModalSystem:
    """q̈ + 2ζω q̇ + ω² q = p, for mass-normalised modes. `shaking` is the force of a unit ground acceleration."""

    def __init__(
        self,
        engine: Engine,
        stiffness: Matrix,
        modes: Sequence[NaturalMode],
        zeta: float,
        points: LoadPoints,
        shaking: Array,
    ) -> None:
        self.points, self._solve = points, by_parts(lambda loads: engine.solve(stiffness, loads).real)
        self.omegas = np.array([mode.omega for mode in modes], float)
        self.shapes = np.column_stack([mode.shape for mode in modes])
        self.damping_ratios = np.full(len(modes), zeta)
        self._spread = sparse.hstack([points.motion.T, sparse.csr_array(shaking)], "csr")
        self.modal_load = np.ascontiguousarray((self._spread.T @ self.shapes).T)  # (modes, load)
        self.at_points = np.ascontiguousarray(self.modal_load[:, :-1])  # each mode's normal motion there
        self.ground_at_points = points.normals[..., 0].ravel()

    @property
    def effective_masses(self) -> Array:
        """Of each mode, for ground motion along x, in kg."""
        return self.modal_load[:, -1] ** 2

    def displacement(self, loads: Array, coordinates: Array) -> Array:
        return self._solve(self._spread @ loads.T).T - self._lag(loads, coordinates) @ self.shapes.T

    def read(self, readout: Readout, loads: Array, coordinates: Array) -> Array:
        """Many responses to a few loads, which are rows."""
        static = readout.of_displacement @ self._solve(self._spread @ loads.T)
        return (static + readout.of_load @ loads.T).T + self._lag(loads, coordinates) @ self._of_lag(readout).T

    def reduced(self, readout: Readout) -> ModalReadout:
        """A few responses to many loads."""
        influence = self._solve(readout.of_displacement.toarray().T)
        static, of_lag = (self._spread.T @ influence).T + readout.of_load.toarray(), self._of_lag(readout)
        return ModalReadout(static + of_lag / self.omegas**2 @ self.modal_load, -of_lag)

    def _lag(self, loads: Array, coordinates: Array) -> Array:
        return loads @ self.modal_load.T / self.omegas**2 - coordinates

    def _of_lag(self, readout: Readout) -> Array:
        """ω² times the lag is a mode's acceleration, with its damping force counted in."""
        return readout.of_acceleration @ self.shapes * self.omegas**2 - readout.of_displacement @ self.shapes
