"""How a command ends: its warnings, its one message and its exit status."""

import argparse
import sys
from collections.abc import Callable, Sequence

from wetmodes.meshing.errors import InputError
from wetmodes.solvers.errors import SolveError


def carry_out(parse: Callable[[], argparse.Namespace]) -> int:
    """Run the `command` of the parsed options. Status 0 is success, 2 bad input, and 1 a solve that failed."""
    options = parse()
    try:
        options.command(options)
    except InputError as error:
        return _fail(2, str(error))
    except SolveError as error:
        return _fail(1, f"the solve failed: {error}")
    except MemoryError:
        return _fail(1, "the solve ran out of memory. Use a coarser mesh, or a larger machine")
    except OSError as error:
        return _fail(1, f"{error.filename or 'a file'}: {error.strerror or error}")
    except KeyboardInterrupt:
        return _fail(130, "stopped")
    return 0


def _fail(status: int, message: str) -> int:
    print(f"wetmodes: {message}", file=sys.stderr)
    return status


def warn(sentences: Sequence[str]) -> None:
    for sentence in sentences:
        print(f"Warning: {sentence}", file=sys.stderr)
