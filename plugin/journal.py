"""What a run says about itself as it goes: progress, times, warnings and finished steps."""

import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from wetmodes.checkpoint import Checkpoint
from wetmodes.outcome import Check
from wetmodes.solvers.algebra import ranks

Item = TypeVar("Item")
Progress = Callable[[str, int, int], None]  # what is being done, steps done, steps in all


class ResultWarning(UserWarning):
    """A result may be less accurate than it looks. The same sentences are in `warnings` of the results."""


def announce(sentences: Sequence[str]) -> None:
    for sentence in () if ranks.rank() else sentences:
        warnings.warn(sentence, ResultWarning, stacklevel=4)


@dataclass
class Journal:
    progress: Progress = lambda what, done, total: None
    seconds: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    checkpoint: Checkpoint | None = None
    unknowns: int = 0  # of the largest system that a step factorises
    sweeps: int = 0  # so far
    say: Callable[[str], None] = lambda sentence: None  # hears the size of the problem
    alert: Callable[[str], None] = lambda sentence: None  # hears each warning once, as it comes

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Stages do not nest: their times add up to the total."""
        self.progress(name, 0, 0)
        start = time.perf_counter()
        yield
        self.seconds[name] = self.seconds.get(name, 0) + time.perf_counter() - start

    def steps(self, what: str, items: Sequence[Item]) -> Iterator[Item]:
        for done, item in enumerate(items):
            self.progress(what, done, len(items))
            yield item
        self.progress(what, len(items), len(items))

    def warn(self, sentences: str | Iterable[str]) -> None:
        for sentence in [sentences] if isinstance(sentences, str) else sentences:
            if sentence not in self.warnings:
                self.warnings.append(sentence)
                self.alert(sentence)

    def at_most(self, title: str, value: float, most: float, warning: str = "") -> Check:
        """A check that brings its warning if it fails."""
        self.warn([] if value <= most or not warning else warning)
        return Check(title, float(value), f"≤ {most:.3g}", bool(value <= most))

    def resolution(self, mesh: str, per_wave: float, least: float, mend: str) -> Check:
        """The one check on every mesh: the elements along the shortest wave that it has to carry."""
        if per_wave < least:
            self.warn(
                f"The {mesh}'s mesh is too coarse: its shortest wave spans {per_wave:.1f} elements, and needs "
                f"{least:.3g} at the least. {mend}."
            )
        return Check(f"Elements per wavelength in the {mesh}", per_wave, f"≥ {least:.3g}", bool(per_wave >= least))
