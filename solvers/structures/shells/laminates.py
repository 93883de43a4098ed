"""The stiffness of plating that is built of plies."""

import numpy as np

from wetmodes.meshing.mesh import Array

THIN = np.diag([np.inf, np.inf])  # the transverse stiffness of a plate with no shear strain


def laminate(depths: Array, planes: Array, across: Array) -> tuple[Array, Array]:
    """[[A, B], [B, D]] and the transverse shear stiffness, from each ply's moduli in the laminate's axes, bottom up.

    The second follows from the energy of the shear stresses that balance bending about each axis, so that a soft core
    counts, and one ply gives 5/6. A ply whose moduli `across` are zero does not shear.
    """
    faces = np.r_[0, depths.cumsum()] - depths.sum() / 2
    a, b, d = (np.tensordot(np.diff(faces**power) / power, planes, 1) for power in (1, 2, 3))
    stiffness, moduli = np.block([[a, b], [b, d]]), planes[:, [0, 1], [0, 1]]
    if not (soft := across.any(axis=(1, 2))).any() or not (depths @ moduli).all():
        return stiffness, THIN
    z = faces[:, None] - np.diff(faces**2) / 2 @ moduli / (depths @ moduli)  # from each neutral plane
    steps = moduli * np.diff(z**2, axis=0) / 2
    points, weights = np.polynomial.legendre.leggauss(3)
    inside = z[:-1] + ((points[:, None] + 1) / 2 * depths)[..., None]
    stresses = steps.cumsum(axis=0) - steps + moduli * (inside**2 - z[:-1] ** 2) / 2
    stresses = (stresses / (moduli * np.diff(z**3, axis=0) / 3).sum(axis=0))[:, soft]
    compliances = np.linalg.inv(across[soft]) * depths[soft, None, None]
    return stiffness, np.linalg.inv(np.einsum("g,gpi,pij,gpj->ij", weights / 2, stresses, compliances, stresses))
