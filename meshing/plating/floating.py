"""The draft, trim and heel at which a shell model floats, with the liquid in its tanks."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.spatial.transform import Rotation

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.panels import place
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.plating.faces import Faces
from wetmodes.meshing.plating.rooms import OUTSIDE, SNAP, Rooms, Wedges
from wetmodes.meshing.plating.spaces import room_round

_LEVEL = 1e-9  # rad: no tilt
_EXACT = 1e-11  # of a volume
_BRACKET = 1e-5  # of the snapping distance: levels so near are one
_STEP = 0.1  # rad: the most by which one iterate tilts
_MOST_STEPS = 40


def settle(
    points: Array,
    cells: Array,
    mass: float,
    centre: Array,
    tanks: Sequence[tuple[Array, float, float]],
    density: float,
    depth: float,
) -> tuple[Array, Array, list[float]]:
    """The turn and shift that take x to turn @ x + shift, and the z of each tank's level after them.

    `mass` and `centre` are without the tanks, each of which is a point inside it, its level and its density.
    """
    if not len(cells):
        raise InputError("the structure has no plating, so it cannot float. Give it a draft and supports")
    wedges, origin = Wedges.of(points, cells), points[cells[0, 0]]  # a far one would cost the moments their digits
    liquids = [_Liquid(wedges, points, origin, *tank) for tank in tanks]
    total = mass + sum(liquid.density * liquid.volume for liquid in liquids)
    angles, pivot = np.zeros(2), None
    for _ in range(_MOST_STEPS):
        turn = Rotation.from_euler("xy", angles).as_matrix() if angles.any() else np.eye(3)
        guess = None if pivot is None else (turn @ pivot)[2]
        level, hull = _afloat(wedges, (points - origin) @ turn.T, total, density, guess, angles, origin)
        middle, inertia = _central(hull.water_plane)
        pivot = np.r_[middle, level] @ turn
        # Both in kg m: the first moment of buoyancy less weight, and its rate with the slope of the water plane.
        moment, stiffness, levels = total * hull.centroid - mass * turn @ (centre - origin), density * inertia, []
        for liquid in liquids:
            height, centroid, inertia = liquid.tilted(turn)
            moment -= liquid.density * liquid.volume * centroid
            stiffness -= liquid.density * inertia
            levels.append(float(height - level))
        stiffness += moment[2] * np.eye(2)
        _check_stable(stiffness / total, angles)
        slope = np.linalg.solve(stiffness, moment[:2])
        if abs(slope).max() < _LEVEL:
            shift = np.array([0, 0, -level - (turn @ origin)[2]])
            _check_clear(points[np.unique(cells)] @ turn.T + shift, depth)
            return turn, shift, levels
        angles += np.array([slope[1] / np.cos(angles[1]), -slope[0]]) * min(1, _STEP / abs(slope).max())
    raise InputError(f"the structure capsizes: it finds no balance{_attitude(angles)}. Centre its weight, or lower it")


class _Liquid:
    """What a tank holds, within the plating near it, which is all that each iterate need look at.

    Its centroid and its level are reckoned from `origin`.
    """

    def __init__(
        self, wedges: Wedges, points: Array, origin: Array, inside: Array, level: float, density: float
    ) -> None:
        rooms = Rooms(wedges, points, level)
        room = room_round(rooms, inside)
        faces = rooms.faces(room)
        self.origin, self.inside, self.density = origin, np.array(inside, float), density
        self.volume, self.centroid, self.nodes = -faces.volume, faces.centroid, wedges.cells[faces.cells].ravel()
        low, high = faces.corners.min(axis=(0, 1)), faces.corners.max(axis=(0, 1))
        plan, margin = points[wedges.cells, :2], 0.05 * (high - low)[:2]
        near = ((plan.max(axis=1) >= low[:2] - margin) & (plan.min(axis=1) <= high[:2] + margin)).all(axis=1)
        near = np.intersect1d(np.flatnonzero(near), wedges.used)
        self.choices = [(near, Wedges.of(points, wedges.cells[near])), (np.arange(len(wedges.cells)), wedges)]
        backs, pieces = np.nonzero(rooms.sheets == room)
        self.lining = backs, rooms.owners[pieces]
        # Liquid that reaches the top of all that it wets may yet have an open top.
        raised = Rooms(self.choices[0][1], points, level + 3 * SNAP * rooms.size, snap=0)
        above = self._within(raised, near)
        self.full = above is not None and -above.water_plane[0, 0] < SNAP * faces.areas.sum()
        self.pivot = np.r_[self.centroid[:2] if self.full else _central(-faces.water_plane)[0], level] - origin
        self.points, self.centroid, self.level = points - origin, self.centroid - origin, level - origin[2]

    def _within(self, rooms: Rooms, numbers: Array) -> Faces | None:
        """The faces of the room that has most of the tank's lining, or None if it has run out."""
        spaces = np.full((2, len(numbers)), OUTSIDE - 1)
        spaces[:, rooms.owners] = rooms.spaces
        found = spaces[self.lining[0], np.searchsorted(numbers, self.lining[1])]
        if (found == OUTSIDE).any() or not (found >= 0).any():
            return None
        return rooms.faces(int(np.bincount(found[found >= 0]).argmax()))

    def tilted(self, turn: Array) -> tuple[float, Array, Array]:
        """Its level, its centroid, and the central second moments of its surface."""
        points = self.points @ turn.T
        if self.full:  # it keeps its head over the top
            head = max(self.level - self.points[self.nodes, 2].max(), 0)
            return points[self.nodes, 2].max() + head, turn @ self.centroid, np.zeros((2, 2))
        for numbers, wedges in self.choices:
            z = points[wedges.cells, 2]

            def held(level: float, numbers: Array = numbers, wedges: Wedges = wedges) -> Faces | None:
                return self._within(Rooms(wedges, points, level, snap=0), numbers)

            low, guess = points[self.nodes, 2].min(), (turn @ self.pivot)[2]
            level, faces, found = _filled(held, -1, self.volume, low, z.max(), guess)
            if found and faces:
                return level, faces.centroid, _central(-faces.water_plane)[1]
        rim = Rooms(wedges, points, level + 10 * SNAP * np.ptp(points, axis=0).max()).opening(turn @ self.pivot)
        where = "" if rim is None else f" at {place(rim @ turn + self.origin)}"
        raise InputError(f"as the structure tilts, the tank round {place(self.inside)} spills{where}. Lower its level")


