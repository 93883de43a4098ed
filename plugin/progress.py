"""What a command shows as it runs: a bar in a terminal or a line now and then in a log, and warnings as they come."""

import json
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Self, TextIO

from wetmodes import pulse

_REDRAW = 0.25  # s, in a terminal
_SHORT = 5  # s for which warnings wait, so that a short run gives them only once, under its results


class Terminal:
    """The progress is shown within `with`."""

    def __init__(self) -> None:
        self._waiting: list[str] = []
        self._start = time.monotonic()
        self._has_bar = sys.stderr.isatty()
        self._pulse: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        command = [sys.executable, "-I", "-S", pulse.__file__, str(_REDRAW if self._has_bar else pulse.EVERY)]
        with suppress(OSError):  # where no further process is allowed, the run can do without
            self._pulse = subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
        return self

    def __exit__(self, *error: object) -> None:
        if self._pulse:
            self._pulse.kill()  # a forked process might hold its stdin open
            self._pulse.communicate()
        self._pulse = None
        self._clear()
        self.remind(self._waiting)  # of a run that failed

    def progress(self, what: str, done: int, total: int) -> None:
        self.warn()  # of any that have waited long enough
        if self._pulse and self._pulse.stdin:
            with suppress(OSError):
                self._pulse.stdin.write(f"{json.dumps([what, done, total])}\n".encode())

    def say(self, text: str, stream: TextIO | None = None) -> None:
        self._clear()
        print(text, file=stream, flush=True)

    def remark(self, text: str) -> None:
        self.say(text, sys.stderr)

    def warn(self, *sentences: str) -> None:
        self._waiting += sentences
        if time.monotonic() - self._start > _SHORT:
            self.remind(self._waiting)

    def remind(self, sentences: Sequence[str]) -> None:
        """Show these now, in place of any that wait."""
        self._waiting = []
        for sentence in sentences:
            self.remark(f"Warning: {sentence}")

    def _clear(self) -> None:
        if self._has_bar:
            print(pulse.over_the_bar(), end="", file=sys.stderr, flush=True)
