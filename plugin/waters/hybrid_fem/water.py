"""Each kind of surface has a mesh of its own."""

from wetmodes.job import Job
from wetmodes.solvers.wetted import WettedHulls, WettedUnderside
from wetmodes.waters.hybrid_fem.round_hulls import HybridRoundHulls
from wetmodes.waters.hybrid_fem.table import HybridFem
from wetmodes.waters.hybrid_fem.under_plate import HybridUnderPlate
from wetmodes.waters.water import WaterModel


def immerse(job: Job, wetted: WettedHulls | WettedUnderside) -> WaterModel:
    assert isinstance(job.method, HybridFem)
    if isinstance(wetted, WettedHulls):
        return HybridRoundHulls(job, wetted, job.method.refinement)
    return HybridUnderPlate(job, wetted, job.method.refinement)
