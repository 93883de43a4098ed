"""Each kind of surface has boundary elements of its own."""

from wetmodes.job import Job
from wetmodes.solvers.wetted import WettedHulls, WettedSection
from wetmodes.waters.bem.table import Bem
from wetmodes.waters.water import WaterModel


def immerse(job: Job, wetted: WettedSection | WettedHulls) -> WaterModel:
    assert isinstance(job.method, Bem)
    if isinstance(wetted, WettedSection):
        from wetmodes.waters.bem.section import SectionWater

        return SectionWater(job, wetted, job.method.refinement)
    from wetmodes.waters.bem.columns import ColumnWater

    return ColumnWater(job, wetted, job.method.refinement)
