"""Tables as CSV files and as text."""

import csv
import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from wetmodes.outcome import Listing

_MOST_ROWS, _MOST_COLUMNS = 40, 12  # in the terminal
# Spreadsheets guess the encoding of a CSV file, so our own headings keep to ASCII.
_ASCII = str.maketrans({"·": " ", "²": "^2", "³": "^3", "°": "deg", "−": "-", "μ": "mu", "ω": "omega", "σ": "sigma"})


def cell_text(cell: Any) -> str:
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return "–"
    if isinstance(cell, float):
        return f"{cell:#.4g}".rstrip(".") if cell else "0"
    return str(cell)


def write_csv(listing: Listing, path: Path) -> None:
    def safe(cell: Any) -> Any:
        # A spreadsheet would run such text as a formula.
        return f"'{cell}" if isinstance(cell, str) and cell.lstrip()[:1] in tuple("=+-@") else cell

    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(safe(column.translate(_ASCII)) for column in listing.columns)
        if isinstance(listing.rows, np.ndarray):
            np.savetxt(file, listing.rows, "%.10g", ",", "\r\n")
        else:
            writer.writerows(map(safe, row) for row in listing.rows)


def abridged(listing: Listing, rows: int = _MOST_ROWS) -> tuple[list[str], list[list[str]], str]:
    """The headings and cells that fit on a page, and a note if there are more."""
    cells = [[cell_text(cell) for cell in row[:_MOST_COLUMNS]] for row in listing.rows[:rows]]
    more = len(listing.rows) > rows or len(listing.columns) > _MOST_COLUMNS
    return list(listing.columns[:_MOST_COLUMNS]), cells, f"The whole table is in {listing.name}.csv." if more else ""


def tables_text(listings: Sequence[Listing]) -> str:
    return "\n".join(terminal_text(listing) for listing in listings if listing.shown)


def terminal_text(listing: Listing) -> str:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    columns, rows, note = abridged(listing)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for i, column in enumerate(columns):
        words = any(isinstance(row[i], str) for row in listing.rows[:_MOST_ROWS])
        table.add_column(Text(column.replace(" (", "\n(")), justify="left" if words else "right")
    for row in rows:
        table.add_row(*map(Text, row))
    page = io.StringIO()
    Console(file=page, width=200, color_system=None, force_jupyter=False).print(table)
    lines = [listing.title, *(line.rstrip().replace("─", "-") for line in page.getvalue().splitlines()), note]
    return "\n".join(filter(None, lines)) + "\n"
