"""Morison's load on the tubes of a frame, up to the still water level.

Per length, normal to a tube: f = Cm ρ A ẇ − (Cm − 1) ρ A u̇ + ½ Cd ρ D |w − u| (w − u).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import erf

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.kinematics import Ocean
from wetmodes.solvers.structures.frame import MeshedFrame, stacked
from wetmodes.solvers.structures.tubes import line_mass, shape_functions
from wetmodes.solvers.water.water import GivenWater

MOST_LOAD_POINTS = 40_000
_CELL_PER_DEPTH = 0.5  # a wave that reaches a depth is longer than it, so cells may grow with depth
_CELL_PHASE = 2.0  # rad of the shortest wave in a cell of two Gauss points: an error of 0.4 % in that wave
_ANGLES = 64  # round a tube, for the mean of the drag's slope


class MorisonWater:
    """The added mass and the flood water, which move only sideways with a tube."""

    def __init__(self, frame: MeshedFrame, ocean: Ocean, cm: float) -> None:
        tubes, lumped = frame.tubes, frame.skeleton.lumped
        outside = (cm - 1) * ocean.fluid.density * tubes.displaced
        inside = ocean.fluid.density * (tubes.displaced - tubes.area) * tubes.flooded
        wet, filled = wet_extent(frame, ocean.depth), wet_extent(frame, np.inf)
        self.per_length = outside * (wet[:, 1] > wet[:, 0]) + inside * (filled[:, 1] > filled[:, 0])
        self.masses = line_mass(outside, frame.lengths, wet, lumped, axes=[1, 2])
        self.masses += line_mass(inside, frame.lengths, filled, lumped, axes=[1, 2])
        self.matrix = frame.assembled(self.masses)

    @cached_property
    def dofs(self) -> Array:
        return np.flatnonzero(self.matrix.to_sparse().diagonal())

    def complex_added_mass(self, omega: complex) -> Array:
        return self._wetted().toarray().astype(complex)

    def projected(self, shapes: Array) -> GivenWater:
        mass = shapes.T @ (self._wetted() @ shapes)
        return GivenWater(np.arange(len(mass)), mass, np.zeros_like(mass))

    def _wetted(self) -> sparse.csr_array:
        return self.matrix.to_sparse()[self.dofs][:, self.dofs]


@dataclass(frozen=True)
class LoadPoints:
    """Where the load is summed. A vector over them holds one normal direction of all points, then the other."""

    positions: Array  # (points, 3)
    normals: Array  # (directions, points, 3): one direction in a plane frame, two in space
    inertia: Array  # Cm ρ A ds of each point, in kg
    drag: Array  # ½ Cd ρ D ds, in kg/m
    motion: sparse.csr_array  # their normal motion, from nodal values
    end_loads: sparse.csr_array  # the twelve loads of each element in its own axes, from their forces

    @property
    def shape(self) -> tuple[int, int]:
        return self.normals.shape[0], self.normals.shape[1]

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    def normal(self, vectors: Array) -> Array:
        """The normal components of (..., points, 3)."""
        parts = sum(vectors[..., None, :, axis] * self.normals[..., axis] for axis in range(3))
        return np.reshape(parts, (*vectors.shape[:-2], self.size))


def wet_extent(frame: MeshedFrame, depth: float) -> Array:
    """(elements, 2): the shares of its length between which each element lies in the water."""
    first, last = frame.mesh.points[frame.mesh.cells, 2].T
    level = abs(last - first) < 1e-9 * frame.lengths
    crossings = (np.array([-depth, 0]) - first[:, None]) / np.where(level, 1, last - first)[:, None]
    inside = (first <= 0) & (first >= -depth)
    return np.where(level[:, None], inside[:, None] * [0, 1], np.clip(np.sort(crossings), 0, 1))


def load_points(frame: MeshedFrame, ocean: Ocean, cm: float, cd: float, highest_omega: float) -> LoadPoints:
    """Gauss points on the wet part of each element, closer toward the surface, for waves up to a frequency."""
    finest = _CELL_PHASE / float(ocean.wavenumber(highest_omega)) if highest_omega else np.inf
    element, extent = _cells(frame, wet_extent(frame, ocean.depth), finest)
    s = (extent.mean(axis=1, keepdims=True) + np.diff(extent) * [-1, 1] / np.sqrt(12)).ravel()
    element = np.repeat(element, 2)
    tubes, lengths = frame.tubes[element], frame.lengths[element]
    water = ocean.fluid.density * np.repeat(np.diff(extent), 2) / 2 * lengths
    positions = frame.mesh.points[frame.mesh.cells[element, 0]] + (s * lengths)[:, None] * frame.axes[element, 0]
    axes = [2] if frame.skeleton.plane else [1, 2]
    rows = shape_functions(s, lengths)[:, axes].transpose(1, 0, 2).reshape(-1, 1, 12)
    owners = np.tile(element, len(axes))
    return LoadPoints(
        positions,
        normals=frame.axes[element][:, axes].transpose(1, 0, 2),
        inertia=cm * water * tubes.displaced,
        drag=cd / 2 * water * tubes.diameter,
        motion=frame.on_nodal(rows, owners),
        end_loads=stacked(rows, 12 * owners[:, None] + np.arange(12), 12 * len(frame.lengths)).T.tocsr(),
    )


def _cells(frame: MeshedFrame, extent: Array, finest: float) -> tuple[Array, Array]:
    """Halve the wet parts until each is short enough for its depth."""
    heights = frame.mesh.points[frame.mesh.cells, 2]
    element = np.flatnonzero(extent[:, 1] > extent[:, 0])
    extent = extent[element]
    while 2 * len(element) <= MOST_LOAD_POINTS:
        depth = -(heights[element, :1] + extent * np.diff(heights[element])).max(axis=1)
        allowed = np.maximum(np.maximum(finest, _CELL_PER_DEPTH * depth), frame.tubes.diameter[element] / 8)
        long = np.diff(extent)[:, 0] * frame.lengths[element] > allowed * (1 + 1e-9)
        if not long.any():
            return element, extent
        (start, stop), middle = extent[long].T, extent[long].mean(axis=1)
        extent = np.vstack([extent[~long], np.column_stack([start, middle]), np.column_stack([middle, stop])])
        element = np.concatenate([element[~long], element[long], element[long]])
    raise InputError(
        f"its load needs more than {MOST_LOAD_POINTS:,} points. Use fewer members or elements, or longer waves",
        "structure",
    )


def linearised_drag(mean: Array, covariance: Array) -> tuple[Array, Array]:
    """The mean of |r| r and of its slope, for Gaussian r with a mean (d, points) and a covariance (d, d, points).

    In one direction and with no mean the slope is √(8/π) σ. In two, |r| r = ¾ ∫ |r·e| (r·e) e dθ over half a turn
    of the unit vector e, which leaves one such problem for each angle, and favours no axis.
    """
    angles = np.pi * (np.arange(_ANGLES) + 0.5) / _ANGLES
    e, weight = np.column_stack([np.cos(angles), np.sin(angles)]), 0.75 * np.pi / _ANGLES
    if len(mean) == 1:
        e, weight = np.ones((1, 1)), 1.0
    m = e @ mean
    sigma = np.sqrt(np.maximum(np.einsum("ai,ijp,aj->ap", e, covariance, e), 1e-60))
    bell, sign = np.sqrt(2 / np.pi) * sigma * np.exp(-((m / sigma) ** 2) / 2), erf(m / sigma / np.sqrt(2))
    force, slope = (m**2 + sigma**2) * sign + m * bell, 2 * (bell + m * sign)
    return weight * e.T @ force, weight * np.einsum("ai,ap,aj->ijp", e, slope, e)
