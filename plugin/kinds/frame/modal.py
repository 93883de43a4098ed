"""A frame in the modes and the load points that one analysis needs, and what is read from it."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from wetmodes.case.waves import WavesAnalysis
from wetmodes.job import Job
from wetmodes.kinds.frame.excitation import Excitation
from wetmodes.kinds.frame.geometry import FrameGeometry
from wetmodes.meshing.mesh import Array
from wetmodes.setup import Harmonic
from wetmodes.solvers.analyses.linearised import in_regular_wave
from wetmodes.solvers.analyses.modal_system import ModalSystem
from wetmodes.solvers.analyses.modes import NaturalMode
from wetmodes.solvers.responses import Oscillation, Places, Response
from wetmodes.solvers.structures.frame import MeshedFrame
from wetmodes.solvers.structures.frame_responses import FrameReadouts
from wetmodes.waters.morison.water import StripWater

_SMALL = 0.05  # displacement over the frame's size


def frame_responses(geometry: FrameGeometry, points: Sequence[Any] | None, key: str) -> list[Response]:
    """A frame's flow is the row of `FrameReadouts.at_nodes_and_base` at these points."""
    nodes = geometry.reported(points, key)
    labels = [geometry.name(node).capitalize().replace("(", "[").replace(")", "]") for node in nodes]
    names = list(points) if points and len(points) == len(nodes) else (nodes + 1).tolist()
    places = Places("point", names, labels, geometry.skeleton.points[nodes])
    return [
        Response("displacement", "m", lambda wave: wave.flow[:-4], places, ("x", "y", "z"), "motion"),
        Response("base_shear", "N", lambda wave: wave.flow[-4:-2], None, ("x", "y"), "direction", table="waves_base"),
        Response(
            "overturning_moment", "N·m", lambda w: w.flow[-2:], None, ("about x", "about y"), "axis", table="waves_base"
        ),
    ]


class ModalFrame(ModalSystem):
    def __init__(
        self,
        job: Job,
        geometry: FrameGeometry,
        frame: MeshedFrame,
        water: StripWater,
        excitation: Excitation,
        modes: Sequence[NaturalMode],
    ) -> None:
        self.geometry, self.frame, self.excitation, self.journal = geometry, frame, excitation, job.journal
        points, self.ocean = water.load_points(excitation.highest_omega), water.ocean
        added = np.sum([frame.sideways_mass(*masses) for masses in water.coefficients.masses], axis=0)
        self.readouts, self.current = FrameReadouts(frame, added, points.strips, points.shares), water.current(points)
        stiffness = frame.assembled(frame.stiffnesses)
        super().__init__(job.engine, stiffness, modes, frame.skeleton.damping_ratio, points, self.readouts.shaking)

    def in_plane(self, points: int) -> list[int]:
        """Those of the responses at so many points that a plane frame has, or all."""
        flags = [True, False, True] * points + [True, False, False, True]
        return [i for i, flag in enumerate(flags) if flag or not self.frame.skeleton.plane]

    def warn_if_large(self, displacement: float) -> None:
        if displacement > _SMALL * self.frame.skeleton.size:
            self.journal.warn(
                f"A displacement of {displacement:.3g} m is too large for the linear theory of this frame."
            )

    def harmonic(self, analysis: WavesAnalysis) -> Harmonic:
        readout = self.reduced(self.readouts.at_nodes_and_base(self.geometry.reported(analysis.points, "waves.points")))
        amplitude = (analysis.height or 0) / 2

        def respond(omega: float, heading: float) -> Oscillation:
            velocity = self.points.velocity(self.ocean, np.array([omega]), heading)
            loads, coordinates = in_regular_wave(self, omega, velocity, amplitude, self.current)
            values: Array = readout.read(loads, coordinates)[0]
            self.warn_if_large(amplitude * abs(values[:-4]).max())
            return Oscillation(omega, heading, self.displacement(loads, coordinates)[0], partial(np.copy, values))

        return lambda omega: [respond(omega, heading) for heading in analysis.directions]
