"""Matrices from a file, placed by grid point and component."""

from wetmodes.formats.dmig import read_water
from wetmodes.job import Job
from wetmodes.solvers.wetted import GridPoints
from wetmodes.waters.dmig.table import Dmig
from wetmodes.waters.water import WaterModel


def immerse(job: Job, wetted: GridPoints) -> WaterModel:
    table = job.method
    assert isinstance(table, Dmig)
    with job.journal.stage("assembly"):
        water, warnings = read_water(table.file, table.added_mass, table.damping, wetted)
    job.journal.warn(warnings)
    return WaterModel(water)
