"""The shapes of beam sections, with the centroid counted from the line of the nodes."""

import numpy as np

from wetmodes.formats.abaqus.cards import Card
from wetmodes.formats.abaqus.deck import Deck
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.shells import sections
from wetmodes.solvers.structures.shells.sections import Profile

_COUNTS = {"RECT": 2, "CIRC": 2, "PIPE": 2, "BOX": 6, "I": 7, "L": 4, "GENERAL": 7}


def profile(deck: Deck, card: Card) -> Profile:
    if card.name == "SOLIDSECTION":
        if (area := card.only_line(1)[0]) <= 0:
            raise card.error("needs the area of its trusses, above zero. Give it")
        return Profile(area, np.zeros((2, 2)), 0.0, np.full(2, np.inf), np.zeros(2), np.zeros(2))
    shape = card.needs("SECTION") if card.name == "BEAMSECTION" else card.options.get("SECTION", "GENERAL")
    shape = shape.replace("RECTANGULAR", "RECT")
    if shape not in _COUNTS:
        raise card.error(f"of SECTION={shape} is not read. Use one of {', '.join(_COUNTS)}")
    sizes = card.values(0, _COUNTS[shape])
    offsets = np.array([card.number(card.options.get(f"OFFSET{axis}", "")) for axis in (1, 2)])
    if not sizes[1] and (shape == "RECT" or (shape == "CIRC" and offsets.any())):
        sizes[1] = sizes[0]  # only CalculiX writes these, and it repeats the first size
    if shape == "CIRC" and not sizes[1] and not card.scope:
        deck.warnings.append("The one size of a CIRC is read as Abaqus's radius. If it is a diameter, give it twice")
    if shape == "GENERAL" and offsets.any():
        raise card.error("has an offset in widths, and a GENERAL section has none. Use *CENTROID")
    if shape != "GENERAL" and card.children:
        raise card.children[0].error("belongs to SECTION=GENERAL only. Remove it")
    if not (found := _general(card, sizes) if shape == "GENERAL" else _shaped(shape, sizes)):
        raise card.error(f"has sizes that make no {shape} section. Check their order", 0)
    section, widths = found
    return section._replace(centroid=section.centroid - offsets * widths)


def _general(card: Card, sizes: Array) -> tuple[Profile, Array] | None:
    area, about_first, product, about_second, torsion = sizes[:5]
    if min(area, about_first, about_second, torsion) <= 0 or product**2 >= about_first * about_second:
        return None
    children = card.child("CENTROID"), card.child("SHEARCENTER")
    centroid, centre = (child.only_line(2) if child else np.zeros(2) for child in children)
    moments = np.array([[about_second, product], [product, about_first]])
    return Profile(area, moments, torsion, np.full(2, area), centre - centroid, centroid), np.zeros(2)


def _shaped(shape: str, sizes: Array) -> tuple[Profile, Array] | None:
    """With its widths along the two axes. None if the sizes do not fit together."""
    a, b, walls = sizes[0], sizes[1], sizes[2:]
    if shape == "I":
        level, height, low_width, high_width, low, high, web = sizes
        if sizes[2:].min() < 0 or not (web and low + high < height and low_width * low + high_width * high):
            return None
        bottom, top = (low_width, low * (low_width > 0)), (high_width, high * (high_width > 0))
        section = sections.i_section(height, web, bottom, top).mapped([[0, 1], [1, 0]])
        widths = np.array([max(low_width, high_width), height])
        return section._replace(centroid=section.centroid + np.array([0, height / 2 - level])), widths
    if shape == "CIRC" and a > 0 and not b:
        return sections.rod(a), np.full(2, 2 * a)
    if sizes.min() <= 0:
        return None
    if shape == "RECT":
        return sections.bar(a, b), sizes
    if shape == "CIRC":  # CalculiX's ellipse, by its diameters
        area = np.pi * a * b / 4
        moments, torsion = np.diag(area * sizes**2 / 16), area * (a * b) ** 2 / (4 * (a * a + b * b))
        return Profile(area, moments, torsion, np.full(2, 6 / 7 * area), np.zeros(2), np.zeros(2)), sizes
    if shape == "PIPE" and b <= a:
        return sections.tube(a, a - b), np.full(2, 2 * a)
    if shape == "L" and walls[0] < b and walls[1] < a:  # its origin is the outer corner of its heel
        section = sections.angle(a, b, flange=walls[1], web=walls[0])
        return section._replace(centroid=section.centroid + sizes[:2] / 2), sizes[:2]
    if shape == "BOX" and walls[0] + walls[2] < a and walls[1] + walls[3] < b:
        return _box(*sizes), sizes[:2]
    return None


def _box(a: float, b: float, right: float, top: float, left: float, bottom: float) -> Profile:
    """Its walls may all differ. They go round from +1 through +2."""
    clear, wide, tall = b - top - bottom, a - (left + right) / 2, b - (top + bottom) / 2
    walls = [(0.0, (b - top) / 2, a, top), (0.0, (bottom - b) / 2, a, bottom)]
    walls += [((a - right) / 2, (bottom - top) / 2, right, clear), ((left - a) / 2, (bottom - top) / 2, left, clear)]
    torsion = 4 * (wide * tall) ** 2 / (wide / top + wide / bottom + tall / left + tall / right)
    shear_areas = (a - left - right) * (top + bottom), clear * (left + right)
    section = sections.of_rectangles(walls, torsion, shear_areas, (0, 0))
    return section._replace(shear_centre=np.zeros(2))  # exact if opposite walls are alike
