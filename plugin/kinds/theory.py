"""How far a result may be from the truth, for want of what a theory leaves out, before the run says so."""

import numpy as np

from wetmodes.case.case import BaseCase
from wetmodes.meshing.mesh import Array

MOST_ERROR = 0.1  # in a frequency, a load or a motion
_SHEAR_AREA = 5 / 6  # of a solid rectangle


def leading_omega(case: BaseCase, gravity: float) -> float:
    """The highest frequency of the regular waves, or the peak of a random sea, whose tail carries little; or 0."""
    regular = case.wave_omegas()
    spectrum = case.random.spectrum if case.random else None
    return max([*regular, spectrum.spectrum(gravity)[0].peak if spectrum else 0.0])


def thickness_error(k: Array, thickness: Array, modulus_ratio: Array | float) -> Array:
    """How much too high a thin beam or plate puts the frequency of a bending wave, after Timoshenko and Mindlin.

    (ω thin / ω)² = 1 + (k t)² / 12 × (1 + E / κG): rotary inertia, then shear. `modulus_ratio` is E / G.
    """
    return np.sqrt(1 + (k * thickness) ** 2 / 12 * (1 + modulus_ratio / _SHEAR_AREA)) - 1
