"""The panels round the water under a section, as fine as the waves beside it and under it demand."""

from dataclasses import replace

import numpy as np

from wetmodes.job import Job
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.water.section import PanelSizes
from wetmodes.solvers.waves import wavenumber
from wetmodes.solvers.wetted import WettedSection

_PANEL_PHASE = 0.2  # rad of a wave along one panel; the error goes with its cube, and is 1e-4 here
_SHALLOW_PHASE = 0.4  # × √(kh): unmatched panels above and below a thin layer of water stiffen it
_DEEPEST_MARGIN = 2000  # depth per margin, which bounds the series at the open ends
_OUT_OF_REACH = 10  # wavenumber × draft beyond which a wave no longer reaches the underside


def panel_sizes(job: Job, wetted: WettedSection, refinement: float) -> tuple[PanelSizes, float]:
    """With the number of panels along the shortest wave."""
    case, bed, length = job.case, wetted.bed, float(np.ptp(wetted.outline.hull.real))
    shallowest, deepest, bending = float(bed.depth.min()), float(bed.depth.max()), wetted.wavenumbers(wetted.omega)
    ripples, *waves = wavenumber(np.array([wetted.omega, *job.omegas]), shallowest, job.sea.gravity)
    # A stiff float's high modes would make ripples that never reach its underside, and need no resolving.
    k = float(max([min(ripples, _OUT_OF_REACH / wetted.drafts.min()), *waves]))
    # The series at the open ends has terms in proportion to depth per margin: deep water buys fewer with more panels.
    margin = max(
        min(np.pi / k, shallowest / 2, length / 2), min(deepest / 100, 4 * np.pi / k), deepest / _DEEPEST_MARGIN
    )
    # Errors of phase add up along an open stretch of surface over an uneven bed.
    slopes = bed.uneven_reach()
    stretch = max(np.ptp(slopes) - length, 0) if len(slopes) else 0
    surface = _panel_length(np.array(k), shallowest) / max(1, k * stretch / 20) ** (1 / 3)
    hull = min(_panel_length(bending, wetted.gaps), wetted.element)
    sizes = PanelSizes(hull, min(surface, margin / 4), margin, refinement)
    # Far from the hull the panels matter only to the pressure there, and to decaying waves, which grow with distance.
    if (case.waves and case.waves.pressure_points) or (case.modes and "resonances" in case.modes.kinds):
        sizes = replace(sizes, growth=sizes.growth / 4)
    return sizes, 2 * np.pi * refinement / max(sizes.surface * k, hull * float(bending.max()))


def _panel_length(k: Array, depth: Array | float) -> float:
    return float((np.minimum(_PANEL_PHASE, _SHALLOW_PHASE * np.sqrt(k * depth)) / k).min())
