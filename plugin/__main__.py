import sys

from wetmodes.cli import main

sys.exit(main())