def _filled(
    faces_at: Callable[[float], Faces | None], sign: int, volume: float, low: float, high: float, guess: float
) -> tuple[float, Faces | None, bool]:
    """The level that gives a volume, its faces, and True. Or else those of the greatest volume, and False.

    Newton's method within a bracket. The volume grows with the level until it falls at an opening.
    """
    best, most, reached = None, 0.0, False
    least_step = SNAP * max(high - low, abs(high), abs(low))
    level, tried = min(max(guess, low + least_step), high), False
    while True:
        faces, tried = faces_at(level), tried or level == high
        held, area = (sign * faces.volume, sign * faces.water_plane[0, 0]) if faces else (-1.0, 0.0)
        if abs(held - volume) <= _EXACT * volume or (reached and high - low < _BRACKET * least_step):
            return level, faces, True
        if most * (1 - _EXACT) <= held < volume:
            low, best, most = level, faces, held
        else:
            high, tried, reached = level, True, held > volume
        if high - low <= least_step and not reached:
            return low, best, False
        level = level + (volume - held) / area if held >= most and area * (high - low) > _EXACT * volume else low
        if level >= high and not tried:
            level = high
        elif not low < level < high:
            level = (low + high) / 2


def _afloat(
    wedges: Wedges, points: Array, mass: float, density: float, guess: float | None, angles: Array, origin: Array
) -> tuple[float, Faces]:
    """The level of the sea on a hull in this attitude, and the faces under it."""
    plating = points[wedges.edges[:, 0]]
    low, high = plating.min(axis=0), plating.max(axis=0)
    if guess is None:  # the draft of the box round it, which is too little, so that no opening is passed
        guess = low[2] + mass / density / max((high - low)[:2].prod(), 1e-150)
    level, faces, found = _filled(
        lambda z: Rooms(wedges, points, z, snap=0).faces(OUTSIDE), 1, mass / density, low[2], high[2], guess
    )
    if found and faces:
        return level, faces
    rim = Rooms(wedges, points, level + 10 * SNAP * (high - low).max()).opening()
    turn = Rotation.from_euler("xy", angles).as_matrix()
    flood = "" if rim is None else f" before it floods at {place(rim @ turn + origin)}"
    raise InputError(
        f"the structure sinks{_attitude(angles)}: its mass is {mass:.6g} kg, and it displaces at most "
        f"{density * faces.volume if faces else 0:.6g} kg{flood}. Check its thicknesses, densities and units"
        + ("" if rim is None else ", or close the opening and merge the nodes there")
    )


def _central(plane: Array) -> tuple[Array, Array]:
    """The centroid of a plane, and its second moments about that."""
    middle = plane[0, 1:] / plane[0, 0] if plane[0, 0] > 0 else np.zeros(2)
    return middle, plane[1:, 1:] - plane[0, 0] * np.outer(middle, middle)


def _attitude(angles: Array) -> str:
    heel, trim = np.degrees(angles).round(2) + 0.0
    return f" at {heel:g}° of heel and {trim:g}° of trim" if angles.any() else ""


def _check_stable(heights: Array, angles: Array) -> None:
    """The eigenvalues are the metacentric heights, in m."""
    values, ways = np.linalg.eigh(heights.round(10))  # so that rounding picks no axis
    if values[0] <= 0:
        bearing = round(np.degrees(np.arctan2(ways[0, 0], -ways[1, 0]))) % 180
        axis = {0: "the x axis", 90: "the y axis"}.get(bearing, f"an axis at {bearing}° to x")
        raise InputError(
            f"the structure capsizes about {axis}{_attitude(angles)}: its metacentric height GM is {values[0]:.4g} m, "
            "with any free surfaces in its tanks. Lower or centre its weight, or divide the tanks"
        )


def _check_clear(points: Array, depth: float) -> None:
    keel = points[points[:, 2].argmin()]
    if keel[2] <= -depth:
        raise InputError(
            f"the structure grounds: afloat it would reach {place(keel)}, and the sea is {depth:.5g} m deep. "
            "Lighten it or deepen the sea, or give it a draft and supports"
        )
