"""Which modes of different kinds share a row of the table."""

from collections.abc import Mapping, Sequence
from itertools import count

import numpy as np
from scipy.optimize import linear_sum_assignment

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.analyses.modes import LostMode, NaturalMode, likeness

_LEAST_LIKENESS = 0.1  # low, since the members of a repeated frequency come in any mixture


def matched_rows(found: Mapping[str, Sequence[NaturalMode | LostMode]], mass: Matrix) -> dict[str, list[int]]:
    """The row of each mode. The first kind keeps its order, and a mode like none before it gets a row of its own."""
    latest: dict[int, Array] = {}  # the last shape in each row
    rows: dict[str, list[int]] = {}
    before: list[int] = []
    for kind, modes in found.items():
        shapes = {index: mode.shape for index, mode in enumerate(modes) if isinstance(mode, NaturalMode)}
        places = _pairs(shapes, latest, mass)
        for index in (index for index in range(len(modes)) if index not in places):
            closed = {*places.values(), *(latest if index in shapes else ())}
            own = before[index] if index < len(before) else index
            places[index] = own if own not in closed else next(row for row in count() if row not in closed)
        latest |= {places[index]: shape for index, shape in shapes.items()}
        rows[kind] = before = [places[index] for index in range(len(modes))]
    return rows


def _pairs(shapes: dict[int, Array], others: dict[int, Array], mass: Matrix) -> dict[int, int]:
    if not (shapes and others):
        return {}
    alike = likeness(np.column_stack(list(shapes.values())), np.column_stack(list(others.values())), mass)
    alike[alike < _LEAST_LIKENESS] = 0
    ours, theirs = list(shapes), list(others)
    return {ours[i]: theirs[j] for i, j in zip(*linear_sum_assignment(-alike), strict=True) if alike[i, j]}
