"""From the panels of a file to a hull: what is dropped, what is mended, and what is refused."""

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.hiding import Cover, exposed
from wetmodes.meshing.hulls.panels import (
    NONE,
    WELD,
    areas,
    as_panels,
    below_surface,
    convex,
    edges_of,
    extent,
    first_of_each,
    halved,
    paired,
    place,
    turned_over,
    vector_areas,
    welded,
    widths,
)
from wetmodes.meshing.hulls.seams import open_edges
from wetmodes.meshing.hulls.shells import shells_of
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.meshing.shapes import Hull, Repair

MOST_PANELS = 500_000
_MOST_SOLIDS = 1000
_LEVEL = 1e-4  # of the hull's size: a corner so near the surface or the bed is on it
_LARGEST_HOLE = 0.05  # of the area round it. More is a missing part, whose shape cannot be guessed
_LARGEST_STRAY = 1e-3  # of the hull's area: loose panels in the water that may be dropped
_POKING = 0.02  # of their own area: as much of inner decks may stand out through the facets of a curved skin
# A gap gets no panel, so that a file's results stay those of its own panels. It is a hole narrower than this share of
# the usual panel, or one smaller than these shares of that panel's area and of the area round it.
_GAP_WIDTH, _GAP_AREA, _GAP_SHARE = 0.1, 0.4, 1e-3
_INSIDE = "Panels inside the hull dropped"
_THIN = 'thin = true for the whole file, the physical surface "thin" in a drawing, or dipole panels in a .gdf'


def wetted_hull(faces: Array, depth: float, sheets: Array = NONE) -> Hull:
    """What the sea touches of the faces of solids, and of sheets: (n, 3 or 4, 3) corners that run either way round."""
    given = np.concatenate([as_panels(faces), as_panels(sheets)])
    if not 0 < len(given) <= MOST_PANELS:
        raise InputError(f"it has {len(given):,} panels, and a hull takes from 1 to {MOST_PANELS:,}")
    if not (abs(given) < 1e9).all():
        raise InputError("it is damaged: some of its coordinates are not numbers, or are beyond 1e9 m")
    size, dropped = extent(given), _Log()
    panels, sheets = (_in_water(part, depth, size, dropped) for part in np.split(given, [len(faces)]))
    if not len(panels) + len(sheets):
        raise InputError(
            "no part of it is under water. z points up from the still water level: move it down, or give origin_z or "
            'draft. For the plan of a column, set shape = "prism"'
        )
    surface, solids = Mesh(np.empty((0, 3)), np.empty((0, 3), int), "triangle"), []
    tolerance, conforming = WELD * size, False
    if len(panels):
        panels, surface, solids, conforming = _mended(panels, depth, tolerance, dropped)
    covers = [Cover(solid.points[solid.cells], depth) for solid in solids]
    sheets, _, hidden = exposed(sheets, covers, [True] * len(covers), tolerance, thin=True)
    dropped.add("Parts of sheets inside the hull dropped", hidden)
    panels, sheets = (part[widths(part) > tolerance / 10] for part in (panels, sheets))
    if not len(panels) + len(sheets):
        raise InputError("its panels have no area")
    return Hull(surface, panels, sheets, tuple(solids), conforming, dropped.repairs())


class _Log(dict[str, Array]):
    def add(self, what: str, panels: Array) -> None:
        self[what] = np.concatenate([self.get(what, NONE), panels])

    def repairs(self) -> tuple[Repair, ...]:
        return tuple(Repair(what, panels) for what, panels in self.items() if len(panels))


def _in_water(panels: Array, depth: float, size: float, log: _Log) -> Array:
    """Convex and distinct panels between the bed and the surface."""
    points, cells = welded(panels, WELD * size)
    for level in (0, -depth):
        points[abs(points[:, 2] - level) <= _LEVEL * size, 2] = level
    if len(points) and (lowest := points[points[:, 2].argmin()])[2] < -depth:
        raise InputError(
            f"the hull goes through the bed at {place(lowest)}, in {depth:g} m of water. If the file is not in "
            "metres, give scale"
        )
    panels, once = points[cells], first_of_each(cells)
    log.add("Repeated panels dropped", below_surface(convex(panels[~once])))
    panels = convex(panels[once])
    lid, base = ((panels[..., 2] == level).all(axis=1) for level in (0, -depth))
    log.add("Lid dropped", panels[lid])
    log.add("Panels on the bed dropped", panels[base])
    points, cells = welded(below_surface(panels[~base]), WELD * size)
    return convex(points[cells])


