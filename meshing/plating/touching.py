"""Where the parts of a mesh touch or cross without sharing nodes, so that they would pass through one another."""

from itertools import chain

import numpy as np
from scipy.spatial import KDTree

from wetmodes.meshing.connectivity import number_edges
from wetmodes.meshing.mesh import Array

_NEAR = 1e-5  # of an element's size


def loose_contact(points: Array, faces: Array, lines: Array) -> Array | None:
    """One such place, if there is any. `faces` are (n, 4), a triangle repeating its last node."""
    edges = np.vstack([number_edges(faces)[0], lines])
    ends = points[edges]
    halves = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) / 2
    if len(twins := KDTree(points).query_pairs(_NEAR * np.median(halves), output_type="ndarray")):
        return points[twins.min()]
    if not len(faces):
        return None
    centres = points[faces].mean(axis=1)
    radii = np.linalg.norm(points[faces] - centres[:, None], axis=2).max(axis=1)
    # Two that meet are within twice the reach of the larger, from which each pair is sought.
    by_face, by_edge = _within(centres, radii, ends.mean(axis=1)), _within(ends.mean(axis=1), halves, centres)
    face, edge = np.hstack([by_face, by_edge[::-1]])
    apart = (faces[face][:, :, None] != edges[edge][:, None]).all(axis=(1, 2))
    face, edge = face[apart], edge[apart]
    for half in ([0, 1, 2], [0, 2, 3]):
        whole = faces[face, half[1]] != faces[face, half[2]]
        if len(places := _meetings(points[faces[face[whole]][:, half]], ends[edge[whole]])):
            return places[0]
    return None


def _within(centres: Array, reaches: Array, others: Array) -> Array:
    found = KDTree(others).query_ball_point(centres, 2.001 * reaches)
    return np.array([np.repeat(np.arange(len(centres)), list(map(len, found))), list(chain(*found))], int)


def _meetings(triangles: Array, segments: Array) -> Array:
    """Where each segment ends on its triangle, or passes through it."""
    sides = triangles[:, 1:] - triangles[:, :1]
    normals = np.cross(sides[:, 0], sides[:, 1])
    axes = np.concatenate([sides, (normals / np.sqrt(np.linalg.norm(normals, axis=1))[:, None])[:, None]], axis=1)
    ends = (segments - triangles[:, :1]) @ np.linalg.inv(axes)
    heights = ends[..., 2]
    share = np.divide(heights[:, 0], heights[:, 0] - heights[:, 1], np.zeros(len(ends)), where=heights.prod(axis=1) < 0)
    trials = np.concatenate([ends, (ends[:, 0] + share[:, None] * (ends[:, 1] - ends[:, 0]))[:, None]], axis=1)
    u, v, height = np.moveaxis(trials, -1, 0)
    which, trial = np.nonzero((abs(height) < _NEAR) & (np.minimum(u, v) > -_NEAR) & (u + v < 1 + _NEAR))
    return triangles[which, 0] + np.einsum("ij,ijk->ik", trials[which, trial], axes[which])
