"""Every example runs. A script that is slow at full size takes --quick."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"
SCRIPTS = [path for path in sorted(EXAMPLES.rglob("*.py")) if "benchmarks" not in path.parts]
CASES = sorted(EXAMPLES.rglob("*.toml"))
QUICK = "# Quick: "  # in a slow case, a line of settings that make it small


def name(path):
    return str(path.relative_to(EXAMPLES))


def output_of(arguments, folder):
    environment = os.environ | {"MPLBACKEND": "agg"}
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("script", SCRIPTS, ids=name)
def test_script(script, tmp_path):
    output = output_of([script, "--quick"], tmp_path)
    assert any(character.isdigit() for character in output) and "nan" not in output.split()


@pytest.mark.parametrize("case", CASES, ids=name)
def test_case(case, tmp_path):
    quick = [line.removeprefix(QUICK).split() for line in case.read_text().splitlines() if line.startswith(QUICK)]
    output_of(["-m", "wetmodes", "run", case, "-o", "out", "--no-pictures", *(w for q in quick for w in q)], tmp_path)
    assert (tmp_path / "out/results.json").exists()
