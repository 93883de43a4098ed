"""How the time and memory of a pontoon's twenty undamped wet modes grow with its degrees of freedom.

    python bench_shell_growth.py [SIZE ...]

Each size is one whole command in a process of its own, with all the cores. Allow ten minutes and 10 GB.
"""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import tomli_w
from pontoon import Pontoon, afloat
from timing import command, verdict

SIZES = (50_000, 160_000, 500_000)
LARGE, SECONDS, GB = 490_000, 300, 8  # the target is for about half a million


def solved(pontoon, folder):
    """The seconds and peak GB of the command, and its results."""
    case = afloat(pontoon.write(folder / "pontoon.inp")).case(modes={"count": 20, "kinds": ["undamped"]})
    path = folder / "pontoon.toml"
    path.write_text(tomli_w.dumps(case.model_dump(mode="json", exclude_none=True)))
    seconds, memory = command("run", path, "-o", folder / "results", "--no-pictures")
    return seconds, memory, json.loads((folder / "results/results.json").read_text())


if __name__ == "__main__":
    rows = []
    for pontoon in map(Pontoon.of_size, sorted(map(int, sys.argv[1:])) or SIZES):
        with tempfile.TemporaryDirectory() as name:
            seconds, memory, results = solved(pontoon, Path(name))
        rows.append([pontoon.dofs, seconds, memory])
        text = f"20 wet modes of {pontoon.dofs:,} degrees of freedom: {seconds:.0f} s and {memory:.2f} GB"
        if pontoon.dofs >= LARGE:
            verdict(f"{text} (target about {SECONDS} s and {GB} GB)", seconds <= SECONDS and memory <= GB)
        else:
            print(f"        {text}")
        stages = ", ".join(f"{stage} {spent:.1f}" for stage, spent in results["seconds"].items())
        highest = results["modes"]["undamped"][-1]["frequency_hz"]
        print(f"            {results['engine']}: {stages}; the last mode is at {highest:.3f} Hz", flush=True)
    if len(rows) > 1:
        logs = np.log(rows)
        powers = np.polyfit(logs[:, 0], logs[:, 1:], 1)[0]
        print("        Time grows as the power {:.2f} of the size, and memory as the power {:.2f}".format(*powers))
