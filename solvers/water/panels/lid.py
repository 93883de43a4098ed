"""Patches inside the hull, just under its waterplane, that remove the irregular frequencies.

Green's identity leaves the inside of a hull at rest, except where water shut in there could slosh. Each patch asks
for that rest at its centre, and carries a source, which stays near zero, to answer with.
"""

import numpy as np
from scipy.spatial import KDTree

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.symmetry import Symmetry
from wetmodes.solvers.batches import batches
from wetmodes.solvers.water.panels.panels import Panels
from wetmodes.solvers.water.panels.rankine import Rankine, probes

# All times 1/k. No sloshing is then left below about twice the wavenumber k.
_CLEARANCE = 0.7  # from the hull. Narrower or shallower waterplanes slosh too fast to matter
_SPACING, _SIDE, _DEPTH = 1.2, 0.6, 0.2
_SQUARE = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]) / 2


def lid(panels: Panels, base: Panels, symmetry: Symmetry, depth: float, k: float) -> Panels:
    """`base` closes the panels on the bed."""
    walls = panels[~panels.thin]
    centres = _spread(_on_waterplane(walls, base, symmetry, k), _SPACING / k) if len(walls) else np.empty((0, 3))
    corners = centres[:, None] + _SIDE / k * _SQUARE - [0, 0, min(_DEPTH / k, depth / 2)]
    return Panels(corners, np.zeros(len(centres), bool))


def _on_waterplane(walls: Panels, base: Panels, symmetry: Symmetry, k: float) -> Array:
    """Points of a fine grid that are well inside the water line."""
    corners, step = walls.corners.reshape(-1, 3), _SPACING / 3 / k
    shallow = corners[corners[:, 2] > -_DEPTH / k]
    if not len(shallow):
        return np.empty((0, 3))
    low = [symmetry.centre[axis] if axis in symmetry.axes else shallow[:, axis].min() for axis in (0, 1)]
    x, y = (np.arange(low[axis] + step, shallow[:, axis].max(), step) for axis in (0, 1))
    points = np.stack(np.broadcast_arrays(x[:, None], y, 0.0), axis=-1).reshape(-1, 3)
    near = KDTree(walls.centroids).query(points, 4)[1] % len(walls)  # a quick first sifting
    points = points[(((points[:, None] - walls.centroids[near]) * walls.normals[near]).sum(axis=2) < 0).any(axis=1)]
    # From inside, the hull and its image in the surface fill the whole view.
    closed = Rankine(walls + base, np.ones(len(walls) + len(base), bool), symmetry, np.inf)
    angles = [closed.influence(probes(points[rows])).angles for rows in batches(len(points), 256)]
    inside = points[np.concatenate([[], *angles]) < -2 * np.pi]
    return inside[np.linalg.norm(inside - walls.nearest(inside)[1], axis=1) > _CLEARANCE / k]


def _spread(points: Array, spacing: float) -> Array:
    kept = []
    while len(points):
        kept.append(points[0])
        points = points[abs(points - points[0]).max(axis=1) > 0.99 * spacing]
    return np.reshape(kept, (-1, 3))
