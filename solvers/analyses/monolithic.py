"""A structure and its hybrid water as one sparse system, where the modes in the waves' band are too many to list.

With Z the structure's dynamic stiffness and σ the flux of the boundary functions, in the terms of `water.hybrid`,

    ⎡ Kv − ν Kf   −ν G        U   ⎤ ⎡ψ⎤   ⎡0⎤
    ⎢ −ν Gᵀ        ν Z / ρg   0   ⎥ ⎢u⎥ = ⎢0⎥
    ⎣ Uᵀ           0         −D⁻¹ ⎦ ⎣σ⎦   ⎣w⎦

It is symmetric, and the open sea only borders it: nothing dense is formed.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.water.hybrid.open_sea import OpenSea
from wetmodes.solvers.water.hybrid.sectors import Sector


class Monolith:
    """`water` is the whole of it, with no plane of symmetry; `coupling` is G, and `weight` is ρg."""

    def __init__(
        self, structure: Structure, water: Sector, sea: OpenSea, coupling: sparse.sparray, weight: float
    ) -> None:
        self._sea, self._harmonics = sea, water.harmonics
        ends = np.cumsum([water.volume.size, structure.size, water.boundary.shape[1]])
        self.size = size = int(ends[-1])
        self._heads, self._motions, self._fluxes = np.split(np.arange(size), ends[:-1])

        def placed(matrix: Matrix, unknowns: Array) -> Matrix:
            return matrix.transformed(sparse.eye_array(matrix.size, size, k=unknowns[0]))

        stiffness = placed(structure.stiffness + structure.springs - 1j * structure.loss, self._motions)
        self._by_power_of_nu = [
            placed(water.volume, self._heads) + Matrix.of_coupling(size, self._heads, self._fluxes, water.boundary),
            1 / weight * stiffness
            - placed(water.surface, self._heads)
            - Matrix.of_coupling(size, self._heads, self._motions, coupling),
            -sea.gravity / weight * placed(structure.mass, self._motions),
        ]

    def respond(self, engine: Engine, omega: float, headings: Sequence[float]) -> tuple[Array, Array]:
        """The motions and the heads, a column for each heading."""
        waves, (constant, linear, square) = self._sea.at(omega), self._by_power_of_nu
        compliances = waves.compliances[self._harmonics.orders]
        open_sea = Matrix.of_elements(self.size, self._fluxes.reshape(len(compliances), -1), compliances)
        loads = np.zeros((self.size, len(headings)), complex)
        loads[self._fluxes] = np.column_stack([waves.incoming(self._harmonics, heading) for heading in headings])
        matrix = constant + waves.nu * linear + waves.nu**2 * square - open_sea
        with engine.factorised(matrix, symmetric=True) as solve:
            solution = solve(loads)
        return solution[self._motions], solution[self._heads]
