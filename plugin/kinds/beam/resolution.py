"""What the analyses of a case demand of a beam's meshes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from wetmodes.case.modes import ModesAnalysis
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.beam_resolution import Spans


@dataclass(frozen=True)
class Demand:
    bending: Array  # rad/m: the highest wavenumber of the bending in each span
    mode_omega: float  # above the highest wet mode; 0 if there is none
    wave_omega: float  # the highest frequency asked for; 0 if there is none

    @property
    def omega(self) -> float:
        return max(self.mode_omega, self.wave_omega)


def demand_on(spans: Spans, modes: ModesAnalysis | None, omegas: Sequence[float]) -> Demand:
    wave_omega, mode_omega = max(omegas, default=0.0), 0.0
    bending = spans.wet_wavenumbers(wave_omega) if wave_omega else np.zeros(len(spans.lengths))
    dry = {
        "dry": partial(spans.dry_wavenumbers, springs=spans.fluid.weight),
        "in_air": partial(spans.dry_wavenumbers, springs=0),
    }
    for kind in modes.kinds if modes else ():
        assert modes
        wavenumbers = dry.get(kind, spans.wet_wavenumbers)
        omega = spans.frequency_of_mode(modes.count, wavenumbers)
        bending = np.maximum(bending, wavenumbers(omega))
        mode_omega = mode_omega if kind in dry else omega
    return Demand(bending, mode_omega, wave_omega)
