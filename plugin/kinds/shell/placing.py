"""A shell model put in its water: how it floats, what the sea wets, and what its tanks hold."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from wetmodes.job import Job
from wetmodes.kinds.shell.table import Shell
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.plating.floating import settle
from wetmodes.meshing.plating.spaces import Faces, Tank, leaks, sea_faces, tank_faces
from wetmodes.solvers.structures.shells.assembly import Assembly
from wetmodes.solvers.structures.shells.elastic import mass_and_centre
from wetmodes.solvers.structures.shells.model import ShellModel
from wetmodes.solvers.waves import Fluid

_MOST_HEAD = 0.1  # of the model's size


@dataclass(frozen=True)
class Filling:
    space: Tank
    fluid: Fluid
    damping_ratio: float


@dataclass(frozen=True)
class Placed:
    model: ShellModel  # in the sea's axes
    turn: Array  # from the file's
    sea: Faces | None
    tanks: list[Filling]
    fluid: Fluid
    depth: float


@contextmanager
def _about(key: str, more: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.problem + more, key) from None


def place(job: Job, table: Shell, model: ShellModel) -> Placed:
    sea = job.case.sea
    fluid, depth = (sea.fluid, sea.up_wave_depth()) if sea else (Fluid(0, 9.81), np.inf)
    tanks = [(np.array(tank.inside), tank.level, tank.density or fluid.density) for tank in table.tanks]
    if not len(model.shells.nodes) and (sea or tanks):
        raise InputError("it has no plating for a liquid to wet. For beams in the sea, choose kind frame", "structure")
    turn, shift, levels = np.eye(3), np.zeros(3), [level for _, level, _ in tanks]
    for number, (inside, level, _) in enumerate(tanks, 1):
        if (head := level - model.points[:, 2].max()) > _MOST_HEAD * np.ptp(model.points, axis=0).max():
            job.journal.warn(
                f"The level of tank {number} is {head:.4g} m above the model, so the tank is full and under that head. "
                "A level is in metres, in the file's own axes."
            )
        with _about(f"structure.tanks[{number}]", ". Its point and level are in metres, in the file's own axes"):
            if table.draft == "auto":  # or the search for the draft would take the blame
                tank_faces(model.points, model.shells.nodes, inside, level, np.inf)
    if table.draft == "auto":
        if len(model.held) or any(len(tie.nodes) == 1 for tie in model.ties):
            raise InputError(
                "the model has supports, so it cannot float. Remove them, or give a number", "structure.draft"
            )
        mass, centre = mass_and_centre(model.points, Assembly(model).mass.to_sparse())
        with _about("structure.draft"):
            turn, shift, levels = settle(model.points, model.shells.nodes, mass, centre, tanks, fluid.density, depth)
    elif table.draft is not None:
        shift[2] = -table.draft - model.points[model.shells.nodes, 2].min()
        levels = [level + shift[2] for level in levels]
    model = model.moved(turn, shift) if table.draft is not None else model
    points, cells, filled = model.points, model.shells.nodes, list[Filling]()
    for number, (tank, (inside, _, density), level) in enumerate(zip(table.tanks, tanks, levels, strict=True), 1):
        with _about(key := f"structure.tanks[{number}]"):
            space = tank_faces(points, cells, turn @ inside + shift, level, depth if sea else None)
        for other, earlier in enumerate(filled, 1):
            if _same_side(space.faces, earlier.space.faces):
                raise InputError(f"it is in the same space as tank {other}. Keep one", key)
        filled.append(Filling(space, Fluid(density, fluid.gravity), tank.damping_ratio))
    wet = sea_faces(points, cells, depth) if sea else None
    if wet is not None:
        if not len(wet.cells):
            low, high = points[:, 2].min(), points[:, 2].max()
            raise InputError(
                f"the sea wets none of it: it lies from z = {low:.4g} to {high:.4g} m, and the still water is at "
                'z = 0. Give its draft, or "auto"',
                "structure.draft",
            )
        job.journal.warn(_doubts(model, wet, depth))
    return Placed(model, turn, wet, filled, fluid, depth)


def _same_side(one: Faces, other: Faces) -> bool:
    cells, ours, theirs = np.intersect1d(one.cells, other.cells, return_indices=True)
    return bool(((one.normals[ours] * other.normals[theirs]).sum(axis=1)[cells >= 0] > 0).any())


def _doubts(model: ShellModel, wet: Faces, depth: float) -> Iterator[str]:
    if len(gaps := leaks(model.points, model.shells.nodes, wet)):
        yield (
            f"The plating seems to have a hole or an open seam under water, at {gaps[0].round(3).tolist()}: the sea "
            "wets both its sides. Merge the nodes there, unless it is meant to be flooded."
        )
    ends = model.beams.nodes
    bare = ~np.isin(ends, model.shells.nodes).all(axis=1) & (model.points[ends, 2].min(axis=1) < 0)
    if bare.any():
        yield (
            f"{bare.sum()} beams under water are off the plating, the first at {model.place(ends[bare][0, 0])}. "
            "If the sea wets them, note that beams get no buoyancy, added mass or wave load."
        )
