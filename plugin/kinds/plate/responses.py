"""What is read from a floating plate."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from wetmodes.kinds.plate.plan import plate_points
from wetmodes.labels import evenly_chosen
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.responses import Oscillation, Places, Response
from wetmodes.solvers.structures.plate import BendingPlate

MOMENTS = ("Mx", "My", "Mxy")
_PROFILE, _DEFAULT_POINTS = 401, 11  # along the centre line


def plate_responses(plate: BendingPlate, given: Sequence[Any] | None, key: str) -> list[Response]:
    """The moments are per metre of width."""
    (line, on_plate), field = _centre_line(plate), plate.field
    points = plate_points(given or line[on_plate][evenly_chosen(on_plate.sum(), _DEFAULT_POINTS)].tolist(), plate, key)
    places, elsewhere = Places.at(points, "xy"), np.vstack([line, field.mesh.points[:, :2]])
    read = np.vstack([points, line])
    lifts, moments = plate.deflection_at(read), plate.moments_at(read)
    gaps = np.concatenate([np.zeros(len(points)), np.where(on_plate, 0, np.nan)])

    def deflection(wave: Oscillation) -> Array:
        return np.concatenate([lifts @ wave.motion + gaps, wave.motion[field.deflections]])

    def moment(wave: Oscillation) -> Array:
        return np.concatenate([moments @ wave.motion + np.repeat(gaps, 3), field.moments @ wave.motion])

    return [
        Response("deflection", "m", deflection, places, elsewhere=elsewhere, along=len(line)),
        Response("bending_moment", "N·m/m", moment, places, MOMENTS, elsewhere=elsewhere, along=len(line)),
    ]


def _centre_line(plate: BendingPlate) -> tuple[Array, Array]:
    """Points along x through the middle of the plate, and which of them are on it."""
    left, front, right, back = plate.outline.bounds
    x = np.linspace(left, right, _PROFILE)
    on = shapely.intersects_xy(plate.outline, x, y := round((front + back) / 2, 9) + 0.0)
    if not on.any():  # it runs between two plates
        inner = plate.outline.representative_point()
        x = np.sort(np.append(x, inner.x))
        on = shapely.intersects_xy(plate.outline, x, y := inner.y)
    return np.column_stack([x, np.full(len(x), y)]), on
