"""Makes the README's two pictures. It needs a display of 1400 × 900 pixels with no window manager, and xdotool."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image, ImageGrab, ImageSequence

import wetmodes as wm

PICTURES = Path(__file__).parent / "pictures"
WINDOW, RUN = (50, 50, 1330, 896), ("350", "857")  # where Gmsh puts its window, and its Run button


def wait_for(colour):
    for _ in range(600):
        time.sleep(0.5)
        if (abs(np.array(ImageGrab.grab().convert("RGB"), int) - colour).max(axis=2) < 45).sum() > 1000:
            return
    raise SystemExit("the panel never showed that it was done")


with tempfile.TemporaryDirectory() as scratch:
    call = [sys.executable, "-m", "wetmodes", "gui"]
    with subprocess.Popen(call, cwd=scratch, env=os.environ | {"GMSH_HOME": scratch}) as window:
        try:
            wait_for((225, 130, 40))  # the mesh
            time.sleep(2)
            subprocess.run(["xdotool", "mousemove", *RUN, "click", "1"], check=True)
            wait_for((140, 235, 140))  # the green status
            subprocess.run(["xdotool", "mousemove", "96", "166", "click", "1", "sleep", "1"], check=True)  # the views
            PICTURES.mkdir(exist_ok=True)
            ImageGrab.grab(WINDOW).quantize(128, dither=Image.Dither.NONE).save(PICTURES / "panel.png", optimize=True)
        finally:
            window.kill()
    wm.load(Path(scratch, "wetmodes_results")).modes.damped[5].animate(Path(scratch, "mode.gif"))
    first, *rest = (frame.copy() for frame in ImageSequence.all_frames(Image.open(Path(scratch, "mode.gif")))[::2])
    first.save(PICTURES / "mode.gif", save_all=True, append_images=rest, duration=140, loop=0, optimize=True)
