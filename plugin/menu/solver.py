"""What Gmsh starts as `wetmodes -onelab NAME ADDRESS`, anew for each of initialize, check and compute.

The work runs in a child process, so that this one is always free to notice Stop, or that Gmsh has gone, and to
give signs of life.
"""

import multiprocessing
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from wetmodes.menu.onelab import Onelab, Parameter
from wetmodes.pulse import EVERY, Pulse

if TYPE_CHECKING:
    from wetmodes.menu.panel import Panel

_POLL = 0.2  # s
_STEP_EVERY = 1  # s between lines, while steps are being finished
_GRACE = 2  # s for a worker to clear up
_PLAIN, _BUSY, _GOOD, _DOUBTFUL, _BAD = "", "LightSkyBlue", "PaleGreen", "Gold", "LightCoral"


def serve(name: str, address: str) -> int:
    with suppress(ConnectionError):
        gmsh = Onelab(name, address)
        try:
            action = gmsh.action()
            if action in ("check", "compute"):
                _act(gmsh, action == "compute")
        finally:
            gmsh.close()
    return 0


def _act(gmsh: Onelab, solving: bool) -> None:
    from wetmodes.menu.panel import Panel

    panel = Panel(gmsh)
    panel.refresh()
    if panel.only_edited and not solving:
        panel.report("Edited. Press Check or Run.", _PLAIN)
        return
    with tempfile.TemporaryDirectory(prefix="wetmodes-") as scratch:
        fault = panel.fault or _supervise(gmsh, panel, solving, Path(scratch))
        if fault:
            from wetmodes.menu.views import message_view

            # Not as an error of the protocol: that would raise in a script, and open a dialogue in the window.
            gmsh.warn(message := f"Error: {fault}")
            panel.report(message, _BAD)
            gmsh.merge(message_view(message, Path(scratch)))


def _supervise(gmsh: Onelab, panel: "Panel", solving: bool, scratch: Path) -> str:
    """Relay what the worker says until it ends. Returns what went wrong, if anything did."""
    from wetmodes.menu.worker import Job, work

    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    job = Job(panel.keys, solving, panel.folder, panel.pictures, scratch)
    worker = context.Process(target=work, args=(job, theirs))
    worker.start()
    if solving:
        panel.report("Solving ...", _BUSY)
        gmsh.set(Parameter("Gmsh/Action", "refresh", visible=False))  # else the panel is drawn only at the end
    theirs.close()
    pulse = Pulse()
    try:
        while gmsh.action() != "stop":
            if pulse.is_due(EVERY):
                gmsh.say(pulse.line())
            if not ours.poll(_POLL):
                continue
            try:
                kind, content = ours.recv()
            except EOFError:
                return "the solver ended abruptly. It may have run out of memory"
            if kind == "failed":
                return content[0]
            if kind == "done":
                message, warnings, figures = content
                colour = _DOUBTFUL if warnings else _GOOD if solving or panel.asked else _PLAIN
                panel.report(" Warning: ".join([message or panel.verdict, *warnings]), colour, figures)
                return ""
            if kind == "step":
                pulse.step(*content)
                if pulse.is_due(_STEP_EVERY):
                    gmsh.say(pulse.line())
            else:
                getattr(gmsh, kind)(*content)  # say, warn, merge or parse
        panel.report("Stopped. Run goes on from here.", _DOUBTFUL)
        return ""
    finally:
        worker.terminate()
        # Not join(): it would wait for MPI's daemon too, which inherits the worker's pipes and lingers.
        deadline = time.monotonic() + _GRACE
        while worker.is_alive() and time.monotonic() < deadline:
            time.sleep(0.02)
        worker.kill()
