"""From a case to a frame in its water, meshed as finely as its highest mode demands."""

import numpy as np

from wetmodes.case.case import BaseCase
from wetmodes.case.loading import refuse_oblique
from wetmodes.case.waves import WavesAnalysis
from wetmodes.job import Job
from wetmodes.journal import Journal
from wetmodes.kinds.frame.excitation import SLENDER, excitation_of, regular_excitation
from wetmodes.kinds.frame.geometry import FrameGeometry
from wetmodes.kinds.frame.model import LEAST_MODES, FrameSetup
from wetmodes.kinds.frame.omissions import omissions
from wetmodes.kinds.frame.table import MOST_ELEMENTS, Frame
from wetmodes.kinds.frame.wave_limits import wave_limits
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.analyses.modes import NaturalMode, natural_modes
from wetmodes.solvers.kinematics import Ocean
from wetmodes.solvers.structures.frame import MeshedFrame, Skeleton
from wetmodes.waters.morison.table import Morison

# Radians of the highest mode's wave in one element, for an error near 0.1 % in its frequency.
_BENDING_PHASE, _LUMPED_PHASE, _AXIAL_PHASE = 1.0, 0.15, 0.15
_COARSEST = 2.5  # times those phases: errors of some per cent
_REFINEMENTS = 4
_LIMPEST = 1e-5  # ω² size / g; a tower topples under its own weight near 1


def set_up(job: Job) -> FrameSetup:
    case, engine, journal, ocean = job.case, job.engine, job.journal, Ocean(job.sea.fluid, job.sea.up_wave_depth())
    table, morison = case.structure, job.method
    assert isinstance(table, Frame) and isinstance(morison, Morison)
    with journal.stage("mesh"):
        geometry = FrameGeometry(table, journal)
    skeleton = geometry.skeleton
    if skeleton.plane and morison.current:
        refuse_oblique(morison.current_heading, "a plane frame", "hydrodynamics.current_heading")
    excitations = {}
    for name, analysis in [("waves", case.waves), ("random", case.random), ("simulate", case.simulate)]:
        if isinstance(analysis, WavesAnalysis):
            excitations[name] = regular_excitation(analysis, case.wave_omegas(), ocean, skeleton)
        elif analysis:
            excitations[name] = excitation_of(name, analysis, ocean, skeleton, journal)
        geometry.reported(analysis.points if analysis else None, f"{name}.points")
    _warn_of_levels(skeleton, ocean, journal)
    for excitation in excitations.values():
        _warn_of_thick_members(geometry, ocean, excitation.peak_omega, journal)
        journal.warn(wave_limits(excitation, skeleton, ocean, morison))

    counts = _first_counts(skeleton, table.elements, max(case.modes.count if case.modes else 0, LEAST_MODES))
    with journal.stage("assembly"):
        for _ in range(_REFINEMENTS):
            setup = FrameSetup(job, geometry, MeshedFrame(skeleton, counts), excitations)
            _refuse_limp(setup)
            needed, phases = _needed_counts(setup, case, engine)
            finer = np.maximum(counts, np.ceil(needed)).astype(int)
            if table.elements or (needed < 1.1 * counts).all() or finer.sum() > MOST_ELEMENTS:
                break
            counts = finer
        journal.warn(omissions(setup, _telling_modes(setup, case), engine))
    worst = int(np.argmax(shortfalls := needed / np.bincount(setup.frame.member)))
    per_wave = 2 * np.pi / phases[worst]
    mend = f"The highest mode needs {np.ceil(needed.max()):.0f} in a member: raise structure.elements, or leave it out"
    setup.checks.append(
        journal.resolution("frame", per_wave / max(shortfalls[worst], 1e-3), per_wave / _COARSEST, mend)
    )
    return setup


def _first_counts(skeleton: Skeleton, elements: int | None, modes: int) -> Array:
    lengths = skeleton.lengths
    counts = (
        np.full(len(lengths), elements) if elements else np.ceil(np.maximum(2 * modes * lengths / lengths.sum(), 2))
    )
    if counts.sum() > MOST_ELEMENTS:
        raise InputError(
            f"it makes {counts.sum():,.0f} elements, and the limit is {MOST_ELEMENTS:,}", "structure.elements"
        )
    return counts.astype(int)


