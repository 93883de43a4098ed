"""The outer skin of the solids in one file, which may overlap, touch or lie within one another."""

from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.connectivity import edges_of
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.hiding import Cover, exposed
from wetmodes.meshing.hulls.panels import (
    NONE,
    areas,
    as_panels,
    first_of_each,
    halved,
    place,
    turned_over,
    vector_areas,
    welded,
)
from wetmodes.meshing.hulls.seams import open_edges
from wetmodes.meshing.hulls.watertight import Watertight
from wetmodes.meshing.mesh import Array, Mesh, compacted

_MOST_SOLIDS = 1000
_LEAK = 0.002  # of the waterplane: the area that seams and gaps may open to one side
_UNCHANGED, _SEWN = 1e-4, 0.2  # of a panel's area. A greater change is no seam: part of it lay on another panel
_UNCLOSED = 2e-3  # of its area: as much of a cut skin may face one way more than the other, for its slits


@dataclass(frozen=True)
class Skin:
    pieces: Array  # (n, 4, 3) facing the water: whole panels, parts of them, and triangles over holes
    origins: Array  # of each piece, as in Watertight
    hidden: Array  # what the solids hide of one another
    surface: Mesh
    solids: tuple[Mesh, ...]
    manifold: bool


def outer_skin(panels: Array, sealed: Watertight, depth: float, tolerance: float) -> Skin:
    if len(sealed.solids) > _MOST_SOLIDS:
        raise InputError(f"it is in more than {_MOST_SOLIDS} pieces. Keep the outer skin alone")
    cells = [np.where(turned[:, None], sealed.cells[own, ::-1], sealed.cells[own]) for own, turned in sealed.solids]
    covers = [Cover(sealed.points[skin], depth) for skin in cells]
    # Where the skins of two solids coincide, the first keeps its panels.
    ranks = [(len(covers) > 1 and cover.folded(tolerance), -areas(cover.skin).sum().round(6)) for cover in covers]
    order = sorted(range(len(covers)), key=ranks.__getitem__)
    wet, dry, of_wet, kept, cut = [NONE], [NONE], [np.empty(0, int)], [], False
    for rank, i in enumerate(order):
        near = [(covers[j], r < rank) for r, j in enumerate(order) if j != i and covers[j].meets(covers[i], tolerance)]
        faces, origins = _faces(panels, covers[i].skin, sealed.origins[sealed.solids[i][0]], bool(near))
        pieces, parents, hidden = exposed(faces, near, tolerance)
        wet.append(pieces)
        dry.append(hidden)
        of_wet.append(origins[parents])
        kept += [cells[i]] if len(pieces) else []
        cut |= bool(len(pieces) and len(hidden))
    pieces, hidden = np.concatenate(wet), np.concatenate(dry)
    # A panel that bounds two solids may be wetted as part of one of them.
    hidden = hidden[first_of_each(welded(np.concatenate([pieces, hidden]), tolerance)[1])[len(pieces) :]]
    if cut:
        surface = compacted(*welded(halved(pieces)[0], tolerance / 100), "triangle")
        if abs(vector_areas(pieces).sum(axis=0)[:2]).max() > _UNCLOSED * areas(pieces).sum():
            raise InputError(f"its solids cannot be told apart near {place(hidden)}. Fuse them into one")
    else:
        surface = compacted(sealed.points, np.vstack([np.empty((0, 3), int), *kept]), "triangle")
    unbranched = (np.bincount(edges_of(surface.cells)[1]) <= 2).all()
    manifold = bool(unbranched and not cut and not len(open_edges(surface.points, surface.cells, depth)[0]))
    solids = tuple(compacted(sealed.points, skin, "triangle") for skin in (cells if cut else kept))
    return Skin(pieces, np.concatenate(of_wet), hidden, surface, solids, manifold)


def leaks(panels: Array, closed: Array) -> bool:
    """Whether open seams would spoil the lift of a long wave, which is a small difference of pressures on all sides."""
    lift = vector_areas(closed).sum(axis=0)
    lost = np.linalg.norm(vector_areas(panels).sum(axis=0) - lift)
    return bool(lost > _LEAK * max(abs(lift[2]), 0.01 * areas(closed).sum()))


def _faces(panels: Array, skin: Array, origins: Array, cut: bool) -> tuple[Array, Array]:
    """The panels of a solid, facing as its triangles do, then the triangles over its holes; and the origin of each.

    A panel that sewing has changed gives way to its triangles if the seams leak, or if the solid may be cut: its
    hydrostatics are then those of the pieces.
    """
    caps, facing = origins < 0, np.zeros((len(panels), 3))
    np.add.at(facing, origins[~caps], vector_areas(skin[~caps]))
    own = np.unique(origins[~caps])
    inward = (vector_areas(panels[own]) * facing[own]).sum(axis=1) < 0
    faces = np.where(inward[:, None, None], turned_over(panels[own]), panels[own])
    strict = cut or leaks(np.concatenate([faces, as_panels(skin[caps])]), as_panels(skin))
    same = np.linalg.norm(vector_areas(faces) - facing[own], axis=1) < (_UNCHANGED if strict else _SEWN) * areas(faces)
    faces, own = faces[same], own[same]
    triangles = ~np.isin(origins, own)
    return np.concatenate([faces, as_panels(skin[triangles])]), np.r_[own, origins[triangles]]
