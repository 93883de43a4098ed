"""Grading of a plan toward sharp edges, by slicing thin strips off the cells that touch them.

The flow is singular across an edge and smooth along it, so the cells may stay long.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from scipy.spatial import KDTree

from wetmodes.meshing.connectivity import components
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.meshing.water.quadratic import CELLS
from wetmodes.meshing.water.solids import SAME, Solid

STRIP = 0.25  # the share of a cell that is sliced off
MOST_STRIPS = 5
_CORNER = 4  # the length of the strips' cells at a corner, in their widths
_QUAD = CELLS["quad8"]


def graded(plan: Mesh, solids: Sequence[Solid], depth: float) -> Mesh:
    """Toward the corners of solids, and toward the outlines of those with a level edge in the water."""
    tolerance = SAME * np.ptp(plan.points, axis=0).max()
    afloat = [solid for solid in solids if solid.levels(depth)]
    corners = [(solid.at_corner, solid.edge_size * (_CORNER if solid.levels(depth) else 1)) for solid in solids]
    plan = _toward(plan, corners, tolerance)
    return _toward(plan, [(solid.on_outline, solid.edge_size) for solid in afloat], tolerance)


def _toward(plan: Mesh, features: Sequence[tuple[Callable[[Array, float], Array], float]], tolerance: float) -> Mesh:
    """Each feature is a test for the points on it, and the size to which the edges that leave it are cut."""
    for _ in range(MOST_STRIPS):
        points, ends = plan.points[:, 0] + 1j * plan.points[:, 1], plan.cells[:, _QUAD.edges].reshape(-1, 2)
        marked = np.zeros(len(points), bool)
        for holds, size in features:
            sharp = holds(points, tolerance)
            leaving = points[ends[sharp[ends].sum(axis=1) == 1]]
            if len(leaving) and np.median(abs(np.diff(leaving))) > size:
                marked |= sharp
        if not marked.any():
            break
        plan = _sliced(plan, marked, tolerance)
    return plan


def _sliced(plan: Mesh, marked: Array, tolerance: float) -> Mesh:
    """Every edge with one marked end is cut near that end, so that neighbours agree."""
    patterns = marked[plan.cells[:, :4]] @ (1 << np.arange(4))
    origin = plan.points[0]  # on a map's grid, rounding would otherwise tear neighbours apart
    nodes = [_template(int(p)) @ (plan.points[plan.cells[patterns == p]] - origin) for p in np.unique(patterns)]
    points = np.concatenate([part.reshape(-1, 3) for part in nodes])
    numbers = components(len(points), *KDTree(points).query_pairs(tolerance / 100, output_type="ndarray").T)
    return Mesh(origin + points[np.unique(numbers, return_index=True)[1]], numbers.reshape(-1, 8), "quad8")


@cache
def _template(pattern: int) -> Array:
    """The nodes of a cell's pieces in terms of its own, for the marks of its corners as bits."""
    marks = (pattern >> np.arange(4)) & 1
    corners = _QUAD.corners @ [1, 1j]
    shares = np.where(marks, STRIP, 1 - STRIP)
    cuts = corners + shares * (np.roll(corners, -1) - corners)  # on the edge that follows each corner
    is_cut = marks != np.roll(marks, -1)
    if not is_cut.any():
        pieces = [list(corners)]
    elif is_cut.all():
        pieces = [[corners[i], cuts[i], 0.5 + 0.5j, cuts[i - 1]] for i in range(4)]
    elif marks.sum() == 2:
        first = int(is_cut.argmax())
        pieces = [[cuts[i], corners[i - 3], corners[i - 2], cuts[i - 2]] for i in (first, first + 2)]
    else:
        i = int((is_cut & np.roll(is_cut, 1)).argmax())  # the odd corner out
        inner = cuts[i] + cuts[i - 1] - corners[i]
        pieces = [
            [corners[i], cuts[i], inner, cuts[i - 1]],
            [cuts[i], corners[i - 3], corners[i - 2], inner],
            [inner, corners[i - 2], corners[i - 1], cuts[i - 1]],
        ]
    ends = np.array(pieces)
    nodes = np.hstack([ends, (ends + np.roll(ends, -1, axis=1)) / 2]).ravel()
    return _QUAD.shapes(np.column_stack([nodes.real, nodes.imag]))
