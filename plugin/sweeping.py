"""Sweeps: steps that are independent, and so can be shared out among ranks and saved one by one."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from wetmodes.journal import Journal

Item = TypeVar("Item")
Value = TypeVar("Value")


def sweep(journal: Journal, what: str, items: Sequence[Item], work: Callable[[Item], Value]) -> list[Value]:
    return [work(item) for item in journal.steps(what, items)]
