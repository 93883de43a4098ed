"""What there is to see of the hybrid FEM's water: the wetted surface, and the free surface in and round the mesh."""

from collections.abc import Sequence

import numpy as np

from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.meshing.water.basin import Basin
from wetmodes.meshing.water.solids import SAME
from wetmodes.outcome import Part
from wetmodes.solvers.water.hybrid.sectors import Sector
from wetmodes.solvers.water.hybrid.water import Flow, head_probe
from wetmodes.solvers.waves import Fluid

_REACH = 2.0  # of the drawn sea, in radii of the mesh
_RINGS = 8, 60  # the fewest and the most, outside the mesh
_TRIANGLES = {
    "quad8": [[0, 4, 7], [1, 5, 4], [2, 6, 5], [3, 7, 6], [4, 5, 6], [4, 6, 7]],
    "triangle6": [[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]],
}


def drawn(faces: Mesh) -> tuple[Mesh, Array]:
    """Flat triangles through the nodes of quadratic faces, and the numbers of those nodes."""
    nodes, cells = np.unique(faces.cells[:, _TRIANGLES[faces.cell_type]], return_inverse=True)
    points = faces.points[nodes]
    # Mirror images are welded, or their seams would be drawn as edges.
    places = np.round((points - points[:1]) / (SAME * np.ptp(faces.points[:, 0])))
    _, first, welded = np.unique(places + 0.0, axis=0, return_index=True, return_inverse=True)
    return Mesh(points[first], welded.ravel()[cells].reshape(-1, 3), "triangle"), nodes[first]


def outlined(faces: Mesh) -> Mesh:
    """The faces by their corners alone, which shows the elements."""
    nodes, cells = np.unique(faces.cells[:, : faces.cells.shape[1] // 2], return_inverse=True)
    return Mesh(faces.points[nodes], cells.reshape(len(faces.cells), -1), faces.cell_type[:-1])


class WaterView:
    def __init__(self, basin: Basin, sectors: Sequence[Sector], fluid: Fluid, k: float, reach: float = _REACH) -> None:
        """`k` is the highest wavenumber that will be drawn."""
        self._fluid = fluid
        hull, self._on_hull = drawn(basin.whole(basin.wetted))
        owners = np.repeat(basin.owners.ravel(), len(_TRIANGLES[basin.face_type]))
        groups = {str(body + 1): np.flatnonzero(owners == body) for body in np.unique(owners)}
        self.hull = Mesh(hull.points, hull.cells[:, ::-1], "triangle", groups)
        near, self._on_surface = drawn(basin.whole(basin.surface))
        far = _ring_of_sea(basin, near.points, k, reach)
        cells = np.vstack([near.cells, far.cells + len(near.points)])
        self.surface = Mesh(np.vstack([near.points, far.points]), cells, "triangle")
        self._far_head = head_probe(basin, sectors, far.points)

    def parts(self, flow: Flow) -> dict[str, Part]:
        elevation = np.concatenate([flow.head[self._on_surface], self._far_head(flow)])
        return {
            "hull": Part(self.hull, None, {"Pressure (Pa)": self._fluid.weight * flow.head[self._on_hull]}),
            "surface": Part(self.surface, elevation[:, None] * [0, 0, 1], {"Elevation (m)": elevation}),
        }


def _ring_of_sea(basin: Basin, near: Array, k: float, reach: float) -> Mesh:
    """It goes on from the nodes of the mesh's rim, so that no seam shows."""
    outer, places = basin.outer, near[:, 0] + 1j * near[:, 1] - basin.outer.centre
    angles = np.unique((np.angle(places[abs(places) > (1 - 1e-4) * outer.radius]).round(7)) % round(2 * np.pi, 7))
    count = int(np.clip(2 * k * outer.radius * (reach - 1), *_RINGS))
    plan = outer.centre + np.outer(np.exp(1j * angles), outer.radius * np.linspace(1 + 1e-9, reach, count)).ravel()
    here = np.arange(len(plan)).reshape(-1, count)
    ahead = np.roll(here, -1, axis=0)
    halves = (here[:, :-1], here[:, 1:], ahead[:, 1:]), (here[:, :-1], ahead[:, 1:], ahead[:, :-1])
    cells = np.vstack([np.stack(corners, axis=-1).reshape(-1, 3) for corners in halves])
    return Mesh(np.column_stack([plan.real, plan.imag, np.zeros(len(plan))]), cells, "triangle")
