"""report.html: one file with its pictures inside, and no script or outside link."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path

import jinja2

from wetmodes.case.case import BaseCase
from wetmodes.case.writing import case_text
from wetmodes.formats.tables import abridged, cell_text
from wetmodes.outcome import Chart, Motion, Run

_MOST_ROWS = 100


def write_report(results: Run, further_warnings: Sequence[str], folder: Path) -> None:
    """It takes in the pictures that are in the folder."""

    def pictures(exhibits: Sequence[Chart | Motion]) -> list[dict[str, str]]:
        found = []
        for exhibit in exhibits:
            paths = [path for suffix in (".gif", ".png") if (path := folder / f"{exhibit.name}{suffix}").exists()]
            for path in paths[:1]:
                source = f"data:image/{path.suffix[1:]};base64,{b64encode(path.read_bytes()).decode()}"
                found.append({"title": exhibit.title, "source": source})
        return found

    outcomes = {"model": results.model, **results.outcomes}
    sections = [
        {
            "name": name,
            "title": BaseCase.model_fields[name].title if name in BaseCase.model_fields else "Model",
            "tables": [
                (listing.title, *abridged(listing, _MOST_ROWS)) for listing in outcome.listings if listing.shown
            ],
            "pictures": pictures(outcome.motions) + pictures(outcome.charts),
        }
        for name, outcome in outcomes.items()
    ]
    checks = [check for outcome in outcomes.values() for check in outcome.checks]
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    pages = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    page = pages.get_template("report.html").render(
        results=results,
        kind=results.case["structure"]["kind"].replace("_", " "),
        warnings=[*results.warnings, *further_warnings],
        sections=sections,
        checks=checks,
        failed=sum(not check.passed for check in checks),
        case=case_text(results.case),
        number=cell_text,
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
