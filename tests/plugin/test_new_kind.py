"""A structure that is added as one folder, `buoy`, gets everything. No other file knows of it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import wetmodes as wm

ROOT = Path(__file__).resolve().parents[2]
PANEL = """
import json
from wetmodes.kinds import TEMPLATES
from wetmodes.menu.form import Form
from wetmodes.reading import read_keys
form = Form("buoy", read_keys(TEMPLATES["buoy"]), {})
print(json.dumps([form.keys, [field.label for field in form.fields], list(form.fields[0].choices)]))
"""


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Runs in a tree of links to the package, with the one folder more."""
    site = tmp_path_factory.mktemp("site")
    (kinds := site / "wetmodes" / "kinds").mkdir(parents=True)
    for source in {*(ROOT / "plugin").iterdir(), ROOT / "meshing", ROOT / "solvers"} - {ROOT / "plugin/kinds"}:
        (kinds.parent / source.name).symlink_to(source)
    for source in [*(ROOT / "plugin/kinds").iterdir(), Path(__file__).with_name("buoy")]:
        (kinds / source.name).symlink_to(source)

    def run(*arguments):
        paths = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=site,
            env=os.environ | {"PYTHONPATH": paths},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    run.folder = site
    return run


def test_it_gets_modes_raos_a_random_sea_and_a_report(python):
    python("-m", "wetmodes", "new", "buoy")
    printed = python("-m", "wetmodes", "run", "buoy.toml")
    ours = wm.load(python.folder / "buoy_results")
    # The rigid kind's heave is uncoupled from its other motions, so it is the same problem.
    body = wm.Body(
        shape="cylinder",
        radius=5,
        draft=3,
        floating=True,
        centre_of_gravity=(0, 0, -2),
        extra_stiffness=[0, 0, 2e5, 0, 0, 0],
    )
    same = wm.run(wm.Case(**{**ours.case, "structure": wm.Rigid(bodies=[body]), "modes": {"count": 6}}))
    mode, heave = ours.modes.damped[0], next(mode for mode in same.modes.damped if mode.name == "heave")
    assert (mode.name, mode.period) == ("heave", pytest.approx(heave.period, rel=2e-3))
    assert ours.waves.rao("heave").values == pytest.approx(same.waves.rao("heave").values, rel=5e-3)
    assert ours.waves.rao("spring_force").values == pytest.approx(2e5 * ours.waves.rao("heave").values)
    assert np.ravel(ours.random.std) == pytest.approx([same.random.std[0, 2]], rel=5e-3)
    assert "Spring force (N/m)" in printed and not [w for w in ours.warnings if "drawn" in w]
    report = (python.folder / "buoy_results/report.html").read_text()
    assert all(title in report for title in ("Heave RAO", "Damped mode 1, heave", "Spectrum of spring force"))


def test_it_gets_the_panel(python):
    keys, labels, kinds = json.loads(python("-c", PANEL))
    assert keys["structure"] == {"kind": "buoy", "radius": 5, "draft": 3, "spring": 2e5}
    assert {"modes", "waves", "random"} < keys.keys() and "Spring" in labels
    assert kinds == ["beam", "plate", "rigid", "frame", "tethered_tube", "nastran", "shell", "buoy"]
