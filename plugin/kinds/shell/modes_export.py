"""A free shell as one body with generalised modes, for the files of panel codes."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from wetmodes.formats.motions import NamedBody, NamedMotions
from wetmodes.job import Job
from wetmodes.kinds.shell.setup import ShellSetup
from wetmodes.kinds.shell.wetting import wetted_plating
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.meshing.shapes import Hull, WettedSurface
from wetmodes.solvers.structures.rigid import BodyMatrices, Displacement
from wetmodes.solvers.wetted import WettedHulls, transfer
from wetmodes.waters.immersion import surround

_PIECES = 20  # along the body, over which a pressure is integrated


@dataclass(frozen=True)
class _Named:
    """Shapes of which each is a degree of freedom."""

    shapes: Array

    @property
    def amounts(self) -> Array:
        return np.eye(self.shapes.shape[1])


def named_motions(job: Job, setup: ShellSetup, count: int) -> NamedMotions:
    """Six rigid motions about the point of z = 0 over its centre of gravity, and `count` elastic modes in air."""
    elastic, placed = setup.elastic, setup.placed
    if placed.tanks:
        raise InputError("these files have no place for the liquid in tanks. Use --dmig or --loads", "structure.tanks")
    if placed.sea is None or elastic.freedom.rigid.shape[1] < 6:
        raise InputError("these files hold a free body, and this one is held. Use --dmig or --loads", "structure.file")
    origin = elastic.centre * [1, 1, 0]
    rigid = elastic.movable[0] @ transfer(elastic.centre - origin)
    modes = [_unit(setup, mode.shape) for mode in setup.dry_modes(job.engine, 6 + count, in_air=True)[6:]]
    shapes = np.column_stack([rigid, *(setup.system.elastic(mode) for mode in modes)])
    plating = wetted_plating(elastic, placed.sea, placed.depth)
    sea = surround(job, replace(plating, basis=_Named(shapes), telling=shapes.shape[1]))

    bent = shapes * (np.arange(shapes.shape[1]) >= 6)
    inertia, stiffness = shapes.T @ (elastic.mass @ shapes), bent.T @ (elastic.stiffness @ bent)
    restoring, hull, centre = (
        shapes.T @ (setup.system @ shapes) - stiffness,
        _hull(plating.surface),
        complex(*origin[:2]),
    )
    displaced, buoyancy = Displacement.of(hull, centre), restoring.copy()
    buoyancy[:6, :6] = displaced.buoyancy(placed.fluid)
    # A viscous damping that gives each mode in air the ratio of the hysteretic one.
    losses = (bent * (setup.structure.loss @ bent)).sum(axis=0)[6:]
    damping = np.diag(np.pad(losses * np.sqrt(inertia.diagonal()[6:] / stiffness.diagonal()[6:]), (6, 0)))
    matrices = BodyMatrices(inertia, buoyancy, restoring, stiffness, damping)

    def motion(points: Array, _: Array) -> sparse.csr_array:
        return sparse.csr_array(plating.motion(points) @ shapes)

    own = np.eye(shapes.shape[1])
    wetted = WettedHulls([hull], placed.depth, motion, own, longest=elastic.size / _PIECES)
    body = NamedBody([hull], centre, displaced, elastic.centre - origin, matrices)
    return NamedMotions([body], wetted, sea.coefficients, placed.fluid)


def _unit(setup: ShellSetup, shape: Array) -> Array:
    """Its greatest translation along an axis is 1 m."""
    moved = (setup.elastic.mapping @ shape).reshape(-1, 6)[:, :3].ravel()
    return shape / moved[(abs(moved) > (1 - 1e-6) * abs(moved).max()).argmax()]


def _hull(surface: WettedSurface) -> Hull:
    panels = surface.corners[~surface.thin]
    corners = panels[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    corners[abs(corners[:, 2]) < 1e-9 * np.ptp(surface.corners), 2] = 0
    skin = Mesh(corners, np.arange(len(corners)).reshape(-1, 3), "triangle")
    return Hull(skin, panels, surface.corners[surface.thin], (), conforming=False)
