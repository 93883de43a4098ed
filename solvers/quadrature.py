"""Gauss–Legendre rules."""

import numpy as np
from numpy.typing import ArrayLike

from wetmodes.meshing.mesh import Array


def gauss(count: int, path: ArrayLike = (0, 1)) -> tuple[Array, Array]:
    """`count` points and weights on each leg of a path, which may be complex."""
    places, weights = np.polynomial.legendre.leggauss(count)
    starts, halves = np.asarray(path)[:-1, None], np.diff(path)[:, None] / 2
    return (starts + halves * (1 + places)).ravel(), (halves * weights).ravel()
