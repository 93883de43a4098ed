import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

import wetmodes as wm
from wetmodes.checkpoint import Checkpoint, fingerprint
from wetmodes.cli import main
from wetmodes.formats.text import read_text
from wetmodes.journal import Journal
from wetmodes.kinds.beam.setup import BeamSetup
from wetmodes.sweeping import sweep

CASE = """
sea = { depth = 2 }
structure = { kind = "beam", length = 10, bending_stiffness = 1e4, mass_per_length = 20 }
modes = { count = 3, kinds = ["damped"] }
waves = { periods = [2, 2.5, 3, 3.5, 4, 4.5] }
"""
RUN = ["run", "case.toml", "--no-pictures", "--engine", "scipy", "-o"]
KILLED = """
import os, signal, sys
from wetmodes.cli import main
from wetmodes.kinds.beam.setup import BeamSetup

def figures(*arguments, read=BeamSetup.figures, calls=iter(range(9))):
    return read(*arguments) if next(calls) < 3 else os.kill(os.getpid(), signal.SIGKILL)

BeamSetup.figures = figures
main()
"""


@pytest.fixture
def solved(tmp_path, monkeypatch):
    """The frequencies that are solved, in a folder with the case."""
    monkeypatch.chdir(tmp_path)
    Path("case.toml").write_text(CASE)
    omegas, read = [], BeamSetup.figures
    monkeypatch.setattr(BeamSetup, "figures", lambda *given: omegas.append(given[1].omega) or read(*given))
    return omegas


def outcome(folder):
    summary = json.loads(Path(folder, "results.json").read_text())
    del summary["seconds"], summary["files"]["results.npz"]
    return summary, sorted(path.name for path in Path(folder).iterdir())


def interrupted(monkeypatch):
    """A run that solves everything, and is stopped before it has saved."""
    with monkeypatch.context() as patch:
        patch.setattr("wetmodes.results.folder.write_archive", Mock(side_effect=KeyboardInterrupt))
        assert main([*RUN, "out"]) == 130


def test_a_run_killed_half_way_goes_on_to_the_same_results(solved, capsys):
    assert subprocess.run([sys.executable, "-c", KILLED, *RUN, "out"]).returncode == -signal.SIGKILL
    assert not Path("out/results.json").exists()
    assert main([*RUN, "out"]) == 0
    assert len(solved) == 3 and "waves: 3 of 6 are taken from the checkpoint" in capsys.readouterr().err
    assert main([*RUN, "whole"]) == 0
    assert outcome("out") == outcome("whole")


def test_a_full_disk_keeps_the_old_results_and_the_finished_steps(solved, capsys):
    resource = pytest.importorskip("resource")
    assert main([*RUN, "whole"]) == main([*RUN, "out", "--set", "waves.periods=[5]"]) == 0
    old, limits = Path("out/results.json").read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    solved.clear()
    resource.setrlimit(resource.RLIMIT_FSIZE, (400_000, limits[1]))  # a write fails part-way, as on a full disk
    try:
        assert main([*RUN, "out"]) == 1
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert f"out: {os.strerror(errno.EFBIG)}. The finished steps are saved" in capsys.readouterr().err
    assert Path("out/results.json").read_bytes() == old and 1 < len(solved) < 6
    assert main([*RUN, "out"]) == 0
    assert len(solved) == 7 and outcome("out") == outcome("whole")


@pytest.mark.parametrize("change", ["nothing", "case", "version"])
def test_a_change_never_picks_up_stale_work(solved, monkeypatch, change):
    interrupted(monkeypatch)
    solved.clear()
    if change == "version":
        monkeypatch.setattr("wetmodes.checkpoint.__version__", "99")
    Path("case.toml").write_text(CASE.replace("1e4", "1.0001e4") if change == "case" else f"# a remark\n{CASE}")
    assert main([*RUN, "out"]) == 0
    assert len(solved) == (0 if change == "nothing" else 6)
    assert not list(Path("out").glob(".*"))


def test_the_contents_of_a_named_file_count_and_its_place_does_not(tmp_path):
    def mark(name, text):
        (tmp_path / name).write_text(text)
        return fingerprint(wm.Case(structure={"kind": "nastran", "file": tmp_path / name}, modes={}), "scipy")

    assert mark("a.bdf", "one") == mark("b.bdf", "one") != mark("a.bdf", "two")


def steps_done(folder, work=float, before=lambda: None):
    done, journal = [], Journal(checkpoint=Checkpoint(folder))
    with journal.checkpoint.opened("a case"):
        before()
        values = sweep(journal, "steps", range(4), lambda i: (done.append(i), journal.warn(f"{i}"), work(i))[-1])
    assert values == list(map(work, range(4))) and journal.warnings == list("0123")
    return done


def test_a_change_in_a_file_that_the_case_does_not_name_counts_too(tmp_path):
    included = tmp_path / "included.bdf"
    for text, expected in [("one", 4), ("one", 0), ("two", 4)]:
        included.write_text(text)
        assert len(steps_done(tmp_path, before=lambda: read_text(included))) == expected


@pytest.mark.parametrize("damage", [lambda data: data[:-5], lambda data: data[:-3] + b"\xff" + data[-2:]])
def test_a_damaged_step_is_done_again(tmp_path, damage):
    steps_done(tmp_path)
    (path,) = tmp_path.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert steps_done(tmp_path) == [3]
    assert steps_done(tmp_path) == []


def test_a_checkpoint_yields_only_plain_values(tmp_path):
    assert steps_done(tmp_path, lambda i: Path(str(i))) == steps_done(tmp_path, lambda i: Path(str(i))) == [0, 1, 2, 3]


def test_a_script_keeps_its_checkpoint(solved):
    first, second = (wm.run(wm.read_case("case.toml"), "scipy", checkpoint="kept") for _ in range(2))
    assert len(solved) == 6 and (first.waves.deflection == second.waves.deflection).all()
