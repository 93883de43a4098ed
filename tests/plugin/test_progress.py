"""What a run says as it goes."""

import subprocess
import sys

import pytest

import wetmodes as wm
from wetmodes import progress
from wetmodes.cli import main
from wetmodes.pulse import Pulse
from wetmodes.studies.modes import study as modes

# The set-up warns that a body which is held has no use for its mass.
CASE = """
[sea]
depth = 30
[structure]
kind = "rigid"
bodies = [
    { shape = "cylinder", radius = 4, draft = 2, floating = true },
    { shape = "cylinder", radius = 1, draft = 1, centre = [20, 0], mass = 5 },
]
[modes]
count = 3
kinds = ["dry"]
"""
# A call through PyDLL keeps the interpreter's lock. This one returns only when the test has heard the pulse.
BLOCKED = """
import ctypes
from wetmodes import progress, pulse
pulse.EVERY = 0.05
with progress.Terminal() as terminal:
    terminal.progress("factorising", 0, 0)
    ctypes.PyDLL(None).getchar()
"""


def test_a_line_tells_the_time_left_and_comes_though_no_step_ends():
    now = [0]
    pulse = Pulse(lambda: now[0])
    pulse.step("waves", 0, 10)
    assert not pulse.is_due(10)
    now[0] = 20
    pulse.step("waves", 1, 10)
    assert pulse.line() == "waves: 1 of 10, 0:03:00 left (0:00:20 so far)"
    assert pulse.is_due(10) and not pulse.is_due(10)
    now[0] = 30
    assert pulse.is_due(10)


@pytest.mark.skipif(sys.platform == "win32", reason="it calls the C library")
def test_signs_of_life_come_while_the_interpreter_is_locked():
    with subprocess.Popen([sys.executable, "-c", BLOCKED], stdin=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        lines = (line for line in run.stderr if line.startswith(b"factorising ..."))
        assert next(lines) and next(lines)
        run.communicate(b"\n")
    assert run.returncode == 0


@pytest.mark.parametrize(("short", "early"), [(1e9, 0), (-1, 1)])
def test_warnings_come_last_and_in_a_long_run_also_before_the_solve(tmp_path, capsys, monkeypatch, short, early):
    before, study = [], modes.study
    monkeypatch.setattr(modes, "study", lambda *given: before.append(capsys.readouterr()) or study(*given))
    monkeypatch.setattr(progress, "_SHORT", short)
    monkeypatch.setattr(sys, "stderr", sys.stdout)
    (tmp_path / "case.toml").write_text(CASE)
    assert main(["run", str(tmp_path / "case.toml"), "--no-pictures"]) == 0
    assert "6 degrees of freedom" in before[0].out and before[0].out.count("Body 2 is held still") == early
    tables, _, rest = capsys.readouterr().out.partition("Warning: ")
    assert "Hydrostatics" in tables and rest.count("Body 2 is held still") == 1


def test_a_run_that_fails_still_gives_its_warnings(capsys):
    with pytest.raises(MemoryError), progress.Terminal() as terminal:
        terminal.warn("It is large.")
        raise MemoryError
    assert capsys.readouterr().err == "Warning: It is large.\n"


def test_a_script_is_quiet(capfd):
    wm.Model(wm.Beam(length=60, width=20, thickness=1, young=2e9, density=300), wm.Sea(depth=30)).modes(2)
    assert capfd.readouterr() == ("", "")
