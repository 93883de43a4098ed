"""[random] for a frame."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from wetmodes.case.random import RandomAnalysis
from wetmodes.journal import Journal
from wetmodes.kinds.frame.excitation import warn_of_short_waves
from wetmodes.kinds.frame.model import FrameSetup
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Chart, Check, Listing, Series
from wetmodes.results.random import RandomResponse
from wetmodes.solvers.analyses.linearised import SETTLED, LinearisedFrame, Source, ground_source, sea_source
from wetmodes.solvers.analyses.modal_frame import ModalFrame, Readout
from wetmodes.solvers.analyses.spectral import Integral, Statistics
from wetmodes.solvers.spectra import kanai_tajimi, spread_headings
from wetmodes.studies.random import tables
from wetmodes.studies.random.resonances import warn_of_peaks
from wetmodes.studies.random.tables import plain

_FIBRES = np.linspace(0, 2 * np.pi, 72, endpoint=False)  # round a tube
_TITLES = {"m": "Displacement", "N": "Base shear", "N·m": "Overturning moment", "Pa": "Stress"}
# Of the responses: the points' translations, the four base loads, and the stress in the worst fibre.
_ROWS = {"move": slice(-5), "base_shear": slice(-5, -3), "overturning_moment": slice(-3, -1), "stress": slice(-1, None)}


def frame_response(analysis: RandomAnalysis, setup: FrameSetup, journal: Journal) -> RandomResponse:
    model, duration = setup.modal("random", journal), analysis.exposure
    nodes = setup.geometry.reported(analysis.points, "random.points")
    journal.progress("linearising the drag", 0, 0)
    frame = LinearisedFrame(model, _sources(analysis, setup, model), setup.current(model))
    journal.progress("member stresses", 0, 0)
    members, worst, fibre = _member_stresses(frame, duration)
    gauges = model.gauges(Readout.joined([model.translations(nodes), model.base_loads(), fibre]))
    integrals = frame.spectra(gauges, _ROWS)
    warn_of_peaks(frame.peaks, integrals, duration, journal)
    whole, mean = Statistics.of(integrals, "_all"), gauges.read(*frame.mean)[0]
    maxima, shares = abs(mean) + whole.expected_maximum(duration), _shares(integrals)
    setup.warn_if_large(maxima[_ROWS["move"]].max(), journal)

    data = _data({"std": whole.std, "mean": mean, "expected_max": maxima, **shares}, members)
    data |= {"modal_damping": frame.damping_ratios.tolist(), "duration": duration}
    labels, shown = [*setup.labels(nodes), f"Stress in member {worst + 1} (Pa)"], [*setup.in_plane(nodes), -1]
    names, (omegas, densities) = [labels[i] for i in shown], tables.spectra_of(integrals, "_all")
    more = {"Mean": mean, "Share of inertia": shares["inertia_share"], "Share of drag": shares["drag_share"]}
    table = tables.statistics_listing(labels, whole, maxima, duration, more)
    listings = [
        replace(table, rows=[table.rows[i] for i in shown]),
        _modes_listing(frame),
        *_stress_listings(setup, members),
        tables.spectra_listing(names, omegas, densities[:, shown]),
    ]
    arrays = {"omegas": omegas, "spectra": densities, "mode_omegas": model.omegas}
    charts = tables.spectra_charts(names, omegas, densities[:, shown], _TITLES)
    if analysis.spectrum:
        sea = frame.sources[0]
        _warn_of_waves(integrals, setup, journal)
        data["sea"] = tables.sea_data(sea.spectrum)
        arrays |= _wave_force(setup, model, analysis.heading, sea)
        charts += [tables.input_chart("sea", "Spectrum of the sea", "m²", sea.spectrum), _force_chart(arrays)]
    if analysis.ground:
        charts.append(tables.input_chart("ground", "Spectrum of the ground", "(m/s²)²", frame.sources[-1].spectrum))
    title = f"Change of the linearised drag in round {frame.iterations}"
    settled = Check(title, frame.change, f"≤ {SETTLED:g}", frame.change <= SETTLED)
    return RandomResponse(data, listings, charts, (), [tables.integral_check(integrals, journal), settled], arrays)


def _shares(integrals: Sequence[Integral]) -> dict[str, Array]:
    inertia, drag = (Statistics.of(integrals, name).variance for name in ("_inertia", "_drag"))
    both = np.where(inertia + drag > 0, inertia + drag, np.nan)
    return {"inertia_share": inertia / both, "drag_share": drag / both}


def _data(figures: dict[str, Array], members: Array) -> dict[str, Any]:
    data = {name: plain(values[_ROWS["move"]].reshape(-1, 3)) for name, values in figures.items()}
    for load in ("base_shear", "overturning_moment"):
        data[load] = {name: plain(values[_ROWS[load]]) for name, values in figures.items()}
    return data | {"stress": dict(zip(("std", "mean", "expected_max"), members.T.tolist(), strict=True))}


def _sources(analysis: RandomAnalysis, setup: FrameSetup, model: ModalFrame) -> list[Source]:
    sources = []
    if sea := setup.excitations["random"].sea:
        headings = spread_headings(analysis.heading, analysis.spreading, analysis.directions)
        sources.append(sea_source(sea, setup.ocean, model.points, *headings))
    if ground := analysis.ground:
        spectrum = kanai_tajimi(ground.omega, ground.damping_ratio, ground.intensity)
        low, high = min(spectrum.low, 1e-3 * model.omegas[0]), max(spectrum.high, 3 * model.omegas[0])
        sources.append(ground_source(replace(spectrum, low=low, high=high), model, 2 * np.pi * ground.drift_hz))
    damped = model.damping_ratios.any() or model.points.drag.any()
    if not damped and model.omegas[0] < max(source.spectrum.high for source in sources):
        raise InputError("with no damping and no drag, a resonance grows without end", "structure.damping_ratio")
    return sources


def _member_stresses(frame: LinearisedFrame, duration: float) -> tuple[Array, int, Readout]:
    """Deviation, mean and expected maximum at the worst fibre of each member; the worst member, and its fibre."""
    model, readout = frame.model, frame.model.stresses()
    mix = np.column_stack([np.ones(len(_FIBRES)), np.cos(_FIBRES), np.sin(_FIBRES)])
    fibres = Statistics(*np.maximum(np.einsum("fi,meij,fj->mef", mix, frame.covariances(readout, 3), mix), 0))
    mean = abs(model.read(readout, *frame.mean).reshape(-1, 3) @ mix.T)
    figures = np.stack([fibres.std, mean, mean + fibres.expected_maximum(duration)], axis=-1).reshape(-1, 3)
    member = np.repeat(model.frame.member, 2 * len(_FIBRES))
    worst = np.lexsort((figures[:, 2], member))[np.cumsum(np.bincount(member)) - 1]
    number = int(np.argmax(figures[worst, 2]))
    end, fibre = divmod(worst[number], len(_FIBRES))
    row = sparse.csr_array((mix[fibre], ([0] * 3, 3 * end + np.arange(3))), shape=(1, mean.shape[0] * 3))
    return figures[worst], number, readout.mixed(row)


def _stress_listings(setup: FrameSetup, members: Array) -> list[Listing]:
    columns = ["Member", "From node", "To node", "Standard deviation (Pa)", "Mean (Pa)", "Expected maximum (Pa)"]
    ends = (setup.frame.skeleton.members + 1).tolist()
    rows = [[i + 1, *ends[i], *figures] for i, figures in enumerate(members.tolist())]
    worst = sorted(rows, key=lambda row: -row[-1])[:5]
    return [
        Listing("random_worst_members", "The most stressed members, without weight or buoyancy", columns, worst),
        Listing("random_stress", "Member stress", columns, rows, shown=False),
    ]


def _modes_listing(frame: LinearisedFrame) -> Listing:
    model = frame.model
    table = np.column_stack(
        [model.omegas / (2 * np.pi), model.omegas, frame.damping_ratios, np.round(model.effective_masses, 9)]
    )
    columns = ["Mode", "Frequency (Hz)", "Frequency (rad/s)", "Damping ratio", "Effective mass along x (kg)"]
    rows = [[number, *row] for number, row in enumerate(table.tolist(), 1)]
    return Listing("random_modes", "Modes kept, with the damping of structure and drag", columns, rows)


def _wave_force(setup: FrameSetup, model: ModalFrame, heading: float, sea: Source) -> dict[str, Array]:
    """The level inertia force on the frame held still, per unit amplitude: it shows where the legs' loads cancel."""
    points, spectrum = model.points, sea.spectrum
    omegas = np.linspace(spectrum.low, min(spectrum.high, 5 * spectrum.peak), 400)
    level = (points.normals[..., :2] * points.inertia[:, None]).reshape(-1, 2)
    flows = (points.normal(setup.ocean.velocity(some, heading, points.positions)) for some in np.split(omegas, 20))
    force = omegas * np.linalg.norm(np.vstack([flow @ level for flow in flows]), axis=1)
    return {"wave_force_omegas": omegas, "wave_force": force}


def _force_chart(arrays: dict[str, Array]) -> Chart:
    series = [Series("Inertia force", arrays["wave_force_omegas"], arrays["wave_force"])]
    title = "Horizontal force on the frame held still, per unit wave amplitude"
    return Chart("wave_force", title, "Frequency (rad/s)", "Force (N/m)", series)


def _warn_of_waves(integrals: Sequence[Integral], setup: FrameSetup, journal: Journal) -> None:
    inertia, drag = (Statistics.of(integrals, n).variance[_ROWS["base_shear"]].sum() for n in ("_inertia", "_drag"))
    if drag > inertia:
        journal.warn(
            f"Drag makes {drag / (inertia + drag):.0%} of the base shear's variance. Its peaks are sharper than "
            "Gaussian, so the expected maxima are too low: find them with [simulate]."
        )
    excitation, waves = setup.excitations["random"], integrals[0]
    short = (waves.weights * (waves.omegas > excitation.slender_omega)) @ waves.gains["move"].sum(axis=1)
    warn_of_short_waves(short / (Statistics.of(integrals, "move").variance.sum() or 1), excitation, "random", journal)
