"""What every result can do."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from wetmodes.formats.tables import tables_text
from wetmodes.outcome import Outcome, Variable

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from xarray import Dataset


def _attributes(**texts: str) -> dict[str, str]:
    return {name: text for name, text in texts.items() if text}


def unlabelled(values: dict[str, Any], leading: Sequence[str] = (), prefix: str = "") -> list[Variable]:
    """The arrays of a folder that was stored before results had labels. Their own axes get numbers."""
    found = []
    for key, value in values.items():
        if isinstance(value, dict):
            found += unlabelled(value, leading, f"{prefix}{key}_")
            continue
        with suppress(TypeError, ValueError):  # it is no array of numbers
            array = np.asarray(value, complex if np.iscomplexobj(value) else float)
            dims = [*leading, *(f"{prefix}{key}_{axis}" for axis in range(array.ndim - len(leading)))]
            found.append(Variable(prefix + key, dims, array))
    return found


class Result(Outcome):
    def __repr__(self) -> str:
        return tables_text(self.listings)

    def to_xarray(self) -> "Dataset":
        """Its numbers as arrays with named dimensions, each with its `units`.

        Plain NetCDF holds no complex numbers: save `abs(dataset)`, or `dataset.real` and `dataset.imag`.
        """
        from xarray import Dataset

        found: tuple[dict[str, Any], dict[str, Any]] = {}, {}
        for v in self._labelled():
            found[v.is_coordinate][v.name] = v.dims, np.asarray(v.values), _attributes(units=v.unit, long_name=v.title)
        return Dataset(*found, {"time_dependence": "complex amplitudes are for exp(-i omega t)"})

    def _labelled(self) -> Sequence[Variable]:
        return self.variables or unlabelled({**self.arrays, **(self.data or {})})

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Draw the curves: into a picture file if one is named, else on the screen."""
        from wetmodes.pictures.curves import plot

        return plot(self.charts, None if path is None else Path(path))
