"""What is read from rigid bodies in regular waves."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from wetmodes.case.waves import WavesAnalysis
from wetmodes.journal import Journal
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.footprints import inside
from wetmodes.meshing.mesh import Array
from wetmodes.results.exhibits import Outcome
from wetmodes.setups.rigid.columns import ColumnWater
from wetmodes.setups.rigid.presenting import present
from wetmodes.setups.rigid.scene import Scene
from wetmodes.setups.rigid.water import RigidWater
from wetmodes.setups.setup import Reading
from wetmodes.solvers.structures.rigid import MOTIONS
from wetmodes.solvers.water.combined import CombinedWater
from wetmodes.solvers.waves import wavenumber

_SHARP = 20  # times the wave's height or slope: a damping ratio of about 2 %, which eddies would at least double


def radiates(scene: Scene, around: RigidWater) -> bool:
    """Whether the water has added mass and damping. The column BEM solves only for columns that are held."""
    return scene.is_finite and not isinstance(around, ColumnWater)


class RigidGauges:
    def __init__(self, scene: Scene, around: RigidWater, analysis: WavesAnalysis) -> None:
        self._scene, self._around = scene, around
        self._height = analysis.height if analysis.second_order else None
        self.water = CombinedWater(around.water, scene.free)
        self._on_surface = _water_points(analysis.points or (), 2, scene, "waves.points")
        self._in_water = _water_points(analysis.pressure_points, 3, scene, "waves.pressure_points")
        points = np.vstack([self._on_surface, self._in_water])
        self._probe = around.probe(points) if len(points) else None

    def read(self, omega: float, heading: float, shape: Array) -> Reading:
        scene, water = self._scene, self._around.water
        motion, force = scene.free @ shape.astype(complex), water.load(omega, heading).reshape(-1, 6)
        reading: Reading = {"force": force, "motion": motion.reshape(-1, 6)}
        if radiates(scene, self._around):
            inertia = water.inertia(omega)
            reading |= {"added_mass": inertia.real, "damping": omega * inertia.imag}
        if scene.any_on_bed and scene.is_finite:
            reading["overturning_moment"] = force[:, 3:5] + scene.depth * force[:, [1, 0]] * [-1, 1]
        if self._probe:
            on_surface, in_water = np.split(self._probe(omega, motion, heading), [len(self._on_surface)])
            found = {"elevation": on_surface / scene.fluid.weight, "pressure": in_water}
            reading |= {key: values for key, values in found.items() if len(values)}
        if isinstance(self._around, ColumnWater):
            reading |= self._around.read(omega, heading, self._height)
        return reading

    def present(self, readings: Sequence[Reading], journal: Journal) -> Outcome:
        _check_resonance(readings, self._scene, journal)
        shown = present(readings, self._scene, self._on_surface, self._in_water)
        if not isinstance(self._around, ColumnWater):
            return shown
        more = self._around.present(readings, self._height, journal)
        return Outcome(None, [*shown.listings, *more.listings], [*shown.charts, *more.charts], checks=more.checks)


def _check_resonance(readings: Sequence[Reading], scene: Scene, journal: Journal) -> None:
    """Eddies would limit a resonance that radiation alone hardly damps."""
    omegas = np.array([reading["omega"] for reading in readings])
    slopes = wavenumber(omegas, scene.depth, scene.fluid.gravity)
    for index, afloat in scene.floats.items():
        gains: Array = abs(np.array([reading["motion"][index] for reading in readings]))
        gains[:, 3:] /= slopes[:, None]
        for motion in (2, 3, 4):
            if not afloat.damping[motion, motion] and (gain := gains[:, motion].max()) > _SHARP:
                journal.warn(
                    f"The {MOTIONS[motion]} of body {index + 1} is {gain:.3g} times the wave's own at a period of "
                    f"{2 * np.pi / omegas[gains[:, motion].argmax()]:.3g} s. Viscosity, which is left out, would lower "
                    "that peak: give extra_damping."
                )


def _water_points(given: Sequence[Any], coordinates: int, scene: Scene, key: str) -> Array:
    """(n, 3) points, from [x, y] on the surface or [x, y, z] under it."""
    if any(np.shape(point) != (coordinates,) for point in given):
        raise InputError(f"round rigid bodies each point is [{', '.join('xyz'[:coordinates])}]", key)
    points = np.pad(np.reshape(given, (-1, coordinates)).astype(float), ((0, 0), (0, 3 - coordinates)))
    for point, written in zip(points, given, strict=True):
        if not -scene.depth <= point[2] <= 0:
            raise InputError(f"{list(written)} is not in the water: z runs from {-scene.depth:g} to 0", key)
        for body in scene.bodies:
            if inside(body.shape, point, scene.depth):
                raise InputError(f"{list(written)} is inside body {body.number}. Move it into the water", key)
    return points
