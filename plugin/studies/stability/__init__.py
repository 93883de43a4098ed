"""[stability]"""

from wetmodes.studies.stability.analysis import study

__all__ = ["study"]
