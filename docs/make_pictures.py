"""Makes the manual's pictures: all, or those named, of `panel`, `kinds`, `hull`, `drawing` and `shell`.

`panel` needs xdotool, and a display of 1400 × 900 pixels with no window manager.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image, ImageChops, ImageGrab, ImageSequence

import wetmodes as wm
from wetmodes.pictures.scene import Scene
from wetmodes.pictures.staging import fullest_frame

ROOT = Path(__file__).resolve().parents[1]
PICTURES = ROOT / "docs/pictures"
HULL = ("examples/rigid/semisubmersible.toml", "hydrodynamics.refinement=0.5")
WINDOW, RUN = (50, 50, 1330, 896), ("350", "857")  # where Gmsh puts its window, and its Run button


def save(image, name):
    image.convert("RGB").quantize(128, dither=Image.Dither.NONE).save(PICTURES / name, optimize=True)


@cache
def solve(case, *settings):
    return wm.run(wm.read_case(ROOT / case, settings))


def still(outcome, name):
    """The picture that a run writes as NAME.png, without its title, key and colour bars."""
    motion = next(motion for motion in outcome.motions if motion.name == name)
    with Scene() as scene:
        scene.show(motion)
        image = Image.fromarray(scene.picture(fullest_frame(motion))).convert("RGB")
    image.paste("white", (0, 0, 125, 130))
    if name != "mesh":
        image = image.crop((0, 60, image.width, image.height - 60))
    return image.crop(ImageChops.difference(image, Image.new("RGB", image.size, "white")).getbbox())


def sheet(tiles, columns, size, name):
    """Pictures under their titles, on `size` pixels."""
    figure = Figure(figsize=np.divide(size, 100), dpi=100, layout="constrained")
    for number, (title, image) in enumerate(tiles.items(), 1):
        axes = figure.add_subplot(-(-len(tiles) // columns), columns, number)
        axes.imshow(image)
        axes.set_title(title, fontsize=11)
        axes.set_axis_off()
    figure.savefig(PICTURES / name)
    save(Image.open(PICTURES / name), name)


def wait_for(colour):
    for _ in range(600):
        time.sleep(0.5)
        if (abs(np.array(ImageGrab.grab().convert("RGB"), int) - colour).max(axis=2) < 45).sum() > 1000:
            return
    raise SystemExit("the panel never showed that it was done")


def panel():
    with tempfile.TemporaryDirectory() as scratch:
        call = [sys.executable, "-m", "wetmodes", "gui"]
        with subprocess.Popen(call, cwd=scratch, env=os.environ | {"GMSH_HOME": scratch}) as window:
            try:
                wait_for((225, 130, 40))  # the mesh
                time.sleep(2)
                subprocess.run(["xdotool", "mousemove", *RUN, "click", "1"], check=True)
                wait_for((140, 235, 140))  # the green status
                subprocess.run(["xdotool", "mousemove", "96", "166", "click", "1", "sleep", "1"], check=True)  # views
                save(ImageGrab.grab(WINDOW), "panel.png")
            finally:
                window.kill()
        wm.load(Path(scratch, "wetmodes_results")).modes.damped[5].animate(Path(scratch, "mode.gif"))
        first, *rest = (frame.copy() for frame in ImageSequence.all_frames(Image.open(Path(scratch, "mode.gif")))[::2])
        first.save(PICTURES / "mode.gif", save_all=True, append_images=rest, duration=140, loop=0, optimize=True)


def kinds():
    def template(kind, *settings):
        return solve(f"plugin/kinds/{kind}/{kind}.toml", *settings)

    plate = wm.read_case(ROOT / "plugin/kinds/plate/plate.toml")
    tiles = {
        "beam: a pontoon in section": still(template("beam").modes, "damped_6"),
        "plate: a floating mat": still(
            wm.Model(plate.structure, plate.sea).waves(periods=[8], headings=[30]), "wave_1"
        ),
        "rigid: piers": still(template("rigid", "waves.periods=[6]").waves, "wave_1"),
        "rigid: a floating hull": still(solve(*HULL).model, "mesh"),
        "frame: a tower of tubes": still(template("frame").modes, "damped_1"),
        "tethered_tube: a submerged tunnel": still(template("tethered_tube").modes, "damped_1"),
    }
    sheet(tiles, 3, (900, 460), "kinds.png")


def hull():
    results = solve(*HULL)
    mesh = still(results.model, "mesh")
    mesh.thumbnail((520, 520))
    save(mesh, "hull_panels.png")
    figure = Figure(figsize=(8, 2.8), dpi=100, layout="constrained")
    for axes, name, unit, scale in zip(
        figure.subplots(1, 3), ("surge", "heave", "pitch"), ("m/m", "m/m", "°/m"), (1, 1, 180 / np.pi), strict=True
    ):
        rao = results.waves.rao(name).sel(heading=0)
        axes.plot(rao.period, scale * abs(rao), ".-")
        axes.set(title=f"{name.capitalize()} RAO ({unit})", xlabel="Wave period (s)", ylim=(0, None))
        axes.grid(alpha=0.3)
    figure.savefig(PICTURES / "hull_raos.png")
    save(Image.open(PICTURES / "hull_raos.png"), "hull_raos.png")


def drawing():
    results = solve("examples/frame/tripod.toml", 'modes.kinds=["undamped"]')
    tiles = {"The model": still(results.model, "mesh")}
    for number in (1, 3):
        mode = results.modes.undamped[number - 1]
        tiles[f"Mode {number}: {mode.name}, {mode.period:.2f} s"] = still(results.modes, f"undamped_{number}")
    sheet(tiles, 3, (900, 360), "tripod.png")


def shell():
    barge = solve("examples/shell/barge.toml", "structure.element_size=4", "waves.periods=[8]", *HULL[1:])
    tank = solve("examples/shell/tank.toml", "structure.element_size=1", "modes.count=4")
    tiles = {
        "A barge's first bending, with stress": still(barge.modes, "undamped_7"),
        "A filled tank's first mode": still(tank.modes, "undamped_1"),
        "Its sloshing": still(tank.modes, "sloshing_1"),
    }
    sheet(tiles, 3, (1100, 300), "shell.png")


if __name__ == "__main__":
    makers = {make.__name__: make for make in (panel, kinds, hull, drawing, shell)}
    for chosen in sys.argv[1:] or makers:
        makers[chosen]()
