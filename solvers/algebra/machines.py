"""The cores and the memory that the ranks have. All ranks must ask at once."""

import os
import platform

from wetmodes.solvers.algebra import ranks
from wetmodes.solvers.algebra.launch import place

_USUAL_MEMORY = 16e9  # bytes, where the system does not say


def own_cores() -> int:
    """The cores that this rank may use, divided among all the ranks that may use them too."""
    if ranks.count() < place()[1]:  # alone, and unable to ask the others
        return 1
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set(range(os.cpu_count() or 1))
    places = ranks.gather("the cores", (platform.node(), cores))
    return max(1, len(cores) // sum(host == platform.node() and bool(cores & theirs) for host, theirs in places))


def memory_of_all() -> float:
    """In bytes, of the machines over which a solve would now be distributed."""
    return sum(dict(_memories()).values())


def memory_of_a_rank() -> float:
    """In bytes, on the most crowded machine."""
    memories = _memories()
    return min(machine[1] / memories.count(machine) for machine in set(memories))


def _memories() -> list[tuple[str, float]]:
    """All that each rank's machine has, rather than what is free, which would make runs differ."""
    try:
        own = platform.node(), float(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    except (AttributeError, ValueError):
        own = platform.node(), _USUAL_MEMORY
    return ranks.gather("the memory", own) if ranks.are_in_step() else [own]
