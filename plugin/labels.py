"""Responses as labelled arrays."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Variable
from wetmodes.solvers.responses import Response, rows_of


def evenly_chosen(count: int, most: int) -> list[int]:
    return np.unique(np.rint(np.linspace(0, count - 1, min(count, most)))).astype(int).tolist()


def plain(values: Array) -> list:
    """Lists, with None for NaN."""
    return np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]


def name_and_unit(label: str) -> tuple[str, str]:
    name, _, unit = label.rpartition(" (")
    return name, unit.removesuffix(")")


def grouped(responses: Sequence[Response], by: str) -> dict[str, list[Response]]:
    groups: dict[str, list[Response]] = {}
    for response in responses:
        groups.setdefault(getattr(response, by), []).append(response)
    return groups


def joined(parts: Sequence[Response], values: Mapping[str, Array]) -> Array:
    """The values of responses with one key, side by side."""
    return parts[0].squeezed(np.concatenate([values[part.name] for part in parts], axis=-1))


def variables(
    responses: Sequence[Response],
    values: Mapping[str, Array],
    leading: Sequence[str],
    suffix: str = "",
    unit: Callable[[str], str] = str,
) -> list[Variable]:
    """Values (*leading, places, components) by the name of each response, with the coordinates of those two axes."""
    found = []
    for key, parts in grouped([response for response in responses if response.shape[0]], "key").items():
        first, dims = parts[0], [*leading]
        if places := first.places:
            dims.append(places.dimension)
            prefix = "" if places.dimension == "point" else f"{places.dimension}_"
            found.append(Variable(places.dimension, dims[-1:], places.names, is_coordinate=True))
            for axis, position in zip(places.axes, places.positions.T, strict=True):
                found.append(Variable(prefix + axis, dims[-1:], position, "m", is_coordinate=True))
        if first.components:
            dims.append(first.dimension)
            found.append(
                Variable(dims[-1], dims[-1:], [c for part in parts for c in part.components], is_coordinate=True)
            )
        name = "displacement" if key == first.dimension else key  # xarray keeps a dimension's name for its labels
        # The units share the components equally, so parts of unequal length name one for each component.
        equal = len({len(part.components) for part in parts}) == 1
        units = ", ".join(unit(part.unit) for part in parts for _ in ([0] if equal else part.components))
        title = ", ".join(part.title for part in parts)
        found.append(Variable(name + suffix, dims, joined(parts, values), units, title))
    return found


def split(responses: Sequence[Response], row: Array) -> dict[str, Array]:
    """(..., places, components) of each, from a last axis that holds them all."""
    rows = rows_of(responses)
    return {r.name: row[..., rows[r.name]].reshape(*row.shape[:-1], *r.shape) for r in responses}


def statistics_data(responses: Sequence[Response], figures: Mapping[str, Array]) -> dict[str, Any]:
    """For results.json. Those of the displacement stand by themselves, and a deflection is the last of x, y and z."""
    data: dict[str, Any] = {}
    for figure, row in figures.items():
        first, *others = zip(responses, split(responses, row).values(), strict=True)
        data[figure] = plain(np.pad(first[1], ((0, 0), (2 * (first[0].name == "deflection"), 0))))
        for response, values in others:
            data.setdefault(response.name, {})[figure] = plain(response.squeezed(values))
    return data
