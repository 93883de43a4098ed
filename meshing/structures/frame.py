"""The mesh of a frame: straight members, each in equal elements."""

import numpy as np

from wetmodes.meshing.connectivity import components
from wetmodes.meshing.mesh import Array, Mesh


def divided(points: Array, members: Array, counts: Array) -> Mesh:
    """The frame's own nodes keep their numbers. The cells run member by member, each from its first node."""
    member = np.repeat(np.arange(len(members)), counts)
    place = np.arange(len(member)) - np.repeat(np.cumsum(counts) - counts, counts)
    first, last = members[member].T
    inner = place > 0
    starts = np.where(inner, len(points) + np.cumsum(inner) - 1, first)
    ends = np.where(place == counts[member] - 1, last, np.roll(starts, -1))
    added = points[first] + (place / counts[member])[:, None] * (points[last] - points[first])
    return Mesh(np.vstack([points, added[inner]]), np.column_stack([starts, ends]), "line")


def joined(count: int, pairs: Array) -> Array:
    """For each of `count` nodes, the lowest node that the pairs join it to."""
    labels = components(count, *pairs.T)
    return np.unique(labels, return_index=True)[1][labels]
