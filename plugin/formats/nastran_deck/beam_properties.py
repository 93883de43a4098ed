"""PBAR, PBEAM, PROD and the sections of Nastran's library."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from wetmodes.formats.bulk import Card
from wetmodes.formats.nastran_deck.deck import Deck, amount, title
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.shells.sections import Profile, angle, bar, box, channel, i_section, rod, tee, tube

_STATIONS = ("YES", "YESA", "NO")
_SWAP, _FLIP = [[0, 1], [1, 0]], [[-1, 0], [0, 1]]

# Of each type: its number of dimensions, its shape, and whether its walls fit. Nastran draws y up and z to the right.
_LIBRARY: dict[str, tuple[int, Callable[..., Profile], Callable[..., bool]]] = {
    "ROD": (1, rod, lambda r: True),
    "TUBE": (2, tube, lambda outer, inner: inner < outer),
    "TUBE2": (2, lambda r, t: tube(r, r - t), lambda r, t: t <= r),
    "BAR": (2, lambda b, h: bar(h, b), lambda b, h: True),
    "BOX": (4, lambda b, h, f, w: box(h, b, f, w), lambda b, h, f, w: 2 * f < h and 2 * w < b),
    "I": (6, lambda h, a, b, w, f, g: i_section(h, w, (a, f), (b, g)), lambda h, a, b, w, f, g: f + g < h),
    "I1": (4, lambda b, w, c, h: i_section(h, w, *[(b + w, (h - c) / 2)] * 2), lambda b, w, c, h: c < h),
    "H": (4, lambda c, f, b, w: i_section(c + f, w, *[(b, f / 2)] * 2).mapped(_SWAP), lambda c, f, b, w: w <= b),
    "T": (4, lambda b, h, f, w: tee(h, b, f, w), lambda b, h, f, w: f < h and w <= b),
    "T1": (4, lambda b, c, f, w: tee(c + f, b, f, w).mapped(_SWAP), lambda b, c, f, w: w <= b),
    "T2": (4, lambda b, h, f, w: tee(h, b, f, w).mapped(_FLIP), lambda b, h, f, w: f < h and w <= b),
    "L": (4, lambda b, h, f, w: angle(h, b, f, w), lambda b, h, f, w: f < h and w < b),
    "CHAN": (4, lambda b, h, w, f: channel(h, b, f, w), lambda b, h, w, f: 2 * f < h and w < b),
    "CHAN1": (4, lambda b, w, c, h: channel(h, b + w, (h - c) / 2, w), lambda b, w, c, h: c < h),
    "CHAN2": (4, lambda f, w, b, h: channel(h, b, f, w).mapped(_SWAP), lambda f, w, b, h: 2 * f < h and w < b),
}


class Section(NamedTuple):
    area: float
    moments: Array
    torsion: float
    shear_areas: Array
    centroids: Array  # (2, 2): the (y, z) at each end, from the element's axis, which is that of the shear centre
    extra_mass: float


def section(deck: Deck, card: Card) -> Section:
    if card.name in ("PROD", "CONROD"):
        start = 2 if card.name == "PROD" else 4
        values = [card.real(start, 0.0), 0, 0, 0, card.real(start + 1, 0.0), card.real(start + 3, 0.0)]
        return _section(card, np.array(values), [0, 0])
    if card.name == "PBAR":  # with a product of inertia, Nastran gives a bar no shear strain
        values = [card.real(index, 0.0) for index in (2, 3, 4, 18, 5, 6)]
        return _section(card, np.array(values), [0, 0] if values[3] else card.reals(16, 2))
    return _beam(deck, card) if card.name == "PBEAM" else _from_library(deck, card)


def _section(card: Card, values: Array, factors: list[float]) -> Section:
    """From A, I1, I2, I12, J and NSM. A shear factor of zero means no shear strain."""
    area, first, second, product, torsion, extra = values
    if min(area, first, second, torsion, *factors) < 0 or product**2 > first * second:
        raise card.error(f"{title(card)} has a negative A, I1, I2, J or K, or I12² above I1 I2. Correct it")
    shear_areas = np.array([factor * area or np.inf for factor in factors])
    return Section(area, np.array([[first, product], [product, second]]), torsion, shear_areas, np.zeros((2, 2)), extra)


def _beam(deck: Deck, card: Card) -> Section:
    stations, index = {0.0: card.reals(2, 6)}, 8 if card.text(8) in _STATIONS else 16
    while card.text(index) in _STATIONS:
        stations[card.real(index + 1, 1.0)] = card.reals(index + 2, 6, np.nan)
        index += 16 if card.text(index) == "YES" and card.text(index + 8) not in _STATIONS else 8
    places, values = _filled(deck, card, stations)
    if any(card.reals(index + 2, 10)):
        deck.warn(card, "a PBEAM's shear relief and warping, and the inertia and offset of its NSM, are left out")
    start = card.reals(index + 12, 2)
    end = [card.real(index + 14 + axis, start[axis]) for axis in (0, 1)]
    return _section(card, _mean(places, values), card.reals(index, 2, 1.0))._replace(centroids=np.array([start, end]))


def _from_library(deck: Deck, card: Card) -> Section:
    if card.text(3) not in _LIBRARY or card.text(2) not in ("", "MSCBML0", "MSCBMLO"):
        raise card.error(
            f"{title(card)} is of type {' '.join(card.fields[2:4]).strip()!r}, which is not read. "
            f"Give its properties on a {card.name[:-1]}, or use one of {', '.join(_LIBRARY)}"
        )
    count, shape, fits = _LIBRARY[card.text(3)]
    stations = {0.0: [*(amount(card, 8 + at, "dimension", None) for at in range(count)), card.real(8 + count, 0.0)]}
    for index in range(9 + count, len(card.fields) if card.name == "PBEAML" else 0, count + 3):
        if any(card.fields[index : index + count + 3]):
            stations[card.real(index + 1, 1.0)] = card.reals(index + 2, count + 1, np.nan)
    places, values = _filled(deck, card, stations)
    for sizes in values[:, :-1]:
        if min(sizes[: 1 if shape is tube else count]) <= 0 or min(sizes) < 0 or not fits(*sizes):
            raise card.error(f"the dimensions of {title(card)} make no {card.text(3)}. Check their order", 8)
    profiles = [shape(*sizes) for sizes in values[:, :-1]]
    area, moments, torsion, shear_areas, centres, _ = (np.array(column) for column in zip(*profiles, strict=True))
    means = [_mean(places, column) for column in (area, moments, torsion, shear_areas)]
    centroids = -centres[[0, -1]] * (card.name == "PBEAML")  # a bar has its shear centre at its centroid
    return Section(means[0], means[1], means[2], means[3], centroids, _mean(places, values[:, -1]))


def _filled(deck: Deck, card: Card, stations: dict[float, list[float]]) -> tuple[Array, Array]:
    """A blank at the far end repeats the near one, and one between is interpolated."""
    if not all(0 <= place <= 1 for place in stations) or np.isnan(stations[0.0]).any():
        raise card.error(f"{title(card)} has a station outside the beam. Give X/XB above 0 and at most 1")
    places, values = (
        np.array(column) for column in zip(*sorted(({1.0: stations[0.0]} | stations).items()), strict=True)
    )
    values[-1] = np.where(np.isnan(values[-1]), values[0], values[-1])
    values = np.where(np.isnan(values), values[0] + places[:, None] * (values[-1] - values[0]), values)
    if (values != values[0]).any():
        deck.warn(card, "a tapered beam is taken as uniform, with its mean properties. Keep such elements short")
    return places, values


def _mean(places: Array, values: Array) -> Any:
    return np.tensordot(np.diff(places), values[1:] + values[:-1], 1) / 2
