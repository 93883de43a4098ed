"""The water's own mesh: few panels over the wetted faces of a fine model."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from wetmodes.meshing.connectivity import components, edges_of, twins
from wetmodes.meshing.hulls import panels
from wetmodes.meshing.hulls.panels import NONE, WELD, areas, as_panels, halved, unit, vector_areas, welded
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.plating.collapsing import collapsed
from wetmodes.meshing.plating.faces import Faces, cut_off, enclosed, level_edges, tiled
from wetmodes.meshing.plating.rooms import SNAP
from wetmodes.meshing.plating.surfaces import surface_panels

__all__ = ["coarse_panels", "surface_panels"]

_FOLDS = (2e-3, 1e-6)  # rad, between faces in one plane: as files round them, and then as arithmetic does
_WARP = 0.02  # of its width: a face that is further out of its plane is halved
_KEPT = 2e-3  # of the volume and the water plane
_LARGE = 0.02  # of the whole area: a plane stretch whose outline is kept
_MIRRORED = 1e-4  # of the size: how far a shape may lie from its image, beyond the sag of its faces


def coarse_panels(faces: Faces, most: int = 1500) -> tuple[Array, Array]:
    """The corners of few convex panels on the same surface, and whether each is thin.

    There are more than `most` only if fewer would lose the shape, the volume or the water plane.
    """
    rigid, size = faces.cells == -1, panels.extent(faces.corners)  # a rigid floor is well tiled as it is
    plating = Faces(faces.corners[~rigid], faces.cells[~rigid], faces.thin[~rigid])
    best = _loose(*_flattened(plating.corners, plating.thin, size))
    if len(best.thin) > (room := max(most - rigid.sum(), 1)):
        measures = _measures(plating)
        for trial in _coarser(plating, room, size):
            if (abs(_measures(trial) - measures) > _KEPT * abs(measures) + SNAP**2 * size ** np.r_[3, 2]).any():
                break
            best = min(best, trial, key=lambda one: len(one.thin))
            if len(best.thin) <= room:
                break
    return np.concatenate([best.corners, faces.corners[rigid]]), np.r_[best.thin, faces.thin[rigid]]


def _measures(faces: Faces) -> Array:
    """The volume, and the area within the water line."""
    start, end = (level_edges(faces.corners[~faces.thin], faces.corners[..., 2].max()) @ [1, 1j]).T
    return np.array([faces.volume, (end - start).imag @ (end + start).real / 2])


def _coarser(faces: Faces, most: int, size: float) -> Iterator[Faces]:
    """Ever fewer panels, from a few times `most` down. Of a symmetric shape, one part is coarsened and mirrored."""
    corners, thin, mirrors = faces.corners, faces.thin, _mirrors(faces, size)
    for axis, middle in mirrors:
        corners = corners.copy()
        corners[abs(corners[..., axis] - middle) < SNAP * size, axis] = middle
        corners, kept = cut_off(corners, middle, axis)
        thin = thin[kept]
    triangles, owners = halved(corners)
    points, cells = welded(triangles, 1e-3 * SNAP * size)
    real = (cells != np.roll(cells, 1, axis=1)).all(axis=1)
    cells, thin = cells[real], thin[owners[real]]
    planes = _planes(points, cells, thin, _FOLDS[1])
    shares = np.bincount(planes, areas(points[cells]))
    large = ((shares > _LARGE * shares.sum()) & (np.bincount(planes) > 8))[planes]
    labels, budget, last = 2 * large * (planes + 1) + thin, 3.0 * most / 2 ** len(mirrors), False
    while not last:
        count = len(cells)
        points, cells, labels = collapsed(points, cells, labels)
        last, curved = len(cells) > 0.995 * count, (labels < 2).sum()
        if last or curved <= budget:
            corners, thin, flat = as_panels(points[cells]), labels % 2 == 1, labels > 1
            # Large planes are tiled whole. The rest is paired before it is mirrored, so that its warps are too.
            planar = _flattened(*_mirrored(corners[flat], thin[flat], mirrors), size)
            rest = _mirrored(*_flattened(corners[~flat], thin[~flat], size), mirrors)
            budget = 0.9 * curved
            yield _loose(np.concatenate([planar[0], rest[0]]), np.r_[planar[1], rest[1]])


def _loose(corners: Array, thin: Array) -> Faces:
    return Faces(corners, np.full(len(thin), -1), thin)


def _mirrored(corners: Array, thin: Array, mirrors: list[tuple[int, float]]) -> tuple[Array, Array]:
    for axis, middle in mirrors:
        images = panels.turned_over(corners)
        images[..., axis] = 2 * middle - images[..., axis]
        corners, thin = np.concatenate([corners, images]), np.tile(thin, 2)
    return corners, thin


def _mirrors(faces: Faces, size: float) -> list[tuple[int, float]]:
    """The axes along which the shape is its own image, though its mesh may not be, and where the mirror stands."""
    spots, normals, found = faces.corners.mean(axis=1), faces.normals, []
    tree, sags = KDTree(spots), panels.sags(faces.corners)
    reach = np.linalg.norm(faces.corners - spots[:, None], axis=2).max(axis=1)
    for axis in (0, 1):
        along, flip = faces.corners[..., axis], np.where(np.arange(3) == axis, -1, 1)
        middle = (along.min() + along.max()) / 2
        images = spots * flip + (1 - flip) * middle
        distances, near = tree.query(images, np.arange(min(6, len(spots))) + 1)
        slack = _MIRRORED * size + 4 * sags[near].max(axis=1, keepdims=True)
        on = abs(((images[:, None] - spots[near]) * normals[near]).sum(axis=2)) < slack
        on &= (distances <= 1.2 * reach[near]) & (faces.thin[near] == faces.thin[:, None])
        if on.any(axis=1).all() and not (abs(along - middle) < _MIRRORED * size).all(axis=1).any():
            found.append((axis, middle))
    return found


def _planes(points: Array, cells: Array, thin: Array, fold: float) -> Array:
    """The number of the plane stretch that each cell is in."""
    edges, names = edges_of(cells)
    one, other = (edge[edges[edge, 0] != edges[edge, 1]] // cells.shape[1] for edge in twins(names))
    normals = unit(vector_areas(points[cells]))
    alike = (np.linalg.norm(np.cross(normals[one], normals[other]), axis=1) < fold) & (thin[one] == thin[other])
    alike &= thin[one] | ((normals[one] * normals[other]).sum(axis=1) > 0)
    return components(len(cells), one[alike], other[alike])


def _flattened(corners: Array, thin: Array, size: float) -> tuple[Array, Array]:
    one, both = (_merged(corners[thin == kind], kind, size) for kind in (False, True))
    return np.concatenate([one, both]), np.repeat([False, True], [len(one), len(both)])


def _merged(corners: Array, thin: bool, size: float) -> Array:
    """With each plane stretch tiled anew, and the triangles that are left paired."""
    tiles = [NONE]
    for fold in _FOLDS:
        if not len(corners):
            break
        points, cells = welded(corners, 1e-3 * SNAP * size)
        planes, left = _planes(points, cells, np.full(len(cells), thin), fold), np.ones(len(cells), bool)
        for own in np.split(np.argsort(planes, kind="stable"), np.cumsum(np.bincount(planes))[:-1]):
            if len(own) > 1 and (paved := _paved(points, cells[own], size)) is not None:
                tiles.append(paved)
                left[own] = False
        corners = corners[left]
    warps = abs(((corners[:, 1] - corners[:, 0]) * unit(vector_areas(corners))).sum(axis=1))
    warped = warps**2 > _WARP**2 * areas(corners)
    halves = as_panels(halved(corners[warped])[0])
    return panels.convex(np.concatenate([*tiles, panels.paired(corners[~warped]), halves]))


def _paved(points: Array, cells: Array, size: float) -> Array | None:
    """Tiles over cells, or None if they are not in one plane or are best left as they are."""
    if len(cells) < 4 and (cells[:, 2] == cells[:, 3]).all():  # pairing is quicker
        return None
    vectors = vector_areas(points[cells])
    whole = np.sign(vectors @ vectors[0]) @ vectors
    normal, area = unit(whole), np.linalg.norm(whole)
    heights = points[cells] @ normal
    if np.ptp(heights) > min(WELD * size, _FOLDS[0] * np.sqrt(area / len(cells))):
        return None
    edges, names = edges_of(cells)
    rim = points[edges[(np.bincount(names)[names] == 1) & (edges[:, 0] != edges[:, 1])]]
    first = unit(np.cross([0, 0, 1] if abs(normal[2]) < 1 - 1e-6 else [0, 1, 0], normal))
    axes = np.array([first, np.cross(normal, first)])
    region = enclosed((rim[..., None, :] * axes).sum(axis=-1))
    if abs(region.area - area) >= _KEPT * area:
        return None
    tolerance = min(WELD * size, _KEPT * area / region.length)
    tiles = tiled(region, tolerance) @ axes + heights.mean() * normal
    for end in (rim[..., 2].min(), rim[..., 2].max()):  # the water line and the foot stay exactly where they are
        tiles[abs(tiles[..., 2] - end) <= 2 * tolerance + np.ptp(heights), 2] = end
    # A ragged streak on a curved wall would give needles, and spare little.
    width = np.median(panels.widths(points[cells]))
    ragged = len(tiles) > 1 and area < 2 * width * region.length and panels.widths(tiles).min() < 0.2 * width
    return tiles if 0 < len(tiles) <= 2 * len(cells) and not ragged else None
