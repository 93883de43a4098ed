"""The one set of tables and curves of RAOs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wetmodes.labels import evenly_chosen, grouped
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Chart, Listing, Outcome, Series
from wetmodes.raos import Sweep
from wetmodes.solvers.responses import Oscillation, Response, place_label

_NOISE = 1e-7  # share of the largest value below which symmetry has made one zero
_MOST_PLACES, _MOST_WAVES = 5, 6  # in a chart


@dataclass(frozen=True)
class Rao:
    """Of one response to one wave; or to a sweep, with a first axis of waves."""

    values: Array  # (places, components)
    along: Array  # the amplitudes of the first component on its line
    peaks: Array  # the largest amplitude of each component anywhere
    rows: Array  # and the row that has it

    @classmethod
    def of(cls, response: Response, wave: Oscillation) -> "Rao":
        values, count = response.values(wave), response.shape[0]
        # NaN lies in the gaps of a line.
        sizes = np.fmax(abs(values), 0) if count else np.zeros((1, response.shape[1]))
        return cls(values[:count].copy(), abs(values[count : count + response.along, 0]), sizes.max(0), sizes.argmax(0))

    @classmethod
    def stacked(cls, raos: Sequence["Rao"]) -> "Rao":
        return cls(*map(np.array, zip(*(vars(rao).values() for rao in raos), strict=True)))


def per_amplitude(unit: str) -> str:
    return f"{unit}²" if unit.endswith("/m") else f"{unit}/m"


def _columns(responses: Sequence[Response]) -> list[str]:
    return [f"{column} ({per_amplitude(response.unit)})" for response in responses for column in response.columns]


def raos_shown(every: Sequence[Response], raos: Mapping[str, Rao], sweep: Sweep) -> Outcome:
    responses = [response for response in every if response.shape[0]]
    clean: dict[str, Array] = {}
    for group in grouped(responses, "key").values():
        floor = _NOISE * np.max([raos[response.name].peaks.max(axis=1) for response in group], axis=0)[:, None, None]
        clean |= {r.name: np.where(abs(raos[r.name].values) > floor, raos[r.name].values, 0) for r in group}
    listings = [_peaks(responses, raos, sweep)]
    if summed := [
        r for r in responses if not r.places or (r.places.dimension == "point" and r.table != "waves_elevation")
    ]:
        listings.append(_by_wave(summed, raos, sweep))
    for name, group in grouped(responses, "table").items():
        listings += _tables(name, [r for r in group if r.places == group[0].places], clean, sweep)
    charts = [chart for response in responses for chart in _curves(response, clean[response.name], sweep)]
    charts += [_along(response, raos[response.name], sweep) for response in responses if response.along]
    return Outcome(None, listings, charts)


def _peaks(responses: Sequence[Response], raos: Mapping[str, Rao], sweep: Sweep) -> Listing:
    rows, largest = (
        [],
        {key: max(raos[r.name].peaks.max() for r in group) for key, group in grouped(responses, "key").items()},
    )
    for response in responses:
        rao, places = raos[response.name], response.places
        for i, (column, wave) in enumerate(zip(_columns([response]), rao.peaks.argmax(axis=0), strict=True)):
            if (peak := float(rao.peaks[wave, i])) > _NOISE * largest[response.key]:
                row, beyond = rao.rows[wave, i], rao.rows[wave, i] - response.shape[0]
                where = places and (
                    places.labels[row] if beyond < 0 else place_label(response.elsewhere[beyond], places.axes)
                )
                rows.append([column, peak, where or "", float(sweep.given[wave]), float(sweep.headings[wave])])
    title = "Peaks of the RAOs: the largest amplitudes in these waves, per metre of wave amplitude"
    return Listing("wave_peaks", title, ["Response", "Peak", "Where", sweep.label, "Heading (°)"], rows)


def _by_wave(responses: Sequence[Response], raos: Mapping[str, Rao], sweep: Sweep) -> Listing:
    columns = {"Frequency (Hz)": sweep.omegas / (2 * np.pi), "Period (s)": sweep.periods, "Heading (°)": sweep.headings}
    for response in sorted(responses, key=lambda response: bool(response.places)):
        for column, peaks in zip(_columns([response]), raos[response.name].peaks.T, strict=True):
            name = column if response.components else column[0].lower() + column[1:]
            columns[f"Peak {name}" if response.places else column.removesuffix(" (m/m)")] = peaks
    columns[sweep.label] = sweep.given
    rows = np.column_stack(list(columns.values())).tolist()
    return Listing("waves", "RAOs, wave by wave: amplitudes per metre of wave amplitude", list(columns), rows)


def _tables(name: str, group: Sequence[Response], clean: Mapping[str, Array], sweep: Sweep) -> list[Listing]:
    """With phases, to file. Those of bodies are also there to be read, as amplitudes."""
    values, places, columns = np.concatenate([clean[r.name] for r in group], axis=-1), group[0].places, _columns(group)
    if not (places and places.dimension == "body"):
        return [sweep.with_phases(name, columns, places.labels if places else [""], values)]
    title = f"{', '.join(response.title for response in group).capitalize()}: amplitudes per metre of wave amplitude"
    moved = np.flatnonzero(values.any(axis=(0, 2)))  # a body that is held has no rows of motion
    values, labels = values[:, moved], [places.labels[i].lower() for i in moved]
    if not len(moved):
        return []
    phases = [sweep.with_phases(f"{name}_with_phases", columns, labels, values)] * np.iscomplexobj(values)
    return [sweep.by_body(name, title, columns, abs(values), [places.names[i] for i in moved]), *phases]


def _curves(response: Response, values: Array, sweep: Sweep) -> list[Chart]:
    places, count = response.places, response.shape[0]
    curves = {}
    for row in range(count) if response.components else evenly_chosen(count, _MOST_PLACES):
        for i, column in enumerate(response.columns):
            names = [column] * bool(response.components or count == 1) + (
                [places.labels[row]] if places and count > 1 else []
            )
            curves[", ".join(names)] = abs(values[:, row, i])
    return sweep.chart(
        response.name, f"{response.title} RAO", f"{response.title} ({per_amplitude(response.unit)})", curves
    )


def _along(response: Response, rao: Rao, sweep: Sweep) -> Chart:
    x, *y = response.elsewhere[: response.along].T
    series = [Series(sweep.title(i), x, rao.along[i]) for i in evenly_chosen(len(rao.along), _MOST_WAVES)]
    title = f"{response.columns[0]} along {f'y = {y[0][0]:.4g} m' if y else 'x'}, per metre of wave amplitude"
    return Chart(f"{response.name}_along", title, "x (m)", _columns([response])[0], series)
