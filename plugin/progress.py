"""Progress with the time left, on stderr: a bar in a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from wetmodes.journal import Progress

_LOG_EVERY = 15  # s


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield progress_lines(lambda line: print(line, file=sys.stderr, flush=True), _LOG_EVERY)
        return
    from rich.console import Console
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("")

        def show(what: str, done: int, total: int) -> None:
            if not done:
                bar.reset(task, description=what)
            bar.update(task, completed=done, total=total or 1)

        yield show


def progress_lines(say: Callable[[str], None], every: float) -> Progress:
    """Says at most one line in `every` seconds."""
    said = started = time.monotonic()

    def show(what: str, done: int, total: int) -> None:
        nonlocal said, started
        now = time.monotonic()
        started = started if done else now
        if now - said >= every:
            left = timedelta(seconds=round((now - started) * (total - done) / max(done, 1)))
            say(f"{what}: {done} of {total}, {left} left" if done else f"{what} ...")
            said = now

    return show
