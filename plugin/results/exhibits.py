"""The forms in which every analysis shows its results. Terminal, files, report and Gmsh all draw on these alone."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from wetmodes.meshing.mesh import Array, Mesh

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Listing:
    """A table, written to NAME.csv. A cell is text, a real number, or None where there is no value."""

    name: str
    title: str
    columns: Sequence[str]  # "Label (unit)"
    rows: Sequence[Sequence[Any]] | Array
    shown: bool = True  # also in the terminal and the report


@dataclass(frozen=True)
class Series:
    label: str
    x: Array
    y: Array  # NaN leaves a gap
    style: Literal["line", "dashed", "dots", "band"] = "line"
    y_high: Array | None = None  # the other edge of a band


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    log_y: bool = False


@dataclass(frozen=True)
class Part:
    """Values at the points of a mesh: complex amplitudes, or with a first axis of time in a history."""

    mesh: Mesh
    displacement: Array | None = None  # (points, 3), in m
    scalars: dict[str, Array] = field(default_factory=dict)  # by "Label (unit)"


@dataclass(frozen=True)
class Motion:
    """Something to animate. Its parts are "structure", "surface" (the free surface), "water" (a cut through it,
    whose displacement only keeps the drawing closed), and any others, which are drawn as plain outlines.
    """

    name: str
    title: str
    omega: complex  # the parts move as exp(−iωt)
    parts: dict[str, Part]
    to_scale: bool = False  # in metres; a mode's size means nothing
    times: Array | None = None  # s, of a history


@dataclass(frozen=True)
class Check:
    """A test that the run made on itself."""

    title: str
    value: float | None
    demand: str
    passed: bool


@dataclass(frozen=True, repr=False)
class Outcome:
    """What one analysis found. `data` is its entry in results.json."""

    data: Any = None
    listings: Sequence[Listing] = ()
    charts: Sequence[Chart] = ()
    motions: Sequence[Motion] = ()
    checks: Sequence[Check] = ()
    arrays: dict[str, Array] = field(default_factory=dict)  # too long for results.json

    def __repr__(self) -> str:
        from wetmodes.formats.tables import terminal_text

        return "\n".join(terminal_text(listing) for listing in self.listings if listing.shown)

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Draw the curves: into a picture file if one is named, else on the screen."""
        from wetmodes.pictures.curves import plot

        return plot(self.charts, None if path is None else Path(path))
