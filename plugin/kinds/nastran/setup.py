"""A structure that is given as matrices, as its water may be."""

from wetmodes.formats.dmig import read_structure
from wetmodes.job import Job
from wetmodes.kinds.nastran.table import Nastran
from wetmodes.setup import Setup
from wetmodes.waters.immersion import water_round


def set_up(job: Job) -> Setup:
    table = job.case.structure
    assert isinstance(table, Nastran)
    if table.is_wetted(job.case):
        from wetmodes.kinds.nastran.wetted import GivenShell

        return GivenShell(job, table)
    with job.journal.stage("assembly"):
        structure, warnings = read_structure(table.file, table.stiffness, table.mass, table.damping)
    job.journal.warn(warnings)
    if not job.method and job.case.modes and set(job.case.modes.kinds) != {"dry"}:
        job.journal.warn("There is no [hydrodynamics], so the wet modes have no added mass and no radiation damping.")
    return Setup(structure, water_round(job, structure))
