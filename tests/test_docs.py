"""The manual's snippets run, its links lead somewhere, and its reference is that of today's schema."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from wetmodes.cli import main
from wetmodes.reading import read_case

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def snippets(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


WHOLE_SCRIPTS = [(page, code) for page in PAGES for code in snippets(page, "python") if "import wetmodes" in code]


@pytest.mark.parametrize(("page", "code"), WHOLE_SCRIPTS, ids=[page.stem for page, _ in WHOLE_SCRIPTS])
def test_a_python_snippet_runs(page, code, tmp_path):
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Warning" not in done.stderr, done.stderr


def test_the_readmes_commands_run(tmp_path, monkeypatch):
    """Those that open a window have tests of their own."""
    monkeypatch.chdir(tmp_path)
    lines = [shlex.split(line, comments=True) for code in snippets(PAGES[0], "sh") for line in code.splitlines()]
    commands = [words[1:] for words in lines if words[:1] == ["wetmodes"] and words[1] not in ("gui", "view")]
    assert commands and all(main(command) == 0 for command in commands)
    assert (tmp_path / "beam_results/report.html").exists()


def test_the_first_analysis_is_a_valid_case(tmp_path):
    (tmp_path / "case.toml").write_text(snippets(ROOT / "docs/first-analysis.md", "toml")[0])
    assert list(read_case(tmp_path / "case.toml").analyses) == ["modes", "waves"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_case_reference_is_current():
    made = subprocess.run(
        [sys.executable, "-X", "utf8", ROOT / "docs/make_reference.py"], capture_output=True, check=True
    )
    assert made.stdout.decode() == (ROOT / "docs/case.md").read_text(encoding="utf-8"), "run `make docs`"
