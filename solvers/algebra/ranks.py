"""The ranks that mpirun started, which all run the same code. On one process everything here is a no-op."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from wetmodes.solvers.algebra.launch import mpi, place
from wetmodes.solvers.algebra.meetings import MEETINGS, Parted, Report

if TYPE_CHECKING:
    from wetmodes.meshing.mesh import Array

Value = TypeVar("Value")


@dataclass
class _State:
    alone: bool = False
    guarded: bool = False
    in_step: bool = False


_now = _State()
_asked: dict[int, Callable[[], None]] = {}


def rank() -> int:
    """This process's rank under mpirun; 0 without mpirun, and within `alone`."""
    return 0 if _now.alone else place()[0]


def count() -> int:
    return 1 if _now.alone else place()[1]


@contextmanager
def _having(name: str) -> Iterator[None]:
    before = getattr(_now, name)
    setattr(_now, name, True)
    try:
        yield
    finally:
        setattr(_now, name, before)


@contextmanager
def alone() -> Iterator[None]:
    """Within it each rank works as if it were the only process, and so can solve and save a case of its own."""
    with _having("alone"):
        yield


@contextmanager
def together(report: Report | None = None) -> Iterator[None]:
    """An error within it, on any rank, is raised on all. Failing that, one rank reports it and ends the job."""
    if count() == 1 or _now.guarded:
        yield
        return
    mpi()
    MEETINGS.report = report
    try:
        with _having("guarded"):
            meet("the start")
            yield
            meet("the end")
    except Parted as parted:
        raise parted.error from None
    except BaseException as error:
        raise MEETINGS.share_failure(error) from None


@contextmanager
def in_step() -> Iterator[None]:
    """Within it the ranks make the same calls with the same numbers, so that large matrices can be distributed."""
    with together(), _having("in_step"):
        yield
        settle()


def are_in_step() -> bool:
    return _now.in_step and count() > 1


def fall_out_of_step() -> None:
    """Ranks that have done different work have cached different things, and no longer make the same calls."""
    _now.in_step = False


def when_all_ask(ticket: int, action: Callable[[], None]) -> None:
    """Put off what needs all ranks at once, such as freeing factors, since their garbage collectors keep no time."""
    _asked[ticket] = action


def settle() -> int:
    """Do what all have asked for by now. Returns a new ticket, the same on all."""
    if count() == 1:
        return 0
    for ticket in sorted(set.intersection(*gather("tidying up", set(_asked)))):
        _asked.pop(ticket)()
    return MEETINGS.held


def meet(purpose: str, trouble: BaseException | None = None) -> None:
    if count() > 1:
        MEETINGS.hold(purpose, trouble=trouble)


def gather(purpose: str, value: Value) -> list[Value]:
    """Each rank's value, on all."""
    return MEETINGS.hold(purpose, value) if count() > 1 else [value]


def exchange(purpose: str, parcels: Sequence[Value]) -> list[Value]:
    """Hand each rank its parcel, and get one from each."""
    meet(purpose)
    return communicator().alltoall(parcels)


def total(values: "Array") -> "Array":
    """The sum over the ranks, the same to the last bit on all."""
    own, summed = values.copy(order="C"), values.copy(order="C")
    meet(f"a sum of {values.shape} {values.dtype}")
    communicator().Reduce(own, summed)
    communicator().Bcast(summed)
    return summed


def stacked(own_rows: "Array", size: int) -> "Array":
    """An array of `size` rows, of which each rank brings its share."""
    import numpy as np

    whole = np.empty((size, *own_rows.shape[1:]), own_rows.dtype)
    whole[share_of(size, rank(), count())] = own_rows
    meet(f"the rows of {whole.shape} {whole.dtype}")
    for owner in range(count()):
        communicator().Bcast(whole[share_of(size, owner, count())], owner)
    return whole


def communicator() -> Any:
    return MEETINGS.communicator


def share_of(size: int, rank: int, count: int) -> slice:
    return slice(size * rank // count, size * (rank + 1) // count)
