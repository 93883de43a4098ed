"""The processes that mpirun started, which all run the same code. Without mpirun nothing of MPI is imported.

Every exchange begins with a meeting, at which each rank says what it has come for. A rank that has failed comes with
its error, and one that has ended says so. Ranks that part ways therefore raise an error, where plain MPI would hang.
"""

import atexit
import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.errors import SolveError

Value = TypeVar("Value")

_alone = False


def count() -> int:
    return 1


def rank() -> int:
    return 0


def total(values: Array) -> Array:
    return values


def share_of(size: int, rank: int, ranks: int) -> slice:
    return slice(size * rank // ranks, size * (rank + 1) // ranks)
