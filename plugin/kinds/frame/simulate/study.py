"""A frame's time history, and the linear models that stand in for it."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.fft import next_fast_len, rfft, rfftfreq

from wetmodes.case.simulate import SimulateAnalysis
from wetmodes.job import Job
from wetmodes.journal import Journal
from wetmodes.kinds.frame.excitation import Excitation, warn_of_short_waves
from wetmodes.kinds.frame.modal import ModalFrame
from wetmodes.kinds.frame.model import FrameSetup
from wetmodes.kinds.frame.simulate import tables
from wetmodes.kinds.frame.simulate.scene import FRAMES, scene
from wetmodes.labels import plain, split, statistics_data, variables
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Check, Outcome, Variable
from wetmodes.results.simulate import Simulation
from wetmodes.setup import Setup
from wetmodes.solvers.analyses.history import History, Loading, Stepper, flow_past
from wetmodes.solvers.analyses.identification import SETTLED, classically_linearised, identify
from wetmodes.solvers.analyses.modal_system import ModalSystem
from wetmodes.solvers.analyses.stepping import step_matrices
from wetmodes.solvers.ground import GroundMotion
from wetmodes.solvers.kinematics import WaveTrain
from wetmodes.studies.random.tables import sea_data

_MOST_VALUES = 150_000_000  # of histories in memory
_PER_CYCLE, _PER_FASTEST = 20, 4  # steps in a wave or the first mode, for 1 %; and in the last mode that can resonate
_MOST_DRAG_RATE = 0.5  # share of a tube's relative velocity that the drag takes in one step
_FRAMES_PER_CYCLE = 20
_VIOLENT = 50.0  # m/s², beyond any earthquake on record


def study(job: Job, setup: Setup) -> Simulation:
    analysis, journal = job.case.simulate, job.journal
    assert analysis and isinstance(setup, FrameSetup)
    model, excitation = setup.modal("simulate"), setup.excitations["simulate"]
    nodes = setup.geometry.reported(analysis.points, "simulate.points")
    responses = setup.structure.responses(analysis.points, "simulate.points")
    labels, first = [label for response in responses for label in response.labels], analysis.first_counted
    _refuse_too_long(analysis, len(labels), len(model.omegas))
    train = _wave_train(analysis, excitation)
    loading = _loading(analysis, model, train)
    readout = model.reduced(model.readouts.at_nodes_and_base(nodes))
    stepper = Stepper(model, loading, readout, partial(journal.steps, "time steps"))
    cycle = 2 * np.pi / (excitation.peak_omega or model.omegas[0]) / analysis.step
    stride = max(1, min(round(cycle / _FRAMES_PER_CYCLE), analysis.count // FRAMES))
    history = stepper.history(1 if analysis.identify_damping else stride)

    checks = [_step_check(analysis, excitation, model, journal), _drag_check(analysis, model, history, journal)]
    model.warn_if_large(abs(history.readings[:, :-4]).max())
    counted = history.readings[first:]
    data = statistics_data(
        responses, {"max": counted.max(0), "min": counted.min(0), "mean": counted.mean(0), "std": counted.std(0)}
    )
    if excitation.sea:
        data["sea"] = sea_data(excitation.sea)
    if excitation.sea and not excitation.record:
        share = _share_above(excitation.slender_omega, history.readings[first:, :-4], analysis.step)
        warn_of_short_waves(share, excitation, "simulate", journal)
    if record := excitation.record:
        data["ground"] = {"samples": len(record.acceleration), "step": record.step, "peak": record.peak}
        _warn_of_record(analysis, loading, journal)
    shown = model.in_plane(len(nodes))
    names, readings = [labels[i] for i in shown], history.readings[:, shown]
    listings = [
        tables.statistics(names, readings[first:], history.times[first]),
        *([tables.record_read(record)] if record else []),
        tables.histories(names, readings, history),
    ]
    charts = tables.history_charts(names, readings, history)
    arrays = {
        "times": history.times,
        "elevation": history.elevation,
        "displacement": history.readings[:, :-4].reshape(analysis.count, -1, 3),
        "base_loads": history.readings[:, -4:],
        "mode_omegas": model.omegas,
    }
    labelled = [
        Variable("time", ["time"], history.times, "s", is_coordinate=True),
        Variable("elevation", ["time"], history.elevation, "m", "Elevation at the origin"),
        Variable("ground", ["time"], history.ground, "m/s²", "Ground acceleration"),
        *variables(responses, split(responses, history.readings), ["time"]),
    ]
    every = stride if analysis.identify_damping else 1
    motion = scene(setup, model, loading, train, history.times[::stride], history.coordinates[::every], first // stride)
    found = Simulation(data, listings, charts, [motion], checks, arrays, labelled)
    return (
        found + _linear_models(stepper, history, first, shown, names, journal) if analysis.identify_damping else found
    )


def _refuse_too_long(analysis: SimulateAnalysis, responses: int, modes: int) -> None:
    per_step = 6 * responses + 3 * modes if analysis.identify_damping else 3 * responses
    if analysis.count * per_step > _MOST_VALUES:
        problem = f"the histories of these points and modes fit in memory for {_MOST_VALUES // per_step:,} steps"
        raise InputError(f"{problem}. Shorten the run, or report fewer points", "simulate.duration")


def _wave_train(analysis: SimulateAnalysis, excitation: Excitation) -> WaveTrain | None:
    if analysis.wave:
        return WaveTrain.regular(analysis.wave.height, analysis.wave.period, analysis.heading)
    if excitation.sea:
        return WaveTrain.random(excitation.sea, analysis.duration, analysis.seed, analysis.heading)
    return None


def _loading(analysis: SimulateAnalysis, model: ModalFrame, train: WaveTrain | None) -> Loading:
    table, record, current = analysis.ground, model.excitation.record, model.current
    if not (train or record or current.any()):
        raise InputError("nothing loads the frame. Give wave, spectrum or ground", "simulate")
    ground = None
    if table and record:
        ground = GroundMotion(record.step, table.scale * record.acceleration, table.start, 2 * np.pi * table.drift_hz)
    flow = flow_past(model.points, model.ocean, train) if train else None
    return Loading(analysis.step, analysis.count, analysis.ramp, flow, current, ground)


def _share_above(omega: float, histories: Array, step: float) -> float:
    """Of the variance of the largest."""
    largest = histories[:, np.argmax(histories.std(axis=0))]
    count = next_fast_len(len(largest), real=True)
    power = abs(rfft(largest - largest.mean(), count)) ** 2
    return float(power[2 * np.pi * rfftfreq(count, step) > omega].sum() / (power.sum() or 1))


def _linear_models(
    stepper: Stepper, history: History, first: int, shown: list[int], names: list[str], journal: Journal
) -> Outcome:
    ratios, identified = identify(stepper, history.coordinates, first)
    classical, change = classically_linearised(stepper, first)
    warning = f"The classically linearised drag did not settle: it still changes by {change:.1%} in a round."
    runs = {"Nonlinear": history.readings, "Identified damping": identified, "Linearised drag": classical}
    moves = {"identified": identified[:, :-4], "linearised": classical[:, :-4]}
    data = {f"{name}_std": values[first:].std(axis=0).reshape(-1, 3).tolist() for name, values in moves.items()}
    compared = tables.comparison(names, {name: run[:, shown] for name, run in runs.items()}, history.times, first)
    return replace(
        compared,
        data={"identified_damping": plain(ratios), **data},
        listings=[tables.damping(stepper.model, ratios), *compared.listings],
        checks=[journal.at_most("Last change of the classically linearised drag", change, SETTLED, warning)],
        arrays={f"{name}_displacement": values.reshape(len(values), -1, 3) for name, values in moves.items()},
    )


def _step_check(analysis: SimulateAnalysis, excitation: Excitation, model: ModalSystem, journal: Journal) -> Check:
    """Modes beyond the load's reach are stepped exactly and hardly stir, so they set no limit unless asked for."""
    omegas = model.omegas if analysis.modes else model.omegas[model.omegas <= excitation.reach]
    slow = max(excitation.peak_omega, omegas[0] if len(omegas) else 0)
    fastest = max(_PER_CYCLE * slow, _PER_FASTEST * omegas.max(initial=0), _PER_FASTEST * model.omegas[0] * (not slow))
    longest = 2 * np.pi / fastest
    warning = (
        f"The time step of {analysis.step:g} s is too long for the modes kept and the waves: the first mode and "
        f"the waves need {_PER_CYCLE} steps to a period, and the highest mode that responds {_PER_FASTEST}. "
        f"Set simulate.step to {0.95 * longest:.2g} s or less."
    )
    return journal.at_most("Time step (s)", analysis.step, longest * (1 + 1e-9), warning)