def _mended(panels: Array, depth: float, tolerance: float, log: _Log) -> tuple[Array, Mesh, list[Mesh], bool]:
    """The wetted panels facing the water, their triangles, the solids, and whether the triangles are a manifold."""
    shells = shells_of(panels, depth, tolerance)
    if len(shells.solids) > _MOST_SOLIDS:
        raise InputError(f"it is in more than {_MOST_SOLIDS} pieces. Keep the outer skin alone")
    # The largest solid comes first, and so keeps its panels where the skins of two coincide.
    solids = sorted(shells.solids, key=lambda solid: -areas(shells.points[shells.cells[solid[0]]]).sum().round(6))
    skins = [np.where(turned[:, None], shells.cells[own, ::-1], shells.cells[own]) for own, turned in solids]
    covers = [Cover(shells.points[skin], depth) for skin in skins]
    wet, of_wet, dry, kept = [NONE], [np.empty(0, int)], [NONE], []
    for i, (own, _) in enumerate(solids):
        faces, origins = _faces(panels, covers[i].skin, shells.origins[own])
        others = [j for j, cover in enumerate(covers) if j != i and cover.meets(covers[i], tolerance)]
        pieces, parents, hidden = exposed(faces, [covers[j] for j in others], [j < i for j in others], tolerance)
        wet.append(pieces)
        of_wet.append(origins[parents])
        dry.append(hidden)
        kept += [(skins[i], len(hidden))] if len(pieces) else []
    pieces, origins, hidden = np.concatenate(wet), np.concatenate(of_wet), np.concatenate(dry)
    free = np.setdiff1d(np.arange(len(panels)), [n for own, _ in solids for n in shells.origins[own].tolist()])
    inner = np.isin(free, shells.origins[shells.inner])
    # A panel that bounds two solids may be wetted as part of one of them.
    log.add(_INSIDE, hidden[first_of_each(welded(np.concatenate([pieces, hidden]), tolerance)[1])[len(pieces) :]])
    log.add(_INSIDE, panels[free[inner]])
    _drop_strays(panels[free[~inner]], covers, areas(pieces).sum(), tolerance, log)
    caps, gaps = _closures(pieces, -1 - origins, shells.surrounds, panels)
    log.add("Seams sewn", panels[shells.seams])
    log.add("Gap closed", gaps)
    log.add("Hole closed", caps)
    if cut := any(lost for _, lost in kept):
        surface = _compact(*welded(halved(pieces)[0], tolerance / 100))
    else:
        surface = _compact(shells.points, np.vstack([skin for skin, _ in kept]))
    manifold = np.bincount(edges_of(surface.cells)[1]).max() <= 2
    closed = not len(open_edges(surface.points, surface.cells, depth)[0])
    return (
        np.concatenate([pieces[origins >= 0], caps]),
        surface,
        [_compact(shells.points, skin) for skin in (skins if cut else [skin for skin, _ in kept])],
        bool(manifold and closed and not cut and not len(gaps)),
    )


def _compact(points: Array, cells: Array) -> Mesh:
    used, renumbered = np.unique(cells, return_inverse=True)
    return Mesh(points[used], renumbered.reshape(-1, 3), "triangle")


def _faces(panels: Array, skin: Array, origins: Array) -> tuple[Array, Array]:
    """The panels of a solid, facing as its triangles do, then the triangles over its holes; and the origin of each."""
    caps, facing = origins < 0, np.zeros((len(panels), 3))
    np.add.at(facing, origins[~caps], vector_areas(skin[~caps]))
    own = np.unique(origins[~caps])
    inward = (vector_areas(panels[own]) * facing[own]).sum(axis=1) < 0
    faces = np.where(inward[:, None, None], turned_over(panels[own]), panels[own])
    return np.concatenate([faces, as_panels(skin[caps])]), np.r_[own, origins[caps]]


def _drop_strays(loose: Array, covers: list[Cover], area: float, tolerance: float, log: _Log) -> None:
    """Panels that enclose nothing may be decks inside. In the water they are sheets, which only the user can say."""
    strays, _, hidden = exposed(loose, covers, [True] * len(covers), tolerance, thin=True)
    if not area or areas(strays).sum() > max(_LARGEST_STRAY * area, _POKING * areas(loose).sum()):
        where = strays[areas(strays).argmax()] if len(strays) else loose
        raise InputError(
            f"the surface through {place(where)} encloses no volume. Close it, or if it is a sheet with water on "
            f"both sides, say so: {_THIN}"
        )
    log.add(_INSIDE, hidden)
    log.add("Stray panels dropped", strays)


def _closures(pieces: Array, holes: Array, surrounds: Array, panels: Array) -> tuple[Array, Array]:
    """Of the caps that the water reaches: the panels that close holes, and the slivers that close gaps."""
    caps, gaps = [NONE], [NONE]
    usual_width, usual_area = np.median(widths(panels)), np.median(areas(panels))
    for hole in np.unique(holes[holes >= 0]):
        cap = pieces[holes == hole]
        area = areas(cap).sum()
        if area > _LARGEST_HOLE * surrounds[hole]:
            middle = np.average(cap.mean(axis=1), axis=0, weights=areas(cap))
            level = np.ptp(cap[..., 2]) == 0 and (vector_areas(cap)[:, 2] > 0).all()
            raise InputError(
                f"the hull has a hole at {place(middle)}, of {area:.3g} m², too large to be a leak. "
                + (f"If that is its waterline, raise it by {-middle[2]:.5g} m with origin_z. " if level else "")
                + f"Close it up to z = 0, or if it is a sheet with water on both sides, say so: {_THIN}"
            )
        narrow = widths(cap).max() < _GAP_WIDTH * min(usual_width, extent(cap))
        if narrow or area < min(_GAP_AREA * usual_area, _GAP_SHARE * surrounds[hole]):
            gaps.append(cap)
        else:
            caps.append(paired(cap))
    return np.concatenate(caps), np.concatenate(gaps)
