"""Tables as CSV files and as text."""

import csv
import math
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from wetmodes.outcome import Listing

SHORT = 10  # rows of a table that may stand open beside the answer
_MOST_ROWS, _MOST_COLUMNS = 40, 14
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


def tables_text(*analyses: Sequence[Listing], model: Sequence[Listing] = ()) -> str:
    """The answer of each analysis, then the other tables that are short, then a line for each long one."""
    shown = [[listing for listing in listings if listing.shown] for listings in analyses]
    details = [*(listing for some in shown for listing in some[1:]), *(listing for listing in model if listing.shown)]
    tables = [*(some[0] for some in shown if some), *(listing for listing in details if len(listing.rows) <= SHORT)]
    long = [f"{d.name}.csv, {len(d.rows):,} rows: {d.title}\n" for d in details if len(d.rows) > SHORT]
    return "\n".join([*map(_table_text, tables), "".join(long)]).rstrip() + "\n"


def _table_text(listing: Listing) -> str:
    """A heading wraps to the width of its cells, and has its unit below."""
    headings, rows, note = abridged(listing)
    columns = []
    for i, heading in enumerate(headings):
        cells, (name, bracket, unit) = [row[i] for row in rows], heading.partition(" (")
        width = max(map(len, [*cells, *name.split(), f"({unit}"]))
        head = [*textwrap.wrap(name, max(width, len(name) * 2 // 3)), *([f"({unit}"] if bracket else [])]
        side = "<" if any(isinstance(row[i], str) for row in listing.rows[:_MOST_ROWS]) else ">"
        width = max(map(len, [*head, *cells]))
        columns.append((head, ["-" * width, *cells], f"{side}{width}"))
    depth = max(len(head) for head, _, _ in columns)
    texts = [[format(text, form) for text in [""] * (depth - len(head)) + head + body] for head, body, form in columns]
    lines = [listing.title, *(f" {'  '.join(line)}".rstrip() for line in zip(*texts, strict=True)), note]
    return "\n".join(filter(None, lines)) + "\n"