def _drag_check(analysis: SimulateAnalysis, model: ModalSystem, history: History, journal: Journal) -> Check:
    """The drag is stepped explicitly, so it must not stop a mode within one step."""
    slopes = 2 * np.tile(model.points.drag, model.points.shape[0]) * history.fastest
    # Half the step, if it is short.
    yielding = step_matrices(model.omegas, model.damping_ratios, analysis.step)[:, 1, 3]
    share = float((2 * yielding * (model.at_points**2 @ slopes)).max())
    shorter = 0.9 * analysis.step * _MOST_DRAG_RATE / (share or 1)
    warning = f"The time step is too long for the drag on thin members. Set simulate.step to {shorter:.2g} s."
    return journal.at_most("Drag's rate of damping times the step", share, _MOST_DRAG_RATE, warning)


def _warn_of_record(analysis: SimulateAnalysis, loading: Loading, journal: Journal) -> None:
    ground = loading.ground
    assert ground
    sizes = abs(ground.acceleration)
    if analysis.step > ground.step * (1 + 1e-6):
        journal.warn(f"The time step skips samples of the record. Set simulate.step to {ground.step:g} s or less.")
    if ground.times[np.argmax(sizes)] > analysis.duration:
        journal.warn(f"The run ends before the record's peak, at {ground.times[np.argmax(sizes)]:g} s.")
    if sizes.max() > _VIOLENT:
        journal.warn(
            f"The ground's peak acceleration is {sizes.max():.3g} m/s², beyond any earthquake. Check its unit."
        )
    if abs(ground.acceleration.mean()) > 0.02 * sizes.max():
        mean = ground.acceleration.mean()
        journal.warn(f"The record has a mean of {mean:.3g} m/s², which is applied as it is. Is it a sensor's offset?")
