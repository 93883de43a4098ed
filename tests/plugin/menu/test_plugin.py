"""The registered plugin, driven as Gmsh drives it."""

import json
import subprocess
import sys
import threading

import gmsh
import numpy as np
import pytest
from PIL import ImageGrab

import wetmodes as wm
from wetmodes.catalogue import STRUCTURES
from wetmodes.cli import main
from wetmodes.menu import panel
from wetmodes.menu.form import KIND
from wetmodes.menu.registration import STARTER


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("GMSH_HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def plugin(home):
    """Gmsh, started on the installed plugin and a case."""
    assert main(["plugin", "install"]) == main(["new", "beam"]) == 0
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.parser.parse(str(home / ".gmsh-options"))  # a process keeps the home folder that Gmsh first saw
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setString("Solver.SocketName", "127.0.0.1:0")  # a path under tmp_path may be too long for a socket
    gmsh.merge("beam.toml")
    gmsh.onelab.setNumber(panel.PICTURES, [0])
    gmsh.onelab.run()
    yield
    gmsh.finalize()


def field(ending):
    (name,) = (name for name in gmsh.onelab.getNames() if name.endswith(ending))
    return name


def views():
    return [gmsh.option.getString(f"View[{i}].Name") for i in range(len(gmsh.view.getTags()))]


def status():
    return " ".join(gmsh.onelab.getString(name)[0] for name in gmsh.onelab.getNames("Status"))


def test_a_changed_parameter_gives_the_command_lines_frequencies(plugin):
    first, own = views(), gmsh.view.add("my own")
    gmsh.onelab.setString(field("thickness"), ["0.05"])
    gmsh.onelab.run()
    assert main(["run", "beam.toml", "-o", "cli", "--no-pictures", "--set", "structure.thickness=0.05"]) == 0
    expected = wm.load("cli").modes.undamped
    for number, mode in enumerate(expected, 1):
        assert f"Undamped mode {number}: {mode.frequency_hz:.5g} Hz" in views()
        (name,) = gmsh.onelab.getNames(rf"Undamped \(Hz\)/\d+Mode {number}$")
        assert gmsh.onelab.getNumber(name)[0] == pytest.approx(mode.frequency_hz, rel=1e-9)
    assert len(views()) == len(first) + 1 and own in gmsh.view.getTags()
    index = views().index(f"Undamped mode 3: {expected[2].frequency_hz:.5g} Hz")
    _, counts, data = gmsh.view.getListData(gmsh.view.getTags()[index])
    steps = data[0].reshape(counts[0], -1)[:, 6:].reshape(counts[0], 24, 2, 3)
    assert steps[:, 0, 0, 2] == pytest.approx(expected[2].shape[:-2:2]) and steps[:, 12] == pytest.approx(-steps[:, 0])
    assert any(name.startswith("Pressure (Pa)") for name in views())
    assert gmsh.option.getNumber(f"View[{views().index('Added mass (kg): Heave')}].Type") == 4  # a 2D plot


def test_bad_input_shows_in_the_panel_as_text_and_gmsh_goes_on(plugin):
    gmsh.onelab.setString(field("young"), ['"; Exit; %s'])
    gmsh.onelab.run()
    assert "Error: structure.young" in status() and "Exit;" in status() and views() == ["Error"]
    gmsh.onelab.setString(field("young"), ["103e6"])
    gmsh.onelab.run()
    assert status().startswith("Solved") and "Error" not in views()


def test_a_saved_case_runs_unchanged(plugin, home):
    gmsh.onelab.setNumber(field("Joints/00count"), [1])
    gmsh.onelab.run()
    assert "joints[1].at: it is missing" in status()
    gmsh.onelab.setString(field("No 1/01at"), ["4"])
    gmsh.onelab.setString(panel.SAVE_AS, ["clicked.toml"])
    gmsh.onelab.setNumber(panel.SAVE, [1])
    gmsh.onelab.run()
    assert main(["run", "clicked.toml", "--no-pictures"]) == 0
    clicked, run = wm.load("beam_results"), wm.load("clicked_results")
    assert run.case == clicked.case and run.case["structure"]["joints"][0]["at"] == 4
    assert run.waves.deflection == pytest.approx(clicked.waves.deflection)


def test_another_kind_shows_its_own_fields_and_runs(plugin):
    gmsh.onelab.setNumber(KIND, [list(STRUCTURES).index("tethered_tube")])
    gmsh.onelab.run()
    assert status().startswith("Solved") and not gmsh.onelab.getNames("young")
    assert json.loads(gmsh.onelab.get(field("leg_length")))["attributes"]["Units"] == "m"


def test_stop_stops(plugin, home, eventually):
    def press_stop():
        eventually(lambda: any("Solving for" in line for line in gmsh.logger.get()))
        gmsh.onelab.setString("wetmodes/Action", ["stop"])

    before = (home / "beam_results/results.json").read_bytes()
    gmsh.onelab.setString(field("frequencies_hz"), ["{ from = 0.1, to = 1.2, count = 10000 }"])
    gmsh.logger.start()
    (finger := threading.Thread(target=press_stop)).start()
    gmsh.onelab.run()
    finger.join()
    gmsh.logger.stop()
    assert status().startswith("Stopped") and (home / "beam_results/results.json").read_bytes() == before


def test_install_takes_a_free_slot_and_uninstall_leaves_the_rest(home):
    options, session = home / ".gmsh-options", home / ".gmshrc"
    mine = b'Mesh.Algorithm = 5; // caf\xe9\r\nSolver.Name2 = "Elmer";\n'
    options.write_bytes(mine)
    session.write_text('Solver.Name1 = "Other"; // Name of solver 1\n')
    assert main(["plugin", "install"]) == main(["plugin", "install"]) == 0
    assert options.read_bytes().startswith(mine) and options.read_bytes().count(b'Name3 = "wetmodes"') == 1
    session.write_text(session.read_text() + 'Solver.Name3 = "wetmodes"; // as Gmsh copies it there\n')
    assert main(["plugin", "uninstall"]) == 0
    assert options.read_bytes() == mine and session.read_text() == 'Solver.Name1 = "Other"; // Name of solver 1\n'


@pytest.mark.parametrize("drawing", [None, "strip.geo"])
def test_the_real_window_runs_when_run_is_pressed(home, display, eventually, drawing):
    def shows(colour):
        screen = np.array(ImageGrab.grab(xdisplay=display)).astype(int)
        return (abs(screen - colour).max(axis=2) < 45).sum() > 300

    (home / "strip.geo").write_text("Point(1) = {0, 0, 0}; Point(2) = {8, 0, 0}; Line(1) = {1, 2};\n")
    with subprocess.Popen([sys.executable, "-m", "wetmodes", "gui", *filter(None, [drawing])]) as window:
        try:
            eventually(lambda: shows((140, 235, 140)))  # the status is green
            subprocess.run(["xdotool", "sleep", "1", "mousemove", "350", "857", "click", "1"], check=True)
            folder = home / ("strip_results" if drawing else "wetmodes_results")
            eventually((folder / "results.json").exists)
            eventually(lambda: shows((200, 80, 70)))  # the pressure under a mode
        finally:
            window.kill()
    results = wm.load(folder)
    assert np.ptp(results.modes.points[:, 0]) == pytest.approx(8 if drawing else 10)
    assert all(mode.converged for mode in results.modes.damped)
    assert not list(STARTER.parent.glob("beam.[gdm]*")) and not (home / ".gmshrc").exists()
