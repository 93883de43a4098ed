"""The 5 km runway in a 13 s wave: time, memory, convergence, and its middle section against the beam in beam seas.

It runs the command three times, at rising refinement of both meshes. Allow a quarter of an hour and 15 GB.
"""

import json
import tempfile
from pathlib import Path

import numpy as np
from timing import command, verdict

import wetmodes as wm

CASE = Path(__file__).parents[1] / "plate/runway.toml"
X, Y = np.linspace(-2500, 2500, 41), np.linspace(-500, 500, 21)
MESHES = {0.7: ["--set", "structure.element_size=46"], 1: [], 1.2: ["--set", "structure.element_size=28"]}


def run(refinement, folder):
    """Seconds, GB, and the deflections as (heading, x, y)."""
    settings = [
        f"hydrodynamics.{refinement=}",
        "waves.headings=[30, 90]",
        f"waves.points={[[x, y] for x in X.tolist() for y in Y.tolist()]}",
    ]
    options = [word for setting in settings for word in ("--set", setting)]
    seconds, memory = command("run", CASE, "-o", folder, "--no-pictures", *options, *MESHES[refinement])
    waves = json.loads((folder / "results.json").read_text())["waves"]
    print(f"        refinement {refinement}: {seconds:.0f} s, {memory:.1f} GB", flush=True)
    return seconds, memory, (np.array([wave["deflection"] for wave in waves]) @ [1, 1j]).reshape(2, len(X), len(Y))


def against_the_beam(deflections):
    """The beam starts at x = 0, so its wave has another phase."""
    section = wm.Beam(length=1000, bending_stiffness=5e10, mass_per_length=857)
    beam = wm.Model(section, wm.Sea(depth=110)).waves(periods=[13], points=Y + 500).deflection[0]
    print("        y (m)   middle of the plate   beam")
    for y, plate, strip in zip(Y[::2], deflections[len(X) // 2, ::2], beam[::2], strict=True):
        print(f"        {y:5.0f}{abs(plate):22.3f}{abs(strip):7.3f}")
    difference = abs(abs(deflections[len(X) // 2]) - abs(beam)).max()
    verdict(f"In beam seas the middle section is within {difference:.3f} of the beam's amplitudes", difference < 0.03)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        coarse, (seconds, memory, default), fine = (run(r, Path(scratch, str(r))) for r in MESHES)
    before, after = (abs(other[2][0] - default[0]).max() for other in (coarse, fine))
    verdict(
        f"At 30° the default meshes differ by {before:.3f} from coarser and {after:.3f} from finer (target 0.03)",
        after < 0.03,
    )
    verdict(
        f"They take {seconds:.0f} s (target about 600) and {memory:.1f} GB (target 12)", seconds < 660 and memory < 12
    )
    against_the_beam(default[1])
