"""Which faces of Gmsh's model can take rows and columns, and into how many elements each curve is divided."""

import math
from types import ModuleType
from typing import NamedTuple

import numpy as np

from wetmodes.meshing.mesh import Array

ROUND = 48  # the fewest elements round a circle
_IN_FREE_CURVE = 4  # the fewest elements of a beam that spans between its ends
BENT = 0.1  # rad: a curve that turns less is straight
_BLUNTEST = math.cos(math.radians(25))  # a corner is this far from flat, and from sharp
_TAPER = 5  # the greatest ratio of opposite sides
_LONGEST = 2  # an element's length, per the width of its face
_MOST_PASSES = 50  # to match the opposite sides of all grids


class Curve(NamedTuple):
    points: Array  # samples along it
    length: float
    turn: float  # rad


def sampled(gmsh: ModuleType, tag: int, count: int = 64) -> Curve:
    (low,), (high,) = gmsh.model.getParametrizationBounds(1, tag)
    points = gmsh.model.getValue(1, tag, np.linspace(low, high, count + 1)).reshape(-1, 3)
    steps = np.diff(points, axis=0)
    length = float(np.linalg.norm(steps, axis=1).sum())
    if length < 1e-9 * gmsh.option.getNumber("General.BoundingBoxSize"):  # the pole of a sphere or a cone
        return Curve(points, 0.0, 0.0)
    turns = np.arctan2(np.linalg.norm(np.cross(steps[:-1], steps[1:]), axis=1), (steps[:-1] * steps[1:]).sum(axis=1))
    return Curve(points, length, float(turns.mean() * count))


class Grid(NamedTuple):
    """A tube has no corners. Its first and third sides are its seam, and an end that closes to a pole is empty."""

    sides: list[list[int]]  # the curves of each of the four, in order round it
    corners: list[int]


def grid_on(gmsh: ModuleType, face: int, curves: dict[int, Curve]) -> Grid | None:
    """None unless the face has four corners or is a tube, and has nothing within it."""
    boundary = gmsh.model.getBoundary([(2, face)], combined=False, oriented=True)
    rim = [tag for _, tag in boundary if curves[abs(tag)].length]
    if not rim or gmsh.model.mesh.getEmbedded(2, face):
        return None
    paths = np.array([curves[abs(tag)].points[:: np.sign(tag)] for tag in rim])
    earlier = np.roll(paths, 1, axis=0)
    arriving, leaving = earlier[:, -1] - earlier[:, -2], paths[:, 1] - paths[:, 0]
    cosines = (arriving * leaving).sum(axis=1) / np.linalg.norm(arriving, axis=1) / np.linalg.norm(leaving, axis=1)
    if abs(earlier[:, -1] - paths[:, 0]).max() > 1e-2 * np.linalg.norm(leaving, axis=1).min():  # it has a hole
        return None
    starts, tags = np.flatnonzero(cosines < _BLUNTEST), np.abs(rim)
    if seam := next((tag for tag in rim if -tag in rim), 0):
        one, other = np.flatnonzero(tags == abs(seam))
        ends = tags[one + 1 : other].tolist(), [*tags[other + 1 :].tolist(), *tags[:one].tolist()]
        is_smooth = set(starts) <= {one, one + 1, other, (other + 1) % len(rim)}
        return Grid([[abs(seam)], ends[0], [abs(seam)], ends[1]], []) if is_smooth else None
    if len(starts) != 4 or cosines.min() < -_BLUNTEST or len(rim) < len(boundary):
        return None
    sides = [side.tolist() for side in np.split(np.roll(tags, -starts[0]), starts[1:] - starts[0])]
    lengths = np.array([sum(curves[tag].length for tag in side) for side in sides])
    if (lengths > _TAPER * np.roll(lengths, 2)).any():
        return None
    return Grid(sides, [gmsh.model.getBoundary([(1, rim[start])], False, True)[0][1] for start in starts])


def divisions(
    gmsh: ModuleType, curves: dict[int, Curve], grids: dict[int, Grid], size: float, straight: float, curved: float
) -> tuple[dict[int, int], list[int]]:
    """Of each curve, and the faces whose opposite sides could not be given the same."""
    opposites = [(face, grid.sides[n], grid.sides[n + 2]) for face, grid in grids.items() for n in (0, 1)]
    in_grids = {tag for _, one, other in opposites for tag in one + other}
    opposites = [(face, one, other) for face, one, other in opposites if one and other]
    families = {tag: {tag} for tag in curves if curves[tag].length}
    for _, one, other in opposites:
        if len(one) == len(other) == 1 and families[one[0]] is not families[other[0]]:
            joined = families[one[0]] | families[other[0]]
            families |= dict.fromkeys(joined, joined)
    paved = [face for _, face in gmsh.model.getEntities(2) if face not in grids]
    by_paving = {abs(int(tag)) for face in paved for tag in gmsh.model.getAdjacencies(2, face)[1]}
    by_paving |= {tag for face in paved for dim, tag in gmsh.model.mesh.getEmbedded(2, face) if dim}
    # An element much longer than its panel is wide would sag through the panel's supports, in modes that are false.
    sizes = dict.fromkeys(curves, size)
    for sides in (grid.sides for grid in grids.values() if grid.corners):
        widths = np.roll([sum(curves[tag].length for tag in side) for side in sides], 1)
        for side, width in zip(sides, widths, strict=True):
            sizes |= {tag: min(sizes[tag], max(_LONGEST * width, size / 4)) for tag in side}
    counts, steps, factors = dict[int, int](), dict[int, int](), dict[int, float]()
    for tag, family in families.items():
        if tag not in counts:
            by_size, turn = max(curves[c].length / sizes[c] for c in family), max(curves[c].turn for c in family)
            least = 1 if tag in in_grids or tag in by_paving else _IN_FREE_CURVE
            # Circles keep their quarters, and paving needs an even number of edges to do without triangles.
            step = 4 if turn > 0.99 * math.tau else 2 if family & by_paving else 1
            counts |= dict.fromkeys(family, _whole(max(by_size, ROUND * turn / math.tau, least), step))
            steps |= dict.fromkeys(family, step)
            factors |= dict.fromkeys(family, curved if turn > BENT else straight)

    def match() -> list[int]:
        """Divide the coarsest curve of each side that has the fewer. Returns the faces that needed it."""
        unmatched = []
        for face, *pair in opposites:
            fewer, more = sorted(pair, key=lambda side: sum(counts[tag] for tag in side))
            wanted = sum(counts[tag] for tag in more)
            while sum(counts[tag] for tag in fewer) < wanted:
                coarsest = max(fewer, key=lambda tag: curves[tag].length / counts[tag])
                counts.update(dict.fromkeys(families[coarsest], counts[coarsest] + steps[coarsest]))
                unmatched.append(face)
        return unmatched

    for is_refined in (False, True):
        counts = {tag: _whole(n * factors[tag], steps[tag]) for tag, n in counts.items()} if is_refined else counts
        if all(match() for _ in range(_MOST_PASSES)):
            return counts, match()
    return counts, []


def _whole(count: float, step: int) -> int:
    return step * math.ceil(count / step * (1 - 1e-3))
