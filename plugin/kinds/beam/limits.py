"""Where a float is too deep for buoyancy springs, or for a beam that does not shear."""

from collections.abc import Iterator

import numpy as np

from wetmodes.case.modes import ModesAnalysis
from wetmodes.kinds.beam.table import Beam, CrossSection
from wetmodes.kinds.theory import shear_limit
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.beam_resolution import Spans

HYDROSTATIC_ERROR = 0.01  # share of the springs' stiffness in pitch, or of the draft, that may go unmentioned


def pitch_limit(rise: float, metacentric_radius: float) -> Iterator[str]:
    """`rise` is the height of the centre of gravity over that of buoyancy."""
    if (share := abs(rise) / metacentric_radius) > HYDROSTATIC_ERROR:
        capsizes = " It would capsize." if rise > metacentric_radius else ""
        yield (
            "The section is too deep for buoyancy springs alone: the height of its centre of gravity changes its "
            f"stiffness in pitch by about {share:.0%}, which is left out.{capsizes} Kind rigid has it."
        )


def beam_limits(beam: Beam, spans: Spans, modes: ModesAnalysis | None, omega: float) -> Iterator[str]:
    """For the modes asked for, and waves up to `omega`. A drawn membrane finds its own centre of gravity."""
    if beam.file and beam.element == "membrane":
        return
    drafts, length = spans.mass / spans.fluid.density, float(spans.lengths.sum())
    thickness = _thicknesses(beam, spans)
    # Where no thickness is given, the centre of gravity is taken in the waterline.
    rises = np.where(thickness > 0, thickness - drafts, drafts) / 2
    rise = float(np.average(rises, weights=drafts * spans.lengths))
    yield from pitch_limit(rise, length**3 / 12 / float(drafts @ spans.lengths))
    if beam.element == "membrane":
        return
    k = _bending_wavenumbers(beam, spans, modes, omega)
    advice = ' element = "membrane" has both.'
    yield from shear_limit("beam", k * np.maximum(thickness, drafts), 2 * (1 + beam.poisson), spans.lengths, advice)


def _thicknesses(beam: Beam, spans: Spans) -> Array:
    """Of each span: that of the solid part which has its stiffness and mass, or 0 where those are stated."""
    thickness = np.zeros(len(spans.lengths))
    parts: list[CrossSection] = [beam, *beam.segments, *beam.regions]
    for part in parts:
        depth, young, density = (getattr(part, n) or getattr(beam, n) or 0 for n in ("thickness", "young", "density"))
        same = np.isclose(spans.stiffness, young * depth**3 / 12, atol=0)
        thickness[same & np.isclose(spans.mass, density * depth, atol=0)] = depth
    return thickness


def _bending_wavenumbers(beam: Beam, spans: Spans, modes: ModesAnalysis | None, omega: float) -> Array:
    """Bending mode n of a free beam has n + ½ half waves. With fewer than the first has, it moves as a rigid body."""
    k = spans.wet_wavenumbers(omega) if omega else np.zeros(len(spans.lengths))
    if k @ spans.lengths < 1.5 * np.pi:
        k = np.zeros_like(k)
    hinges = sum(not joint.rotational_stiffness for joint in beam.joints)
    if modes and modes.count > 2 + hinges:
        shares = (spans.mass / spans.stiffness) ** 0.25
        k = np.maximum(k, (modes.count - 1.5 - hinges / 2) * np.pi * shares / (shares @ spans.lengths))
    return k
