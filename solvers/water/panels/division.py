"""Panels divided where they fall short, until the error is about 1 % or the cost is too high."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.machines import memory_of_a_rank
from wetmodes.solvers.errors import TooLargeError
from wetmodes.solvers.water.panels.hull import MovingSurface
from wetmodes.solvers.water.panels.indicator import Trial, indicators
from wetmodes.solvers.water.panels.panels import Panels
from wetmodes.solvers.water.panels.water import PanelWater
from wetmodes.solvers.waves import Fluid, wavenumber

GOAL = 0.01  # of the error, at refinement 1
_ABOUT = 1.3  # a round takes off nearly half, so stopping below this leaves as much under the goal as over
_PER_WAVE = 6  # panels along the shortest wave at the surface, to start from
_PER_BODY = 6  # and along the whole
_PER_SHEET = 24  # and across sheets, whose curved rows leave an error of the first order that no indicator sees
_TRIALS = 4  # frequencies at which the error is judged
_CUT_SHARE, _MOST_CUTS = 0.8, 0.6  # of the error that a round goes for, and its cuts for each panel at most
# The true error over the sum of the indicators, as measured on boxes, cylinders and semisubmersibles.
_TRUE_SHARE, _TRUE_SHARE_AT_CENTROIDS = 0.7, 2.5
_LEAST_SHARE = 0.2  # the least that was measured
_CUT_GAIN = 0.6  # of a panel's error, that a cut takes away
_BUDGET = 1e12  # flops, at refinement 1, of the factorisation and of fifty frequencies: some tens of seconds
_LEAST_GROWTH = 1.2  # of the panels, that is worth another round


@dataclass(frozen=True)
class Division:
    water: PanelWater
    error: float  # estimated, as a share of the peak of each motion's a(ω), damping and load over the band
    goal: float


def divided_water(
    surface: MovingSurface,
    depth: float,
    fluid: Fluid,
    omegas: Sequence[float],
    refinement: float | None,
    report: Callable[[int], None] = lambda panels: None,
    judged: int | None = None,
    longest: float = np.inf,
    loaded: bool = True,
    flat: bool = False,
) -> Division:
    """With no refinement, the panels stay as they are and are met at their centroids, as in other panel codes.

    Of a plate's many modes only the first `judged` count in the error, and no panel is over `longest` m.
    The waves' loads count only if it is `loaded` by them.
    """
    k, memory = float(wavenumber(max(omegas), depth, fluid.gravity)), memory_of_a_rank()
    classes, goal = len(surface.symmetry.flips), GOAL / (refinement or 1) ** 2
    band = np.unique(omegas)
    trials = band if len(band) == 1 or 2 < len(band) <= _TRIALS else np.linspace(band[0], band[-1], _TRIALS)
    panels, last = surface.part, None
    while True:
        _refuse_if_too_large(panels, classes, k, memory)
        if not refinement or not (long := _too_long(panels, k, surface.whole, longest, refinement)).any():
            break
        panels = panels.divided(long)
    while True:
        report(classes * len(panels))
        water = PanelWater(surface, panels, depth, fluid, band, plain=not refinement, plate=bool(judged))
        trial = Trial.of(water, trials.tolist(), judged, loaded)
        if last is None:
            lost = indicators(water, trial)
            error = float(lost.sum(axis=(0, 1)).max()) * (_TRUE_SHARE if refinement else _TRUE_SHARE_AT_CENTROIDS)
        else:
            error = last.error_left(trial)
        most = _most_panels(water, _BUDGET * (refinement or 0) ** 4, memory)
        # The indicators miss the error at the root of a sheet, and much of that under a `flat` float.
        sure = last is not None or not (flat or panels.thin.any())
        if (sure and error <= _ABOUT * goal) or most < _LEAST_GROWTH * len(panels):
            return Division(water, error, goal)
        lost = lost if last is None else indicators(water, trial)
        each = lost.sum(axis=2)
        marks = worst(_shared_across(panels, each), min(_MOST_CUTS * len(panels), (most - len(panels)) / 1.2))
        last = _Round(trial, error, float(lost.sum(axis=(0, 1)).max()), _CUT_GAIN * each[marks].sum() / each.sum())
        panels = panels.divided(marks)
        del water


@dataclass(frozen=True)
class _Round:
    """A round of cuts, and the panels before it."""

    trial: Trial
    error: float
    indicated: float
    gain: float  # the share of the error that the cuts should take away

    def error_left(self, finer: Trial) -> float:
        change = finer.difference(self.trial)
        # A small round tells too little to raise the estimate, and an uneven one may by chance change nothing.
        told = min(change * (1 - self.gain) / self.gain, max(change, self.error))
        return max(told, _LEAST_SHARE * self.indicated * (1 - self.gain))


def _too_long(panels: Panels, k: float, whole: Panels, longest: float, refinement: float) -> Array:
    """Waves fade with depth, and so does the error of following them coarsely."""
    fading = np.exp(np.minimum(-k * panels.corners[..., 2].max(axis=1) / 3, 50))
    across = np.where(panels.thin, np.sqrt(whole.areas[whole.thin].sum()) / _PER_SHEET, whole.size / _PER_BODY)
    sizes = np.minimum(2 * np.pi / k / _PER_WAVE * fading, np.minimum(across, longest)) / refinement
    return np.linalg.norm(panels.spans, axis=2) > 1.001 * sizes[:, None]


def _shared_across(panels: Panels, lost: Array) -> Array:
    """The two faces of a thin plate, or of a narrow gap, are cut alike.

    Their equations differ little, and that difference is lost unless they are met at points that face each other.
    """
    twins = panels.nearest(panels.middles, np.arange(len(panels)))[0]
    facing = (panels.normals * panels.normals[twins]).sum(axis=1) < -0.9
    alike = abs(np.einsum("nai,nbi->nab", panels.spans, panels.spans[twins]))
    turned = alike[:, 0, 1] * alike[:, 1, 0] > alike[:, 0, 0] * alike[:, 1, 1]
    theirs = np.where(turned[:, None], lost[twins, ::-1], lost[twins])
    return np.where(facing[:, None], np.maximum(lost, theirs), lost)


def worst(lost: Array, most: float, share: float = _CUT_SHARE) -> Array:
    falling = np.sort(lost.ravel())[::-1]
    wanted = np.searchsorted(np.cumsum(falling), share * falling.sum()) + 1
    count = int(min(max(wanted, (_LEAST_GROWTH - 1) * len(lost)), most))
    # Twins that differ only by rounding are cut alike.
    return lost >= 0.999 * falling[max(count, 1) - 1]


def _bytes(count: Array | int, rank: Array | float, classes: int) -> Array:
    return np.asarray(4.0 * classes * count**2 + (50 + 12 * classes) * count * rank + 70 * classes * rank**2)


def _most_panels(water: PanelWater, budget: float, memory: float) -> float:
    growth, classes = np.linspace(1, 3, 41), len(water.surface.symmetry.flips)
    count, rank, width = len(water.panels) * growth, water.system.rank * np.sqrt(growth), water.waves.width * growth
    flops = classes * (count**3 / 3 + 50 * rank**2 * (4 * width + 2.7 * rank))  # single precision counts half
    return float(count[(flops < budget) & (_bytes(count, rank, classes) < memory / 2)].max(initial=0))


def _refuse_if_too_large(panels: Panels, classes: int, k: float, memory: float) -> None:
    # The skeleton keeps about one panel in each square as wide as it is deep, or as a sixth of the wave.
    rank = np.minimum(
        1, panels.areas / np.maximum(-2 * panels.centroids[:, 2], min(1 / k, panels.size / 50)) ** 2
    ).sum()
    if (needed := float(_bytes(len(panels), rank, classes))) > memory:
        raise TooLargeError(
            f"{classes * len(panels):,} panels would need about {needed / 1e9:.3g} GB of memory, and there are "
            f"{memory / 1e9:.3g} GB. The shortest wave is {2 * np.pi / k:.3g} m long. Leave out the highest "
            "frequencies, lower the refinement, or give the hulls fewer panels",
            "hydrodynamics.refinement",
        )
