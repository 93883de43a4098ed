"""The command line, with even a small plate solved as one distributed system."""

import sys

from wetmodes.cli import main
from wetmodes.kinds.plate import setup
from wetmodes.solvers.algebra import matrix

matrix.LARGE, setup.MOST_DRY_MODES = 100, 0
sys.exit(main())
