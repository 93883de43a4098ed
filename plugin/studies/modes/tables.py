"""The tables and the chart of natural frequencies. The modes of different kinds in one row have one shape."""

from typing import Any

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Chart, Listing, Outcome, Series

TITLES = {"in_air": "In air", "dry": "Dry", "undamped": "Undamped", "damped": "Damped", "resonances": "Resonance"}
DECAYING = ("damped", "resonances")
_LEADING = ("undamped", "damped", "resonances", "dry", "in_air")  # the first that was found gives the periods

Record = dict[str, Any]  # an entry of `modes` in results.json


def _frequency(record: Record, in_hertz: bool) -> float | None:
    return record["frequency_hz"] and record["frequency_hz"] * (1 if in_hertz else 2 * np.pi)


def caption(record: Record, in_hertz: bool) -> str:
    name, period = (
        (f", {record['name']}" if record["name"] else ""),
        f"{record['period']:.4g} s, " if record["period"] else "",
    )
    damping = f", damping ratio {record['damping_ratio']:.3g}" if "damping_ratio" in record else ""
    return f"{name}: {period}{_frequency(record, in_hertz):.4g} {'Hz' if in_hertz else 'rad/s'}{damping}"


def modes_shown(
    data: dict[str, list[Record]], rows: dict[str, list[int]], arrays: dict[str, Array], in_hertz: bool
) -> Outcome:
    height, unit = 1 + max(max(places, default=-1) for places in rows.values()), "Hz" if in_hertz else "rad/s"
    placed = {kind: dict(zip(rows[kind], records, strict=True)) for kind, records in data.items()}
    kinds = [kind for kind in _LEADING if kind in data]
    names = {row: r["name"] for kind in reversed(kinds) for row, r in placed[kind].items() if r["name"]}

    def listing(name: str, title: str, order: list[int], first: dict[str, dict[int, Any]], unit: str) -> Listing:
        """A kind whose modes do not have the numbers of their rows gets a column of their own."""
        columns = {"Mode": {row: n for n, row in enumerate(rows[kinds[0]] if first else order, 1)}, **first}
        for kind, records in placed.items():
            if rows[kind] != order[: len(records)] and not (first and kind in _LEADING[-2:]):
                columns[f"{TITLES[kind]} (mode)"] = {row: number for number, row in enumerate(rows[kind], 1)}
            columns[f"{TITLES[kind]} ({unit})"] = {row: _frequency(r, unit == "Hz") for row, r in records.items()}
            if kind in DECAYING:
                columns[f"{TITLES[kind]} (damping ratio)"] = {row: r["damping_ratio"] for row, r in records.items()}
        cells = [[column.get(row) for column in columns.values()] for row in order]
        return Listing(name, title, list(columns), cells, shown=bool(first))

    first = {"Name": names, "Period (s)": {row: record["period"] for row, record in placed[kinds[0]].items()}}
    title = f"Natural periods ({TITLES[kinds[0]].lower()}) and frequencies"
    listings = [
        listing(
            "natural_periods", title, list(dict.fromkeys(row for kind in kinds for row in rows[kind])), first, unit
        ),
        listing("modes", "Natural frequencies", list(range(height)), {}, "Hz"),
    ]
    series = [
        Series(
            TITLES[kind],
            np.array(sorted(own), int) + 1,
            np.array([_frequency(own[i], in_hertz) for i in sorted(own)], float),
        )
        for kind, own in placed.items()
    ]
    chart = Chart("frequencies", "Natural frequencies", "Mode", f"Frequency ({unit})", series)
    return Outcome(None, [*listings, _shapes(arrays)], [chart])


def sloshing_shown(records: list[Record]) -> Outcome:
    rows = [[number, r["name"], r["period"], r["frequency_hz"]] for number, r in enumerate(records, 1)]
    columns = ["Mode", "Tank", "Period (s)", "Frequency (Hz)"]
    return Outcome(None, [Listing("sloshing", "Sloshing, with the walls held", columns, rows)])


def _shapes(arrays: dict[str, Array]) -> Listing:
    columns = dict(zip(["Grid", "Component"], arrays["dofs"].T, strict=True))
    columns |= dict(zip(["x (m)", "y (m)", "z (m)"], arrays["points"].T, strict=True))
    for name, shape in list(arrays.items())[2:]:
        columns |= {f"{name}_re": shape.real, f"{name}_im": shape.imag} if np.iscomplexobj(shape) else {name: shape}
    return Listing("mode_shapes", "Mode shapes", list(columns), np.column_stack(list(columns.values())), shown=False)
