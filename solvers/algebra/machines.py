"""The cores and the memory that the ranks have, for which all must ask at once, and how a rank uses its cores."""

import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from wetmodes.solvers.algebra import ranks
from wetmodes.solvers.algebra.launch import place

_USUAL_MEMORY = 16e9  # bytes, where the system does not say
_THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS")
_granted: ContextVar[int | None] = ContextVar("granted", default=None)


def own_cores() -> int:
    """The cores that this rank may use, divided among all the ranks that may use them too."""
    if ranks.count() < place()[1]:  # alone, and unable to ask the others
        return 1
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set(range(os.cpu_count() or 1))
    places = ranks.gather("the cores", (platform.node(), cores))
    return max(1, len(cores) // sum(host == platform.node() and bool(cores & theirs) for host, theirs in places))


def blas_pools() -> Any:
    """threadpoolctl's controller of every BLAS that is loaded by now."""
    import scipy.linalg  # noqa: F401, since it brings a BLAS of its own
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def sharing(cores: int) -> Iterator[None]:
    """Within it BLAS has one thread, unless the environment asks for more, and the cores are for work that claims them.

    NumPy, SciPy and PETSc each bring a pool of threads, and the idle ones spin against those that work. A lower limit
    of the user's own stands.
    """
    pools = blas_pools()
    most = min([cores, *(pool["num_threads"] for pool in pools.info())])
    asked = [os.environ.get(name, "").partition(",")[0].strip() for name in _THREAD_SETTINGS]
    before = _granted.set(most)
    try:
        with pools.limit(limits=most if any(count.isdecimal() and int(count) > 1 for count in asked) else 1):
            yield
    finally:
        _granted.reset(before)


def granted_cores() -> int | None:
    """Those that work may claim within `sharing`; None outside it."""
    return _granted.get()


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
