"""The water's matrices, split by its planes of symmetry into problems that are even or odd about each."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.meshing.water.basin import Basin
from wetmodes.meshing.water.solids import SAME
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.water.hybrid.elements import face_points, laplace_blocks, mass_blocks
from wetmodes.solvers.water.hybrid.open_sea import Harmonics, OpenSea


@dataclass(frozen=True)
class Sector:
    """One class of symmetry. Its unknowns are the sector's nodes, less those on a plane about which it is odd."""

    volume: Matrix  # Kv
    surface: Matrix  # Kf
    boundary: sparse.csr_array  # U: (unknowns, harmonics × vertical functions)
    harmonics: Harmonics
    spread: sparse.csr_array  # (nodes of the whole water, unknowns), orthonormal: ψ = Σ spread ψ, G = spreadᵀ G
    on_surface: Array  # the unknowns on the free surface


def split(basin: Basin, sea: OpenSea) -> list[Sector]:
    """Sector i is odd about the mirrors whose bits are set in i, so `basin.flips[i]` gives its parities."""
    volume, surface = _matrix(basin.volume, laplace_blocks), _matrix(basin.sector(basin.surface), mass_blocks)
    on_plane = abs(basin.volume.points - basin.symmetry.centre) < SAME * basin.outer.radius
    count, images = len(on_plane), len(basin.flips)
    wall = face_points(basin.sector(basin.wall))
    angles = np.angle(wall.points[:, 0] + 1j * wall.points[:, 1] - basin.outer.centre)
    down = sea.vertical(wall.points[:, 2]) * wall.areas[:, None] * np.sqrt(images / basin.outer.radius)
    rim = np.unique(basin.wall)
    gather = sparse.csr_array(wall.shapes[:, rim].T)
    sectors = []
    for parities, signs in zip(basin.flips, basin.symmetry.signs, strict=True):
        free = ~on_plane[:, parities < 0].any(axis=1)
        keep = sparse.csr_array(sparse.identity(count, format="csr")[:, free])
        harmonics = _harmonics(sea.highest_order, basin.mirrors, parities)
        values = np.hstack([gather @ (around[:, None] * down) for around in harmonics.at(angles).T])
        sectors.append(
            Sector(
                volume.transformed(keep),
                surface.transformed(keep),
                sparse.csr_array(keep[rim].T @ sparse.csr_array(values)),
                harmonics,
                sparse.csr_array(sparse.vstack([sign / np.sqrt(images) * keep for sign in signs])),
                np.flatnonzero(np.isin(np.flatnonzero(free), basin.surface)),
            )
        )
    return sectors


def _matrix(mesh: Mesh, blocks: Callable[[Mesh], Array]) -> Matrix:
    return Matrix.of_own_elements(
        len(mesh.points), mesh.cells, lambda own: blocks(replace(mesh, cells=mesh.cells[own]))
    )


def _harmonics(highest: int, mirrors: tuple[int, ...], parities: Array) -> Harmonics:
    orders, sine = np.r_[0 : highest + 1, 1 : highest + 1], np.arange(2 * highest + 1) > highest
    odd = np.array([(orders + sine) % 2 == 1, sine])  # when x, or y, is reversed
    fits = (odd == (parities[:2, None] < 0))[list(mirrors)].all(axis=0)
    return Harmonics(orders[fits], sine[fits])
