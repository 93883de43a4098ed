import csv
import json
import subprocess
import sys

import meshio
import numpy as np
import pytest

import wetmodes as wm
from wetmodes.cli import main


@pytest.fixture
def case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["new", "beam"]) == 0
    return tmp_path / "beam.toml"


def run(*settings, engine="scipy"):
    sets = [word for setting in ("waves.frequencies_hz=[0.35, 0.9]", *settings) for word in ("--set", setting)]
    return main(["run", "beam.toml", "-o", "out", "--no-pictures", "--engine", engine, *sets])


def summary(case):
    return json.loads((case.parent / "out/results.json").read_text())


def test_a_run_writes_the_same_numbers_everywhere(case, engine, capsys):
    assert run(engine=engine) == 0
    results, loaded = summary(case), wm.load("out")
    assert (results["format"], results["engine"], results["warnings"]) == (1, engine, [])
    assert results["case"]["hydrodynamics"]["method"] == "bem" and results["case"]["sea"]["gravity"] == 9.81
    third = results["modes"]["damped"][2]
    assert third["eigenvalue"] == pytest.approx([-0.807331, 2.47291], rel=1e-3)
    assert f"{third['frequency_hz']:.4f}" in capsys.readouterr().out
    assert loaded.modes.damped[2].eigenvalue == complex(*third["eigenvalue"])
    rows = list(csv.DictReader((case.parent / "out/modes.csv").read_text().splitlines()))
    assert float(rows[2]["Damped (Hz)"]) == third["frequency_hz"]
    field = meshio.read("out/waves.vtu")
    assert field.point_data["wave_2_displacement_im"][0, 2] == pytest.approx(results["waves"][1]["deflection"][0][1])
    shapes = np.genfromtxt("out/mode_shapes.csv", delimiter=",", names=True)
    assert shapes["undamped_3"] == pytest.approx(loaded.modes.undamped[2].shape, abs=1e-9)
    assert wm.Case(**results["case"]).model_dump(mode="json", by_alias=True, exclude_none=True) == results["case"]


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("structure.thicknes=0.1", "structure.thicknes: there is no such key. Did you mean thickness?"),
        ("mode.count=3", "Did you mean modes?"),
        ("structure.kind=baem", "structure.kind: there is no 'baem'. Did you mean beam?"),
        ("structure.length=-1", "structure.length: must be greater than 0, not -1"),
        ("structure.length=true", "structure.length: must be a plain number"),
        ("structure.young=nan", "structure.young: must be a finite number"),
        ("structure.young=1e300", "young is beyond"),
        ("structure.density=2200", "sinks"),
        ("structure.elements=100000000", "structure.elements"),
        ("structure.bending_stiffness=5", "structure.bending_stiffness: give thickness"),
        ("structure.joints=[{at=12}]", "structure.joints"),
        ("structure.joints=[{at=2, rotational_stifness=1}]", "joints[1].rotational_stifness: there is no such key"),
        ("structure.segments=[{length=4}]", "structure.length: the segments add up to 4 m"),
        ("sea.depth=0.005", "draft is 0.00836 m, and the depth is 0.005 m"),
        ("sea.depth=nan", "sea.depth"),
        ("sea.bed=[[0, 1]]", "sea: give either depth or bed"),
        ("modes.kinds=['wet']", "modes.kinds[1]"),
        ("hydrodynamics.method=dmig", "hydrodynamics.file: it is missing"),
        ("waves.periods=[2]", "waves: give exactly one of"),
        ("waves.frequencies_hz={from=0.1, to=1}", "waves.frequencies_hz.count: it is missing"),
        ("waves.frequencies_hz=[0]", "greater than 0"),
        ("waves.headings=[30]", "waves.headings"),
        ("waves.points=[11]", "waves.points: 11 is not on the beam"),
        ("waves.pressure_points=[[5, 1]]", "is not in the water"),
    ],
)
def test_bad_input_gets_one_message_and_no_results(case, capsys, setting, words):
    assert run(setting) == 2
    message = capsys.readouterr().err
    assert message.count("\n") == 1 and "beam.toml" in message and words in message
    assert not (case.parent / "out").exists()


@pytest.mark.parametrize(
    ("line", "words"),
    [("depth = 1,1", "decimal point"), ("depth = 1.1 m", "SI units"), ('file = "C:\\my\\x"', "forward slashes")],
)
def test_broken_toml_is_shown_with_its_line(case, capsys, line, words):
    case.write_text(f"[sea]\n{line}\n")
    assert run() == 2
    message = capsys.readouterr().err
    assert "line 2" in message and words in message


def test_a_mode_that_does_not_converge_keeps_its_place(case, monkeypatch):
    monkeypatch.setattr("wetmodes.solvers.analyses.wet_modes.TOLERANCE", 1e-13)
    monkeypatch.setattr("wetmodes.solvers.analyses.wet_modes._CORRECTIONS", 1)
    monkeypatch.setattr("wetmodes.solvers.analyses.wet_modes._SPARE_SHAPES", 0)
    assert run("modes.count=2") == 0
    results = summary(case)
    lost = {
        "name": None,
        "period": None,
        "frequency_hz": None,
        "damping_ratio": None,
        "eigenvalue": None,
        "converged": False,
    }
    assert results["modes"]["damped"] == [lost, lost]
    assert any("Damped mode 2 did not converge" in warning for warning in results["warnings"])


def test_a_run_keeps_the_users_files_and_clears_its_own(case):
    out = case.parent / "out"
    assert run("waves.pressure_points=[[5, -0.5]]") == 0
    (out / "notes.txt").write_text("mine")
    (out / "modes.csv").write_text("edited")
    assert run("modes.count=2") == 0
    assert (out / "notes.txt").read_text() == "mine" and (out / "modes.csv").read_text() == "edited"
    assert (out / "modes_new.csv").exists() and not (out / "waves_pressure.csv").exists()
    assert run("sea.depth=0.001") == 2
    assert len(wm.load(out).modes.dry) == 2


def test_files_that_we_did_not_write_are_refused_not_replaced(case):
    (case.parent / "out").mkdir()
    (case.parent / "out/results.json").write_text("{}")
    text = case.read_text()
    assert run() == main(["new", "beam"]) == main(["export", "beam.toml", "--dmig", "beam.toml", "--at-hz", "1"]) == 2
    assert summary(case) == {} and case.read_text() == text


def test_the_nastran_template_runs_as_its_comment_says(case):
    for _ in range(2):  # our own deck may be replaced
        assert main(["export", "beam.toml", "--dmig", "model.bdf", "--at-hz", "0.35"]) == 0
    assert main(["new", "nastran"]) == main(["run", "nastran.toml", "--no-pictures"]) == 0
    assert wm.load("nastran_results").modes.undamped[2].frequency_hz == pytest.approx(0.430044, rel=2e-4)


def test_help_imports_nothing_heavy():
    code = "import sys, wetmodes.cli; print({'numpy', 'pydantic', 'gmsh'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
