"""A meshed frame in Morison's water: its modes, and its own ways to the response."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from wetmodes.case.random import RandomAnalysis
from wetmodes.case.waves import WavesAnalysis
from wetmodes.job import Job
from wetmodes.kinds.frame.excitation import Excitation
from wetmodes.kinds.frame.geometry import FrameGeometry
from wetmodes.kinds.frame.modal import ModalFrame, frame_responses
from wetmodes.kinds.frame.random import linearised_spectra
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Listing, Outcome, Part
from wetmodes.setup import Harmonic, Setup, Spectra
from wetmodes.solvers.analyses.modes import NaturalMode, natural_modes
from wetmodes.solvers.structures.frame import MeshedFrame
from wetmodes.solvers.structures.patterns import tower_patterns
from wetmodes.waters.immersion import water_round
from wetmodes.waters.morison.water import StripWater

LEAST_MODES, _MOST_MODES = 12, 96  # that are kept by default
_TWINS = 3  # modes beyond the last, in case they share its frequency


class FrameSetup(Setup):
    water: StripWater

    def __init__(
        self, job: Job, geometry: FrameGeometry, frame: MeshedFrame, excitations: Mapping[str, Excitation]
    ) -> None:
        dry = frame.structure()
        structure = replace(
            dry,
            responses=partial(frame_responses, geometry),
            patterns=partial(tower_patterns, dry, frame.skeleton.fixed),
        )
        super().__init__(structure, water_round(job, structure))
        self.geometry, self.frame, self.excitations, self._job = geometry, frame, excitations, job
        self._modes: list[NaturalMode] = []
        self._asked = 0

    def wet_modes(self, count: int) -> list[NaturalMode]:
        if count > self._asked:
            structure, self._asked = self.structure, count
            mass = structure.mass + self.water.coefficients.matrix
            self._modes = natural_modes(self._job.engine, structure.stiffness, mass, count, precision=0)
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

    def modal(self, analysis: str) -> ModalFrame:
        excitation, journal = self.excitations[analysis], self._job.journal
        modes = self.kept_modes(excitation)
        beyond = self.wet_modes(len(modes) + 1)[len(modes) :]
        if beyond and beyond[0].omega.real < excitation.reach:
            journal.warn(
                f"The load reaches {excitation.reach:.3g} rad/s, but modes from {beyond[0].omega.real:.3g} rad/s up "
                f"follow it only statically. Raise {analysis}.modes above {len(modes)} to see whether they matter."
            )
        return ModalFrame(self._job, self.geometry, self.frame, self.water, excitation, modes)

    def harmonic(self, analysis: WavesAnalysis) -> Harmonic:
        if self.water.table.cd and not analysis.height:
            self._job.journal.warn(
                "These RAOs are for waves so low that they bring no drag beyond that in any current. Drag matters most "
                "at resonances and on thin members. Give waves.height to have it linearised for that height."
            )
        return self.modal("waves").harmonic(analysis)

    def linearised(self, analysis: RandomAnalysis) -> Spectra:
        return linearised_spectra(analysis, self.modal("random"))

    def drawn(self, shape: Array) -> dict[str, Part]:
        return {"structure": _marked(self.frame, self.frame.displacement(shape))}

    def mesh(self) -> dict[str, Part]:
        return {"structure": _marked(self.frame)}

    def facts(self) -> list[tuple[str, Any]]:
        skeleton, tubes = self.frame.skeleton, self.frame.skeleton.tubes
        return [
            ("Frame", "plane" if skeleton.plane else "space"),
            ("Nodes", len(skeleton.points)),
            ("Members", len(skeleton.members)),
            ("Elements", len(self.frame.lengths)),
            ("Mass of the tubes (kg)", float(tubes.density * tubes.area @ skeleton.lengths)),
            ("Point masses (kg)", float(skeleton.masses.sum())),
        ]

    def describe(self) -> Outcome:
        points = self.frame.skeleton.points
        rows = np.column_stack([np.arange(1, len(points) + 1), points])
        nodes = Listing("nodes", "Nodes", ["Node", "x (m)", "y (m)", "z (m)"], rows, shown=False)
        return super().describe() + Outcome(listings=[nodes])


def _marked(frame: MeshedFrame, displacement: Array | None = None) -> Part:
    """With supports, masses and links, and at rest the members' numbers. The skeleton's nodes come first."""
    skeleton = frame.skeleton
    marks = {"Supports": skeleton.fixed[:, None], "Point masses": np.argwhere(skeleton.masses)}
    # Short of the middle, where braces cross.
    places = np.array([0.6, 0.4]) @ skeleton.points[skeleton.members] if displacement is None else None
    return Part(frame.mesh, displacement, marks=marks | {"Rigid links": skeleton.links}, numbered=places)
