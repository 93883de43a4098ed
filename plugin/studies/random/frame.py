"""[random] for a frame."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from wetmodes.case.random import RandomAnalysis
from wetmodes.journal import Journal
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.results.exhibits import Chart, Check, Listing, Series
from wetmodes.results.random import RandomResponse
from wetmodes.setups.frame.excitation import warn_of_short_waves
from wetmodes.setups.frame.standing import StandingFrame
from wetmodes.solvers.analyses.linearised import SETTLED, LinearisedFrame, Source, ground_source, sea_source
from wetmodes.solvers.analyses.modal_frame import ModalFrame, Readout
from wetmodes.solvers.analyses.spectral import Statistics
from wetmodes.solvers.spectra import kanai_tajimi, spread_headings
from wetmodes.studies.random import exhibits
from wetmodes.studies.random.exhibits import plain

_FIBRES = np.linspace(0, 2 * np.pi, 72, endpoint=False)  # round a tube
_TITLES = {"m": "Displacement", "N": "Base shear", "N·m": "Overturning moment", "Pa": "Stress"}
_DRAG_RULED = 0.5  # share of the base shear's variance


def frame_response(analysis: RandomAnalysis, setup: StandingFrame, journal: Journal) -> RandomResponse:
    model, duration = setup.modal("random", journal), analysis.exposure
    nodes = setup.layout.reported(analysis.points, "random.points")
    sources = _sources(analysis, setup, model)
    if not (model.damping_ratios.any() or model.points.drag.any()) and model.omegas[0] < max(
        s.spectrum.high for s in sources
    ):
        raise InputError("with no damping and no drag, a resonance grows without end", "structure.damping_ratio")
    journal.progress("linearising the drag", 0, 0)
    frame = LinearisedFrame(model, sources, setup.current(model))
    journal.progress("member stresses", 0, 0)
    members, worst, fibre = _member_stresses(frame, duration)
    labels = [*setup.labels(nodes), f"Stress in member {worst + 1} (Pa)"]
    gauges = model.gauges(Readout.joined([model.translations(nodes), model.base_loads(), fibre]))
    base = 3 * len(nodes)
    groups = {
        "move": slice(base),
        "shear": slice(base, base + 2),
        "moment": slice(base + 2, -1),
        "stress": slice(-1, None),
    }
    integrals = frame.spectra(gauges, groups)

    whole, inertia, drag = (Statistics.of(integrals, name) for name in ("_all", "_inertia", "_drag"))
    mean, apart = gauges.read(*frame.mean)[0], inertia.variance + drag.variance
    maxima = abs(mean) + whole.expected_maximum(duration)
    inertia_share, drag_share = np.array([inertia.variance, drag.variance]) / np.where(apart > 0, apart, np.nan)
    figures = {
        "std": whole.std,
        "mean": mean,
        "expected_max": maxima,
        "inertia_share": inertia_share,
        "drag_share": drag_share,
    }
    data: dict[str, Any] = {name: plain(values[:base].reshape(-1, 3)) for name, values in figures.items()}
    for key, group in [("base_shear", "shear"), ("overturning_moment", "moment")]:
        data[key] = {name: plain(values[groups[group]]) for name, values in figures.items()}
    data["stress"] = {
        name: column.tolist() for name, column in zip(("std", "mean", "expected_max"), members.T, strict=True)
    }
    data |= {"modal_damping": frame.damping_ratios.tolist(), "duration": duration}
    if analysis.spectrum:
        data["sea"] = exhibits.sea_data(sources[0].spectrum)
        _warn_of_drag(drag.variance[groups["shear"]].sum(), apart[groups["shear"]].sum(), journal)
        excitation, waves = setup.excitations["random"], integrals[0]
        short = waves.weights * (waves.omegas > excitation.slender_omega) @ waves.gains["move"].sum(axis=1)
        warn_of_short_waves(short / (whole.variance[:base].sum() or 1), excitation, "random", journal)

    shown = [*setup.in_plane(nodes), len(labels) - 1]
    names = [labels[i] for i in shown]
    omegas, densities = exhibits.spectra_of(integrals, "_all")
    more = {"Mean": mean[shown], "Share of inertia": inertia_share[shown], "Share of drag": drag_share[shown]}
    statistics = Statistics(whole.variance[shown], whole.rate_variance[shown])
    listings = [
        exhibits.statistics_listing(names, statistics, maxima[shown], duration, more),
        _modes_listing(frame),
        *_stress_listings(setup, members),
        exhibits.spectra_listing(names, omegas, densities[:, shown]),
    ]
    arrays = {"omegas": omegas, "spectra": densities, "mode_omegas": model.omegas}
    charts = exhibits.spectra_charts(names, omegas, densities[:, shown], _TITLES)
    if analysis.spectrum:
        arrays |= _wave_force(setup, model, analysis.heading, sources[0])
        charts += [exhibits.input_chart("sea", "Spectrum of the sea", "m²", sources[0].spectrum), _force_chart(arrays)]
    if analysis.ground:
        charts.append(exhibits.input_chart("ground", "Spectrum of the ground", "(m/s²)²", sources[-1].spectrum))
    settled = Check(
        f"Change of the linearised drag in round {frame.iterations}",
        frame.change,
        f"≤ {SETTLED:g}",
        frame.change <= SETTLED,
    )
    return RandomResponse(data, listings, charts, (), [exhibits.integral_check(integrals, journal), settled], arrays)


def _sources(analysis: RandomAnalysis, setup: StandingFrame, model: ModalFrame) -> list[Source]:
    sources = []
    if sea := setup.excitations["random"].sea:
        headings = spread_headings(analysis.heading, analysis.spreading, analysis.directions)
        sources.append(sea_source(sea, setup.ocean, model.points, *headings))
    if ground := analysis.ground:
        spectrum = kanai_tajimi(ground.omega, ground.damping_ratio, ground.intensity)
        low, high = min(spectrum.low, 1e-3 * model.omegas[0]), max(spectrum.high, 3 * model.omegas[0])
        sources.append(ground_source(replace(spectrum, low=low, high=high), model, 2 * np.pi * ground.drift_hz))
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


def _stress_listings(setup: StandingFrame, members: Array) -> list[Listing]:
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


def _wave_force(setup: StandingFrame, model: ModalFrame, heading: float, sea: Source) -> dict[str, Array]:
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


def _warn_of_drag(drag: float, both: float, journal: Journal) -> None:
    if drag > _DRAG_RULED * both:
        journal.warn(
            f"Drag makes {drag / both:.0%} of the base shear's variance. Its peaks are sharper than Gaussian, so the "
            "expected maxima are too low: find them with [simulate]."
        )
