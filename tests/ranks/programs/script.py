"""A user's script under mpirun, in which things go wrong. Each rank writes what it saw."""

import json
import sys
from pathlib import Path

import wetmodes as wm
from wetmodes.journal import Journal
from wetmodes.solvers.algebra import ranks
from wetmodes.solvers.errors import SolveError
from wetmodes.sweeping import sweep

folder, rank = Path(sys.argv[1]), ranks.rank()


def case(length):
    beam = wm.Beam(length=length, bending_stiffness=1e4, mass_per_length=20)
    return wm.Model(beam, wm.Sea(depth=2)).case(waves={"periods": [2, 3, 4], "points": [0]})


def error_of(call):
    try:
        call()
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def stray():
    with ranks.together():
        try:
            ranks.meet("one thing" if rank else "another")
        except SolveError:  # as the search for a mode does
            ranks.meet("the next mode")


def who(item):
    journal.warn(f"step {item}")
    return rank


journal = Journal()
with ranks.alone():
    own = wm.run(case(10 + rank)) if rank else None  # before PETSc has started on the others
seen = {
    "own": own and own.case["structure"]["length"],
    "workers": sweep(journal, "steps", range(5), who),
    "warnings": journal.warnings,
    "until": sweep(journal, "steps", range(5), lambda item: item, until=lambda value: value >= 2),
    "failure": error_of(lambda: sweep(journal, "steps", range(4), lambda item: 1 / (item - 1))),
    "stray": error_of(stray),
    "cases": error_of(lambda: wm.run(case(10 + rank))),
    "scipy": error_of(lambda: wm.run(case(10), "scipy")),
}
results = wm.run(case(10))
results.save(folder / f"saved_by_{rank}", pictures=False)
seen["deflection"] = abs(results.waves.deflection).ravel().tolist()
(folder / f"{rank}.json").write_text(json.dumps(seen))
if rank == 0:
    wm.run(case(10))  # while the others end
