"""The process that checks or solves the panel's case, and tells its supervisor what to show."""

import os
import signal
import sys
import threading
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
    try:
        (_solve if job.solving else _check)(job, pipe)
    except (InputError, OSError) as error:
        pipe.send(("failed", str(error)))
    except (SolveError, MemoryError) as error:
        pipe.send(("failed", f"the solve failed: {str(error) or 'out of memory'}"))


def _end_with_supervisor(pipe: Connection) -> None:
    with suppress(EOFError, OSError):
        pipe.recv()  # it never sends, so this returns only when it has been killed
    os._exit(1)


def _journal(pipe: Connection, checkpoint: Checkpoint | None = None) -> Journal:
    return Journal(
        lambda *step: pipe.send(("step", step)),
        checkpoint=checkpoint,
        say=lambda sentence: pipe.send(("say", sentence)),
        alert=lambda sentence: pipe.send(("warn", sentence)),
    )


def _check(job: Job, pipe: Connection) -> None:
    from wetmodes.running import set_up
    from wetmodes.solvers.algebra.engine import choose_engine

    case, journal = case_from(job.keys, Path.cwd()), _journal(pipe)
    model = set_up(case, choose_engine(), journal).describe()
    pipe.send(("merge", result_views(model, {}, job.scratch)))
    _finish("The case is valid. Press Run.", journal.warnings, [], pipe)


def _solve(job: Job, pipe: Connection) -> None:
    from wetmodes.results.folder import check_folder, save
    from wetmodes.running import solve

    def say(line: str) -> None:
        pipe.send(("say", line))

    case = case_from(job.keys, Path.cwd())
    check_folder(job.folder)
    say(f"Solving for {', '.join(case.analyses)} ...")
    with Checkpoint(job.folder, say) as checkpoint:
        results = solve(case, "auto", journal := _journal(pipe, checkpoint))
        for line in repr(results).splitlines():
            say(line)
        pipe.send(("merge", result_views(results.model, results.outcomes, job.scratch)))
        pipe.send(("parse", plots_script([results.model, *results.outcomes.values()])))
        say(f"Writing {job.folder} ...")
        journal.progress("writing the results", 0, 0)
        journal.warn(save(results, job.folder, job.pictures))
    figures = _frequencies(results.outcomes["modes"]) if "modes" in results.outcomes else []
    _finish(f"Solved in {results.seconds['total']:.1f} s. See {job.folder.name}.", journal.warnings, figures, pipe)


def _finish(message: str, warnings: list[str], figures: list[tuple[str, str, float]], pipe: Connection) -> None:
    pipe.send(("done", (" ".join([message, *(f"Warning: {w}" for w in warnings)]), bool(warnings), figures)))


def _frequencies(modes: Outcome) -> list[tuple[str, str, float]]:
    table = modes.listings[0]
    columns = enumerate(table.columns[1:], 1)
    return [(title, f"Mode {row[0]}", row[i]) for i, title in columns for row in table.rows if row[i] is not None]
