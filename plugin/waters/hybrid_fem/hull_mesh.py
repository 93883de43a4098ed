"""The mesh of the water round rigid bodies, as fine as their shapes and the shortest wave demand."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wetmodes.meshing.hulls.footprints import bounds, on_bed
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Circle, Hull, Prism, Shape, vertices
from wetmodes.meshing.water import facets
from wetmodes.meshing.water.basin import Basin
from wetmodes.meshing.water.layers import find_mirrors, graded_levels, layered_basin
from wetmodes.meshing.water.solids import Solid, enclosing
from wetmodes.meshing.water.tetrahedra import SizedHull, tetrahedral_basin
from wetmodes.solvers.water.hybrid import memory
from wetmodes.solvers.water.hybrid.resolution import highest_order, meshed_depth, outer_circle
from wetmodes.solvers.waves import wavenumber

# At refinement 1 these give about 0.2 % with hexahedra and 0.5 % with tetrahedra.
PER_WAVE = 6  # elements along the shortest wave
_PER_WAVE_IN_GROUPS = 8  # neighbours can all but trap a wave, which magnifies the error of its length
_PER_RADIUS = 3  # elements along the radius of a body, or of the outer cylinder
_TOP_LAYER = 0.6  # its height times the wavenumber
_LAYER_GROWTH = 0.7  # the logarithm of the ratio of neighbouring layers' heights
_COLUMN_LAYERS = 0.6  # shrinks both where no edge brings thin layers of its own; such meshes are small
_EDGE_SHARE = 0.045  # the size across a sharp edge, over the shortest length near it
_FACET_EDGE_SHARE = 0.1  # the same for tetrahedra, which must then be as short along the edge
_THINNEST = 0.07  # of a hull's width. Tetrahedra cannot afford to follow thinner plates or gaps all along an edge
_FACET_SHARE = 0.85  # of the size of hexahedra, for tetrahedra to follow a wave as well
_HULL_MARGIN = 1.4  # the outer radius over that of hulls: room for tetrahedra to grow


@dataclass(frozen=True)
class Resolution:
    omega: float  # the highest
    depth: float  # of the mesh
    gravity: float
    refinement: float
    per_wave: float

    def wavenumber(self, depth: float | None = None) -> float:
        return float(wavenumber(self.omega, depth or self.depth, self.gravity))

    def size(self, radius: float, depth: float | None = None) -> float:
        """Of elements that follow both the wave in this depth and a shape of this radius."""
        return min(2 * np.pi / self.wavenumber(depth) / self.per_wave, radius / _PER_RADIUS) / self.refinement

    def shortest(self, breadth: float, top: float, bottom: float) -> float:
        """The length on which the flow round a body's edges changes."""
        heights = [height for height in (-top, top - bottom, self.depth + bottom) if height > 0]
        return min(breadth, 3 * min(*heights, 1 / self.wavenumber()))

    def refuse_if_too_large(self, system: memory.SystemSize, outer: Circle, more: str) -> None:
        wavelength = 2 * np.pi / self.wavenumber()
        memory.refuse_if_too_large(
            system,
            highest_order(self.wavenumber(), outer.radius, self.refinement),
            f"The mesh is {2 * outer.radius:.4g} m across and its shortest wave, at {self.omega:.4g} rad/s, is "
            f"{wavelength:.3g} m long. Leave out the highest frequencies, lower the refinement, or {more}",
        )


def mesh_water(
    shapes: Sequence[Shape], depth: float, gravity: float, omegas: Sequence[float], refinement: float
) -> Basin:
    per_wave = PER_WAVE if len(shapes) == 1 else _PER_WAVE_IN_GROUPS
    resolution = Resolution(max(omegas), _mesh_depth(shapes, depth, gravity, omegas), gravity, refinement, per_wave)
    prisms = [shape for shape in shapes if isinstance(shape, Prism)]
    return _layered(prisms, resolution) if len(prisms) == len(shapes) else _tetrahedral(shapes, resolution)


def _mesh_depth(shapes: Sequence[Shape], depth: float, gravity: float, omegas: Sequence[float]) -> float:
    standing = any(on_bed(shape, depth) for shape in shapes)
    if standing and np.isfinite(depth):
        return depth
    boxes = np.array([bounds(shape, depth) for shape in shapes])
    reach = max(np.ptp(boxes[..., :2], axis=1).max() / 2, -boxes[..., 2][np.isfinite(boxes[..., 2])].min())
    # Beside an endless column no added mass is asked for, so the bed need only be out of the waves' reach.
    return meshed_depth(depth, reach / 100 if standing else reach, omegas, gravity)


