"""Panels reach 1 % sooner. But they cannot end a column in deep water, and very many need more memory."""

from dataclasses import replace

from wetmodes.job import Job
from wetmodes.meshing.errors import InputError
from wetmodes.solvers.errors import TooLargeError
from wetmodes.solvers.wetted import WettedHulls
from wetmodes.waters.auto.table import AutoWater
from wetmodes.waters.hybrid_fem.table import HybridFem
from wetmodes.waters.immersion import surround
from wetmodes.waters.panels.table import Panels
from wetmodes.waters.water import WaterModel


def immerse(job: Job, wetted: WettedHulls) -> WaterModel:
    assert isinstance(job.method, AutoWater)
    refusal = None
    for table in (Panels, HybridFem) if wetted.is_finite else (HybridFem,):
        try:
            water = surround(replace(job, method=(chosen := table(refinement=job.method.refinement))), wetted)
        except InputError as error:
            refusal = refusal or error
            if not isinstance(error, TooLargeError):
                break
        else:
            water.chosen = chosen
            return water
    assert refusal
    raise refusal
