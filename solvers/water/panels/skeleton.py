"""A few probes from which all the others can be told, for any field of waves under the surface.

The wave part of the Green function is smooth but at the water line, so a few hundred probes serve thousands. They
are the pivots of a Cholesky factorisation of `covariance`, which is free of ω: one skeleton serves a whole sweep.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from wetmodes.meshing.mesh import Array

_DRAWN = 96  # candidates for pivots in each round
_WORTH = 0.03  # a candidate is kept while this share of its round's best is still unknown
_CHEAP = 300  # probes. A smaller skeleton costs next to nothing, and is held to a finer tolerance

Kernel = Callable[[Array, Array], Array]


@dataclass(frozen=True)
class Skeleton:
    probes: Array  # (rank, 7)
    weights: Array  # (all probes, rank): their readings from those of the skeleton
    factor: Array  # Cholesky's, of the kernel between the skeleton's probes
    kernel: Kernel

    def coefficients(self, readings: Array) -> Array:
        """Of the kernel at the skeleton's probes, in the fields that give these real columns of readings there."""
        return linalg.cho_solve((self.factor, True), readings)


def skeleton_of(probes: Array, importance: Array, kernel: Kernel, tolerance: float) -> Skeleton:
    """Until the variance that is left, summed by `importance`, is tolerance².

    Pivots are drawn in blocks by their share of it (Chen, Epperly, Tropp and Webber 2022), with a fixed seed.
    """
    random, count = np.random.default_rng(0), len(probes)
    left = np.concatenate([kernel(probes[i : i + 16], probes[i : i + 16]).diagonal() for i in range(0, count, 16)])
    goal, noise = tolerance**2, 1e-14 * left
    factor, pivots = np.empty((min(count, 8 * _DRAWN), count)), np.empty(0, int)
    while (shares := importance * np.where(left > noise, left, 0)).sum() > goal * _strictness(len(pivots)):
        known = factor[: len(pivots)]
        drawn = np.unique(random.choice(count, _DRAWN, p=shares / shares.sum()))
        unknown = kernel(probes[drawn], probes[drawn]) - known[:, drawn].T @ known[:, drawn]
        scales = np.sqrt(importance[drawn])
        scaled = scales * unknown * scales[:, None]
        lower, order, rank, _ = linalg.lapack.dpstrf(scaled, tol=_WORTH * scaled.diagonal().max(), lower=True)
        kept = order[:rank] - 1
        new, inverse = drawn[kept], np.linalg.inv(np.tril(lower[:rank, :rank])) * scales[kept]
        rows = inverse @ (kernel(probes[new], probes) - known[:, new].T @ known)
        if len(pivots) + rank > len(factor):
            factor = np.vstack([known, np.empty((len(known) + _DRAWN, count))])
        factor[len(pivots) : len(pivots) + rank], pivots = rows, np.append(pivots, new)
        left = left - np.einsum("ij,ij->j", rows, rows)
        left[new] = 0
    upper = np.triu(factor[: len(pivots), pivots])
    weights = linalg.blas.dtrsm(1.0, upper, factor[: len(pivots)].T, side=1, trans_a=1, overwrite_b=True)
    return Skeleton(probes[pivots], weights, upper.T, kernel)


def _strictness(rank: int) -> float:
    return float(np.clip((rank / _CHEAP) ** 4, 1e-4, 1))
