"""A structure and its hybrid water as one sparse system, where the modes in the waves' band are too many to list.

With Z the structure's dynamic stiffness and σ the flux of the boundary functions, in the terms of `water.hybrid`,

    ⎡ Kv − ν Kf   −ν G        U   ⎤ ⎡ψ⎤   ⎡0⎤
    ⎢ −ν Gᵀ        ν Z / ρg   0   ⎥ ⎢u⎥ = ⎢0⎥
    ⎣ Uᵀ           0         −D⁻¹ ⎦ ⎣σ⎦   ⎣w⎦

It is symmetric, and the open sea only borders it: nothing dense is formed. Only the travelling waves V make D⁻¹
complex, and w is made of them too. So the real part is factorised, in half the memory, and Woodbury's formula adds
the rest with one solve for each harmonic.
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

_BATCH = 20_000_000  # numbers in the loads of one solve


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
        orders, fluxes = self._harmonics.orders, self._fluxes
        standing = Matrix.of_elements(self.size, fluxes.reshape(len(orders), -1), waves.compliances[orders].real)
        travelling = np.kron(np.eye(len(orders)), waves.profiles[:, :1].real)  # V
        incoming = travelling.T @ np.column_stack([waves.incoming(self._harmonics, heading) for heading in headings])
        matrix = constant + waves.nu * linear + waves.nu**2 * square - standing
        with engine.factorised(matrix, symmetric=True) as solve:
            batches = np.array_split(travelling, 1 + len(orders) * self.size // _BATCH, axis=1)
            echo = travelling.T @ np.hstack([solve(self._on_border(batch))[fluxes] for batch in batches if batch.size])
            radiation = (1 / waves.impedances[orders, :1]).imag
            amounts = np.linalg.solve(np.eye(len(orders)) - 1j * radiation * echo, incoming)
            solution = solve(self._on_border(travelling @ amounts))
        return solution[self._motions], solution[self._heads]

    def _on_border(self, values: Array) -> Array:
        loads = np.zeros((self.size, values.shape[1]), values.dtype)
        loads[self._fluxes] = values
        return loads
