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
_LONG = 15  # s after which a warning may have been lost from sight, and is repeated under the results


class Terminal:
    """The progress is shown within `with`."""

    def __init__(self) -> None:
        self._warned: dict[str, float] = {}  # and when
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

    def progress(self, what: str, done: int, total: int) -> None:
        if self._pulse and self._pulse.stdin:
            with suppress(OSError):
                self._pulse.stdin.write(f"{json.dumps([what, done, total])}\n".encode())

    def say(self, text: str, stream: TextIO | None = None) -> None:
        self._clear()
        print(text, file=stream, flush=True)

    def remark(self, text: str) -> None:
        self.say(text, sys.stderr)

    def warn(self, sentence: str) -> None:
        self._warned[sentence] = time.monotonic()
        self.remark(f"Warning: {sentence}")

    def remind(self, sentences: Sequence[str]) -> None:
        """Warn of those that have not been shown lately."""
        for sentence in sentences:
            if sentence not in self._warned or time.monotonic() - self._warned[sentence] > _LONG:
                self.warn(sentence)

    def _clear(self) -> None:
        if self._has_bar:
            print(pulse.over_the_bar(), end="", file=sys.stderr, flush=True)
