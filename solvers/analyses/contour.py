"""All the roots of a matrix function within a circle, from integrals of its inverse round it (Beyn 2012).

The roots are the poles of the inverse, so the rank of its moments counts them, with no search and no first guess.
Poles of the function itself, as where water sloshes in a gap, are no poles of the inverse and do not disturb the count.
"""

from collections.abc import Callable

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.errors import SolveError

_NODES = 32
_FAINT = 1e-6  # of the inverse on the circle: a pole with less residue is lost in the water's own rounding
_BLOCKS = 2, 6  # of moments. More hold more roots than there are unknowns, and magnify rounding
_ROOM = 24  # roots that the moments should hold at least, with those just outside


def roots_in_unit_circle(matrix_at: Callable[[complex], Array]) -> tuple[Array, Array]:
    """The roots, with their multiplicity, and a null vector of each as a column."""
    nodes = np.exp(2j * np.pi * (np.arange(_NODES) + 0.5) / _NODES)
    inverses = np.array([np.linalg.inv(matrix_at(node)) for node in nodes])
    size = inverses.shape[1]
    blocks = int(np.clip(-(-_ROOM // size), *_BLOCKS))
    moments = np.tensordot(nodes ** np.arange(1, 2 * blocks + 1)[:, None], inverses, 1) / _NODES
    first, second = (
        np.block([[moments[i + j + shift] for j in range(blocks)] for i in range(blocks)]) for shift in (0, 1)
    )
    left, values, right = np.linalg.svd(first)
    rank = int((values > _FAINT * np.median(np.linalg.norm(inverses, axis=(1, 2)))).sum())
    roots, vectors = np.linalg.eig(left[:, :rank].conj().T @ second @ right[:rank].conj().T / values[:rank])
    inside = abs(roots) < 1
    if inside.sum() == len(values):
        raise SolveError("they lie too close together to be counted")
    return roots[inside], (left[:size, :rank] @ vectors)[:, inside]
