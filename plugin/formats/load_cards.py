"""Loads on the elements and grids of a user's deck, as Nastran's cards."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wetmodes.formats.deck_units import Units
from wetmodes.formats.dmig_export import large_line, large_real
from wetmodes.meshing.mesh import Array

FIRST, PRESSURES, INERTIA = 9_000_000, 2, 4  # the number of the sets, and what a set's two parts add to its own
_NOISE = 1e-12  # of the largest in a set


@dataclass(frozen=True)
class Loads:
    """In SI units, and in the deck's basic axes."""

    pressures: Array  # (elements, 4): at their corners, along their own normals
    forces: Array  # (grids, 6): with the moments


def load_cards(number: int, loads: Loads, elements: Array, grids: Array, units: Units) -> str:
    """A LOAD of this number, and its two parts."""
    pressures = loads.pressures / (units.force / units.length**2)
    forces = loads.forces / np.repeat([units.force, units.force * units.length], 3)
    parts = {
        number + PRESSURES: [*_pressures(number + PRESSURES, pressures, elements)],
        number + INERTIA: [*_forces(number + INERTIA, forces, grids)],
    }
    whole = f"LOAD    {number:8}{'1.':>8}" + "".join(f"{'1.':>8}{part:8}" for part in parts)
    return "\n".join([whole, *(line for lines in parts.values() for line in lines)])


def _pressures(number: int, pressures: Array, elements: Array) -> Iterator[str]:
    for row in _telling(pressures):
        first, second, third, fourth = map(large_real, pressures[row].tolist())
        yield large_line("PLOAD4*", number, elements[row], first, second)
        yield large_line("*", third, fourth)


def _forces(number: int, forces: Array, grids: Array) -> Iterator[str]:
    for name, vectors in (("FORCE*", forces[:, :3]), ("MOMENT*", forces[:, 3:])):
        for row in _telling(vectors):
            size = float(np.linalg.norm(vectors[row]))
            yield large_line(name, number, grids[row], 0, large_real(size))
            yield large_line("*", *map(large_real, (vectors[row] / size).tolist() if size else (0, 0, 1)))


def _telling(rows: Array) -> list[int]:
    """A set must have a card, even if it is all zero."""
    sizes = abs(rows).max(axis=1)
    return np.flatnonzero(sizes > _NOISE * sizes.max()).tolist() or [0]
