"""From the panels of a file to a hull: what is dropped, what is mended, and what is refused."""

import numpy as np

from wetmodes.meshing.connectivity import components, edges_of, twins
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.hiding import Cover, exposed
from wetmodes.meshing.hulls.panels import (
    NONE,
    WELD,
    areas,
    as_panels,
    below_surface,
    convex,
    extent,
    first_of_each,
    halved,
    paired,
    place,
    vector_areas,
    welded,
    widths,
)
from wetmodes.meshing.hulls.skin import Skin, leaks, outer_skin
from wetmodes.meshing.hulls.watertight import Watertight, made_watertight
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Hull, Repair

MOST_PANELS = 500_000
_LEVEL = 1e-4  # of the hull's size: a corner so near the surface or the bed is on it
_LARGEST_HOLE = 0.05  # of the area round it. More is a missing part, whose shape cannot be guessed
_MOST_MISSING, _SLIGHT_HOLE = 20, 0.005  # so is a hole of more panels than this, unless it is so small a share
_LARGEST_STRAY, _SLIGHT_STRAY = 5e-3, 1e-3  # of the hull's area: loose panels that may be dropped, and with no warning
_POKING = 0.02  # of their own area: as much of inner decks may stand out through the facets of a curved skin
# A gap gets no panel, so that a file's results stay those of its own panels. It is a hole narrower than this share of
# the usual panel, or one smaller than these shares of that panel's area and of the area round it.
_GAP_WIDTH, _GAP_AREA, _GAP_SHARE = 0.1, 0.4, 1e-3
_INSIDE = "Panels inside the hull dropped"
_THIN = 'thin = true for the whole file, the physical surface "thin" in a drawing, or dipole panels in a .gdf'


def wetted_hull(faces: Array, depth: float, sheets: Array = NONE, alone: bool = True) -> Hull:
    """What the sea touches of the faces of solids, and of sheets: (n, 3 or 4, 3) corners that run either way round.

    A large hole is refused if the hull is `alone`. Otherwise it is listed, as another body may cover it.
    """
    given = np.concatenate([as_panels(faces), as_panels(sheets)])
    if not 0 < len(given) <= MOST_PANELS:
        raise InputError(f"it has {len(given):,} panels, and a hull takes from 1 to {MOST_PANELS:,}")
    if not (abs(given) < 1e9).all():
        raise InputError("it is damaged: some of its coordinates are not numbers, or are beyond 1e9 m")
    size, log = extent(given), _Log()
    panels, sheets = (_in_water(part, depth, size, log) for part in np.split(given, [len(faces)]))
    if not len(panels) + len(sheets):
        raise InputError(
            f"no part of it is under water, and it is {size:.5g} m long. If it is not in metres, give scale. z points "
            'up from the still water level: give origin_z or draft. For the plan of a column, set shape = "prism"'
        )
    tolerance = WELD * size
    sealed = made_watertight(panels, depth, tolerance)
    skin = outer_skin(panels, sealed, depth, tolerance)
    covers = [(Cover(solid.points[solid.cells], depth), True) for solid in skin.solids]
    log.add(_INSIDE, skin.hidden)
    warnings = _drop_strays(panels, sealed, skin, covers, tolerance, log)
    caps, gaps, openings = _closures(skin, sealed.surrounds, panels)
    for opening in openings if alone else ():
        raise InputError(opening.what)
    _check_open(sheets, tolerance)
    sheets, _, buried = exposed(sheets, covers, tolerance, thin=True)
    log.add("Seams sewn", panels[sealed.seams])
    log.add("Gap closed", gaps)
    log.add("Hole closed", caps)
    log.add("Parts of sheets inside the hull dropped", buried)
    panels = np.concatenate([skin.pieces[skin.origins >= 0], caps])
    if leaks(panels, closed := np.concatenate([panels, gaps])):
        panels = closed
    panels, sheets = (part[widths(part) > tolerance / 10] for part in (panels, sheets))
    if not len(panels) + len(sheets):
        raise InputError("its panels have no area")
    conforming = skin.manifold and not len(gaps)
    return Hull(skin.surface, panels, sheets, skin.solids, conforming, openings, log.repairs(), warnings)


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


