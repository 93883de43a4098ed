"""Green's identity on one division of a hull: its unknowns, its probes, and its Rankine part at any point."""

from collections.abc import Callable

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.batches import batches
from wetmodes.solvers.water.panels import threads
from wetmodes.solvers.water.panels.collocation import collocation_points
from wetmodes.solvers.water.panels.hull import MovingSurface
from wetmodes.solvers.water.panels.lid import lid
from wetmodes.solvers.water.panels.panels import Panels
from wetmodes.solvers.water.panels.rankine import Rankine, probes

_ROWS = 32  # of the Rankine part at a time, so that they stay in the cache

# It is given some of the probes, and for each class what they read of each unknown and of each motion's sources.
Use = Callable[[slice, Array, Array], None]


class GreensIdentity:
    """A hull with a gap, or with flattened panels, fills a solid angle that a closed one would not. A probe reads
    that excess with the potential of its nearest wall, so it is taken off there. A level potential is then exact, and
    with it the large pressures on the top and bottom of a pontoon, of which only the difference counts.
    """

    def __init__(self, surface: MovingSurface, panels: Panels, depth: float, k: float, plain: bool) -> None:
        """Up to the wavenumber k. `plain` meets it at the centroids and mends nothing, as other panel codes do."""
        self.panels, self.symmetry, self.depth, self._plain = panels, surface.symmetry, depth, plain
        self.k, self.threads, base = k, threads.allowed(), surface.base(depth)
        self.elements = elements = panels + lid(panels, base, self.symmetry, depth, k)
        self.walls = (np.arange(len(elements)) < len(panels)) & ~elements.thin
        speeds, self.motion_sizes = surface.speeds(panels)
        # v: (classes, elements, motions)
        self.speeds = np.pad(speeds, ((0, 0), (0, len(elements) - len(panels)), (0, 0)))
        self.sources = self.speeds * self.walls[:, None]  # those on the two sides of a sheet cancel
        points = panels.centroids if plain else collocation_points(panels, self.symmetry, depth)
        points = np.vstack([points, elements.centroids[len(panels) :]])
        self.rows = probes(points, elements.normals * elements.thin[:, None])
        self._base = Rankine(base, ~base.thin, self.symmetry, np.inf) if len(base) else None

    def on_panels(self, rows: Array, own: Array, use: Use, surface_sign: float = 1) -> None:
        """For probes on the elements whose numbers are `own`. Those give their principal values."""
        self._read(rows, own, self.walls[own] & (not self._plain), -2 * np.pi, use, surface_sign)

    def in_water(self, points: Array, use: Use) -> None:
        """On the part's side. A point inside a wall reads that wall, and one on a sheet the mean of its sides."""
        walls = np.flatnonzero(self.walls)
        nearest = walls[self.elements[walls].nearest(points)[0]] if len(walls) else np.zeros(len(points), int)
        self._read(probes(points), nearest, self.walls[nearest], 0, use, 1)

    def _read(self, rows: Array, nearest: Array, mended: Array, closed: float, use: Use, surface_sign: float) -> None:
        rankine = Rankine(self.elements, self.walls, self.symmetry, self.depth, surface_sign)
        sources = self.sources.astype(np.float32)

        def block(chosen: slice) -> None:
            of_sources, of_unknowns, angles = rankine.influence(rows[chosen])
            excess = angles - closed + (self._base.influence(rows[chosen]).angles if self._base else 0)
            of_unknowns[:, np.arange(len(angles)), nearest[chosen]] -= mended[chosen] * excess
            of_unknowns[..., len(self.panels) :] = of_sources[..., len(self.panels) :]
            use(chosen, of_unknowns, of_sources @ sources)

        threads.side_by_side(block, batches(len(rows), _ROWS), self.threads)
