"""Where a float is not the thin plate of small draft, in water without eddies, that it is solved as."""

from collections.abc import Iterator

import numpy as np
import shapely

from wetmodes.case.case import BaseCase
from wetmodes.kinds.plate.plan import PlatePlan
from wetmodes.kinds.plate.table import Plate, PlateSection
from wetmodes.kinds.theory import MOST_ERROR, leading_omega, shear_limit
from wetmodes.solvers.structures.plate_resolution import PlateParts
from wetmodes.solvers.waves import wavenumber

_RIGID_MODES = 3
_THICKEST = 0.1  # draft per width
_POOL_INERTIA = 0.41  # × √area: the water under a moon pool that moves with it, as a depth (Fukuda)
_NEAR_RESONANCE = 0.8  # share of a natural frequency from which damping matters


def plate_limits(case: BaseCase, plan: PlatePlan) -> Iterator[str]:
    table, parts = case.structure, plan.parts
    assert isinstance(table, Plate)
    omega = leading_omega(case, parts.fluid.gravity)
    yield from _shear(table, parts, case.modes.count if case.modes else 0, omega)
    wet_modes = case.modes and set(case.modes.kinds) - {"dry", "in_air"}
    if (omega or wet_modes) and parts.drafts.max() > _THICKEST * 4 * parts.area / parts.perimeter:
        yield (
            f"A draft of {parts.drafts.max():.3g} m is deep for a plate of this width. The pressure on its sides, "
            "its surge and sway, and the height of its centre of gravity are left out; kind rigid has them."
        )
    if omega:
        yield from _short_waves(parts, omega)
        yield from _uneven_weight(parts)
        yield from _moon_pools(plan, omega)


def _shear(table: Plate, parts: PlateParts, modes: int, omega: float) -> Iterator[str]:
    k = parts.wet_wavenumber(omega) if omega else 0.0
    rigid = _RIGID_MODES + parts.mechanisms
    k = max(k if parts.modes_below(k) > rigid else 0.0, parts.wavenumber_of_mode(max(modes - rigid, 0)))
    thickness = parts.drafts.copy()  # the least that it can be, where none is given
    sections: list[PlateSection] = [table, *table.regions]
    for part in sections:
        depth, density = (getattr(part, name) or getattr(table, name) or 0 for name in ("thickness", "density"))
        thickness[np.isclose(parts.mass, depth * density, atol=0)] = depth
    return shear_limit("plate", k * thickness, 2 / (1 - table.poisson), parts.areas)


def _short_waves(parts: PlateParts, omega: float) -> Iterator[str]:
    k, draft = float(wavenumber(omega, parts.depth, parts.fluid.gravity)), parts.drafts.max()
    if k * draft > MOST_ERROR:
        yield (
            f"A draft of {draft:.3g} m is deep for waves {2 * np.pi / k:.3g} m long. The plate's sides stand still, "
            f"which changes its motion in them by up to about {min(k * draft, 1):.0%}. Kind rigid has surge and sway."
        )


def _uneven_weight(parts: PlateParts) -> Iterator[str]:
    drafts = parts.drafts
    if np.ptp(drafts) > MOST_ERROR * np.average(drafts, weights=parts.areas):
        yield (
            f"The plate's weight is uneven: its parts are taken at drafts from {drafts.min():.3g} to "
            f"{drafts.max():.3g} m. The static bending and trim that this causes are not in the moments."
        )


def _moon_pools(plan: PlatePlan, omega: float) -> Iterator[str]:
    areas = [shapely.Polygon(ring).area for part in shapely.get_parts(plan.outline) for ring in part.interiors]
    if not areas:
        return
    parts = plan.parts
    piston = np.sqrt(parts.fluid.gravity / (parts.drafts.max() + _POOL_INERTIA * np.sqrt(max(areas))))
    if omega > _NEAR_RESONANCE * piston:
        yield (
            f"The water in a moon pool resonates at periods of about {2 * np.pi / piston:.3g} s and less, which these "
            "waves reach. Nothing damps it but radiation, so its peaks come out too high."
        )
