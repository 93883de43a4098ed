"""Sweeps: independent steps, which are saved one by one and shared out among the ranks."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from wetmodes.journal import Journal
from wetmodes.meshing.errors import InputError
from wetmodes.solvers.algebra import machines, matrix, ranks

Item = TypeVar("Item")
Value = TypeVar("Value")

_HUGE = 300_000  # unknowns from which the factors take too much memory for each rank to hold its own
_BYTES_PER_UNKNOWN = 40_000  # about twice what a floating plate takes with complex factors
_SETTING = "WETMODES_DISTRIBUTE_FROM"


@dataclass(frozen=True)
class Step:
    value: Any
    warnings: list[str]


@ranks.together()
def sweep(
    journal: Journal,
    what: str,
    items: Sequence[Item],
    work: Callable[[Item], Value],
    until: Callable[[Value], bool] = lambda value: False,
) -> list[Value]:
    """`[work(item) for item in items]` on every rank, ending with the first value that satisfies `until`.

    An item must be told from the others by its repr. A value is made of numbers, arrays, lists, dictionaries and our
    dataclasses. `work` may be called on another rank or not at all, so it must leave nothing behind that is needed.
    """
    journal.sweeps += 1
    checkpoint = journal.checkpoint
    keys = [checkpoint.key(f"{journal.sweeps} {what} {item!r}") for item in items] if checkpoint else []
    steps = _saved(journal, what, keys, len(items))
    end = next((i + 1 for i in sorted(steps) if until(steps[i].value)), len(items))
    left = [i for i in range(end) if i not in steps]
    at_once = 1 if _is_distributed(journal.unknowns, len(items)) else ranks.count()
    for first in range(0, len(left), at_once):
        journal.progress(what, first, len(left))
        batch = left[first : first + at_once]
        for i, step in zip(batch, _round(journal, [items[i] for i in batch], work, at_once > 1), strict=True):
            steps[i], end = step, min(end, i + 1) if until(step.value) else end
            if checkpoint:
                checkpoint.put(keys[i], step)
        if batch[-1] + 1 >= end:
            break
    journal.progress(what, len(left), len(left))
    journal.warn(sentence for i in range(end) for sentence in steps[i].warnings)
    return [steps[i].value for i in range(end)]


def _is_distributed(unknowns: int, steps: int) -> bool:
    """Whether all ranks take each step together. To share the steps out is the faster, where there are enough."""
    if not ranks.are_in_step() or unknowns < matrix.LARGE:
        return False
    huge = os.environ.get(_SETTING) or str(min(_HUGE, int(machines.memory_of_a_rank() / _BYTES_PER_UNKNOWN)))
    if not huge.isdecimal():
        raise InputError(f"the environment's {_SETTING} must be a whole number of unknowns, not {huge!r}")
    return unknowns >= int(huge) or steps < ranks.count()


def _saved(journal: Journal, what: str, keys: Sequence[bytes], count: int) -> dict[int, Step]:
    """Only the first rank has a checkpoint, so that the others need not see its disk."""
    checkpoint, steps = journal.checkpoint, {}
    found = [i for i, key in enumerate(keys) if checkpoint and key in checkpoint]
    for i in ranks.gather(f"{count} steps of {what}", found)[0]:
        if step := ranks.gather("a saved step", checkpoint.get(keys[i]) if checkpoint else None)[0]:
            steps[i] = step
    if checkpoint and steps:
        checkpoint.say(f"{what}: {len(steps)} of {count} are taken from the checkpoint")
    return steps


def _round(journal: Journal, items: Sequence[Item], work: Callable[[Item], Any], shared: bool) -> list[Step]:
    if not shared:
        return [_step(journal, items[0], work)]
    ranks.fall_out_of_step()
    own, step = ranks.rank(), None
    if own < len(items):
        with ranks.alone():
            step = _step(journal, items[own], work)
    return [done for done in ranks.gather(f"a round of {len(items)} steps", step) if done]


def _step(journal: Journal, item: Item, work: Callable[[Item], Any]) -> Step:
    """With its warnings, which are heard only if it is kept. A sweep within it is neither counted nor saved."""
    before = journal.warnings, journal.checkpoint, journal.sweeps, journal.alert
    journal.warnings, journal.checkpoint, journal.alert = [], None, lambda sentence: None
    try:
        return Step(work(item), journal.warnings)
    finally:
        journal.warnings, journal.checkpoint, journal.sweeps, journal.alert = before
