"""Bodies seen from above: their outlines, their level sections, and where they meet."""

import numpy as np
import shapely

from wetmodes.meshing.connectivity import free_edges
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.panels import as_panels
from wetmodes.meshing.mesh import Array, Mesh, raised
from wetmodes.meshing.outline import area
from wetmodes.meshing.shapes import Hull, Prism, Shape, vertices
from wetmodes.meshing.water.solids import as_polygon

_SIDES = 720  # of a circle's polygon, which then lies within 1e-5 radii of it
_LEVELS = 24  # at which hulls are compared
_TOUCHING = 2e-5  # a gap, as a share of the size of the bodies


def simple_outline(corners: Array) -> Array:
    """A polygon turned counterclockwise, without repeated points. It may not cross or touch itself."""
    corners = corners[abs(corners - np.roll(corners, -1)) > 1e-9 * abs(corners - corners[0]).max()]
    if len(corners) < 3:
        raise InputError("the outline needs three different points")
    polygon = as_polygon(corners)
    if polygon.convex_hull.area <= 1e-9 * polygon.length**2:
        raise InputError("the outline encloses no area: its points lie on one line")
    if not polygon.is_valid:
        x, y = map(float, shapely.is_valid_reason(polygon).split("[")[1].rstrip("]").split())
        raise InputError(f"the outline crosses itself at ({x:.5g}, {y:.5g}). List its points in order round the body")
    return corners if area(corners) > 0 else corners[::-1]


def drawn_outline(points: Array, faces: list[Array], lines: Array) -> Array:
    """The edge of a level drawing: of its faces if it has any, else its lines."""
    if len(points) and np.ptp(points[:, 2]) > 1e-6 * np.ptp(points, axis=0).max():
        raise InputError('a plan must be drawn in a plane of constant z. For a whole hull, set shape = "file"')
    if faces:
        lines = free_edges(np.vstack([as_panels(cells) for cells in faces]))
    ends = (points[:, :2] - points[:1, :2])[lines]
    grid = 1e-9 * abs(ends).max(initial=1e-9)
    loops = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(np.round(ends / grid) * grid)))
    if len(loops) != 1 or not loops[0].is_closed:
        raise InputError(
            f"it must hold one closed outline, but has {len(loops)} separate lines, {shapely.is_closed(loops).sum()} "
            "of them closed. Give each column a body and a file of its own"
        )
    # A mesh divides straight sides, which need only their ends.
    return simple_outline((shapely.get_coordinates(loops[0].simplify(10 * grid)) + points[0, :2]) @ [1, 1j])


def bounds(shape: Shape, depth: float) -> Array:
    """(2, 3): the least and the greatest x, y, z."""
    if isinstance(shape, Hull):
        points = np.vstack([shape.surface.points, shape.sheets.reshape(-1, 3)])
    else:
        points = np.vstack([raised(vertices(shape.plan, _SIDES), z) for z in (shape.lowest(depth), shape.top)])
    return np.array([points.min(axis=0), points.max(axis=0)])


def on_bed(shape: Shape, depth: float) -> bool:
    return bool(bounds(shape, depth)[0, 2] <= -depth)


def section(shape: Shape, z: float) -> shapely.Geometry:
    """What the body fills just below a level."""
    if isinstance(shape, Prism):
        return as_polygon(vertices(shape.plan, _SIDES)) if shape.lowest(np.inf) < z <= shape.top else shapely.Polygon()
    parts = [_section(solid, z) for solid in shape.solids]
    if len(parts) < 2:
        return parts[0] if parts else shapely.Polygon()
    seam = _TOUCHING * np.ptp(shape.surface.points, axis=0).max()  # between solids that touch
    return shapely.union_all(shapely.buffer(parts, seam, join_style="mitre")).buffer(-seam, join_style="mitre")


def _section(solid: Mesh, z: float) -> shapely.Geometry:
    corners = solid.points[solid.cells]
    corners = np.take_along_axis(corners, np.argsort(corners[..., 2], axis=1)[..., None], axis=1)
    low, middle, high = corners[(corners[:, 0, 2] < z) & (corners[:, 2, 2] >= z)].transpose(1, 0, 2)

    def crossing(under: Array, over: Array) -> Array:
        return (over + (under - over) * (z - over[:, 2:]) / (under[:, 2:] - over[:, 2:]))[:, :2]

    lower = middle[:, 2:] < z
    bent = crossing(np.where(lower, middle, low), np.where(lower, high, middle))
    ends = np.stack([crossing(low, high), bent], axis=1)
    return shapely.build_area(shapely.node(shapely.multilinestrings(ends))) if len(ends) else shapely.Polygon()


def _levels(one: Shape, other: Shape, low: float, high: float) -> Array:
    count = 1 if isinstance(one, Prism) and isinstance(other, Prism) else _LEVELS
    return np.linspace(high, max(low, -1e9), count, endpoint=False)


def overlap(one: Shape, other: Shape, depth: float, sag: float) -> tuple[float, float, float] | None:
    """A point that lies inside both of two bodies, by more than the sag of their facets, if there is one."""
    boxes = np.array([bounds(one, depth), bounds(other, depth)])
    low, high = boxes[:, 0].max(axis=0), boxes[:, 1].min(axis=0)
    gap = 2 * _TOUCHING * (boxes[:, 1, :2] - boxes[:, 0, :2]).max()
    if (low >= high - 2 * gap).any():
        return None
    for z in _levels(one, other, low[2], high[2]):
        shared = section(one, z).intersection(section(other, z)).buffer(-gap - sag / 2)
        if not shared.is_empty:
            point = shared.representative_point()
            return point.x, point.y, float(z)
    return None


def shared_point(one: Shape, other: Shape, depth: float) -> tuple[float, float, float] | None:
    """A point at which two bodies overlap or touch, if they do."""
    boxes = np.array([bounds(one, depth), bounds(other, depth)])
    low, high = boxes[:, 0].max(axis=0), boxes[:, 1].min(axis=0)
    gap = _TOUCHING * (boxes[:, 1, :2] - boxes[:, 0, :2]).max()
    if (low > high + gap).any():
        return None
    if low[2] >= high[2] - gap:  # one may rest on the other
        levels = [top if top == high[2] else bottom + gap for bottom, top in boxes[..., 2]]
        pairs = [(high[2], section(one, levels[0]), section(other, levels[1]))]
    else:
        pairs = [(z, section(one, z), section(other, z)) for z in _levels(one, other, low[2], high[2])]
    for z, first, second in pairs:
        if first.distance(second) <= gap:
            point = first.intersection(second.buffer(2 * gap)).representative_point()
            return point.x, point.y, float(z)
    return None


def inside(shape: Shape, point: Array, depth: float) -> bool:
    """Whether a point lies within a body, and not on its skin."""
    box = bounds(shape, depth)
    skin = 10 * _TOUCHING * np.ptp(box[:, :2], axis=0).max()
    if (point < box[0]).any() or (point > box[1]).any():
        return False
    levels = (min(point[2] + skin, 0), max(point[2] - skin, skin - depth))
    return all(section(shape, z).buffer(-skin).contains(shapely.Point(point[:2])) for z in levels)
