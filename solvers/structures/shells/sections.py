"""The properties of beam sections, in the beam's (y, z). Heights run along y and widths along z.

Each shape's origin is the middle of the rectangle that encloses it. Areas and second moments are exact. Torsion,
shear areas and shear centres of walled shapes are those of thin walls.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wetmodes.meshing.mesh import Array


class Profile(NamedTuple):
    area: float
    moments: Array  # [[∫y², ∫yz], [∫yz, ∫z²]] dA about the centroid
    torsion: float
    shear_areas: Array  # for forces along y and z
    shear_centre: Array  # from the centroid
    centroid: Array  # from the origin

    def mapped(self, turn: Sequence[Sequence[float]]) -> "Profile":
        """Mirrored, or turned by right angles: each point p goes to turn @ p."""
        by = np.array(turn, float)
        centres = by @ self.shear_centre, by @ self.centroid
        return Profile(self.area, by @ self.moments @ by.T, self.torsion, abs(by) @ self.shear_areas, *centres)


def of_rectangles(
    rectangles: Sequence[Sequence[float]], torsion: float, shear_areas: Sequence[float], shear_centre: Sequence[float]
) -> Profile:
    """Each is (y, z, height, width), by its middle, and none overlap. The shear centre is from the origin."""
    middles, sides = np.hsplit(np.array(rectangles, float), 2)
    areas = sides.prod(axis=1)
    centroid = areas @ middles / areas.sum()
    arms = middles - centroid
    moments = arms.T * areas @ arms + np.diag(areas @ sides**2 / 12)
    return Profile(float(areas.sum()), moments, torsion, np.array(shear_areas), shear_centre - centroid, centroid)


def bar(height: float, width: float) -> Profile:
    long, short, odd = max(height, width), min(height, width), np.arange(1, 40, 2)
    series = (np.tanh(odd * np.pi * long / (2 * short)) / odd**5).sum()  # Saint-Venant's
    torsion = long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * series)
    return of_rectangles([(0, 0, height, width)], torsion, [5 / 6 * height * width] * 2, (0, 0))


def rod(radius: float) -> Profile:
    return tube(radius, 0.0)


def tube(outer: float, inner: float) -> Profile:
    """By its radii."""
    area, polar, ratio = np.pi * (outer**2 - inner**2), np.pi * (outer**4 - inner**4) / 2, (inner / outer) ** 2
    factor = 1 / (7 / 6 + 10 / 3 * ratio / (1 + ratio) ** 2)  # Cowper's, with no Poisson effect: 6/7 to 1/2
    return Profile(area, polar / 2 * np.eye(2), polar, np.full(2, factor * area), np.zeros(2), np.zeros(2))


def box(height: float, width: float, flange: float, web: float) -> Profile:
    """`flange` is the thickness of the top and the bottom, and `web` that of the sides."""
    tall, wide, clear = height - flange, width - web, height - 2 * flange
    walls = [(side * tall / 2, 0.0, flange, width) for side in (1, -1)]
    walls += [(0, side * wide / 2, clear, web) for side in (1, -1)]
    torsion = 2 * (tall * wide) ** 2 / (tall / web + wide / flange)  # Bredt's
    return of_rectangles(walls, torsion, (2 * clear * web, 2 * (width - 2 * web) * flange), (0, 0))


def i_section(height: float, web: float, bottom: tuple[float, float], top: tuple[float, float]) -> Profile:
    """Each flange is (width, thickness), and the top is at +y. One of them may be (0, 0)."""
    (low_width, low), (high_width, high) = bottom, top
    clear, levels = height - low - high, np.array([low - height, height - high]) / 2
    walls = [(levels[0], 0, low, low_width), (levels[1], 0, high, high_width), ((low - high) / 2, 0, clear, web)]
    torsion = (low_width * low**3 + high_width * high**3 + np.ptp(levels) * web**3) / 3
    sideways = np.array([low * low_width**3, high * high_width**3])  # the flanges share a force along z by these
    shear_areas = clear * web, 5 / 6 * (low_width * low + high_width * high)
    return of_rectangles(walls, torsion, shear_areas, (sideways @ levels / sideways.sum(), 0))


def tee(height: float, width: float, flange: float, web: float) -> Profile:
    """The flange is at +y."""
    return i_section(height, web, (0.0, 0.0), (width, flange))


def angle(height: float, width: float, flange: float, web: float) -> Profile:
    """The heel is at −y, −z. The web runs from it along y, and the flange along z."""
    heel = (flange - height) / 2, (web - width) / 2
    walls = [(heel[0], 0, flange, width), (flange / 2, heel[1], height - flange, web)]
    tall, wide = height - flange / 2, width - web / 2
    return of_rectangles(walls, (tall * web**3 + wide * flange**3) / 3, (tall * web, wide * flange), heel)


def channel(height: float, width: float, flange: float, web: float) -> Profile:
    """The web is at −z, and the flanges point to +z."""
    tall, wide, clear, back = height - flange, width - web / 2, height - 2 * flange, (web - width) / 2
    walls = [(tall / 2, 0, flange, width), (-tall / 2, 0, flange, width), (0, back, clear, web)]
    behind = 3 * wide**2 * flange / (6 * wide * flange + tall * web)
    torsion = (2 * wide * flange**3 + tall * web**3) / 3
    return of_rectangles(walls, torsion, (clear * web, 5 / 3 * width * flange), (0, back - behind))
