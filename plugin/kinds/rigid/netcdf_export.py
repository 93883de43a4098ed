"""Rigid bodies in their water as Capytaine's dataset, for WEC-Sim and WecOptTool."""

from pathlib import Path

from wetmodes.case.case import BaseCase
from wetmodes.formats.dataset import dataset_of
from wetmodes.formats.netcdf import check_ours, write_dataset
from wetmodes.journal import Journal
from wetmodes.kinds.rigid.table import Rigid
from wetmodes.kinds.rigid.wamit_export import named_motions, set_up_for_export
from wetmodes.meshing.errors import InputError
from wetmodes.waters.wamit.export import exported_waves


def export_netcdf(case: BaseCase, path: Path) -> list[str]:
    """Write the dataset at the frequencies and headings of [waves]. Returns the warnings."""
    assert isinstance(case.structure, Rigid) and case.hydrodynamics
    tables = case.structure.bodies
    if case.hydrodynamics.method == "bem":
        raise InputError("the dataset needs added mass, which bem does not give. Choose panels", "hydrodynamics.method")
    for number, table in enumerate(tables, 1):
        if table.shape == "none":
            raise InputError(
                "the dataset needs the hull, for its Froude-Krylov force and its centre of buoyancy. Give one",
                f"structure.bodies[{number}].shape",
            )
    check_ours(path)
    # The mass of a held body has no effect on a solve, which would say so; but the dataset takes it.
    bare = [table.model_copy(update=dict.fromkeys(table.unused)) for table in tables]
    solved = case.model_copy(update={"structure": case.structure.model_copy(update={"bodies": bare})})
    motions = named_motions(set_up_for_export(solved, journal := Journal()), case.structure)
    write_dataset(path, dataset_of(motions, exported_waves(case)))
    return journal.warnings
