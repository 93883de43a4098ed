"""The head p / ρg of a flow, on the hull and anywhere in the water."""

from collections.abc import Callable

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.water.panels.panels import Panels
from wetmodes.solvers.water.panels.rankine import mirrored, probes
from wetmodes.solvers.water.panels.water import PanelFlow, PanelWater

_SKIN = 0.1  # of a panel's breadth: a point so near is on it


def hull_probe(water: PanelWater, points: Array) -> Callable[[PanelFlow], Array]:
    """The head of the panel that is nearest to each of (n, 3) points. That of a sheet is the jump across it."""
    folded, images = water.surface.symmetry.folded(points)
    nearest, signs = water.panels.nearest(folded)[0], water.surface.symmetry.signs[:, images]
    return lambda flow: (signs * flow.heads[:, nearest]).sum(axis=0)


def plating_probe(water: PanelWater, points: Array, normals: Array) -> Callable[[PanelFlow], Array]:
    """As `hull_probe`, for points many to a panel: the incoming wave varies across it. A jump is toward the normal."""
    symmetry, panels, on_hull = water.surface.symmetry, water.panels, hull_probe(water, points)
    folded, images = symmetry.folded(points)
    under, flips = panels.nearest(folded)[0], symmetry.flips[images]
    sides = np.where(panels.thin[under], np.sign((panels.normals[under] * flips * normals).sum(axis=1)), 1)
    rows = probes(points), probes(symmetry.centre + (panels.centroids[under] - symmetry.centre) * flips)

    def head(flow: PanelFlow) -> Array:
        if flow.heading is None:
            return sides * on_hull(flow)
        here, middle = (water.incoming(flow.omega, flow.heading, row) for row in rows)
        return sides * on_hull(flow) + (here - middle) * ~panels.thin[under]

    return head


def head_probe(water: PanelWater, points: Array) -> Callable[[PanelFlow], Array]:
    """By Green's identity, at (n, 3) points in the water or on its edge, near or far."""
    identity, waves, symmetry = water.identity, water.waves, water.surface.symmetry
    folded, images = symmetry.folded(points)
    # Points that are each other's images are read once.
    _, firsts, twins = np.unique((folded / water.panels.size).round(9) + 0.0, True, True, axis=0)
    places, walls = _onto_walls(water.panels, folded[firsts])
    rows, classes, on_wall = probes(places), len(symmetry.signs), walls >= 0
    of_unknowns = np.empty((classes, len(rows), len(identity.elements)), np.float32)
    of_sources = np.empty((classes, len(rows), len(water.dofs)))

    def keep(chosen: slice, *terms: Array) -> None:
        of_unknowns[:, chosen], of_sources[:, chosen] = terms

    identity.in_water(rows[:, :3], keep)
    green = waves.green(rows[:, :3], water.fluid.gravity)

    def head(flow: PanelFlow) -> Array:
        heads, sources = (np.stack([v.real, v.imag], axis=-1) for v in (flow.heads, identity.sources @ flow.amounts))
        read = (of_unknowns @ heads.astype(np.float32)) @ [1, 1j] - of_sources @ flow.amounts
        strengths = [waves.of_unknowns(h) - waves.of_sources(s) for h, s in zip(heads, sources, strict=True)]

        def add(chosen: slice, terms: Array) -> None:
            read[:, chosen] += np.einsum("cpk,ck->cp", terms, np.array(strengths) @ [1, 1j])

        waves.between(rows, green.at(flow.omega), add)
        read /= 4 * np.pi
        if flow.heading is not None:
            read += symmetry.classes(water.incoming(flow.omega, flow.heading, mirrored(rows, symmetry)))
        # On a wall, half of what is read is the constant of its own panel. The other half follows the point.
        read[:, on_wall] = 2 * read[:, on_wall] - flow.heads[:, walls[on_wall]]
        return (symmetry.signs[:, images] * read[:, twins.ravel()]).sum(axis=0)

    return head


def _onto_walls(panels: Panels, points: Array) -> tuple[Array, Array]:
    """With those on a wall, or behind its flat facet, moved onto it; and the number of that wall, else −1."""
    numbers, feet = panels.nearest(points)
    near, offsets = panels[numbers], points - feet
    distances = np.linalg.norm(offsets, axis=1)
    behind = (offsets * near.normals).sum(axis=1) < -0.7 * distances
    on_wall = ~near.thin & (behind | (distances < _SKIN * near.areas / (2 * near.radii)))
    feet += 1e-3 * (near.centroids - feet)  # off the sides, where the next panel would count too
    return np.where(on_wall[:, None], feet, points), np.where(on_wall, numbers, -1)
