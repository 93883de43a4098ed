"""The outlines of columns as straight and circular elements, graded toward corners and gaps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Circle, vertices

_LEAST_ELEMENTS = 16  # round a column
_STEP = 2.5  # the greatest ratio of neighbours' lengths, away from corners
_FINEST_IN_GAP = 1 / 16  # of a column's longest element
_RATIO = 0.25  # of each element to the one before it, on the way into a corner
_TURN_PER_LEVEL = np.radians(25)  # of a corner, for each such element
_SHARP = np.radians(25)  # the turn from which the square of the velocity is extrapolated into a corner
_POINTED = np.radians(100)  # and from which the suctions on its two sides nearly cancel, and need finer elements


@dataclass(frozen=True)
class Contours:
    """Elements that run counterclockwise round each body in turn. Points are complex numbers x + iy."""

    start: Array
    chord: Array
    turn: Array  # the angle of its arc; 0 where it is straight
    body: Array
    weight: Array  # of each in an integral of the velocity's square; see `_level_weights`

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def length(self) -> Array:
        return abs(self.chord) / np.sinc(self.turn / (2 * np.pi))

    @cached_property
    def following(self) -> Array:
        last = self.body != np.append(self.body[1:], -1)
        return np.where(last, np.searchsorted(self.body, self.body), np.arange(len(self)) + 1)

    def at(self, elements: Array, t: Array | float) -> tuple[Array, Array]:
        """Points at shares t of elements, and the unit normals there, into the water."""
        turn, chord = self.turn[elements], self.chord[elements]
        along = t * np.sinc(turn * t / (2 * np.pi)) / np.sinc(turn / (2 * np.pi)) * np.exp(0.5j * turn * (t - 1))
        return self.start[elements] + chord * along, -1j * chord / abs(chord) * np.exp(1j * turn * (t - 0.5))

    def nearest(self, elements: Array, points: Array) -> tuple[Array, Array]:
        """The share of each element that is nearest its point, and their distance in lengths of the element."""
        turn, share = self.turn[elements], (points - self.start[elements]) / self.chord[elements]
        on_arc = np.log(1 + share * np.expm1(1j * turn) + 1e-300) / (1j * np.where(turn, turn, 1))
        t = np.clip(np.where(turn, on_arc, share).real, 0, 1)
        return t, abs(points - self.at(elements, t)[0]) / self.length[elements]

    def divided(self, cuts: Sequence[Sequence[float] | Array]) -> "Contours":
        """Each element cut at its own rising shares."""
        parents = np.repeat(np.arange(len(self)), [len(shares) + 1 for shares in cuts])
        low, high = np.concatenate([[0, *s] for s in cuts]), np.concatenate([[*s, 1] for s in cuts])
        start, end = self.at(parents, low)[0], self.at(parents, high)[0]
        return Contours(start, end - start, self.turn[parents] * (high - low), self.body[parents], self.weight[parents])


def perimeter(plan: Circle | Array) -> float:
    return 2 * np.pi * plan.radius if isinstance(plan, Circle) else float(abs(plan - np.roll(plan, 1)).sum())


def natural_size(plan: Circle | Array) -> float:
    """The element length that the shape itself calls for."""
    return perimeter(plan) / _LEAST_ELEMENTS


def contours_of(plans: Sequence[Circle | Array], sizes: Sequence[float], refinement: float, sharp: bool) -> Contours:
    """With elements no longer than each plan's size. `sharp` resolves the velocity at corners, by `refinement`."""
    sides = [vertices(plan, 4) for plan in plans]
    start, body = np.concatenate(sides), np.repeat(np.arange(len(plans)), [len(corners) for corners in sides])
    chord = np.concatenate([np.roll(corners, -1) - corners for corners in sides])
    turn = np.array([np.pi / 2 if isinstance(plan, Circle) else 0 for plan in plans])[body]
    whole, longest = Contours(start, chord, turn, body, np.ones(len(start))), np.array(sizes)
    counts = np.ceil(whole.length / longest[body] - 1e-9).clip(1).astype(int)
    contours = whole.divided([np.arange(1, count) / count for count in counts])
    while (coarse := _too_long(contours, longest)).any():
        contours = contours.divided([[0.5] if halve else [] for halve in coarse])
    return _graded(contours, refinement, sharp)


def _too_long(contours: Contours, longest: Array) -> Array:
    """Beside a much shorter element, or facing another body across a narrow gap."""
    length, following = contours.length * (1 - 1e-9), contours.following
    neighbour = np.minimum(length[following], length[np.argsort(following)])
    middles = contours.at(np.arange(len(contours)), 0.5)[0]
    points = np.column_stack([middles.real, middles.imag])
    gap = np.full(len(contours), np.inf)
    for body in np.unique(contours.body):
        others = contours.body != body
        gap[others] = np.minimum(gap[others], KDTree(points[~others]).query(points[others])[0])
    return (length > _STEP * neighbour) | (length > np.maximum(gap, _FINEST_IN_GAP * longest[contours.body]))


def _graded(contours: Contours, refinement: float, sharp: bool) -> Contours:
    elements, following = np.arange(len(contours)), contours.following
    turns = np.angle(contours.at(following, 0.0)[1] / contours.at(elements, 1.0)[1])  # at the end of each; convex > 0
    corners = [_corner(turn, refinement, sharp) for turn in turns]
    cuts, weights = [], []
    for behind, ahead in zip(np.argsort(following), elements, strict=True):
        cuts.append([*corners[behind][0], *(1 - corners[ahead][0][::-1])])
        weights += [*corners[behind][1], 1, *corners[ahead][1][::-1]]
    return replace(contours.divided(cuts), weight=np.array(weights))


def _corner(turn: float, refinement: float, sharp: bool) -> tuple[Array, Array]:
    """Where the small elements on one side of a corner end, as rising shares, and their weights."""
    weights = _level_weights(turn, sharp)
    pieces = int(np.ceil(refinement * (2 if turn > _POINTED else 1))) if sharp else 1
    split = np.concatenate([weights[:1], np.repeat(weights[1:], pieces)])
    return _RATIO ** (len(weights) - np.arange(len(split)) / pieces), split


def _level_weights(turn: float, sharp: bool) -> list[float]:
    """A weight for each level of the grading, from the corner outward.

    At a convex corner the wave is a series in r^λ, with λ = π / (π + turn), so the integrals of the velocity's square
    over the levels are nearly two geometric series. Two levels then stand for all that lies within them.
    """
    levels = round((turn if turn > 0 else -turn / 3) / _TURN_PER_LEVEL * (2 if sharp else 1))
    if not sharp or turn < _SHARP:
        return [1.0] * levels
    half = 2 + levels // 3
    first, second = _RATIO ** (np.array([2, 3]) * np.pi / (np.pi + turn) - 1)
    pair = np.array([1, 1 - first - second]) / ((1 - first) * (1 - second))
    return [0.0] * half + pair.tolist() + [1.0] * (half - 2)
