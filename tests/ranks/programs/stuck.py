"""The command line, with the first rank stuck for good where all the others fail."""

import sys
import time

from wetmodes import running
from wetmodes.cli import main
from wetmodes.solvers.algebra import ranks


def set_up(*_):
    if ranks.rank():
        raise MemoryError
    time.sleep(10_000)


running.set_up = set_up
sys.exit(main())
