"""Rigid bodies in a water that WAMIT, or a program that writes its files, has solved."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from wetmodes.journal import Journal
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.footprints import bounds
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.meshing.sketches import skins
from wetmodes.results.exhibits import Listing, Motion, Outcome, Part
from wetmodes.setups.rigid.floats import arrow, check_stability
from wetmodes.setups.rigid.imported_hydrostatics import ImportedHydrostatics
from wetmodes.setups.rigid.imported_reading import first_column, haskind_checks
from wetmodes.setups.rigid.imported_run import ImportedRun
from wetmodes.setups.rigid.scene import Scene
from wetmodes.solvers.structures.rigid import MOTIONS
from wetmodes.solvers.water.haskind import long_wave_limit, reach
from wetmodes.solvers.water.tabulated import ROUNDING

_WIDEST_STEP = 0.15  # between frequencies, relative, across which interpolation passes without a warning


class ImportedWater:
    """A `RigidWater`. Its `scene` is the given one with the files' hydrostatics."""

    def __init__(self, run: ImportedRun, scene: Scene, journal: Journal) -> None:
        self._run, self._path, self._journal = run, run.path, journal
        self.unknowns = 6 * len(scene.bodies)
        self._check_motions()
        self._column = first_column(run, journal)
        self.water = run.water(self._column, run.depth)
        omegas = self.water.coefficients.omegas
        self._known = omegas[np.isfinite(omegas)]
        driven = self.water.excitation.omegas if self.water.excitation else self._known[self._known > 0]
        self.band = (max(self._known[0], driven[0]), min(self._known[-1], driven[-1]))
        heard = len(journal.warnings)
        self._checks = haskind_checks(run, self._column, journal)
        self.scene = self._with_arrows(self._with_hydrostatics(scene))
        # A refusal ends the run before its warnings are heard, so one that a misread may have caused repeats them.
        self._doubts = "" if self._sound else " ".join(["", *journal.warnings[heard:][:2]]).removesuffix(".")
        self._check_stability()

    @property
    def _sound(self) -> bool:
        return all(check.passed for check in self._checks)

    def _check_stability(self) -> None:
        try:
            for index, afloat in self.scene.floats.items() if self._doubts else ():
                check_stability(self.scene.bodies[index], afloat, self.scene.fluid.gravity)
        except InputError:
            raise InputError(
                f"as it is read, body {index + 1} is unstable.{self._doubts}", "hydrodynamics.file"
            ) from None

    def _check_motions(self) -> None:
        """WAMIT leaves out the modes that were switched off, and those that symmetry makes zero."""
        for number, found in enumerate(self._run.motions, 1):
            if not found.any():
                raise InputError(f"{self._path} has no terms of body {number}. It must hold every body of the case")
            if absent := [name for name, there in zip(MOTIONS[:5], found, strict=False) if not there]:
                self._journal.warn(
                    f"{self._path.name} has no {', '.join(absent)} of body {number}. The water's forces in those "
                    "motions are taken as zero."
                )

    def _with_hydrostatics(self, scene: Scene) -> Scene:
        boxes = [bounds(body.shape, scene.depth) for body in scene.bodies if body.has_hull and not body.on_bed]
        size = max((np.ptp(box, axis=0).max() / 2 for box in boxes), default=0)
        # Misread files would fail every further check, and bury the one message that mends them.
        limit, floats = long_wave_limit(self.water, scene.fluid, size) if self._sound else None, {}
        for index in range(len(scene.bodies)):
            body = ImportedHydrostatics(self._run, scene, index, limit, self._journal)
            body.check()
            if index in scene.floats:
                floats[index] = body.restored(scene.floats[index])
            self._checks += body.checks
        return replace(scene, floats=floats)

    def _with_arrows(self, scene: Scene) -> Scene:
        """As large as the added mass shows the bodies to be, since pictures scale rotations by it."""
        mass = abs(self.water.coefficients.inertia[0].diagonal()).reshape(-1, 6)[:, :3].max(axis=1)
        sizes = np.maximum(reach(self.water), np.cbrt(mass / scene.fluid.density)).clip(1e-3, 1e4)
        bodies = [
            body if body.has_hull else replace(body, shape=arrow(body.centre, size))
            for body, size in zip(scene.bodies, sizes, strict=True)
        ]
        return replace(scene, bodies=bodies)

    def check_waves(self, omegas: Sequence[float]) -> None:
        low, high = self.band
        if omegas and not self.water.excitation:
            raise InputError(
                f"waves need the loads of {self._run.loads_path}, which does not exist", "hydrodynamics.file"
            )
        for omega in omegas:
            if not low * (1 - ROUNDING) <= omega <= high * (1 + ROUNDING):
                raise InputError(
                    f"it covers periods from {2 * np.pi / high:.5g} to {2 * np.pi / low:.5g} s, "
                    f"and not {2 * np.pi / omega:.5g} s{self._doubts and '.'}{self._doubts}",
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
        scene = self.scene
        size = max(np.ptp(bounds(shape, scene.depth)[:, :2], axis=0).max() for shape in scene.shapes)
        return skins(scene.shapes, scene.depth if np.isfinite(scene.depth) else size, size)

    def parts(self, omega: float, motion: Array, heading: float | None) -> dict[str, Part]:
        return {"hull": Part(self._hulls)}

    def probe(self, points: Array) -> Callable[[float, Array, float | None], Array]:
        raise InputError("WAMIT's .1 and .3 files hold no pressure or elevation. Leave the points out", "waves")

    def describe(self) -> Outcome:
        run, excitation = self._run, self.water.excitation
        facts = [
            ("Periods in the files", int((self._known > 0).sum())),
            ("Shortest period (s)", 2 * np.pi / self.band[1]),
            ("Longest period (s)", 2 * np.pi / self.band[0]),
            ("Headings in the files", len(excitation.headings) if excitation else 0),
            ("First column", self._column),
            ("Length scale ULEN (m)", run.length),
            ("Depth and origins from", run.controls.source or "the case"),
            *((f"z of the files' origin, body {n} (m)", float(body.origin[2])) for n, body in enumerate(run.solved, 1)),
            *(
                (f"Hull of body {body.number}", "none: drawn as an arrow")
                for body in self.scene.bodies
                if not body.has_hull
            ),
        ]
        title = "Mesh" if all(body.has_hull for body in self.scene.bodies) else "An arrow for each body with no hull"
        mesh = Motion("mesh", title, 0, {"structure": Part(self._hulls)})
        return Outcome(
            listings=[Listing("model", "Model", ["Quantity", "Value"], facts)], motions=[mesh], checks=self._checks
        )
