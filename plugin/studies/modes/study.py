"""The natural modes of any structure, of each kind that is asked for."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from wetmodes.case.modes import ModesAnalysis
from wetmodes.job import Job
from wetmodes.journal import Journal
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Check, Motion, Outcome
from wetmodes.results.modes import Modes
from wetmodes.setup import Setup
from wetmodes.solvers.analyses.modes import LostMode, NaturalMode
from wetmodes.solvers.analyses.naming import Naming
from wetmodes.solvers.analyses.wet_modes import TOLERANCE
from wetmodes.studies.modes.rounding import rounding_warnings
from wetmodes.studies.modes.rows import matched_rows
from wetmodes.studies.modes.search import ModeSearch
from wetmodes.studies.modes.tables import DECAYING, TITLES, caption, modes_shown, sloshing_shown

Found = Sequence[NaturalMode | LostMode]
_NO_DECAY = 1e-9  # a damping ratio below this is the eigensolver's rounding
_MOST_WATER_FIELDS = 12  # modes of each kind that are kept with their water


def study(job: Job, setup: Setup) -> Modes:
    analysis, structure, journal = job.case.modes, setup.structure, job.journal
    assert analysis
    naming = Naming(structure)
    found = {kind: naming.unmixed(_rising(modes)) for kind, modes in find_modes(analysis, setup, job).items()}
    swung = [mode for kind in found.keys() - {"dry", "in_air"} for mode in found[kind] if isinstance(mode, NaturalMode)]
    setup.water.check_coverage(analysis.water_omegas or [mode.omega.real for mode in swung if mode.omega])
    data = {
        kind: [_record(kind, *pair) for pair in zip(modes, naming.names(modes), strict=True)]
        for kind, modes in found.items()
    }
    arrays = {"dofs": structure.labels, "points": structure.mesh.points[structure.nodes]}
    doubts = (rounding_warnings(TITLES[kind], modes, structure) for kind, modes in found.items())
    journal.warn(next(filter(None, doubts), []))  # the other kinds would repeat them
    motions, checks = [], []
    for kind, modes in found.items():
        if len(modes) < analysis.count and kind != "resonances":
            journal.warn(f"The model has only {len(modes)} modes, fewer than the {analysis.count} asked for.")
        for number, mode in enumerate(modes, 1):
            name, title = f"{kind}_{number}", f"{TITLES[kind]} mode {number}"
            if kind not in ("dry", "in_air"):
                checks.append(_convergence(title, mode, journal))
            if isinstance(mode, NaturalMode):
                arrays[name] = shape = _with_unit_peak(mode.shape, setup)
                wet = kind not in ("dry", "in_air") and number <= _MOST_WATER_FIELDS
                # It is drawn in the water of its damped frequency: that of a decaying mode grows with distance.
                parts = setup.parts(setup.oscillation(shape, mode.omega.real if wet else 0))
                motions.append(Motion(name, title + caption(data[kind][number - 1], setup.in_hertz), mode.omega, parts))
    shown = modes_shown(data, matched_rows(found, structure.mass), arrays, setup.in_hertz) if data else Outcome()
    if "sloshing" in analysis.kinds:
        sloshing = setup.sloshing(analysis.count)
        data["sloshing"] = records = [_record("sloshing", NaturalMode(m.omega, np.empty(0)), m.name) for m in sloshing]
        for number, (motion, record) in enumerate(zip(sloshing, records, strict=True), 1):
            title = f"Sloshing mode {number}{caption(record, setup.in_hertz)}"
            motions.append(replace(motion, name=f"sloshing_{number}", title=title))
        shown += sloshing_shown(records)
    return Modes(data, motions=motions, checks=checks, arrays=arrays) + shown


def find_modes(analysis: ModesAnalysis, setup: Setup, job: Job) -> dict[str, Found]:
    count, fixed = analysis.count, 2 * np.pi * analysis.added_mass_at_hz if analysis.added_mass_at_hz else None

    @cache
    def search(at: float | None) -> ModeSearch:
        return ModeSearch(setup, count, at, job)

    def of_kind(kind: str) -> Found:
        if kind in ("dry", "in_air"):
            return setup.dry_modes(job.engine, count, kind == "in_air")
        if (known := setup.constant_modes(count, kind in DECAYING)) is not None:
            return known
        # Resonances belong to the water of their own complex frequency, never to a fixed one.
        if kind == "resonances":
            return search(None).resonances
        return search(fixed).damped if kind == "damped" else search(fixed).undamped

    def of_structure(mode: NaturalMode | LostMode) -> NaturalMode | LostMode:
        return replace(mode, shape=mode.shape[: setup.structure.size]) if isinstance(mode, NaturalMode) else mode

    return {kind: [*map(of_structure, of_kind(kind))] for kind in TITLES if kind in analysis.kinds}


def _rising(modes: Found) -> Found:
    """By frequency, while a mode that did not converge keeps its place."""
    converged = iter(sorted((m for m in modes if isinstance(m, NaturalMode)), key=lambda mode: mode.omega.real))
    return [next(converged) if isinstance(mode, NaturalMode) else mode for mode in modes]


def _with_unit_peak(shape: Array, setup: Setup) -> Array:
    """The first of the largest displacements of any point becomes 1; of the coordinates, where no point moves."""
    moved = np.ravel(np.asarray(setup.parts(setup.oscillation(shape))["structure"].displacement))
    values = moved if abs(moved).max() > 1e-9 * abs(shape).max() else shape
    peak = values[np.argmax(abs(values) > (1 - 1e-4) * abs(values).max())]
    return shape / (peak if np.iscomplexobj(shape) else peak.real)


def _record(kind: str, mode: NaturalMode | LostMode, name: str | None) -> dict[str, Any]:
    if isinstance(mode, LostMode):
        keys = ["name", "period", "frequency_hz", *(("damping_ratio", "eigenvalue") if kind in DECAYING else ())]
        return {**dict.fromkeys(keys), "converged": False}
    omega = complex(mode.omega)
    omega = omega if abs(omega.imag) > _NO_DECAY * abs(omega) else complex(omega.real)
    ratio = -omega.imag / abs(omega) if omega.imag else 0.0
    decay = {"damping_ratio": ratio, "eigenvalue": complex(omega.imag, omega.real)}
    hz = omega.real / (2 * np.pi)
    record = {"name": name, "period": 1 / hz if hz else None, "frequency_hz": hz}
    return {**record, **(decay if kind in DECAYING else {}), "converged": True}


def _convergence(title: str, mode: NaturalMode | LostMode, journal: Journal) -> Check:
    label, demand = f"{title}: mismatch with the water's frequency", f"≤ {TOLERANCE:g} plus rounding"
    if isinstance(mode, LostMode):
        journal.warn(f"{title} did not converge: {mode.reason}.")
        return Check(label, None, demand, False)
    return Check(label, float(mode.mismatch), demand, True)
