"""Rigid bodies in a water that WAMIT, or a program that writes its files, has solved."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from wetmodes.formats.wamit import Scales, beside, read_coefficients, read_excitation, read_restoring
from wetmodes.journal import Journal
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.footprints import bounds
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.meshing.sketches import skins
from wetmodes.results.exhibits import Listing, Motion, Outcome, Part
from wetmodes.setups.rigid.imported_run import ImportedRun
from wetmodes.setups.rigid.scene import Scene
from wetmodes.solvers.structures.rigid import MOTIONS, Float
from wetmodes.solvers.water.tabulated import ROUNDING, TabulatedWater

_AGREEMENT = 0.05  # between the file's hydrostatics and those of the body's shape
_WIDEST_STEP = 0.15  # between frequencies, relative, across which interpolation passes without a warning


class ImportedWater:
    def __init__(self, run: ImportedRun, scene: Scene, journal: Journal) -> None:
        path, length = run.path, run.length
        if path.suffix != ".1":
            raise InputError(f"name WAMIT's .1 file, not {path.name}", "hydrodynamics.file")
        self._path, self._scene, self._journal = path, scene, journal
        self.unknowns = 6 * len(scene.bodies)
        self._scales = Scales(len(scene.bodies), length, scene.fluid)
        coefficients, excitation = (
            read_coefficients(path, self._scales),
            read_excitation(beside(path, ".3"), self._scales),
        )
        self.water = TabulatedWater(coefficients, excitation, scene.centres, scene.depth, scene.fluid.gravity)
        self._known = coefficients.omegas[np.isfinite(coefficients.omegas)]
        self.band = (max(self._known[0], excitation.omegas[0]), min(self._known[-1], excitation.omegas[-1]))
        self._restoring = read_restoring(beside(path, ".hst"), self._scales)
        self._check_motions()
        self._check_waterplanes()
        self.scene = self.with_hydrostatics(scene)

    def _check_motions(self) -> None:
        """WAMIT leaves out the modes that were switched off, and those that symmetry makes zero."""
        diagonals = self.water.coefficients.inertia.diagonal(axis1=1, axis2=2).reshape(-1, len(self._scene.bodies), 6)
        for body, found in zip(self._scene.bodies, diagonals.any(axis=0), strict=True):
            if not found.any():
                raise InputError(
                    f"{self._path} has no terms of body {body.number}. It must hold every body of the case"
                )
            if absent := [name for name, there in zip(MOTIONS[:5], found, strict=False) if not there]:
                self._journal.warn(
                    f"{self._path.name} has no {', '.join(absent)} of body {body.number}. The water's forces in those "
                    "motions are taken as zero."
                )

    def _check_waterplanes(self) -> None:
        for index, body in enumerate(self._scene.bodies):
            filed = self._restoring[6 * index + 2, 6 * index + 2] / self._scene.fluid.weight
            if not body.on_bed and (own := body.displacement.waterplane[0, 0]) and abs(filed / own - 1) > _AGREEMENT:
                self._journal.warn(
                    f"The waterplane of body {body.number} is {own:.4g} m², but {self._path.stem}.hst makes it "
                    f"{filed:.4g} m². The files are of another hull, or ULEN is not {self._scales.length:g} m: see "
                    "hydrodynamics.length_scale."
                )

    def with_hydrostatics(self, scene: Scene) -> Scene:
        return replace(scene, floats={index: self._restored(index, afloat) for index, afloat in scene.floats.items()})

    def _restored(self, index: int, afloat: Float) -> Float:
        """A .hst holds the body's weight or not, as WAMIT was told of it or not. The body's shape shows which."""
        own = slice(6 * index, 6 * index + 6)
        filed, weight = self._restoring[own, own], afloat.weight(self._scene.fluid.gravity)
        errors = [abs(filed - share * weight - afloat.buoyancy).diagonal()[3:5].max() for share in (0, 1)]
        if min(errors) <= _AGREEMENT * (abs(afloat.buoyancy) + abs(weight)).diagonal()[3:5].max():
            return replace(afloat, buoyancy=filed - int(np.argmin(errors)) * weight)
        self._journal.warn(
            f"The stiffness in roll and pitch in {self._path.stem}.hst fits body {index + 1} neither with its weight "
            "nor without. It is used as it is, as the whole of buoyancy and weight. Check the mass, the centre of "
            "gravity, and that the files' origin is the body's centre on z = 0."
        )
        return replace(afloat, buoyancy=filed - weight)

    def check_waves(self, omegas: Sequence[float]) -> None:
        low, high = self.band
        for omega in omegas:
            if not low * (1 - ROUNDING) <= omega <= high * (1 + ROUNDING):
                raise InputError(
                    f"it covers periods from {2 * np.pi / high:.5g} to {2 * np.pi / low:.5g} s, "
                    f"and not {2 * np.pi / omega:.5g} s",
                    "hydrodynamics.file",
                )
        self.check_coverage(omegas)

    def check_coverage(self, omegas: Sequence[float]) -> None:
        """Warn of frequencies for which the table is too short or too sparse."""
        known = self._known
        for omega in omegas:
            if abs(known / omega - 1).min() < ROUNDING:
                continue
            ahead = int(np.searchsorted(known, omega))
            if ahead in (0, len(known)):
                self._journal.warn(
                    f"Some natural frequencies lie beyond those of {self._path.name}, and take the added mass and "
                    "damping of its nearest period."
                )
            elif known[ahead] - known[ahead - 1] > _WIDEST_STEP * omega:
                self._journal.warn(
                    f"Some results are interpolated between periods of {self._path.name} that differ by more than "
                    f"{_WIDEST_STEP:.0%}. Solve it at more periods."
                )

    @cached_property
    def _hulls(self) -> Mesh:
        scene = self._scene
        size = max(np.ptp(bounds(shape, scene.depth)[:, :2], axis=0).max() for shape in scene.shapes)
        return skins(scene.shapes, scene.depth if np.isfinite(scene.depth) else size, size)

    def parts(self, omega: float, motion: Array, heading: float | None) -> dict[str, Part]:
        return {"hull": Part(self._hulls)}

    def probe(self, points: Array) -> Callable[[float, Array, float | None], Array]:
        raise InputError("WAMIT's .1 and .3 files hold no pressure or elevation. Leave the points out", "waves")

    def describe(self) -> Outcome:
        facts = [
            ("Periods in the files", len(self.water.excitation.omegas)),
            ("Shortest period (s)", 2 * np.pi / self.band[1]),
            ("Longest period (s)", 2 * np.pi / self.band[0]),
            ("Headings in the files", len(self.water.excitation.headings)),
            ("Length scale ULEN (m)", self._scales.length),
        ]
        mesh = Motion("mesh", "Mesh", 0, {"structure": Part(self._hulls)})
        return Outcome(listings=[Listing("model", "Model", ["Quantity", "Value"], facts)], motions=[mesh])
