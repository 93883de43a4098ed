"""[simulate]"""

from wetmodes.studies.simulate.running import study

__all__ = ["study"]
