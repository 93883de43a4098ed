"""The one way into the water, by the method that the case names."""

from dataclasses import replace
from importlib import import_module

import numpy as np
from scipy import linalg

from wetmodes.job import Job
from wetmodes.journal import Journal
from wetmodes.solvers.analyses.coupled import Coupled
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.water.water import GivenWater
from wetmodes.solvers.wetted import GridPoints, Wetted, WettedHulls
from wetmodes.waters.water import WaterModel

_TRIAL_REFINEMENT = 0.5  # of the water that estimates the natural frequencies
_MARGIN = 1.15  # by which a natural frequency may differ from that estimate
_MOST_WAVES = 5  # along a body, that its modes are meshed for: shorter ones hardly change its added mass


def water_round(job: Job, structure: Structure) -> WaterModel:
    """Meshed for the job's frequencies and for the structure's wet modes."""
    wetted, modes = structure.wetted, job.case.modes
    if job.method and job.method.by_grid_points:
        return surround(job, structure)
    if not (job.method and wetted):
        return WaterModel(GivenWater.none())
    if isinstance(wetted, WettedHulls) and modes and (not modes.added_mass_at_hz or "resonances" in modes.kinds):
        job = replace(job, regular=[*job.regular, *_mode_band(job, structure, wetted, modes.count)])
    return surround(job, wetted)


def surround(job: Job, wetted: Wetted | GridPoints) -> WaterModel:
    """Each method is slow to import."""
    assert job.method
    return import_module(f"wetmodes.waters.{job.method.method}.water").immerse(job, wetted)


def _mode_band(job: Job, structure: Structure, wetted: WettedHulls, count: int) -> list[float]:
    """Round the lowest modes that oscillate, as a coarse water's added mass at infinite frequency puts them."""
    assert job.method
    gravity, coarse = job.sea.gravity, job.method.model_copy(update={"refinement": _TRIAL_REFINEMENT})
    quiet = Journal(job.journal.progress, job.journal.seconds)
    trial = surround(Job(job.case, job.engine, quiet, coarse, [wetted.omega_of(0.25, gravity)], ()), wetted)
    with job.journal.stage("modes"):
        system = Coupled.of(structure, trial.coefficients)
        squares = linalg.eigvalsh(system.stiffness.real.to_dense(), system.total_mass(np.inf).real.to_dense())
    natural = np.sqrt(squares[:count][squares[:count] > 1e-10 * squares[-1]])
    if not len(natural):
        return []
    if natural[-1] > (highest := wetted.omega_of(_MOST_WAVES, gravity)):
        job.journal.warn(
            f"The water is not meshed for the short waves of modes above {highest / (2 * np.pi):.3g} Hz, so their "
            "radiation damping is not to be trusted. Add their frequencies to [waves] to have it meshed for them."
        )
    return np.minimum([natural[0] / _MARGIN, natural[-1] * _MARGIN], highest).tolist()