def _drop_strays(
    panels: Array, sealed: Watertight, skin: Skin, covers: list[tuple[Cover, bool]], tolerance: float, log: _Log
) -> tuple[str, ...]:
    """Panels that bound no solid may be decks inside. In the water they are sheets, which only the user can say."""
    free = np.setdiff1d(np.arange(len(panels)), [n for own, _ in sealed.solids for n in sealed.origins[own].tolist()])
    inner = np.isin(free, sealed.origins[sealed.inner])
    strays, _, hidden = exposed(loose := panels[free[~inner]], covers, tolerance, thin=True)
    if areas(strays).sum() > max(_LARGEST_STRAY * areas(skin.pieces).sum(), _POKING * areas(loose).sum()):
        raise InputError(
            f"the surface through {place(strays[areas(strays).argmax()])} encloses no volume. Close it, or if it is a "
            f"sheet with water on both sides, say so: {_THIN}"
        )
    log.add(_INSIDE, np.concatenate([panels[free[inner]], hidden]))
    log.add("Stray panels dropped", strays)
    if areas(strays).sum() <= _SLIGHT_STRAY * areas(skin.pieces).sum():
        return ()
    where = place(strays[areas(strays).argmax()])
    return (
        f"Loose panels of {areas(strays).sum():.3g} m² near {where} were dropped. If they are fins, say so: {_THIN}.",
    )


def _closures(skin: Skin, surrounds: Array, panels: Array) -> tuple[Array, Array, tuple[Repair, ...]]:
    """Of the caps that the water reaches: the panels over holes, the slivers over gaps, and the holes too large."""
    caps, gaps, openings = [NONE], [NONE], []
    usual_width, usual_area = np.median([widths(panels), areas(panels)], axis=1) if len(panels) else (0, 0)
    for origin in np.unique(skin.origins[skin.origins < 0]):
        cap, around = skin.pieces[skin.origins == origin], surrounds[-1 - origin]
        area, narrow = areas(cap).sum(), widths(cap).max() < _GAP_WIDTH * min(usual_width, extent(cap))
        if area > min(_LARGEST_HOLE * around, max(_SLIGHT_HOLE * around, _MOST_MISSING * usual_area)):
            openings.append(Repair(_complaint(cap), cap))
        elif narrow or area < min(_GAP_AREA * usual_area, _GAP_SHARE * around):
            gaps.append(cap)
            continue
        caps.append(paired(cap))
    return np.concatenate(caps), np.concatenate(gaps), tuple(openings)


def _complaint(cap: Array) -> str:
    triangles = halved(cap)[0]
    middle = np.average(triangles.mean(axis=1), axis=0, weights=areas(triangles))
    on_top = np.ptp(cap[..., 2]) < _LEVEL * extent(cap) and vector_areas(cap)[:, 2].sum() > 0
    return (
        f"the hull has a hole at {place(middle)}, of {areas(cap).sum():.3g} m², too large to be a leak. "
        + (f"If that is its waterline, raise it by {-middle[2]:.5g} m with origin_z. " if on_top else "")
        + "Close it up to z = 0, and mirror it if it is a half. Or if it is a sheet with water on both sides, say "
        + f"so: {_THIN}"
    )


def _check_open(sheets: Array, tolerance: float) -> None:
    """The pressure in water that a sheet shuts in is not determined."""
    points, cells = welded(halved(sheets)[0], tolerance)
    edges, names = edges_of(cells)
    parts = components(len(cells), *(edge // 3 for edge in twins(names)))
    free = (np.bincount(names)[names] != 2) | (points[edges, 2] == 0).all(axis=1)
    for part in np.setdiff1d(parts, parts[np.flatnonzero(free) // 3])[:1]:
        raise InputError(f"the sheet round {place(points[cells[parts == part]])} is closed, so it is not thin")
