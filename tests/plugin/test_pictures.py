import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image, ImageGrab, ImageSequence

import wetmodes as wm
from wetmodes.cli import main
from wetmodes.formats.tables import tables_text, write_csv
from wetmodes.meshing.mesh import chain, grid, in_vertical_plane
from wetmodes.outcome import Chart, Check, Listing, Motion, Part, Series
from wetmodes.pictures.curves import plot
from wetmodes.pictures.report import write_report
from wetmodes.pictures.scene import Scene
from wetmodes.pictures.staging import at_frame, colourings

HOSTILE = '<script>alert(1)</script><img src="http://127.0.0.1:9/x">'


@pytest.fixture(scope="module")
def results():
    beam = wm.Beam(length=10, width=0.5, thickness=0.038, young=103e6, density=220)
    return wm.run(wm.Model(beam, wm.Sea(depth=1.1, density=1000)).case(modes={"count": 3}, waves={"periods": [2]}))


@pytest.fixture(scope="module")
def folder(results, tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    replace(results, warnings=[HOSTILE]).save(folder)
    return folder


def test_a_damped_mode_travels_and_an_undamped_one_stands(results):
    def least_size(name):
        motion = next(motion for motion in results.modes.motions if motion.name == name)
        assert {colouring.label for colouring in colourings(motion)} == {"Pressure (Pa)", "Elevation (m)"}
        return min(abs(at_frame(motion, motion.parts["structure"].displacement, i)).max() for i in range(24))

    assert least_size("undamped_3") < 1e-9 and least_size("damped_3") > 0.1


def test_animations_move(results, tmp_path):
    results.modes.damped[2].animate(tmp_path / "mode.GIF")
    results.waves.animate(tmp_path / "wave.mp4")
    frames = [
        np.array(frame.convert("RGB"), int) for frame in ImageSequence.Iterator(Image.open(tmp_path / "mode.GIF"))
    ]
    assert len(frames) == 24 and (abs(frames[0] - frames[12]).max(axis=2) > 50).mean() > 0.02
    assert imageio_ffmpeg.count_frames_and_secs(tmp_path / "wave.mp4")[0] == 72
    with pytest.raises(wm.InputError, match=r"\.gif"):
        results.waves.animate(tmp_path / "wave.avi")


def test_the_report_has_its_pictures_and_keeps_text_as_text(folder):
    page = (folder / "report.html").read_text()
    assert wm.load(folder).warnings == [HOSTILE]
    assert "<script" not in page and "&lt;script&gt;" in page and "Energy balance" in page
    assert page.count('src="data:image/') == len(re.findall("<img ", page)) >= 10 and "data:image/gif" in page


def table(name, rows, shown=True):
    return Listing(name, f"Table {name}", ["What", "Size (m)"], [[f"{name}{i}", 1.0] for i in range(rows)], shown)


def test_the_terminal_gives_answers_then_short_tables_and_only_names_long_ones():
    first = [table("hidden", 1, shown=False), table("a", 30), table("long", 11), table("short", 2)]
    text = tables_text(first, [table("b", 1)], model=[table("hull", 1)])
    assert re.findall(r"Table (\w+)", text) == ["a", "b", "short", "hull", "long"]
    assert "a29" in text and "long0" not in text and "long.csv, 11 rows" in text


def test_the_report_leads_with_the_answer_and_says_at_the_top_what_is_wrong(results, folder, tmp_path):
    listings = [Listing("a", HOSTILE, [HOSTILE], [[HOSTILE]] * 30), table("long", 11), table("short", 2)]
    waves = replace(results.waves, listings=listings, checks=[Check("Balance", 2.0, "< 1", False)])
    copy = shutil.copytree(folder, tmp_path / "copy")
    write_report(replace(results, outcomes={"waves": waves}, warnings=["One."]), ["Two."], copy, HOSTILE)
    page = (copy / "report.html").read_text()
    top = ['"#warnings"', "2 warnings", '"#checks"', "checks failed"]
    order = [*top, "<img ", "<table", "Two.", 'id="model"', "long10", 'id="checks"', 'id="case"']
    assert sorted(order, key=page.index) == order and "<script" not in page
    folded = re.findall(r"<details>\s*<summary>([^<]*)", page)
    assert folded == ["Table long "]
    assert f"<h1>{folder.name}: modes, regular waves</h1>" in (folder / "report.html").read_text()


@pytest.mark.parametrize(("count", "label"), [(40, "Pitch, body 12, heading 135°"), (5, "A long name " * 6)])
def test_a_legend_lies_whole_between_the_axis_and_the_edges(count, label, tmp_path):
    series = [Series(label, np.arange(3.0), np.arange(3.0) * i) for i in range(count)]
    figure = plot([Chart("a", "Title", "x", "y", series)], tmp_path / "a.png")
    figure.draw_without_rendering()
    axes = figure.axes[0]
    legend = axes.get_legend().get_window_extent()
    assert min(legend.x0, legend.y0) >= 0 and legend.x1 <= figure.bbox.x1 and axes.bbox.height > 2.5 * figure.dpi
    assert legend.y1 <= axes.xaxis.label.get_window_extent().y0


def picture_of(parts):
    with Scene() as scene:
        scene.show(Motion("a", "", 1.0, parts))
        return scene.picture(0).astype(int)


def test_colour_bars_stand_clear_of_their_ticks_and_labels():
    x, y = np.meshgrid(np.linspace(0, 9, 4), np.linspace(0, 3, 4))
    mesh = grid(np.stack([x, y, x / 9], axis=-1))
    hull = Part(mesh, 0 * mesh.points, {"Pressure (Pa)": np.full(16, 1.2e5)})
    picture = picture_of({"structure": hull, "surface": Part(mesh, np.tile([0, 0, 0.0012], (16, 1)))})
    inked = (picture[-62:] < 200).any(axis=(1, 2))
    assert (np.diff(inked.astype(int)) == 1).sum() == 3  # labels, bars and ticks, with white between


def test_a_line_at_rest_is_dark():
    mesh = chain(in_vertical_plane(np.linspace(0, 10, 11), 0.0))
    picture = picture_of({"structure": Part(mesh, np.outer(np.arange(11) == 10, [0, 0, 1.0]))})
    assert (picture[100:400, 200].max(axis=1) < 150).sum() >= 3


def test_a_frame_shows_its_supports_and_masses_and_the_numbers_that_have_room(monkeypatch):
    import pyvista

    nodes = [[0, z] for z in (-30, -29.9, -29.8, -10, 10)]
    members = [{"between": [[1, 2], [2, 3], [3, 4], [4, 5]], "diameter": 2, "wall": 0.04}]
    frame = wm.Frame(
        nodes=nodes, members=members, fixed=[1], masses=[{"node": 5, "mass": 1e5}], young=2e11, density=8e3
    )
    run = wm.run(wm.Model(frame, wm.Sea(depth=30)).case(modes={"count": 1}))
    numbers, add = [], pyvista.Plotter.add_point_labels
    monkeypatch.setattr(pyvista.Plotter, "add_point_labels", lambda *a, **k: numbers.append(a[2]) or add(*a, **k))
    for motion in (run.model.motions[0], run.modes.motions[0]):
        picture = picture_of(motion.parts)[:, 200:]  # clear of the key
        support, mass = (np.argwhere((picture == rgb).all(axis=2)) for rgb in ([27, 122, 61], [217, 138, 0]))
        assert min(len(support), len(mass)) > 50 and support[:, 0].min() > 350 and mass[:, 0].max() < 130
    assert numbers == [["1", "3", "4"]]


def test_a_spike_of_pressure_does_not_set_the_colours():
    mesh = chain(in_vertical_plane(np.arange(500.0), 0.0))
    part = Part(mesh, None, {"Pressure (Pa)": np.r_[1e6, np.full(499, 1e4)]})
    assert colourings(Motion("a", "", 1.0, {"structure": part}))[0].limit == 2e4


def test_the_report_opens_in_a_browser_with_no_error_and_no_request(folder, tmp_path):
    def open_page(page):
        flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
        flags += (
            f" disable-sync enable-logging=stderr dump-dom user-data-dir={tmp_path}/p log-net-log={tmp_path}/n.json"
        )
        flags += " no-sandbox" * (os.geteuid() == 0)
        call = [
            browser,
            "--host-resolver-rules=MAP * ~NOTFOUND",
            *(f"--{flag}" for flag in flags.split()),
            page.as_uri(),
        ]
        done = subprocess.run(call, capture_output=True, text=True, timeout=120)
        events = json.loads((tmp_path / "n.json").read_text())["events"]
        # The browser's own requests have no initiator; a file's have the opaque origin.
        requests = [e["params"]["url"] for e in events if e.get("params", {}).get("initiator") in ("null", "file://")]
        return done.stdout, [line for line in done.stderr.splitlines() if ":CONSOLE" in line], requests

    browser = shutil.which("chromium") or pytest.skip("it needs Chromium, which `make test` installs on Debian")
    (tmp_path / "bad.html").write_text('<img src="http://localhost:8/x.png"><script>missing()</script>')
    _, errors, requests = open_page(tmp_path / "bad.html")
    assert errors and requests  # so the check below can fail
    page, errors, requests = open_page(folder / "report.html")
    assert "Natural frequencies" in page and (errors, requests) == ([], [])


def test_without_opengl_the_numbers_and_the_report_stand(results, tmp_path, monkeypatch):
    from wetmodes.pictures import scene

    monkeypatch.setattr(scene, "find_library", lambda name: None)
    monkeypatch.setattr(scene, "_can_render", lambda: False)
    monkeypatch.setattr(scene, "_pyvista", scene._pyvista.__wrapped__)
    with pytest.warns(wm.ResultWarning, match="libosmesa6"):
        results.save(tmp_path)
    assert len(wm.load(tmp_path).modes.damped) == 3 and "libosmesa6" in (tmp_path / "report.html").read_text()


def test_a_spreadsheet_finds_no_formula_in_our_text(tmp_path):
    write_csv(Listing("t", "t", ["=a"], [["=1+1"], ["@x"], [-1.5], [""]]), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text().split() == ["'=a", "'=1+1", "'@x", "-1.5", '""']


def test_the_viewer_plays_and_offers_a_choice(folder, display, eventually, monkeypatch):
    def screen():
        return np.array(ImageGrab.grab(xdisplay=display).convert("L"))

    monkeypatch.delenv("VTK_DEFAULT_OPENGL_WINDOW", raising=False)
    assert main(["view", str(folder), "--show", "damped_9"]) == 2
    with subprocess.Popen([sys.executable, "-m", "wetmodes", "view", folder, "--show", "damped_2"]) as window:
        try:
            eventually(lambda: (screen() > 250).mean() > 0.3 and (screen()[250:450, 100:1100] < 100).any())
            first = screen()
            eventually(lambda: (screen()[200:] != first[200:]).any())
            assert (screen()[:60] == first[:60]).all()
            subprocess.run(["xdotool", "mousemove", "600", "550", "key", "Right"], check=True)
            eventually(lambda: (screen()[:60] != first[:60]).any())  # the title
        finally:
            window.kill()
