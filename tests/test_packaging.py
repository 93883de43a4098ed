"""What a user installs runs outside the checkout, with nothing but its declared dependencies."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr


def wheel(folder):
    """Built from the source distribution, so that stale files under build/ cannot get in."""
    run(sys.executable, "-m", "build", "--outdir", folder / "dist", ROOT, cwd=folder)
    return next((folder / "dist").glob("*.whl"))


def repository(folder):
    """The last commit, without any changes made since."""
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git clone")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, repository])
def test_a_clean_install_runs_its_own_template(source, tmp_path):
    scripts = tmp_path / "venv" / "bin"
    run(sys.executable, "-m", "venv", scripts.parent, cwd=tmp_path)
    run(scripts / "pip", "install", "--no-compile", source(tmp_path), cwd=tmp_path)
    run(scripts / "wetmodes", "new", "beam", cwd=tmp_path)
    run(scripts / "wetmodes", "run", "beam.toml", "--no-pictures", "-o", "out", cwd=tmp_path)
    modes = json.loads((tmp_path / "out" / "results.json").read_text())["modes"]
    assert 0 < modes["undamped"][0]["frequency_hz"] < modes["dry"][0]["frequency_hz"]
    run(scripts / "wetmodes", "new", "shell", cwd=tmp_path)
    assert "Box" in (tmp_path / "shell.geo").read_text()
