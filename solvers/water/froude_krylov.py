"""The load of a wave's undisturbed pressure on a rigid body."""

import numpy as np

from wetmodes.meshing.mesh import Array, raised
from wetmodes.meshing.shapes import Hull, Shape, vertices
from wetmodes.meshing.water.facets import tube
from wetmodes.solvers.quadrature import gauss
from wetmodes.solvers.waves import Fluid, depth_profile, wavenumber

_SIDES = 180  # of a circle's polygon, which is then short of area by 0.02 %
_HIGHEST_ORDER = 60  # of the quadrature: enough for a facet that is twenty waves long


def froude_krylov(shape: Shape, centre: complex, omegas: Array, headings: Array, depth: float, fluid: Fluid) -> Array:
    """(omegas, headings, 6), about the centre on z = 0. A sheet has one pressure on both sides, and adds nothing."""
    k = wavenumber(omegas, depth, fluid.gravity)
    points, areas = _quadrature(_facets(shape, depth), k.max())
    normals = np.hstack([areas, np.cross(points - [centre.real, centre.imag, 0], areas)])
    loads = np.zeros((len(omegas), len(headings), 6), complex)
    for m, heading in enumerate(np.radians(headings)):
        ahead = points[:, :2] @ [np.cos(heading), np.sin(heading)]
        for n, wave in enumerate(k):
            profile = depth_profile(wave, points[:, 2], depth) / depth_profile(wave, np.zeros(1), depth)
            loads[n, m] = -fluid.weight * (profile * np.exp(1j * wave * ahead)) @ normals
    return loads


def _facets(shape: Shape, depth: float) -> Array:
    """(n, 3, 3) triangles that face the water. Those of a prism's ends are a fan, whose overlaps cancel."""
    if isinstance(shape, Hull):
        return shape.surface.points[shape.surface.cells]
    rim, top, bottom = vertices(shape.plan, _SIDES), shape.top, shape.lowest(depth)
    wall = tube(rim, np.array([bottom, top]))
    fan = np.column_stack([np.full(len(rim), rim.mean()), rim, np.roll(rim, -1)])
    ends = [raised(fan, top)] if top < 0 else []
    ends += [raised(fan[:, [0, 2, 1]], bottom)] if shape.bottom is not None else []
    return np.concatenate([wall.points[wall.cells], *ends])


def _quadrature(facets: Array, k: float) -> tuple[Array, Array]:
    """Gauss's points on each triangle as a collapsed square, as many as the wave needs, with their vector areas."""
    longest = np.linalg.norm(facets - np.roll(facets, 1, axis=1), axis=-1).max(axis=1, initial=0)
    orders = np.ceil(2 + k * longest / 2).clip(max=_HIGHEST_ORDER).astype(int)
    points, areas = [np.empty((0, 3))], [np.empty((0, 3))]
    for order in np.unique(orders):
        nodes, weights = gauss(order)
        u, v = (grid.ravel() for grid in np.meshgrid(nodes, nodes))
        corners = facets[orders == order]
        doubled = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        points.append((np.column_stack([1 - u, u * (1 - v), u * v]) @ corners).reshape(-1, 3))
        areas.append((doubled[:, None] * (u * np.outer(weights, weights).ravel())[:, None]).reshape(-1, 3))
    return np.vstack(points), np.vstack(areas)
