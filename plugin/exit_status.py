"""How a command ends: its warnings, its one message and its exit status."""

import argparse
import io
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress

from wetmodes.meshing.errors import InputError
from wetmodes.solvers.algebra import ranks
from wetmodes.solvers.errors import SolveError

Command = Callable[[argparse.Namespace], None]


def carry_out(parse: Callable[[], argparse.Namespace], on_every_rank: Command) -> int:
    """Run the `command` of the parsed options. Status 0 is success, 2 bad input, and 1 a solve that failed."""
    if ranks.rank():
        # The first rank speaks for all, and mpirun might end it before it has spoken if another failed.
        with suppress(SystemExit, Exception, KeyboardInterrupt):
            with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
                options = parse()
            _carry_out(options, on_every_rank)
        return 0
    options = parse()
    try:
        _carry_out(options, on_every_rank)
    except (InputError, SolveError, MemoryError, OSError, KeyboardInterrupt) as error:
        return _report(error)
    return 0


def _carry_out(options: argparse.Namespace, on_every_rank: Command) -> None:
    with ranks.together(_report):
        if options.command is on_every_rank:
            options.command(options)
        elif ranks.rank() == 0:
            with ranks.alone():
                options.command(options)


def _report(error: BaseException) -> int:
    match error:
        case InputError():
            status, message = 2, str(error)
        case SolveError():
            status, message = 1, f"the solve failed: {error}"
        case MemoryError():
            status, message = 1, "the solve ran out of memory. Use a coarser mesh, or a larger machine"
        case OSError():
            status, message = 1, f"{error.filename or 'a file'}: {error.strerror or error}"
        case KeyboardInterrupt():
            status, message = 130, "stopped"
        case _:
            status, message = 1, "".join(traceback.format_exception(error))
    if isinstance(error, OSError | KeyboardInterrupt):
        message = ". ".join([message, *(note for note in getattr(error, "__notes__", []) if "\n" not in note)])
    print(f"wetmodes: {message}", file=sys.stderr)
    return status


def warn(sentences: Sequence[str]) -> None:
    for sentence in sentences:
        print(f"Warning: {sentence}", file=sys.stderr)
