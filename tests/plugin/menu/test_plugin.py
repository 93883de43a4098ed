"""The registered plugin, driven as Gmsh drives it."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import ExitStack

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
    shown = [gmsh.onelab.getNumber(name)[0] for name in gmsh.onelab.getNames(r"Results/Undamped \(Hz\)/")]
    assert sorted(shown) == pytest.approx([mode.frequency_hz for mode in expected], rel=1e-9)
    assert len(views()) == len(first) + 1 and own in gmsh.view.getTags()
    (index,) = (i for i, name in enumerate(views()) if name.startswith("Damped mode 3"))
    _, counts, data = gmsh.view.getListData(gmsh.view.getTags()[index])
    steps = data[0].reshape(counts[0], -1)[:, 6:].reshape(counts[0], 24, 2, 3)
    assert steps[:, 0, 0, 2] == pytest.approx(wm.load("cli").modes.damped[2].shape[:-2:2].real)
    assert steps[:, 12] == pytest.approx(-steps[:, 0])
    assert any(name.startswith("Pressure (Pa)") for name in views())
    assert gmsh.option.getNumber(f"View[{len(views()) - 1}].Type") == 3 and views()[-1].startswith("Plot")


def test_bad_input_shows_in_the_panel_as_text_and_gmsh_goes_on(plugin):
    rows = len(gmsh.onelab.getNames("Status"))
    gmsh.onelab.setString(field("young"), ['"; Exit; %s'])
    gmsh.onelab.run()
    assert "Error: structure.young" in status() and "Exit;" in status() and views() == ["Error"]
    assert len(gmsh.onelab.getNames("Status")) == rows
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


def test_a_shell_runs_on_its_own_drawing_and_shows_its_stress(plugin):
    gmsh.onelab.setNumber(KIND, [list(STRUCTURES).index("shell")])
    gmsh.onelab.run()
    assert status().startswith("Solved")
    shown = [name for i, name in enumerate(views()) if gmsh.option.getNumber(f"View[{i}].Visible")]
    assert any(name.startswith("Stressed shape") for name in shown)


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


GREEN, MESH, SHAPE = (140, 235, 140), (225, 130, 40), (28, 39, 51)
RUN, CHECK, DEPTH = (350, 857), (180, 416), (200, 474)  # on the screen


@pytest.fixture
def window(home, display, eventually):
    """Opens Gmsh's real window, and waits for the mesh."""
    with ExitStack() as stack:

        def start(*file):
            stack.callback(stack.enter_context(subprocess.Popen([sys.executable, "-m", "wetmodes", "gui", *file])).kill)
            eventually(lambda: len(pixels(MESH)) > 300)
            time.sleep(2)

        yield start


def screen():
    return np.array(ImageGrab.grab(xdisplay=os.environ["DISPLAY"])).astype(int)


def pixels(colour, within=45):
    """Their rows and columns."""
    return np.argwhere(abs(screen() - colour).max(axis=2) < within)


def click(place, *then):
    subprocess.run(["xdotool", "mousemove", *map(str, place), "sleep", "0.3", "click", "1", *then], check=True)


@pytest.mark.parametrize("drawing", [None, "strip.geo"])
def test_the_real_window_runs_when_run_is_pressed(home, window, eventually, drawing):
    (home / "strip.geo").write_text("Point(1) = {100, 0, 0}; Point(2) = {108, 0, 0}; Line(1) = {1, 2};\n")
    window(*filter(None, [drawing]))
    labels = screen()[320:800, 265:410]
    click(DEPTH, "key", "ctrl+a", "type", "1.25")
    click(RUN)  # straight from the field
    eventually(lambda: len(pixels(GREEN)) > 300)
    assert len(pixels((200, 80, 70))) > 300  # the pressure under a mode
    assert (screen()[320:800, 265:410] == labels).all()
    results = wm.load(home / ("strip_results" if drawing else "wetmodes_results"))
    assert np.ptp(results.modes.points[:, 0]) == pytest.approx(8 if drawing else 10)
    assert all(mode.converged for mode in results.modes.damped) and results.case["sea"]["depth"] == 1.25
    assert not list(STARTER.parent.glob("beam.[gdm]*")) and not (home / ".gmshrc").exists()


def test_an_edit_clears_the_answer_to_check(window, eventually):
    window()
    click(CHECK)
    eventually(lambda: len(pixels(GREEN)) > 300)
    click(DEPTH, "key", "9", "Return")
    eventually(lambda: len(pixels(GREEN)) == 0, 20)


def test_a_tall_model_fills_the_window_beside_a_long_history(window, eventually):
    assert main(["new", "frame"]) == 0
    window("frame.toml")
    click((113, 373))  # no pictures
    click(RUN)
    eventually(lambda: len(pixels(GREEN)) > 300)
    (top, left), (bottom, right) = np.percentile(pixels(SHAPE, 2), [1, 99], axis=0)
    assert bottom - top > 500 and bottom < 870 and abs((left + right) / 2 - 880) < 50
