"""A meshed frame in Morison's water: its modes, and its model in modal coordinates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wetmodes.journal import Journal
from wetmodes.kinds.frame.excitation import Excitation
from wetmodes.kinds.frame.geometry import FrameGeometry
from wetmodes.kinds.frame.markings import marked
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Check, Listing, Motion, Outcome, Part
from wetmodes.setup import Setup
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.analyses.modal_frame import ModalFrame
from wetmodes.solvers.analyses.modes import NaturalMode, natural_modes
from wetmodes.solvers.kinematics import Ocean
from wetmodes.solvers.structures.frame import MeshedFrame
from wetmodes.solvers.water.morison import MorisonWater, load_points
from wetmodes.waters.morison.table import Morison

LEAST_MODES, _MOST_MODES = 12, 96  # that are kept by default
_SMALL = 0.05  # displacement over the frame's size
_TWINS = 3  # modes beyond the last, in case they share its frequency
BASE_LOADS = (
    "Base shear x (N)",
    "Base shear y (N)",
    "Overturning moment about x (N·m)",
    "Overturning moment about y (N·m)",
)


class FrameSetup(Setup):
    water: MorisonWater

    def __init__(
        self,
        geometry: FrameGeometry,
        frame: MeshedFrame,
        ocean: Ocean,
        morison: Morison,
        excitations: Mapping[str, Excitation],
        engine: Engine,
    ) -> None:
        super().__init__(frame.structure(), MorisonWater(frame, ocean, morison.cm))
        self.geometry, self.frame, self.ocean, self.excitations = geometry, frame, ocean, excitations
        self._morison, self._engine = morison, engine
        self.checks: list[Check] = []
        self._modes: list[NaturalMode] = []
        self._asked = 0

    def wet_modes(self, count: int) -> list[NaturalMode]:
        if count > self._asked:
            structure, self._asked = self.structure, count
            mass = structure.mass + self.water.matrix
            self._modes = natural_modes(self._engine, structure.stiffness, mass, count, precision=0)
        return self._modes[:count]

    def constant_modes(self, count: int, damped: bool) -> Sequence[NaturalMode]:
        ratio = self.frame.skeleton.damping_ratio
        if not damped:
            return self.wet_modes(count)
        decay = complex(np.sqrt(1 - ratio**2), -ratio)
        return [NaturalMode(decay * mode.omega, mode.shape.astype(complex)) for mode in self.wet_modes(count)]

    def kept_modes(self, excitation: Excitation) -> list[NaturalMode]:
        """A repeated frequency is never split, or the answer would hang on the eigensolver's choice of shapes."""
        count = excitation.modes or LEAST_MODES
        while not excitation.modes and count < _MOST_MODES and self._highest(count + _TWINS) < excitation.reach:
            count *= 2
        modes = self.wet_modes(count + _TWINS)
        omegas = np.array([mode.omega.real for mode in modes])
        last = min(excitation.modes or int(np.clip((omegas < excitation.reach).sum(), LEAST_MODES, count)), len(modes))
        return modes[: (omegas < omegas[last - 1] * (1 + 1e-6)).sum()]

    def _highest(self, count: int) -> float:
        return self.wet_modes(count)[-1 - _TWINS :][0].omega.real

    def modal(self, analysis: str, journal: Journal) -> ModalFrame:
        excitation, morison = self.excitations[analysis], self._morison
        modes = self.kept_modes(excitation)
        beyond = self.wet_modes(len(modes) + 1)[len(modes) :]
        if beyond and beyond[0].omega.real < excitation.reach:
            journal.warn(
                f"The load reaches {excitation.reach:.3g} rad/s, but modes from {beyond[0].omega.real:.3g} rad/s up "
                f"follow it only statically. Raise {analysis}.modes above {len(modes)} to see whether they matter."
            )
        points = load_points(self.frame, self.ocean, morison.cm, morison.cd, excitation.highest_omega)
        return ModalFrame(self._engine, self.frame, self.water.masses, points, modes)

    def current(self, model: ModalFrame) -> Array:
        """Its velocity normal to the tubes, at the load points."""
        table, points = self._morison, model.points
        return points.normal(
            self.ocean.current(table.current, table.current_heading, table.current_exponent, points.positions)
        )

    def warn_if_large(self, displacement: float, journal: Journal) -> None:
        if displacement > _SMALL * self.frame.skeleton.size:
            journal.warn(f"A displacement of {displacement:.3g} m is too large for the linear theory of this frame.")

    def labels(self, nodes: Array) -> list[str]:
        """Of the translations of some nodes, followed by the base loads."""
        names = [self.geometry.name(node).capitalize() for node in nodes]
        return [
            *(f"{name.replace('(', '[').replace(')', ']')}: {axis} (m)" for name in names for axis in "xyz"),
            *BASE_LOADS,
        ]

    def in_plane(self, nodes: Array) -> list[int]:
        """Those of `labels` that a frame of this kind has."""
        flags = [True, False, True] * len(nodes) + [True, False, False, True]
        return [i for i, flag in enumerate(flags) if flag or not self.frame.skeleton.plane]

    def parts(self, shape: Array, omega: complex | None = None, heading: float | None = None) -> dict[str, Part]:
        return {"structure": marked(self.frame, self.frame.displacement(shape))}

    def facts(self) -> list[tuple[str, Any]]:
        skeleton, tubes = self.frame.skeleton, self.frame.skeleton.tubes
        return [
            ("Frame", "plane" if skeleton.plane else "space"),
            ("Nodes", len(skeleton.points)),
            ("Members", len(skeleton.members)),
            ("Elements", len(self.frame.lengths)),
            ("Degrees of freedom", self.structure.size),
            ("Mass of the tubes (kg)", float(tubes.density * tubes.area @ skeleton.lengths)),
            ("Point masses (kg)", float(skeleton.masses.sum())),
        ]

    def describe(self) -> Outcome:
        points, outcome = self.frame.skeleton.points, super().describe()
        rows = np.column_stack([np.arange(1, len(points) + 1), points])
        nodes = Listing("nodes", "Nodes", ["Node", "x (m)", "y (m)", "z (m)"], rows, shown=False)
        mesh = Motion("mesh", "Mesh and member numbers", 0, {"structure": marked(self.frame)})
        return replace(outcome, listings=[*outcome.listings, nodes], motions=[mesh], checks=self.checks)
