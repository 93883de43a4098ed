"""Rigid bodies in a water that WAMIT, or a program that writes its files, has solved."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from wetmodes.journal import Journal
from wetmodes.kinds.rigid.fleet import Fleet
from wetmodes.kinds.rigid.floats import arrow, check_stability
from wetmodes.kinds.rigid.imported_hydrostatics import ImportedHydrostatics
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.footprints import bounds
from wetmodes.meshing.hulls.sketches import skins
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.outcome import Listing, Motion, Outcome, Part
from wetmodes.solvers.structures.rigid import MOTIONS
from wetmodes.solvers.water.haskind import long_wave_limit, reach
from wetmodes.solvers.water.tabulated import ROUNDING
from wetmodes.waters.wamit.reading import first_column, haskind_checks
from wetmodes.waters.wamit.run import ImportedRun

_WIDEST_STEP = 0.15  # between frequencies, relative, across which interpolation passes without a warning


class ImportedWater:
    """A `RigidWater`. Its `fleet` is the given one with the files' hydrostatics."""

    def __init__(self, run: ImportedRun, fleet: Fleet, journal: Journal) -> None:
        self._run, self._path, self._journal = run, run.path, journal
        self.unknowns = 6 * len(fleet.bodies)
        self._check_motions()
        self._column = first_column(run, journal)
        self.water = run.water(self._column, run.depth)
        omegas = self.water.coefficients.omegas
        self._known = omegas[np.isfinite(omegas)]
        driven = self.water.excitation.omegas if self.water.excitation else self._known[self._known > 0]
        self.band = (max(self._known[0], driven[0]), min(self._known[-1], driven[-1]))
        heard = len(journal.warnings)
        self._checks = haskind_checks(run, self._column, journal)
        self.fleet = self._with_arrows(self._with_hydrostatics(fleet))
        # A refusal ends the run before its warnings are heard, so one that a misread may have caused repeats them.
        self._doubts = "" if self._sound else " ".join(["", *journal.warnings[heard:][:2]]).removesuffix(".")
        self._check_stability()

    @property
    def _sound(self) -> bool:
        return all(check.passed for check in self._checks)

    def _check_stability(self) -> None:
        try:
            for index, afloat in self.fleet.floats.items() if self._doubts else ():
                check_stability(self.fleet.bodies[index], afloat, self.fleet.fluid.gravity)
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

    def _with_hydrostatics(self, fleet: Fleet) -> Fleet:
        boxes = [bounds(body.shape, fleet.depth) for body in fleet.bodies if body.has_hull and not body.on_bed]
        size = max((np.ptp(box, axis=0).max() / 2 for box in boxes), default=0)
        # Misread files would fail every further check, and bury the one message that mends them.
        limit, floats = long_wave_limit(self.water, fleet.fluid, size) if self._sound else None, {}
        for index in range(len(fleet.bodies)):
            body = ImportedHydrostatics(self._run, fleet, index, limit, self._journal)
            body.check()
            if index in fleet.floats:
                floats[index] = body.restored(fleet.floats[index])
            self._checks += body.checks
        return replace(fleet, floats=floats)

    def _with_arrows(self, fleet: Fleet) -> Fleet:
        """As large as the added mass shows the bodies to be, since pictures scale rotations by it."""
        mass = abs(self.water.coefficients.added_mass[0].diagonal()).reshape(-1, 6)[:, :3].max(axis=1)
        sizes = np.maximum(reach(self.water), np.cbrt(mass / fleet.fluid.density)).clip(1e-3, 1e4)
        bodies = [
            body if body.has_hull else replace(body, shape=arrow(body.centre, size))
            for body, size in zip(fleet.bodies, sizes, strict=True)
        ]
        return replace(fleet, bodies=bodies)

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
        fleet = self.fleet
        size = max(np.ptp(bounds(shape, fleet.depth)[:, :2], axis=0).max() for shape in fleet.shapes)
        return skins(fleet.shapes, fleet.depth if np.isfinite(fleet.depth) else size, size)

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
                for body in self.fleet.bodies
                if not body.has_hull
            ),
        ]
        title = "Mesh" if all(body.has_hull for body in self.fleet.bodies) else "An arrow for each body with no hull"
        mesh = Motion("mesh", title, 0, {"structure": Part(self._hulls)})
        return Outcome(
            listings=[Listing("model", "Model", ["Quantity", "Value"], facts)], motions=[mesh], checks=self._checks
        )