def _refuse_limp(setup: FrameSetup) -> None:
    """A wrong unit gives such a frame, and thousands of modes within the waves."""
    if not setup.structure.size:
        raise InputError("nothing can move: every node is fixed. Use more elements", "structure.elements")
    if not setup.excitations:
        return
    omega = setup.wet_modes(LEAST_MODES)[0].omega.real
    if omega**2 * setup.frame.skeleton.size < _LIMPEST * setup.water.ocean.fluid.gravity:
        raise InputError(
            f"its first mode is at {omega:.3g} rad/s, far too soft to stand. Give young in Pa and lengths in m",
            "structure",
        )


def _needed_counts(setup: FrameSetup, case: BaseCase, engine: Engine) -> tuple[Array, Array]:
    """Elements in each member, for the highest wet mode of any analysis and the highest dry one; and their phase."""
    structure, asked = setup.structure, case.modes
    wet = [setup.kept_modes(excitation)[-1].omega.real for excitation in setup.excitations.values()]
    dry = 0.0
    if asked and set(asked.kinds) - {"dry", "in_air"}:
        wet.append(setup.wet_modes(asked.count)[-1].omega.real)
    if asked and set(asked.kinds) & {"dry", "in_air"}:
        modes = natural_modes(engine, structure.stiffness, structure.mass, asked.count, structure.precision)
        dry = modes[-1].omega.real
    skeleton, tubes, highest = setup.frame.skeleton, setup.frame.skeleton.tubes, max(wet, default=0.0)
    own, added = tubes.density * tubes.area, np.zeros(len(skeleton.members))
    np.maximum.at(added, setup.frame.member, setup.water.coefficients.per_length)
    bending = (np.maximum(highest**2 * (own + added), dry**2 * own) / (tubes.young * tubes.second_moment)) ** 0.25
    axial = max(highest, dry) * np.sqrt(tubes.density / (tubes.young if skeleton.plane else tubes.shear_modulus))
    phase = _LUMPED_PHASE if skeleton.lumped else _BENDING_PHASE
    bent = bending / phase > axial / _AXIAL_PHASE
    return skeleton.lengths * np.where(bent, bending / phase, axial / _AXIAL_PHASE), np.where(bent, phase, _AXIAL_PHASE)


def _telling_modes(setup: FrameSetup, case: BaseCase) -> list[NaturalMode]:
    """The wet modes that the results rest on: those asked for, those within the waves, and the first."""
    count = case.modes.count if case.modes else 1
    for excitation in setup.excitations.values():
        count = max(count, sum(mode.omega.real < excitation.highest_omega for mode in setup.kept_modes(excitation)))
    return setup.wet_modes(count)


def _warn_of_levels(skeleton: Skeleton, ocean: Ocean, journal: Journal) -> None:
    heights = skeleton.points[skeleton.members, 2]
    if heights.min() >= 0:
        journal.warn("No member reaches below z = 0. z is up from the still water level, so the bed is at −depth.")
    if (heights == 0).all(axis=1).any():
        journal.warn("A member lies in the still water level, and is taken as wholly under water.")
    if np.isfinite(ocean.depth) and -0.9 * ocean.depth < heights.min() < 0:
        journal.warn(
            f"The frame ends at z = {heights.min():g} m, well above the bed at {-ocean.depth:g} m. Check sea.depth."
        )
    if heights.min() < -ocean.depth * (1 + 1e-6):
        journal.warn(
            f"The frame reaches z = {heights.min():g} m, below the bed at {-ocean.depth:g} m. That part stands free, "
            "with neither soil nor water round it."
        )


def _warn_of_thick_members(geometry: FrameGeometry, ocean: Ocean, omega: float, journal: Journal) -> None:
    if not omega:
        return
    skeleton, wavelength = geometry.skeleton, 2 * np.pi / float(ocean.wavenumber(omega))
    diameters = skeleton.tubes.diameter * (skeleton.points[skeleton.members, 2].min(axis=1) < 0)
    if diameters.max() > SLENDER * wavelength:
        first, last = map(geometry.name, skeleton.members[np.argmax(diameters)])
        journal.warn(
            f"The member from {first} to {last} is too thick for Morison's equation: its diameter of "
            f"{diameters.max():g} m is over a fifth of the wavelength, {wavelength:.3g} m, so it diffracts the waves."
        )
