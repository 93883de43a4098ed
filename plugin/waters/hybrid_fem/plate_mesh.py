"""The mesh of the water round a plate, as fine as the waves beside it and under it demand."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.water.basin import Basin
from wetmodes.meshing.water.layers import find_mirrors, graded_levels, layered_basin
from wetmodes.meshing.water.solids import Solid
from wetmodes.solvers.water.hybrid import memory
from wetmodes.solvers.water.hybrid.resolution import highest_order, outer_circle
from wetmodes.solvers.wetted import WettedUnderside


@dataclass(frozen=True)
class Rule:
    """How finely a water is meshed at refinement 1."""

    phase: float  # rad of the sea's wave along an element
    far: float  # rad of travel, beyond which errors of phase add up and the elements shrink
    edge: float  # the size across the plate's edge, over that along it
    growth: float  # the logarithm of the ratio of neighbouring layers' heights


FOR_WAVES = Rule(1.2, 9, 0.3, 0.8)  # amplitudes within about 0.005 of the wave's, and phases within 0.03 rad
FOR_SPECTRA = Rule(1.8, np.inf, 0.3, 0.9)  # at the top of a random sea's band, which has little energy
FOR_MODES = Rule(2.2, np.inf, 0.5, 1.2)  # frequencies within about 0.3 %; the phase of a wave far off does not matter
_BENDING_PHASE = 1.0  # rad of the plate's wave along an element under it
_PER_BREADTH, _PER_RADIUS = 2, 3  # elements, at the least
_TOP_LAYER = 0.5  # its height over its elements' length


@dataclass(frozen=True)
class WaterSizes:
    """Of the water's elements, in m."""

    sea: float
    under: float
    edge: float
    growth: float

    @classmethod
    def of(
        cls, rule: Rule, wetted: WettedUnderside, radius: float, k: float, bending: float, refinement: float
    ) -> "WaterSizes":
        """For these wavenumbers in the open sea and in the plate. The error of phase goes as k⁵ size⁴ radius."""

        def shrink(k: float) -> float:
            return max(1, k * radius / rule.far) ** -0.25

        sea = min(rule.phase / k * shrink(k), radius / _PER_RADIUS)
        under = min(
            _BENDING_PHASE / bending * shrink(bending), 2 * wetted.plan.area / wetted.plan.length / _PER_BREADTH
        )
        edge = rule.edge * min(sea, under, wetted.depth, 2 * wetted.fading)
        growth = rule.growth * shrink(k) / np.sqrt(refinement)
        return cls(sea / refinement, under / refinement, edge / refinement, growth)


def plate_basin(wetted: WettedUnderside, depth: float, sizes: WaterSizes, k: float) -> Basin:
    """`k` is the highest wavenumber of the sea."""
    along, solids, one_system = min(sizes.sea, sizes.under), [], wetted.one_system
    for polygon, draft in wetted.footprints:
        rings = shapely.get_rings(shapely.geometry.polygon.orient(polygon))
        shell, *holes = (_corners(np.array(ring.coords[:-1]) @ [1, 1j]) for ring in rings)
        solids.append(Solid(shell, 0, -draft, tuple(holes), along, sizes.under, sizes.edge))
    outer = outer_circle(shapely.get_coordinates(wetted.plan) @ [1, 1j], sizes.sea)
    levels = graded_levels(solids, depth, _TOP_LAYER * along, sizes.growth)
    mirrors = () if one_system else find_mirrors(solids, outer)
    system = memory.layered_size(solids, outer, levels, sizes.sea, len(mirrors))
    memory.refuse_if_too_large(
        replace(system, on_surface=0) if one_system else system,  # it keeps no Krylov vectors
        highest_order(k, outer.radius),
        f"The mesh is {2 * outer.radius:.4g} m across and its shortest wave is {2 * np.pi / k:.3g} m long. Leave out "
        "the shortest waves or the highest modes, or lower the refinement",
    )
    return layered_basin(solids, outer, levels, sizes.sea, mirrors)


def _corners(ring: Array) -> Array:
    """Without the plate's nodes along straight sides, so that the water's mesh is free of them."""
    return ring[abs(np.angle((np.roll(ring, -1) - ring) / (ring - np.roll(ring, 1)))) > 1e-6]
