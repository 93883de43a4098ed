"""How far the mesh must reach, and how long the series must be."""

from collections.abc import Sequence

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Circle
from wetmodes.meshing.water.basin import Basin
from wetmodes.meshing.water.solids import enclosing
from wetmodes.solvers.water.hybrid.open_sea import OpenSea
from wetmodes.solvers.waves import wavenumber

_MARGIN = 0.25  # of water round the bodies, in their radius...
_MARGIN_ELEMENTS = 2  # ...or in elements, if that is less
_NEAR_ORDERS = 7  # beyond those that travel, for the near field of corners
_DEEP_RADII, _DEEP_KH = 1000, 8  # a bed so far down changes added mass by under 0.5 % even at ω = 0


def outer_circle(points: Array, size: float) -> Circle:
    """Round points x + iy, for elements of this size."""
    inner = enclosing(points)
    return Circle(inner.centre, inner.radius + min(_MARGIN * inner.radius, _MARGIN_ELEMENTS * size))


def meshed_depth(depth: float, extent: float, omegas: Sequence[float], gravity: float) -> float:
    """The sea's own, or one at which neither the longest wave nor bodies of this extent feel the bed."""
    lowest = min((omega for omega in omegas if omega > 0), default=np.inf)
    return float(min(depth, max(_DEEP_RADII * extent, _DEEP_KH * gravity / lowest**2)))


def highest_order(k: float, radius: float, refinement: float = 1) -> int:
    """J(m, kR) falls off beyond m = kR, over a width of (kR)^⅓."""
    return int(k * radius + 2 * np.cbrt(k * radius) + _NEAR_ORDERS * refinement)


def open_sea(basin: Basin, omega: float, gravity: float, refinement: float = 1) -> OpenSea:
    """The sea round a basin up to this frequency, with no more orders than the wall's nodes can tell apart."""
    rim = np.count_nonzero(basin.volume.points[np.unique(basin.wall), 2] == 0)
    orders = highest_order(float(wavenumber(omega, basin.depth, gravity)), basin.outer.radius, refinement)
    return OpenSea(basin.outer, basin.levels, min(orders, (rim - 1) * len(basin.flips) // 2), gravity)
