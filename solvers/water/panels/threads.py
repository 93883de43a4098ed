"""Independent pieces of dense work, side by side on the cores that the run may use."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

from wetmodes.solvers.algebra.machines import blas_pools, granted_cores

Item = TypeVar("Item")
Value = TypeVar("Value")
_pools = cache(blas_pools)


def allowed() -> int:
    """The run's cores. Outside a run, the user's limit of BLAS stands for our loops too."""
    return granted_cores() or min((pool["num_threads"] for pool in _pools().info()), default=1)


def side_by_side(work: Callable[[Item], Value], items: Iterable[Item], threads: int) -> list[Value]:
    """`[work(item) for item in items]`. With too few items to fill the threads, BLAS has them instead."""
    items = list(items)
    if threads == 1:
        return [work(item) for item in items]
    if len(items) < threads:
        with _pools().limit(limits=granted_cores()):
            return [work(item) for item in items]
    with _pools().limit(limits=1):
        return list(_workers(threads, os.getpid()).map(work, items))


@cache
def _workers(threads: int, process: int) -> ThreadPoolExecutor:
    """Kept, since a frequency takes only milliseconds. A forked process has none of its parent's."""
    return ThreadPoolExecutor(threads)
