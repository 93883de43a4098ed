"""The names of modes, from the structure's patterns that hold the most of their kinetic energy."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.analyses.modes import LostMode, NaturalMode, energies
from wetmodes.solvers.structures.structure import Structure

# Shares of the energy: of a motion, which the water spreads over several in a soft float; and of one body.
_ENOUGH, _ALONE = 1 / 3, 0.75
_UNFOLDED = 0.95  # of a motion, in a structure with hinges
_REPEATED = 1e-6  # relative difference of frequencies within which their shapes may be mixed at will


class Naming:
    """Each pattern loses its share of those before it, so that a rigid body turns about its centre of gravity."""

    def __init__(self, structure: Structure) -> None:
        self._mass, patterns = structure.mass, structure.patterns()
        self._enough = _UNFOLDED if structure.folds else _ENOUGH
        self._names: list[str] = []
        shapes, self._momenta = np.zeros((2, len(patterns), structure.size))
        for name, pattern in patterns.items():
            rest = pattern - (self._momenta @ pattern) @ shapes
            momentum, row = self._mass @ rest, len(self._names)
            if (size := rest @ momentum) > 1e-9 * pattern @ (self._mass @ pattern):
                shapes[row], self._momenta[row] = rest / np.sqrt(size), momentum / np.sqrt(size)
                self._names.append(name)

    def _parts(self, shapes: Array) -> Array:
        return self._momenta[: len(self._names)] @ shapes / np.sqrt(energies(self._mass, shapes))

    def names(self, modes: Sequence[NaturalMode | LostMode]) -> list[str | None]:
        """A pattern names one mode at most. Bodies that move together share "heave"; else it is "heave of body 2"."""
        found: list[str | None] = [None] * len(modes)
        shapes = {i: mode.shape for i, mode in enumerate(modes) if isinstance(mode, NaturalMode)}
        if shapes and self._names:
            shares = abs(self._parts(np.column_stack(list(shapes.values())))) ** 2
            motions = np.array([name.partition(" of ")[0] for name in self._names])
            for row, column in zip(*linear_sum_assignment(-shares), strict=True):
                if shares[motions == motions[row], column].sum() > self._enough:
                    found[list(shapes)[column]] = (
                        self._names[row] if shares[row, column] > _ALONE else str(motions[row])
                    )
        return found

    def unmixed(self, modes: Sequence[NaturalMode | LostMode]) -> list[NaturalMode | LostMode]:
        """The modes of a repeated frequency, recombined so that each is one pattern: surge and sway, say."""
        found, left = list(modes), {i: mode for i, mode in enumerate(modes) if isinstance(mode, NaturalMode)}
        while left:
            omega = next(iter(left.values())).omega
            twins = {i: left.pop(i) for i in list(left) if abs(left[i].omega - omega) <= _REPEATED * abs(omega)}
            if len(twins) > 1 and self._names:
                shapes = np.column_stack([mode.shape for mode in twins.values()])
                for (i, mode), shape in zip(twins.items(), self._recombined(shapes).T, strict=True):
                    found[i] = replace(mode, shape=shape)
        return found

    def _recombined(self, shapes: Array) -> Array:
        """The patterns that they hold, and then what is left of them, such as the folding of a hinge."""
        shapes = shapes / np.sqrt(energies(self._mass, shapes))
        sizes, turn = np.linalg.eigh(shapes.conj().T @ (self._mass @ shapes))
        if sizes[0] < _REPEATED:  # they are not distinct
            return shapes
        parts = self._parts(shapes := shapes @ turn / np.sqrt(sizes))
        held = parts[(abs(parts) ** 2).sum(axis=1) > _ENOUGH]
        return shapes @ np.linalg.qr(held.conj().T, "complete")[0]
