"""[modes]"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from wetmodes.case.case import BaseCase
from wetmodes.case.modes import ModesAnalysis
from wetmodes.journal import Journal
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Chart, Check, Listing, Motion, Series
from wetmodes.results.modes import Modes
from wetmodes.setup import Setup
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.analyses.modes import LostMode, NaturalMode, natural_modes
from wetmodes.solvers.analyses.wet_modes import TOLERANCE
from wetmodes.studies.modes.rounding import rounding_warnings
from wetmodes.studies.modes.rows import matched_rows
from wetmodes.studies.modes.search import ModeSearch

Found = Sequence[NaturalMode | LostMode]
_TITLES = {"in_air": "In air", "dry": "Dry", "undamped": "Undamped", "damped": "Damped", "resonances": "Resonance"}
_DECAYING = ("damped", "resonances")
_NO_DECAY = 1e-9  # a damping ratio below this is the eigensolver's rounding
_MOST_WATER_FIELDS = 12  # modes of each kind that are kept with their water


def study(case: BaseCase, setup: Setup, engine: Engine, journal: Journal) -> Modes:
    analysis, structure = case.modes, setup.structure
    assert analysis
    found = {kind: _rising(modes) for kind, modes in find_modes(analysis, setup, engine, journal).items()}
    arrays = {"dofs": structure.labels, "points": structure.mesh.points[structure.nodes]}
    doubts = (rounding_warnings(_TITLES[kind], modes, structure) for kind, modes in found.items())
    journal.warn(next(filter(None, doubts), []))  # the other kinds would repeat them
    motions, checks = [], []
    for kind, modes in found.items():
        if len(modes) < analysis.count and kind != "resonances":
            journal.warn(f"The model has only {len(modes)} modes, fewer than the {analysis.count} asked for.")
        for number, mode in enumerate(modes, 1):
            name, title = f"{kind}_{number}", f"{_TITLES[kind]} mode {number}"
            if kind not in ("dry", "in_air"):
                checks.append(_convergence(title, mode, journal))
            if isinstance(mode, NaturalMode):
                arrays[name] = shape = _with_unit_peak(mode.shape, setup)
                wet = kind not in ("dry", "in_air") and number <= _MOST_WATER_FIELDS
                parts = setup.parts(shape, mode.omega if wet else None)
                motions.append(Motion(name, f"{title}: {_summary(kind, mode)}", mode.omega, parts))
    data = {kind: [_record(kind, mode) for mode in modes] for kind, modes in found.items()}
    table = _frequencies(data, matched_rows(found, structure.mass))
    return Modes(data, [table, _shapes(arrays)], [_chart(data)], motions, checks, arrays)


def find_modes(analysis: ModesAnalysis, setup: Setup, engine: Engine, journal: Journal) -> dict[str, Found]:
    structure, count = setup.structure, analysis.count
    fixed = 2 * np.pi * analysis.added_mass_at_hz if analysis.added_mass_at_hz else None

    @cache
    def search(at: float | None) -> ModeSearch:
        return ModeSearch(setup, count, at, engine, journal)

    def of_kind(kind: str) -> Found:
        if kind in ("dry", "in_air"):
            stiffness = structure.stiffness + structure.springs if kind == "dry" else structure.stiffness
            return natural_modes(engine, stiffness, structure.mass, count, structure.precision)
        if (known := setup.constant_modes(count, kind in _DECAYING)) is not None:
            return known
        # Resonances belong to the water of their own complex frequency, never to a fixed one.
        return getattr(search(None if kind == "resonances" else fixed), kind)

    return {kind: of_kind(kind) for kind in _TITLES if kind in analysis.kinds}


def _rising(modes: Found) -> Found:
    """By frequency, while a mode that did not converge keeps its place."""
    converged = iter(sorted((m for m in modes if isinstance(m, NaturalMode)), key=lambda mode: mode.omega.real))
    return [next(converged) if isinstance(mode, NaturalMode) else mode for mode in modes]


def _with_unit_peak(shape: Array, setup: Setup) -> Array:
    """The first of the largest displacements of any point becomes 1; of the coordinates, where no point moves."""
    moved = np.ravel(np.asarray(setup.parts(shape)["structure"].displacement))
    values = moved if abs(moved).max() > 1e-9 * abs(shape).max() else shape
    peak = values[np.argmax(abs(values) > (1 - 1e-4) * abs(values).max())]
    return shape / (peak if np.iscomplexobj(shape) else peak.real)


def _record(kind: str, mode: NaturalMode | LostMode) -> dict[str, Any]:
    if isinstance(mode, LostMode):
        keys = ["frequency_hz", *(("damping_ratio", "eigenvalue") if kind in _DECAYING else ())]
        return {**dict.fromkeys(keys), "converged": False}
    omega = complex(mode.omega)
    omega = omega if abs(omega.imag) > _NO_DECAY * abs(omega) else complex(omega.real)
    ratio = -omega.imag / abs(omega) if omega.imag else 0.0
    decay = {"damping_ratio": ratio, "eigenvalue": complex(omega.imag, omega.real)}
    return {"frequency_hz": omega.real / (2 * np.pi), **(decay if kind in _DECAYING else {}), "converged": True}


def _summary(kind: str, mode: NaturalMode) -> str:
    record = _record(kind, mode)
    damping = f", damping ratio {record['damping_ratio']:.3g}" if kind in _DECAYING else ""
    return f"{record['frequency_hz']:.5g} Hz{damping}"


def _convergence(title: str, mode: NaturalMode | LostMode, journal: Journal) -> Check:
    label, demand = f"{title}: mismatch with the water's frequency", f"≤ {TOLERANCE:g} plus rounding"
    if isinstance(mode, LostMode):
        journal.warn(f"{title} did not converge: {mode.reason}.")
        return Check(label, None, demand, False)
    return Check(label, float(mode.mismatch), demand, True)


def _frequencies(data: dict[str, list[dict[str, Any]]], rows: dict[str, list[int]]) -> Listing:
    """A kind whose modes are not in the rows of their own numbers gets a column of those numbers."""
    height = 1 + max(max(places, default=-1) for places in rows.values())
    columns: dict[str, dict[int, Any]] = {"Mode": {row: row + 1 for row in range(height)}}
    for kind, records in data.items():
        placed, title = dict(zip(rows[kind], records, strict=True)), _TITLES[kind]
        if rows[kind] != list(range(len(records))):
            columns[f"{title} (mode)"] = {row: number for number, row in enumerate(rows[kind], 1)}
        columns[f"{title} (Hz)"] = {row: record["frequency_hz"] for row, record in placed.items()}
        if kind in _DECAYING:
            columns[f"{title} (damping ratio)"] = {row: record["damping_ratio"] for row, record in placed.items()}
    cells = [[column.get(row) for column in columns.values()] for row in range(height)]
    return Listing("modes", "Natural frequencies", list(columns), cells)


def _shapes(arrays: dict[str, Array]) -> Listing:
    columns = dict(zip(["Grid", "Component"], arrays["dofs"].T, strict=True))
    columns |= dict(zip(["x (m)", "y (m)", "z (m)"], arrays["points"].T, strict=True))
    for name, shape in list(arrays.items())[2:]:
        columns |= {f"{name}_re": shape.real, f"{name}_im": shape.imag} if np.iscomplexobj(shape) else {name: shape}
    return Listing("mode_shapes", "Mode shapes", list(columns), np.column_stack(list(columns.values())), shown=False)


def _chart(data: dict[str, list[dict[str, Any]]]) -> Chart:
    series = [
        Series(_TITLES[kind], np.arange(1, len(records) + 1), np.array([r["frequency_hz"] for r in records], float))
        for kind, records in data.items()
    ]
    return Chart("frequencies", "Natural frequencies", "Mode", "Frequency (Hz)", series)
