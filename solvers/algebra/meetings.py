"""How ranks wait for each other without ever hanging.

Every exchange begins with a meeting, at which each rank says what it has come for. One that has failed comes with its
error, and all raise it. If they have come for different things, as when rounding has sent them down different
branches, all raise an error too. A failed rank that waits in vain reports its error and aborts the job.
"""

import atexit
import math
import pickle
import sys
import time
import traceback
from collections.abc import Callable
from typing import Any, NoReturn

from wetmodes.solvers.algebra.launch import mpi, place
from wetmodes.solvers.errors import SolveError

Report = Callable[[BaseException], int]  # tells the user of an error, and returns the exit status

_GRACE = 5  # s that a failed rank waits for the others, which may be busy or stuck inside PETSc
_FIRST_WAIT = 600  # s for all to come to the first meeting
_FAILED, _ENDED = 27181, 27182  # tags of the two notices
_SAME_CALLS = "Every rank must make the same calls with the same case, except within `with wetmodes.alone():`"


class Parted(BaseException):
    """Carries an error that all ranks now know, past the handlers that would try to go on."""

    def __init__(self, error: BaseException) -> None:
        self.error = error


class Meetings:
    def __init__(self) -> None:
        self.communicator: Any = None  # our own, made at the first meeting
        self.report: Report | None = None
        self.held = 0
        self._last = math.inf  # meetings to which the rank before this one came, once it has ended

    def hold(self, purpose: str, value: Any = None, trouble: BaseException | None = None) -> list[Any]:
        """Each rank's value. A rank in `trouble` waits only for the grace."""
        if self.communicator is None:
            communicator, request = mpi().COMM_WORLD.Idup()
            self._wait(request, trouble)
            self.communicator = communicator
        self._wait(self.communicator.Ibarrier(), trouble)
        self.held += 1
        purposes, values = zip(*self.communicator.allgather((purpose, value)), strict=True)
        if "failure" in purposes:
            first = purposes.index("failure")
            raise Parted(trouble if trouble and first == place()[0] else values[first])
        for rank, other in enumerate(purposes):
            if other != purposes[0]:
                raise Parted(SolveError(f"rank 0 came for {purposes[0]}, but rank {rank} for {other}. {_SAME_CALLS}"))
        return list(values)

    def share_failure(self, error: BaseException) -> BaseException:
        """The error of the first rank that failed."""
        try:
            self.hold("failure", _portable(error), error)
        except Parted as parted:
            return parted.error
        return error

    def _wait(self, request: Any, trouble: BaseException | None) -> None:
        """Asleep, so as to leave the cores to ranks that work."""
        world, start, told = mpi().COMM_WORLD, time.monotonic(), False
        before = (world.rank - 1) % world.size
        while not request.Test():
            waited = time.monotonic() - start
            if trouble and waited > _GRACE - 1 and not told:
                told = True
                for rank in range(world.rank + 1, world.size):
                    world.send(None, rank, _FAILED)
            if trouble and waited > _GRACE * (1 + world.iprobe(tag=_FAILED)):  # the first that failed speaks for all
                self._abort(trouble)
            if world.iprobe(before, _ENDED):
                self._last = world.recv(None, before, _ENDED)
            if self._last <= self.held and not trouble:
                self._abort(SolveError(f"rank {before} ended while the others went on. {_SAME_CALLS}"))
            if self.communicator is None and waited > _FIRST_WAIT:
                self._abort(SolveError(f"some ranks did not join in {_FIRST_WAIT} s. {_SAME_CALLS}"))
            time.sleep(min(waited / 50, 0.02))

    def _abort(self, error: BaseException) -> NoReturn:
        if self.report is None:
            sys.excepthook(type(error), error, error.__traceback__)
        status = self.report(error) if self.report else 1
        sys.stderr.flush()
        mpi().COMM_WORLD.Abort(status)
        raise error

    def leave_at_exit(self) -> None:
        """Before all else that is due at exit so far: PETSc's own ending waits for the other ranks."""
        if place()[1] > 1:
            atexit.unregister(self._leave)
            atexit.register(self._leave)

    def _leave(self) -> None:
        """Tell the next rank how many meetings this one came to, or it might wait for ever at another."""
        module = sys.modules.get("mpi4py.MPI")
        if module and module.Is_initialized() and not module.Is_finalized() and module.COMM_WORLD.size > 1:
            module.COMM_WORLD.send(self.held, (place()[0] + 1) % place()[1], _ENDED)


def _portable(error: BaseException) -> BaseException:
    try:
        copy = pickle.loads(pickle.dumps(error))
    except Exception:  # pickling runs the error's own code, which may raise anything
        copy = RuntimeError(repr(error))
    copy.add_note(f"On rank {place()[0]}:\n{''.join(traceback.format_tb(error.__traceback__))}")
    return copy


MEETINGS = Meetings()
MEETINGS.leave_at_exit()
