"""The hybrid FEM's water under a plate, whose wetted degrees of freedom are too many for a dense a(ω)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.water.basin import Basin
from wetmodes.meshing.water.quadratic import CELLS
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.water.hybrid.elements import face_points
from wetmodes.solvers.water.hybrid.open_sea import OpenSea
from wetmodes.solvers.water.hybrid.water import HybridWater
from wetmodes.solvers.water.short_waves import WithShortWaves
from wetmodes.solvers.water.water import Water
from wetmodes.solvers.waves import Fluid
from wetmodes.solvers.wetted import Basis

MOST_DENSE = 5000  # degrees of freedom over which a(ω) is formed
_MOST_POINTS = 500_000  # to which the pieces of the wetted faces may raise their Gauss points


def underside_coupling(lift: Callable[[Array], sparse.csr_array], basin: Basin, detail: float) -> sparse.csr_array:
    """G: (nodes of the whole water, degrees of freedom). Level faces move with the plate; its thin sides do not.

    Faces are integrated in pieces no longer than `detail`, or a soft plate would feel each Gauss point as a dent.
    """
    wetted, (at, weights) = basin.whole(basin.wetted), CELLS["quad8"].gauss
    corners = wetted.points[wetted.cells[:, :4]]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=-1).max()
    n = int(max(1, min(np.ceil(longest / detail), np.sqrt(_MOST_POINTS / len(at) / len(corners)))))
    pieces = np.indices((n, n)).reshape(2, -1, 1).transpose(1, 2, 0)
    faces = face_points(wetted, (((pieces + at) / n).reshape(-1, 2), np.tile(weights / n**2, n * n)))
    level = np.flatnonzero(faces.normals[:, 2] > faces.areas / 2)
    lifts = sparse.diags_array(faces.normals[level, 2]) @ lift(faces.points[level, :2])
    return sparse.csr_array(faces.shapes[level].T @ lifts)


@dataclass(frozen=True)
class UnderPlate:
    """Analyses see it through `basis`. Only an export asks for the whole of a(ω).

    Nothing is factorised until it is needed.
    """

    coupling: sparse.csr_array
    basin: Basin
    sea: OpenSea
    fluid: Fluid
    omega: float  # the highest that the mesh resolves
    draft: float  # the least
    basis: Basis
    engine: Engine

    @property
    def dofs(self) -> Array:
        return np.arange(self.coupling.shape[1])

    @cached_property
    def in_basis(self) -> HybridWater:
        """Over the coordinates of the basis."""
        return self._hybrid(self.coupling @ self.basis.shapes)

    def projected(self, shapes: Array) -> WithShortWaves:
        """For shapes within the basis."""
        return self._continued(self.in_basis.projected(self.basis.amounts @ shapes))

    def complex_added_mass(self, omega: complex) -> Array:
        return self._whole.complex_added_mass(omega)

    def load(self, omega: float, heading: float) -> Array:
        return self._whole.load(omega, heading)

    @cached_property
    def _whole(self) -> WithShortWaves:
        if self.coupling.shape[1] > MOST_DENSE:
            raise InputError(
                f"the water's matrices are dense, and over {self.coupling.shape[1]} degrees of freedom they pass the "
                f"limit of {MOST_DENSE}. Give a larger size",
                "structure.element_size",
            )
        return self._continued(self._hybrid(self.coupling))

    def _hybrid(self, loads: Array | sparse.sparray) -> HybridWater:
        return HybridWater(self.basin, self.sea, loads, self.omega, self.fluid, self.engine)

    def _continued(self, water: Water) -> WithShortWaves:
        return WithShortWaves.of(water, self.omega, self.draft / self.fluid.gravity)
