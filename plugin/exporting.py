"""A model's matrices, for other programs."""

import math
from pathlib import Path

from wetmodes.catalogue import Case
from wetmodes.formats.dmig_export import deck_text
from wetmodes.formats.writing import write_own_file
from wetmodes.journal import Journal
from wetmodes.meshing.errors import InputError
from wetmodes.running import set_up
from wetmodes.solvers.algebra import ranks
from wetmodes.solvers.algebra.choice import choose_engine
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.water.water import GivenWater


def frozen_model(case: Case, at_hz: float, journal: Journal) -> tuple[Structure, GivenWater]:
    if not 1e-9 < at_hz < 1e9:
        raise InputError(f"the frequency of the water's matrices must be a positive number of Hz, not {at_hz:g}")
    setup = set_up(case, choose_engine(), journal, [2 * math.pi * at_hz])
    if not setup.structure.size:
        raise InputError("every body is held still, so there are no matrices. Set floating = true", "structure")
    return setup.structure, setup.water.frozen(2 * math.pi * at_hz)


def export_dmig(case: Case, path: Path, at_hz: float) -> list[str]:
    """Returns the warnings."""
    journal = Journal()
    text, warnings = deck_text(*frozen_model(case, at_hz, journal), at_hz)
    if not ranks.rank():
        write_own_file(path, text)
    return journal.warnings + warnings


def export_wamit(case: Case, path: Path) -> list[str]:
    """Returns the warnings."""
    _check_rigid(case, "WAMIT's files hold")
    from wetmodes.kinds.rigid import wamit_export as export

    return export.export_wamit(case, path)


def export_netcdf(case: Case, path: Path) -> list[str]:
    """Returns the warnings."""
    _check_rigid(case, "Capytaine's dataset holds")
    from wetmodes.kinds.rigid import netcdf_export as dataset

    return dataset.export_netcdf(case, path)


def _check_rigid(case: Case, holds: str) -> None:
    if case.structure.kind != "rigid":
        raise InputError(f"{holds} rigid bodies. Export this structure with --dmig", "structure.kind")
