"""Signs of life. Run as a script, it shows on stderr the steps that it reads from stdin, until that is closed.

It has a process of its own because LAPACK and PETSc hold the interpreter's lock, for minutes at a time, and no thread
would get a word in. It imports only the standard library, so that it starts at once.
"""

import json
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta

EVERY = 10  # s between lines, well within the 15 that a user is promised
_BAR = 20  # characters


class Pulse:
    """What a run is doing, and for how long it has."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._step = clock, ("starting", 0, 0)
        self._born = self._began = self._moved = self._said = clock()

    def step(self, what: str, done: int, total: int) -> None:
        self._step, self._moved = (what, done, total), self._clock()
        self._began = self._began if done else self._moved

    def line(self, bar: bool = False) -> str:
        what, done, total = self._step
        text = f"{what} ..."
        if 0 < done < total:
            drawn = f" [{'#' * (_BAR * done // total):.<{_BAR}}]" if bar else ""
            left = (self._moved - self._began) * (total - done) / done
            text = f"{what}:{drawn} {done} of {total}, {timedelta(seconds=round(left))} left"
        return f"{text} ({timedelta(seconds=round(self._clock() - self._born))} so far)"

    def is_due(self, every: float) -> bool:
        """True once in so many seconds."""
        if due := self._clock() - self._said >= every:
            self._said = self._clock()
        return due


def over_the_bar(text: str = "") -> str:
    """What writes a text, cut to one row, over the terminal's last line, and goes back to its start."""
    width = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
    return f"\r{text[:width]:{width}}\r"


def _show(every: float) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the run reports it, and then closes stdin
    pulse, terminal = Pulse(), sys.stderr.isatty()

    def listen() -> None:
        for line in sys.stdin:
            pulse.step(*json.loads(line))

    (listener := threading.Thread(target=listen)).start()
    with suppress(OSError):  # a full disk, or a terminal that has gone, is for the run to report
        while listener.is_alive():
            if pulse.is_due(every):
                sys.stderr.write(over_the_bar(pulse.line(bar=True)) if terminal else f"{pulse.line()}\n")
                sys.stderr.flush()
            listener.join(every / 20)


if __name__ == "__main__":
    _show(float(sys.argv[1]))
