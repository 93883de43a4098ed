"""How fine the meshes of a floating beam and its water must be, from the waves that they have to carry."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.water.section import Bed, PanelSizes
from wetmodes.solvers.waves import Fluid, flexural_wavenumber, wavenumber

_PANEL_PHASE = 0.2  # rad of a wave along one panel; the error goes with its cube, and is 1e-4 here
_SHALLOW_PHASE = 0.4  # × √(kh): unmatched panels above and below a thin layer of water stiffen it
_DEEPEST_MARGIN = 2000  # depth per margin, which bounds the series at the open ends
OUT_OF_REACH = 10  # wavenumber × draft beyond which a wave no longer reaches the underside


@dataclass(frozen=True)
class Spans:
    """Uniform pieces of a beam, per unit width."""

    lengths: Array
    stiffness: Array  # N·m
    mass: Array  # kg/m²
    gaps: Array  # m of water below, at the least
    fluid: Fluid

    def wet_wavenumbers(self, omega: float) -> Array:
        pieces = zip(self.stiffness, self.mass, self.gaps, strict=True)
        return np.array([flexural_wavenumber(omega, *piece, self.fluid) for piece in pieces])

    def dry_wavenumbers(self, omega: float, springs: float) -> Array:
        return (np.maximum(self.mass * omega**2 - springs, 0) / self.stiffness) ** 0.25

    def edge_wavenumbers(self) -> Array:
        """The rate at which a disturbance from an end or a joint dies away."""
        return (self.fluid.weight / self.stiffness) ** 0.25

    def frequency_of_mode(self, number: int, wavenumbers: Callable[[float], Array]) -> float:
        """An estimate from above: mode n of a free beam has fewer than n − ½ half waves."""

        def excess(omega: float) -> float:
            return float(wavenumbers(omega) @ self.lengths - (number - 0.5) * np.pi)

        low = high = 1.0
        while excess(high) < 0:
            high *= 4
        while excess(low) > 0:
            low /= 4
        return float(brentq(excess, low, high, rtol=1e-9))


def _panel_length(k: Array, depth: Array | float) -> float:
    return float((np.minimum(_PANEL_PHASE, _SHALLOW_PHASE * np.sqrt(k * depth)) / k).min())


def panel_sizes(spans: Spans, bed: Bed, omega: float, k: float, longest: float, refinement: float) -> PanelSizes:
    """For a hull that bends at frequencies up to `omega` and a surface with wavenumbers up to `k`."""
    shallowest, deepest, length = float(bed.depth.min()), float(bed.depth.max()), float(spans.lengths.sum())
    # The series at the open ends has terms in proportion to depth per margin: deep water buys fewer with more panels.
    margin = max(
        min(np.pi / k, shallowest / 2, length / 2), min(deepest / 100, 4 * np.pi / k), deepest / _DEEPEST_MARGIN
    )
    # Errors of phase add up along an open stretch of surface over an uneven bed.
    slopes = bed.uneven_reach()
    stretch = max(np.ptp(slopes) - length, 0) if len(slopes) else 0
    surface = _panel_length(np.array(k), shallowest) / max(1, k * stretch / 20) ** (1 / 3)
    hull = _panel_length(spans.wet_wavenumbers(omega), spans.gaps)
    return PanelSizes(min(hull, longest), min(surface, margin / 4), margin, refinement)


def surface_wavenumber(omega: float, bed: Bed, fluid: Fluid) -> float:
    """Where the water is shallowest, and the wave shortest."""
    return float(wavenumber(omega, float(bed.depth.min()), fluid.gravity))
