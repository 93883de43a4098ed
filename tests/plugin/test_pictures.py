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
from wetmodes.formats.tables import write_csv
from wetmodes.outcome import Listing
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
