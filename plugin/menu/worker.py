"""The process that checks or solves the panel's case, and tells its supervisor what to show."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from wetmodes.checkpoint import Checkpoint
from wetmodes.journal import Journal
from wetmodes.menu.plots import plots_script
from wetmodes.menu.views import result_views
from wetmodes.meshing.errors import InputError
from wetmodes.outcome import Outcome
from wetmodes.reading import case_from
from wetmodes.solvers.errors import SolveError

Sender = Callable[[str], Callable[..., None]]  # by the kind of a message
Figures = list[tuple[str, str, float]]  # each a group, a label and a value


@dataclass(frozen=True)
class Job:
    keys: dict[str, Any]
    solving: bool  # or only checking
    folder: Path
    pictures: bool
    scratch: Path


def work(job: Job, pipe: Connection) -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that half-written files are cleared away
    threading.Thread(target=_end_with_supervisor, args=(pipe,), daemon=True).start()

    def sender(kind: str) -> Callable[..., None]:
        return lambda *content: pipe.send((kind, content))

    journal, failed = Journal(sender("step"), say=sender("say"), alert=sender("warn")), sender("failed")
    try:
        message, figures = (_solve if job.solving else _check)(job, journal, sender)
        sender("done")(message, journal.warnings, figures)
    except (InputError, OSError) as error:
        failed(str(error))
    except (SolveError, MemoryError) as error:
        failed(f"the solve failed: {str(error) or 'out of memory'}")


def _end_with_supervisor(pipe: Connection) -> None:
    with suppress(EOFError, OSError):
        pipe.recv()  # it never sends, so this returns only when it has been killed
    os._exit(1)


def _check(job: Job, journal: Journal, sender: Sender) -> tuple[str, Figures]:
    from wetmodes.running import set_up
    from wetmodes.solvers.algebra.choice import choose_engine

    model = set_up(case_from(job.keys, Path.cwd()), choose_engine(), journal).describe()
    sender("merge")(result_views(model, {}, job.scratch))
    return "", []


def _solve(job: Job, journal: Journal, sender: Sender) -> tuple[str, Figures]:
    from wetmodes.results.folder import check_folder, save
    from wetmodes.running import solve

    case, say = case_from(job.keys, Path.cwd()), journal.say
    check_folder(job.folder)
    say(f"Solving for {', '.join(case.analyses)} ...")
    with Checkpoint(job.folder, say) as journal.checkpoint:
        results = solve(case, "auto", journal)
        say(repr(results))
        sender("merge")(result_views(results.model, results.outcomes, job.scratch, journal.warn))
        point = next(iter(results.model.motions[0].parts.values())).mesh.points[0]
        charted = [outcome for name, outcome in results.outcomes.items() if name != "modes"]  # their table says it all
        sender("parse")(plots_script(charted, list(point)))
        say(f"The views are a selection. The report has every curve, and `wetmodes view {job.folder}` every motion.")
        journal.progress("writing the results", 0, 0)
        journal.warn(save(results, job.folder, job.pictures))
    figures = _frequencies(results.outcomes["modes"]) if "modes" in results.outcomes else []
    return f"Solved at {time.strftime('%H:%M')} in {results.seconds['total']:.1f} s. See {job.folder.name}.", figures


def _frequencies(modes: Outcome) -> Figures:
    table = next(listing for listing in modes.listings if listing.shown)
    cells = ((title, f"Mode {row[0]}", row[i]) for i, title in enumerate(table.columns) if i for row in table.rows)
    return [cell for cell in cells if isinstance(cell[2], int | float)]
