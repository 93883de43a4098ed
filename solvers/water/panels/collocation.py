"""Where on each panel the equations are met.

Constant panels act as vortices along their sides. A row of them stands for a smooth sheet of vorticity best at the
middle of the cubic through four sides in a row, as in Lan's quasi-vortex lattice. That is the centroid only among equal
panels. At a sharp edge the row turns back on itself, so the point moves toward the edge, where the flow is singular.
This takes away most of the error of constant panels, and on a sheet all of that of the first order.
"""

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.symmetry import Symmetry
from wetmodes.solvers.water.panels.panels import Panels, bilinear

_JOINED = 0.1  # of a panel's breadth: a neighbour so near shares its side
_FURTHEST = 0.2  # of a panel's length, that its point is moved
# For u and then v: two places on the side behind, and two on the side ahead. Two, since a neighbour may be halved.
_ALONG_U = np.array([[[end, along] for along in (0.3, 0.7)] for end in (0, 1)], float)
_PLACES = bilinear(np.array([_ALONG_U, _ALONG_U[..., ::-1]]))


def collocation_points(panels: Panels, symmetry: Symmetry, depth: float) -> Array:
    ratios = _neighbours(panels, symmetry, depth).mean(axis=-1)
    shifts = np.clip((ratios[..., 0] - ratios[..., 1]) / 16, -_FURTHEST, _FURTHEST)
    return panels.middles + np.einsum("nd,ndi->ni", shifts, panels.spans)


def _neighbours(panels: Panels, symmetry: Symmetry, depth: float) -> Array:
    """(n, directions, ends, places): how far the row goes on past each side, over the panel's own breadth."""
    places = np.einsum("dspk,nki->ndspi", _PLACES, panels.corners)
    sides = (panels.corners[:, [[3, 2], [1, 2]]] - panels.corners[:, [[0, 1], [0, 3]]])[:, :, :, None]
    lengths = np.linalg.norm(sides, axis=-1)
    along = sides / np.maximum(lengths, 1e-300)[..., None]
    others, feet = panels.nearest(places.reshape(-1, 3), np.repeat(np.arange(len(panels)), 8))
    others, feet = others.reshape(places.shape[:-1]), feet.reshape(places.shape)
    thin, normals, middles = (values[:, None, None, None] for values in (panels.thin, panels.normals, panels.middles))

    def breadth(centres: Array) -> Array:
        return 2 * np.linalg.norm(np.cross(centres - places, along), axis=-1) + 1e-300

    own = breadth(middles)
    near, ratios = _JOINED * np.minimum(own, lengths), breadth(panels.middles[others]) / own
    # A right angle counts as a whole edge. In a hollow, and where a sheet meets a wall, the flow is mirrored instead.
    facing = (panels.normals[others] * normals).sum(axis=-1)
    fold = np.arccos(np.clip(np.where(thin, abs(facing), facing), 0, 1)) / (np.pi / 2)
    hollow = ((panels.middles[others] - places) * normals).sum(axis=-1) > 0
    ratios += fold * (np.where(hollow & ~thin, 1, -1) - ratios)
    ratios = np.where(panels.thin[others] == thin, ratios, 1)
    ratios = np.where(np.linalg.norm(feet - places, axis=-1) < near, ratios, -1)
    planes = [*np.moveaxis(abs(places - symmetry.centre), -1, 0)[[*symmetry.axes, 2]], places[..., 2] + depth]
    return np.where((np.min(planes, axis=0) < near) | (lengths < 1e-9 * own), 1, ratios)
