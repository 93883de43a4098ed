"""Steady response to loads of one frequency."""

import weakref
from contextlib import ExitStack
from functools import cached_property

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.eigen import lowest_modes
from wetmodes.solvers.algebra.engine import Engine, Solve
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.analyses.coupled import Coupled
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.water.water import GivenWater

_FIRST_COUNT = 30
_REACH = 10  # by default, modes are kept up to this multiple of the load's frequency


def modal_response(
    engine: Engine, system: Coupled, omega: float, loads: Array, count: int | None, diagonal: bool
) -> tuple[Array, Array]:
    """The response in the undamped wet modes of this frequency's water, and the frequencies of those modes.

    `diagonal` drops the damping that couples them, which leaves each mode one damping ratio.
    """
    stiffness, damping, mass = system.quadratic(omega)
    wanted = count or _FIRST_COUNT
    while True:
        squares, shapes = lowest_modes(engine, stiffness.real, mass, min(wanted, mass.size))
        if count or wanted >= mass.size or squares[-1] > (_REACH * omega) ** 2:
            break
        wanted *= 2
    dissipation = (omega * damping - stiffness.imag).projected(shapes)
    if diagonal:
        dissipation = np.diag(dissipation.diagonal())
    amplitudes = np.linalg.solve(np.diag(squares - omega**2) - 1j * dissipation, shapes.T @ loads)
    return shapes @ amplitudes, np.sqrt(abs(squares))


def absorbed_power(structure: Structure, omega: float, motion: Array) -> float:
    """The mean power, in W, that the structure's own damping takes."""
    return float(omega / 2 * np.vdot(motion, omega * (structure.damping @ motion) + structure.loss @ motion).real)


class DryModes:
    """The lowest, with the buoyancy springs, as the basis in which the water is solved. They are found when needed."""

    def __init__(self, engine: Engine, structure: Structure, count: int) -> None:
        self._engine, self._structure, self._count = engine, structure, count

    @cached_property
    def shapes(self) -> Array:
        structure = self._structure
        return lowest_modes(self._engine, structure.stiffness + structure.springs, structure.mass, self._count)[1]

    @cached_property
    def amounts(self) -> Array:
        return (self._structure.mass @ self.shapes).T

    @cached_property
    def _whole(self) -> Coupled:
        return Coupled.of(self._structure, GivenWater.none())

    def matrices(self) -> tuple[Matrix, Matrix, Matrix]:
        system = self._whole.projected(self.shapes)
        return system.stiffness, system.damping, system.mass

    def beyond(self, omega: float, motions: Array, forces: Array) -> Array:
        system = self._whole
        inertia = omega**2 * (system.mass @ motions) + 1j * omega * (system.damping @ motions)
        left: Array = forces + inertia - system.stiffness @ motions
        return self._static(left - self.amounts.T @ (self.shapes.T @ left))

    @cached_property
    def _static(self) -> Solve:
        factors = ExitStack()
        weakref.finalize(self, factors.close)
        return factors.enter_context(self._engine.factorised(self._whole.stiffness, symmetric=True))
