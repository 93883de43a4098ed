"""Green's identity with no waves: under a surface at zero pressure, or under a rigid lid."""

import numpy as np
from scipy import linalg

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.symmetry import Symmetry
from wetmodes.solvers.batches import batches
from wetmodes.solvers.water.panels import threads
from wetmodes.solvers.water.panels.collocation import collocation_points
from wetmodes.solvers.water.panels.panels import Panels
from wetmodes.solvers.water.panels.rankine import Rankine, probes

_WHOLE = Symmetry((), np.zeros(3))


def influence(panels: Panels, rows: Array, depth: float, surface_sign: float) -> tuple[Array, Array]:
    """What probes read of each panel's sources, and of its dipoles."""
    rankine = Rankine(panels, ~panels.thin, _WHOLE, depth, surface_sign)
    sources, dipoles = np.empty((2, len(rows), len(panels)), np.float32)

    def fill(chosen: slice) -> None:
        sources[chosen], dipoles[chosen] = (terms[0] for terms in rankine.influence(rows[chosen])[:2])

    threads.side_by_side(fill, batches(len(rows), 32), threads.allowed())
    return sources, dipoles


class StillWater:
    """Its unknown is the potential on a wall, and the jump of it across a sheet. The surface is at z = 0."""

    def __init__(self, panels: Panels, depth: float = np.inf, closed: bool = False) -> None:
        """A liquid that is `closed` in by its walls and a lid has the potential whose mean on the walls is zero."""
        self.panels, walls = panels, ~panels.thin
        self.rows = probes(collocation_points(panels, _WHOLE, depth), panels.normals * panels.thin[:, None])
        self._sources, matrix = influence(panels, self.rows, depth, 1 if closed else -1)
        own = np.flatnonzero(walls)
        # So that a uniform potential meets the equations exactly.
        matrix[own, own] -= (matrix @ walls.astype(np.float32))[own] if closed else 2 * np.pi
        if closed:
            matrix[own] -= (2 * np.pi * walls * panels.areas / panels.areas[own].sum()).astype(np.float32)
        self._factors = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)

    def potentials(self, speeds: Array, further: Array | float = 0) -> Array:
        """Of (panels, flows) normal velocities, and of what the probes read of any further sources."""
        thin, speeds = self.panels.thin[:, None], speeds.astype(np.float32)
        loads = self._sources @ (speeds * ~thin) + np.float32(4 * np.pi) * speeds * thin + further
        return linalg.lu_solve(self._factors, loads.astype(np.float32), trans=1, check_finite=False).astype(float)

    def pushes(self, speeds: Array) -> Array:
        """−∫ φ dS on each panel, by the symmetric part of that operator: collocation keeps reciprocity only nearly."""
        thin, areas = self.panels.thin[:, None], self.panels.areas[:, None]
        back = linalg.lu_solve(self._factors, (areas * speeds).astype(np.float32), check_finite=False)
        return -(areas * self.potentials(speeds) + np.where(thin, 4 * np.pi * back, self._sources.T @ back)) / 2
