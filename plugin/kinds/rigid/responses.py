"""What is read from rigid bodies in regular waves."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from wetmodes.case.waves import WavesAnalysis
from wetmodes.journal import Journal
from wetmodes.kinds.rigid.fleet import Fleet
from wetmodes.kinds.rigid.tables import present
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.footprints import inside
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Outcome
from wetmodes.setup import Reading
from wetmodes.solvers.structures.rigid import MOTIONS
from wetmodes.solvers.water.combined import CombinedWater
from wetmodes.solvers.waves import wavenumber
from wetmodes.waters.bem.columns import ColumnWater
from wetmodes.waters.water import RigidWater

_SHARP = 20  # times the wave's height or slope: a damping ratio of about 2 %, which eddies would at least double


def radiates(fleet: Fleet, around: RigidWater) -> bool:
    """Whether the water has added mass and damping. The column BEM solves only for columns that are held."""
    return fleet.is_finite and not isinstance(around, ColumnWater)


class RigidGauges:
    def __init__(self, fleet: Fleet, around: RigidWater, analysis: WavesAnalysis) -> None:
        self._fleet, self._around = fleet, around
        self._height = analysis.height if analysis.second_order else None
        self.water = CombinedWater(around.water, fleet.free)
        self._on_surface = _water_points(analysis.points or (), 2, fleet, "waves.points")
        self._in_water = _water_points(analysis.pressure_points, 3, fleet, "waves.pressure_points")
        points = np.vstack([self._on_surface, self._in_water])
        self._probe = around.probe(points) if len(points) else None

    def read(self, omega: float, heading: float, shape: Array) -> Reading:
        fleet, water = self._fleet, self._around.water
        motion, force = fleet.free @ shape.astype(complex), water.load(omega, heading).reshape(-1, 6)
        reading: Reading = {"force": force, "motion": motion.reshape(-1, 6)}
        if radiates(fleet, self._around):
            added_mass = water.complex_added_mass(omega)
            reading |= {"added_mass": added_mass.real, "damping": omega * added_mass.imag}
        if fleet.any_on_bed and fleet.is_finite:
            reading["overturning_moment"] = force[:, 3:5] + fleet.depth * force[:, [1, 0]] * [-1, 1]
        if self._probe:
            on_surface, in_water = np.split(self._probe(omega, motion, heading), [len(self._on_surface)])
            found = {"elevation": on_surface / fleet.fluid.weight, "pressure": in_water}
            reading |= {key: values for key, values in found.items() if len(values)}
        if isinstance(self._around, ColumnWater):
            reading |= self._around.read(omega, heading, self._height)
        return reading

    def present(self, readings: Sequence[Reading], journal: Journal) -> Outcome:
        _check_resonance(readings, self._fleet, journal)
        shown = present(readings, self._fleet, self._on_surface, self._in_water)
        if not isinstance(self._around, ColumnWater):
            return shown
        more = self._around.present(readings, self._height, journal)
        return Outcome(None, [*shown.listings, *more.listings], [*shown.charts, *more.charts], checks=more.checks)


def _check_resonance(readings: Sequence[Reading], fleet: Fleet, journal: Journal) -> None:
    """Eddies would limit a resonance that radiation alone hardly damps."""
    omegas = np.array([reading["omega"] for reading in readings])
    slopes = wavenumber(omegas, fleet.depth, fleet.fluid.gravity)
    for index, afloat in fleet.floats.items():
        gains: Array = abs(np.array([reading["motion"][index] for reading in readings]))
        gains[:, 3:] /= slopes[:, None]
        for motion in (2, 3, 4):
            if not afloat.damping[motion, motion] and (gain := gains[:, motion].max()) > _SHARP:
                journal.warn(
                    f"The {MOTIONS[motion]} of body {index + 1} is {gain:.3g} times the wave's own at a period of "
                    f"{2 * np.pi / omegas[gains[:, motion].argmax()]:.3g} s. Viscosity, which is left out, would lower "
                    "that peak: give extra_damping."
                )


def _water_points(given: Sequence[Any], coordinates: int, fleet: Fleet, key: str) -> Array:
    """(n, 3) points, from [x, y] on the surface or [x, y, z] under it."""
    if any(np.shape(point) != (coordinates,) for point in given):
        raise InputError(f"round rigid bodies each point is [{', '.join('xyz'[:coordinates])}]", key)
    points = np.pad(np.reshape(given, (-1, coordinates)).astype(float), ((0, 0), (0, 3 - coordinates)))
    for point, written in zip(points, given, strict=True):
        if not -fleet.depth <= point[2] <= 0:
            raise InputError(f"{list(written)} is not in the water: z runs from {-fleet.depth:g} to 0", key)
        for body in fleet.bodies:
            if inside(body.shape, point, fleet.depth):
                raise InputError(f"{list(written)} is inside body {body.number}. Move it into the water", key)
    return points
