"""What was mended in the hulls, or dropped from them: a table and a picture."""

from itertools import combinations

import numpy as np

from wetmodes.kinds.rigid.fleet import Fleet
from wetmodes.meshing.hulls.footprints import shared_point
from wetmodes.meshing.hulls.panels import areas
from wetmodes.meshing.mesh import loose_quads
from wetmodes.meshing.shapes import Hull
from wetmodes.outcome import Listing, Motion, Outcome, Part

_COLUMNS = ["Body", "What", "Panels", "Area (m²)", "Near x (m)", "Near y (m)", "Near z (m)"]


def repairs_shown(fleet: Fleet) -> Outcome:
    hulls = {body.number: body.shape for body in fleet.bodies if isinstance(body.shape, Hull) and body.has_hull}
    may_touch = fleet.wetted.is_finite and all(body.has_hull for body in fleet.bodies)
    touch = may_touch and any(shared_point(*pair, fleet.depth) for pair in combinations(fleet.wetted.shapes, 2))
    contacts = fleet.wetted.facets[1] if touch else []
    repairs = [(str(number), repair) for number, hull in hulls.items() for repair in hull.repairs]
    repairs = [(body, repair) for body, repair in [*repairs, *(("", c) for c in contacts)] if len(repair.corners)]
    if not repairs:
        return Outcome()
    rows = []
    for body, repair in repairs:
        sizes = areas(repair.corners)
        place = repair.corners[sizes.argmax()].mean(axis=0).round(6) + 0.0
        rows.append([body, repair.what, len(sizes), float(sizes.sum()), *place.tolist()])
    parts = {"structure": Part(loose_quads(np.concatenate([repair.corners for _, repair in repairs])))}
    if hulls:
        parts["hull"] = Part(loose_quads(np.concatenate([f for h in hulls.values() for f in (h.panels, h.sheets)])))
    picture = Motion("repairs", "Mended or dropped (solid), and the wetted hull (lines)", 0, parts)
    return Outcome(None, [Listing("repairs", "Mended or dropped", _COLUMNS, rows)], [], [picture])
