"""report.html: one file with its pictures inside, and no script or outside link."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path

import jinja2

from wetmodes.case.case import BaseCase
from wetmodes.case.writing import case_text
from wetmodes.formats.tables import SHORT, abridged, cell_text
from wetmodes.outcome import Chart, Motion, Run

_MOST_ROWS = 100


def write_report(results: Run, further_warnings: Sequence[str], folder: Path, name: str) -> None:
    """It takes in the pictures that are in the folder. `name` is what the user calls the case."""

    def embedded(item: Chart | Motion) -> str:
        """A film takes the place of its still."""
        for kind in ("gif", "png"):
            if (path := folder / f"{item.name}.{kind}").exists():
                return f"data:image/{kind};base64,{b64encode(path.read_bytes()).decode()}"
        return ""

    checks = [check for outcome in (results.model, *results.outcomes.values()) for check in outcome.checks]
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    pages = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    page = pages.get_template("report.html").render(
        results=results,
        name=name,
        warnings=[*results.warnings, *further_warnings],
        titles={key: BaseCase.model_fields[key].title for key in results.outcomes},
        checks=checks,
        failed=sum(not check.passed for check in checks),
        case=case_text(results.case),
        number=cell_text,
        abridged=lambda listing: abridged(listing, _MOST_ROWS),
        embedded=embedded,
        short=SHORT,
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
