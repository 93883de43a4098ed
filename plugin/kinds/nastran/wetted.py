"""Given matrices in computed water: a shell whose elements are only its surface."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wetmodes.formats.nastran_deck.reading import read_nastran
from wetmodes.job import Job
from wetmodes.kinds.nastran.table import Nastran
from wetmodes.kinds.shell.responses import ShellResponses
from wetmodes.kinds.shell.setup import ShellSetup
from wetmodes.kinds.shell.still_water import still_water
from wetmodes.kinds.shell.table import Shell
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Outcome, Part
from wetmodes.setup import Setup
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.analyses.modes import NaturalMode
from wetmodes.solvers.responses import Response
from wetmodes.solvers.structures.shells.model import ShellModel, Shells
from wetmodes.solvers.wetted import transfer
from wetmodes.waters.water import Facts

_TRACE = 1e-12  # Pa
_FREE, _ROUNDED = 1e-7, 1e-4  # of a row's terms: the force of a rigid motion that is none, and that may be rounding


class GivenShell(ShellSetup):
    """Matrices tell no stresses."""

    def __init__(self, job: Job, table: Nastran) -> None:
        with job.journal.stage("mesh"):
            units = "SI" if table.units == "si" else table.units
            model, warnings = read_nastran(table.file, units, (table.stiffness, table.mass))
        _check_surface(model, table.stiffness)
        job.journal.warn([*warnings, *_grounding(model, table.stiffness)])
        shell = Shell.model_construct(file=table.file, draft=table.draft, tanks=table.tanks, prestress=False)
        super().__init__(job, shell, _bowing(model))
        every = self.structure.responses

        def responses(points: Sequence[Any] | None, key: str) -> list[Response]:
            return [response for response in every(points, key) if response.name != "stress"]

        self.structure = replace(self.structure, responses=responses)

    def dry_modes(self, engine: Engine, count: int, in_air: bool) -> Sequence[NaturalMode]:
        """In air, rounding gives the rigid motions a small frequency."""
        rigid = self.elastic.freedom.rigid.shape[1] * in_air
        modes = super().dry_modes(engine, count, in_air)
        return [NaturalMode(0, mode.shape) for mode in modes[:rigid]] + [*modes[rigid:]]

    def drawn(self, shape: Array) -> dict[str, Part]:
        return {"structure": Part(self.elastic.mesh, (self.elastic.mapping @ shape).reshape(-1, 6)[:, :3].copy())}

    def facts(self) -> Facts:
        return [*super().facts(), ("Stresses", "none, from matrices"), ("Buoyancy", "added to the given stiffness")]

    def describe(self) -> Outcome:
        job, elastic = self._job, self.elastic
        return Setup.describe(self) + still_water(job, elastic, self.placed, ShellResponses(job, elastic), None)


def _bowing(model: ShellModel) -> ShellModel:
    """An element whose nodes all have rotations bows with them, given a trace of stiffness. Any other stays flat."""
    assert model.given
    shells, turning = model.shells, (model.given[0].diagonal().reshape(-1, 6)[:, 3:] > 0).any(axis=1)
    young, none = _TRACE * turning[shells.nodes].all(axis=1), np.zeros(len(shells.nodes))
    return replace(model, shells=Shells.isotropic(shells.nodes, shells.numbers, shells.thickness, young, none, none))


def _check_surface(model: ShellModel, name: str) -> None:
    """A node that the matrices leave out would be held, and pin the water to it."""
    assert model.given
    if not len(model.shells.nodes):
        raise InputError("it has no CQUAD4 or CTRIA3 cards for the water to wet. Add the hull's", "structure.file")
    known = (model.given[0].diagonal() != 0) | np.isin(np.arange(6 * len(model.points)), model.held)
    known = known.reshape(-1, 6)[:, :3].all(axis=1)
    known[[tie.nodes[0] for tie in model.ties]] = True
    if len(bare := np.setdiff1d(model.shells.nodes, np.flatnonzero(known))):
        raise InputError(
            f"{name} lacks translations of {len(bare)} grids of the shell elements, the first being "
            f"{model.place(bare[0])}. Keep them in the matrices, or draw the surface on the grids that are kept",
            "structure.stiffness",
        )


def _grounding(model: ShellModel, name: str) -> Iterator[str]:
    """Of a model with no supports, whose rigid motions should then take no force."""
    assert model.given
    if len(model.held) or any(len(tie.nodes) == 1 for tie in model.ties):
        return
    stiffness, unit = model.given[0], np.repeat([1, 1 / np.ptp(model.points, axis=0).max()], 3)
    motions = (transfer(model.points - model.points.mean(axis=0)) * unit).reshape(-1, 6)
    usual = abs(stiffness) @ np.tile(unit, len(model.points))
    usual += 1e-6 * np.repeat(usual.reshape(-1, 3).sum(axis=1), 3)
    shares = abs(stiffness @ motions).max(axis=1) / np.where(usual, usual, 1)
    if shares.max() <= _FREE:
        return
    found = f"{name} resists a rigid motion, by {shares.max():.1g} of its terms at {model.place(shares.argmax() // 6)}"
    if shares.max() < _ROUNDED:
        raise InputError(
            f"{found}. Write it with ten digits or more, and without buoyancy springs: they are added",
            "structure.stiffness",
        )
    yield f"{found}. That is taken as a support. It must hold no buoyancy springs: they are added."
