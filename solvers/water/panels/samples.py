"""Integrals of a pressure over a wetted surface that bends."""

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import WettedSurface
from wetmodes.solvers.water.panels.panels import Panels


def surface_samples(surface: WettedSurface, longest: float) -> tuple[Array, Array, Array]:
    """Gauss's points on pieces of at most `longest` m, the push of a unit pressure at each, and the body of each.

    A sheet has one pressure on both sides, so it is not pushed.
    """
    points, pushes, bodies = [], [], []
    for body in np.unique(surface.owners):
        panels = Panels(surface.corners[own := surface.owners == body], surface.thin[own]).limited(lambda _: longest)
        places, shares = panels.samples(3)
        inward = -panels.normals * (panels.areas * ~panels.thin)[:, None]
        points.append(places.reshape(-1, 3))
        pushes.append((shares[..., None] * inward[:, None]).reshape(-1, 3))
        bodies.append(np.full(shares.size, body))
    return np.vstack(points), np.vstack(pushes), np.concatenate(bodies)
