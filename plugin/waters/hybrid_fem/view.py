"""What there is to see of the hybrid FEM's water: the wetted surface, and the free surface in and round the mesh."""

from collections.abc import Sequence

import numpy as np

from wetmodes.meshing.mesh import Array, Mesh, compacted, raised, stacked
from wetmodes.meshing.water.basin import Basin
from wetmodes.meshing.water.solids import SAME
from wetmodes.solvers.water.hybrid.sectors import Sector
from wetmodes.solvers.water.hybrid.water import head_probe
from wetmodes.waters.spatial import View
from wetmodes.waters.water import Facts

_REACH = 2.0  # of the drawn sea, in radii of the mesh
_RINGS = 8, 60  # the fewest and the most, outside the mesh
_TRIANGLES = {
    "quad8": [[0, 4, 7], [1, 5, 4], [2, 6, 5], [3, 7, 6], [4, 5, 6], [4, 6, 7]],
    "triangle6": [[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]],
}


def _drawn(faces: Mesh) -> tuple[Mesh, Array]:
    """Flat triangles through the nodes of quadratic faces, and the numbers of those nodes."""
    nodes, cells = np.unique(faces.cells[:, _TRIANGLES[faces.cell_type]], return_inverse=True)
    points = faces.points[nodes]
    # Mirror images are welded, or their seams would be drawn as edges.
    places = np.round((points - points[:1]) / (SAME * np.ptp(faces.points[:, 0])))
    _, first, welded = np.unique(places + 0.0, axis=0, return_index=True, return_inverse=True)
    return Mesh(points[first], welded.ravel()[cells].reshape(-1, 3), "triangle"), nodes[first]


def outlined(faces: Mesh) -> Mesh:
    """The faces by their corners alone, which shows the elements."""
    return compacted(faces.points, faces.cells[:, : faces.cells.shape[1] // 2], faces.cell_type[:-1])


def water_view(basin: Basin, sectors: Sequence[Sector], k: float, reach: float = _REACH) -> View:
    """`k` is the highest wavenumber that will be drawn."""
    (hulls, on_hulls), (near, on_surface) = _drawn(basin.whole(basin.wetted)), _drawn(basin.whole(basin.surface))
    owners = np.repeat(basin.owners.ravel(), len(_TRIANGLES[basin.face_type]))
    groups = {str(body + 1): np.flatnonzero(owners == body) for body in np.unique(owners)}
    far = _ring_of_sea(basin, near.points, k, reach)
    far_head = head_probe(basin, sectors, far.points)
    return View(
        Mesh(hulls.points, hulls.cells[:, ::-1], "triangle", groups),
        stacked([near, far]),
        lambda flow: np.concatenate([flow.head[on_hulls], flow.head[on_surface], far_head(flow)]),
    )


def basin_facts(basin: Basin) -> Facts:
    kind = "Twenty-node hexahedra" if basin.face_type == "quad8" else "Ten-node tetrahedra"
    return [
        (f"{kind} of water", len(basin.volume.cells) * len(basin.flips)),
        ("Planes of symmetry", len(basin.mirrors)),
        ("Outer radius (m)", basin.outer.radius),
        ("Meshed depth (m)", basin.depth),
    ]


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
    return Mesh(raised(plan, 0), cells, "triangle")
