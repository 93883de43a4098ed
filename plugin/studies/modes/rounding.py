"""Warnings of frequencies that a file's digits do not settle."""

from collections.abc import Sequence

import numpy as np

from wetmodes.solvers.algebra.rounding import Rounding
from wetmodes.solvers.analyses.modes import LostMode, NaturalMode, energies, stiffness_doubts
from wetmodes.solvers.structures.structure import Structure

_NOTICEABLE = 0.01  # relative change of a frequency
_SLOWEST_HZ = 0.01  # a rigid motion that is known to be slower passes without a word
_MEND = "Write the stiffness with more digits, or with fewer short or stiff elements."


def rounding_warnings(title: str, modes: Sequence[NaturalMode | LostMode], structure: Structure) -> list[str]:
    numbered = {number: mode for number, mode in enumerate(modes, 1) if isinstance(mode, NaturalMode)}
    if not (numbered and isinstance(structure.precision, Rounding)):
        return []
    shapes = np.column_stack([mode.shape for mode in numbered.values()])
    doubts = stiffness_doubts(structure.stiffness, shapes, structure.precision)
    strains, masses = energies(structure.stiffness, shapes), energies(structure.mass, shapes)
    warnings, moved = [], {}
    for (number, mode), doubt, strain, mass in zip(numbered.items(), doubts, strains, masses, strict=True):
        name = f"{title} mode {number}"
        if mode.omega and doubt >= strain:
            warnings.append(
                f"{name} is given as computed, but the rounding of the file's stiffness could account for all of its "
                f"frequency: it may be a rigid motion. {_MEND}"
            )
        elif mode.omega and doubt > 2 * _NOTICEABLE * strain:
            moved[number] = doubt / strain / 2
        elif not mode.omega and mass > 0 and (reach := _hz((abs(strain) + doubt) / mass)) > _SLOWEST_HZ:
            warnings.append(
                f"{name} is given as 0 Hz, but its stiffness is negative beyond the file's rounding "
                f"(ω² = {strain / mass:.2g} 1/s²): the structure is unstable. Check the signs."
                if strain < -doubt
                else f"{name} is taken for a rigid motion, at 0 Hz, but the rounding of the file's stiffness could "
                f"hide up to {reach:.2g} Hz. If something holds this motion: {_MEND.lower()}"
            )
    if moved:
        amounts = ", ".join(f"mode {number} by {100 * share:.2g} %" for number, share in moved.items())
        warnings.append(f"The rounding of the file's stiffness may move {title.lower()} {amounts}. {_MEND}")
    return warnings


def _hz(square: float) -> float:
    return float(np.sqrt(square) / (2 * np.pi))
