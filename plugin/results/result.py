"""What every result can do."""

from pathlib import Path
from typing import TYPE_CHECKING

from wetmodes.formats.tables import tables_text
from wetmodes.outcome import Outcome

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(Outcome):
    def __repr__(self) -> str:
        return tables_text(self.listings)

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Draw the curves: into a picture file if one is named, else on the screen."""
        from wetmodes.pictures.curves import plot

        return plot(self.charts, None if path is None else Path(path))