def _layered(prisms: Sequence[Prism], resolution: Resolution) -> Basin:
    solids = [_solid(prism, resolution) for prism in prisms]
    corners = np.concatenate([vertices(prism.plan) for prism in prisms])
    outer = outer_circle(corners, resolution.size(np.inf))
    size, mirrors = resolution.size(outer.radius), find_mirrors(solids, outer)
    breadths = [solid.breadth for solid in solids if solid.levels(resolution.depth)]
    share = 1 if breadths else _COLUMN_LAYERS
    top_layer = share * _TOP_LAYER * min([1 / resolution.wavenumber(), *breadths]) / resolution.refinement
    levels = graded_levels(solids, resolution.depth, top_layer, share * _LAYER_GROWTH / np.sqrt(resolution.refinement))
    system = memory.layered_size(solids, outer, levels, size, len(mirrors))
    resolution.refuse_if_too_large(system, outer, 'for columns on the bed use method = "bem"')
    return layered_basin(solids, outer, levels, size, mirrors)


def _solid(prism: Prism, resolution: Resolution) -> Solid:
    solid = Solid(prism.plan, prism.top, prism.bottom)
    radius = float(np.sqrt(solid.footprint.area / np.pi))
    size = resolution.size(radius, -prism.top)  # waves are shorter in the shallows over a submerged body
    inner = size if prism.top else min(2 * size, radius / _PER_RADIUS / resolution.refinement)
    if solid.levels(resolution.depth):
        shortest = resolution.shortest(solid.breadth, prism.top, prism.lowest(resolution.depth))
    else:
        inner, shortest = np.inf, min(solid.breadth, 3 / resolution.wavenumber())
    return replace(solid, size=size, inner_size=inner, edge_size=_EDGE_SHARE * shortest / resolution.refinement**2)


def _tetrahedral(shapes: Sequence[Shape], resolution: Resolution) -> Basin:
    boxes = np.array([bounds(shape, resolution.depth) for shape in shapes])
    inner = enclosing(np.concatenate([_plan_points(shape) for shape in shapes]))
    size = min(resolution.size(inner.radius), _FACET_SHARE * resolution.size(np.inf))
    outer = Circle(inner.centre, min(_HULL_MARGIN * inner.radius, inner.radius + 3 * size))
    levels, floor = _wall_levels(float(boxes[..., 2].min()), size, resolution)
    mend = "give the hulls fewer panels. Cylinders and prisms alone need far less"
    resolution.refuse_if_too_large(memory.tetrahedral_size([], outer, levels, size), outer, mend)
    hulls = [_sized(shape, box, resolution) for shape, box in zip(shapes, boxes, strict=True)]
    resolution.refuse_if_too_large(memory.tetrahedral_size(hulls, outer, levels, size), outer, mend)
    return tetrahedral_basin(hulls, outer, levels, floor, size)


def _plan_points(shape: Shape) -> Array:
    return shape.surface.points[:, :2] @ [1, 1j] if isinstance(shape, Hull) else vertices(shape.plan)


def _sized(shape: Shape, box: Array, resolution: Resolution) -> SizedHull:
    spans, (bottom, top) = box[1] - box[0], box[:, 2]
    size = resolution.size(float(np.sqrt(np.prod(np.sort(spans)[1:]))) / 2, -top)
    size = min(size, _FACET_SHARE * resolution.size(np.inf, -top))
    surface = shape.surface if isinstance(shape, Hull) else facets.prism_facets(shape, resolution.depth, size)
    # Slender members, as of a semi-submersible, fill little of their box: judge them by volume over area.
    girth = 4 * facets.volume(surface) / facets.areas(surface).sum() if isinstance(shape, Hull) else np.inf
    breadth = spans[:2].min() / 2
    shortest = max(resolution.shortest(min(breadth, girth), top, bottom), _THINNEST * float(np.sort(spans)[1]))
    return SizedHull(surface, size, min(size, _FACET_EDGE_SHARE * shortest / resolution.refinement))


def _wall_levels(lowest: float, size: float, resolution: Resolution) -> tuple[Array, int]:
    """The z of the wall's rings, and the number of the one at the floor of the unstructured part."""
    floor = 3 * size - lowest
    floor = resolution.depth if floor + size > resolution.depth else floor
    upper = graded_levels([], floor, min(size, _TOP_LAYER / resolution.wavenumber() / resolution.refinement), 0.2)
    if floor == resolution.depth:
        return upper, len(upper) - 1
    lower = graded_levels([], resolution.depth - floor, 1.5 * (upper[-2] - upper[-1]), _LAYER_GROWTH)
    return np.concatenate([upper, lower[1:-1] - floor, [-resolution.depth]]), len(upper) - 1
