"""[waves]"""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from wetmodes.case.sea import Sea
from wetmodes.case.table import MOST_FREQUENCIES, AnalysisTable, Cut, Point, Values, key, listed
from wetmodes.meshing.errors import InputError
from wetmodes.solvers.waves import frequency

_MEASURES = {
    "frequencies_hz": ("Frequency", "Hz"),
    "omegas": ("Frequency", "rad/s"),
    "periods": ("Period", "s"),
    "wavelengths": ("Wavelength", "m"),
    "wavenumbers": ("Wavenumber", "rad/m"),
}
_ONE_OF = "A list or {from, to, count}. Give one of the five measures of the wave."


class WavesAnalysis(AnalysisTable):
    """Response to regular waves, per unit wave amplitude."""

    frequencies_hz: Values | None = key("Frequencies", "Hz", _ONE_OF, None)
    omegas: Values | None = key("Angular frequencies", "rad/s", _ONE_OF, None)
    periods: Values | None = key("Periods", "s", _ONE_OF, None)
    wavelengths: Values | None = key("Wavelengths", "m", _ONE_OF, None)
    wavenumbers: Values | None = key("Wavenumbers", "rad/m", _ONE_OF, None)
    headings: Values = key("Headings", "°", "0 travels toward +x, 90 toward +y.", (0.0,))
    points: Sequence[Point] | None = key(
        "Points",
        "m",
        "Where to report: x on a beam, [x, y] on a plate, [x, y, z] or nodes of a shell, nodes of a frame, or [x, y] "
        "on the surface round bodies.",
        None,
        min_length=1,
        max_length=10_000,
    )
    cuts: Sequence[Cut] = key("Cuts", "", "Planes for the section loads of a shell.", (), ["shell"], max_length=200)
    pressure_points: Sequence[Sequence[float]] = key(
        "Pressure points",
        "m",
        "In the water: [x, z] under a beam, else [x, y, z].",
        (),
        max_length=10_000,
    )
    method: Literal["direct", "modal", "modal_diagonal"] = key(
        "Method", "", "modal keeps the damping that couples the modes; modal_diagonal drops it.", "direct"
    )
    modes: int | None = key(
        "Modes kept",
        "",
        "For the modal methods and for frames; by default well beyond the wave's frequency.",
        None,
        ge=1,
        le=4000,
    )
    second_order: bool = key(
        "Second order", "", "Drift and double-frequency forces on columns; needs height.", False, ["rigid"]
    )
    height: float | None = key(
        "Wave height",
        "m",
        "Crest to trough: for second-order forces, and for the drag on a frame.",
        None,
        ["rigid", "frame"],
        gt=0,
    )

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        given = self.given(*_MEASURES)
        if len(given) != 1:
            raise InputError(f"give exactly one of {', '.join(_MEASURES)}")
        values = listed(getattr(self, given[0]))
        if min(values) <= 0:
            raise InputError(f"every value must be greater than 0, not {min(values):g}", given[0])
        if len(values) * len(self.directions) > 10 * MOST_FREQUENCIES:
            raise InputError(f"frequencies times headings may be {10 * MOST_FREQUENCIES} at most", "headings")
        if self.second_order and self.height is None:
            raise InputError("it is missing. Second-order forces grow with the square of the wave's height", "height")
        return self

    @property
    def directions(self) -> list[float]:
        """The headings as a list."""
        return listed(self.headings)

    @property
    def measure(self) -> tuple[str, str, list[float]]:
        """The name, the unit and the values of the measure that is given."""
        name = self.given(*_MEASURES)[0]
        return *_MEASURES[name], listed(getattr(self, name))

    def omegas_in(self, sea: Sea | None) -> list[float]:
        measure, values = self.given(*_MEASURES)[0], np.array(self.measure[2])
        radians = 2 * np.pi * values if measure == "frequencies_hz" else values
        radians = 2 * np.pi / values if measure in ("periods", "wavelengths") else radians
        if measure not in ("wavelengths", "wavenumbers"):
            return radians.tolist()
        if sea is None:
            raise InputError("they need a [sea] with its depth. Add it, or give periods", f"waves.{measure}")
        depths = {sea.up_wave_depth(heading) for heading in self.directions}
        if len(depths) > 1:
            raise InputError("these headings come from different depths. Give periods", f"waves.{measure}")
        return frequency(radians, depths.pop(), sea.gravity).tolist()
