"""Green's identity on one set of panels, for every class of symmetry and every frequency of a band.

The unknown φ is the potential on a wall, its jump across a sheet, and the source of a lid's patch. With v the normal
velocity, the equations are A φ = b + 4π × incoming wave + wave part, where A and b hold the Rankine part. The wave
part is P W(ω) (Q φ − Qs v), with W between two skeletons. So φ = φ0 + A⁻¹P z, and at each frequency

    (1 − W T) z = W (Q φ0 − Qs v) + 4π × incoming wave,      T = Q A⁻¹P
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.water.panels import threads
from wetmodes.solvers.water.panels.green import GreenTables
from wetmodes.solvers.water.panels.identity import GreensIdentity
from wetmodes.solvers.water.panels.wave_part import WavePart


@dataclass(frozen=True)
class _Condensed:
    """One class of symmetry, with its Rankine part solved."""

    steady: Array  # φ0: (elements, motions)
    responses: Array  # A⁻¹P
    adjoint: Array  # A⁻ᵀ of the forces' weights, per unit area: how much each element's equation counts in them
    coupling: Array  # [T, Q φ0 − Qs v]
    forces: Array  # −∫ v [A⁻¹P, φ0] dS over all the images


@dataclass(frozen=True)
class Solution:
    """At one frequency."""

    added_mass: Array  # per unit density
    factors: list[tuple[Array, Array]]  # LU of (1 − W T)ᵀ, for each class
    radiated: Array  # z: (classes, rank, motions)


class System:
    def __init__(self, identity: GreensIdentity, waves: WavePart, surface_sign: float = 1) -> None:
        self.identity, self.waves = identity, waves
        elements, walls = identity.elements, np.flatnonzero(~identity.panels.thin)
        # Single precision halves the time and the memory. Its rounding is the same at every frequency.
        matrices = [np.empty((len(elements),) * 2, np.float32) for _ in identity.speeds]
        loads = -4 * np.pi * identity.speeds * elements.thin[:, None]

        def fill(rows: slice, of_unknowns: Array, of_sources: Array) -> None:
            loads[:, rows] -= of_sources
            for matrix, terms in zip(matrices, of_unknowns, strict=True):
                np.negative(terms, out=matrix[rows])

        def condense(kind: int) -> _Condensed:
            matrix, matrices[kind] = matrices[kind], np.empty(0, np.float32)
            matrix[walls, walls] += 2 * np.pi
            factors = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)
            both = np.asfortranarray(np.hstack([waves.rows.weights, loads[kind]], dtype=np.float32))
            both = linalg.lu_solve(factors, both, trans=1, overwrite_b=True, check_finite=False)
            weights = identity.speeds[kind] * elements.areas[:, None]
            adjoint = linalg.lu_solve(factors, weights.astype(np.float32), check_finite=False) / elements.areas[:, None]
            del matrix, factors
            rank, coupling = waves.rows.weights.shape[1], waves.of_unknowns(both)
            coupling[:, rank:] -= waves.of_sources(identity.sources[kind])
            forces = -len(loads) * weights.T @ both
            return _Condensed(both[:, rank:], both[:, :rank], adjoint, coupling, forces)

        identity.on_panels(identity.rows, np.arange(len(elements)), fill, surface_sign)
        self._classes = threads.side_by_side(condense, range(len(matrices)), identity.threads)

    @property
    def rank(self) -> int:
        return len(self.waves.rows.probes)

    @property
    def adjoint(self) -> Array:
        """(classes, elements, motions). It is about v / 4π, but far more on a thin plate and in a narrow gap."""
        return np.array([condensed.adjoint for condensed in self._classes])

    def solve(self, tables: GreenTables) -> Solution:
        rank = self.rank
        between = np.empty((len(self._classes), self.waves.width, rank), complex)  # Wᵀ

        def keep(rows: slice, terms: Array) -> None:
            between[..., rows] = terms.transpose(0, 2, 1)

        def of_class(kind: int) -> tuple[Array, tuple[Array, Array], Array]:
            condensed = self._classes[kind]
            # W is complex and T real, so a real product does at half the cost.
            product = (condensed.coupling.T @ between[kind].view(float)).view(complex)
            matrix = np.eye(rank) - product[:rank]
            factors = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)
            radiated = linalg.lu_solve(factors, product[rank:].T, check_finite=False)
            return condensed.forces[:, rank:] + condensed.forces[:, :rank] @ radiated, factors, radiated

        self.waves.between(self.waves.rows.probes, tables, keep)
        solved = threads.side_by_side(of_class, range(len(self._classes)), self.identity.threads)
        added_mass, factors, radiated = zip(*solved, strict=True)
        return Solution(np.sum(added_mass, axis=0), list(factors), np.array(radiated))

    def diffracted(self, solution: Solution, incoming: Array) -> Array:
        """z of the bodies held still, from the (classes, rank) readings of a wave on the skeleton."""
        pairs = zip(solution.factors, incoming, strict=True)
        return np.array([linalg.lu_solve(factors, 4 * np.pi * wave, check_finite=False) for factors, wave in pairs])

    def force(self, diffracted: Array) -> Array:
        return np.sum([c.forces[:, : self.rank] @ z for c, z in zip(self._classes, diffracted, strict=True)], axis=0)

    def unknowns(self, z: Array, motions: Array) -> Array:
        """φ, as (classes, elements, flows), from (classes, rank, flows) and the (motions, flows) that made them."""
        parts = np.ascontiguousarray(z, np.complex64).view(np.float32)
        pairs = zip(self._classes, parts, strict=True)
        return np.array([c.steady @ motions + (c.responses @ own).view(np.complex64) for c, own in pairs])
