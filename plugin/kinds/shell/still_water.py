"""A shell's figures at rest, for the user to check it by."""

from typing import Any

import numpy as np

from wetmodes.job import Job
from wetmodes.kinds.shell.placing import Placed
from wetmodes.kinds.shell.responses import ShellResponses
from wetmodes.labels import grouped, joined
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Listing, Outcome
from wetmodes.solvers.responses import Oscillation, place_label
from wetmodes.solvers.structures.shells.elastic import ElasticModel


def still_water(
    job: Job, elastic: ElasticModel, placed: Placed, responses: ShellResponses, displacement: Array | None
) -> Outcome:
    model, (x, y, z) = elastic.model, elastic.centre.round(6) + 0.0
    data: dict[str, Any] = {"mass": elastic.total_mass, "centre_of_gravity": elastic.centre.tolist()}
    rows: list[tuple[str, Any]] = [
        ("Mass of the structure (kg)", elastic.total_mass),
        ("Its centre of gravity (m)", f"[{x:.4g}, {y:.4g}, {z:.4g}]"),
    ]
    if placed.tanks:
        data["liquid_mass"] = [tank.fluid.density * tank.space.volume for tank in placed.tanks]
        for number, (tank, mass) in enumerate(zip(placed.tanks, data["liquid_mass"], strict=True), 1):
            ends = (extreme(tank.space.faces.corners, axis=(0, 1)).round(3) + 0.0 for extreme in (np.min, np.max))
            reach = ", ".join(f"{axis} {low:.4g} to {high:.4g}" for axis, low, high in zip("xyz", *ends, strict=True))
            rows += [(f"Liquid in tank {number} (kg)", mass), ("Where it lies (m)", reach)]
    if placed.sea:
        up, draft = placed.turn[2], -model.points[model.shells.nodes, 2].min()
        heel, trim = np.degrees([np.arctan2(up[1], up[2]), -np.arcsin(up[0])]).round(6) + 0.0
        figures = {"displaced_mass": placed.fluid.density * abs(placed.sea.volume), "draft": draft}
        data |= {name: float(value) for name, value in (figures | {"trim": trim, "heel": heel}).items()}
        rows += [("Water displaced (kg)", data["displaced_mass"]), ("Draft of its lowest point (m)", data["draft"])]
        rows += [("Trim, down toward +x (°)", data["trim"]), ("Heel, down toward −y (°)", data["heel"])]
    listings = [Listing("static", "At rest", ["Quantity", "Value"], rows)]
    if displacement is None or not len(model.shells.nodes):
        return Outcome({"static": data}, listings)
    stresses = von_mises(responses.stresses(displacement))
    where = place_label(model.points[model.shells.nodes[stresses.argmax()]].mean(axis=0).round(2), "xyz")
    rows += [("Greatest membrane stress, von Mises (Pa)", float(stresses.max())), ("Where it is", where)]
    rest, values = Oscillation(0, None, displacement, lambda: None), dict[str, float]()
    for name in [name for name in ("random", "waves") if name in job.case.analyses]:
        own = responses(getattr(job.case, name).points, f"{name}.points")
        read = {response.name: response.values(rest)[: response.shape[0]] for response in own}
        data |= {name: {key: joined(group, read).tolist() for key, group in grouped(own, "key").items()}}
        for response in own:
            found = read[response.name].ravel()
            values |= dict(zip(response.labels, np.where(abs(found) > 1e-7 * abs(found).max(), found, 0), strict=True))
    if values:
        title = "In still water, at the points and cuts: the waves' values add to these"
        listings.append(
            Listing("static_responses", title, ["Response", "Value"], [[k, float(v)] for k, v in values.items()])
        )
    return Outcome({"static": data}, listings)


def von_mises(stresses: Array) -> Array:
    normal = stresses[:, :3]
    return np.sqrt(
        ((normal - np.roll(normal, 1, axis=1)) ** 2).sum(axis=1) / 2 + 3 * (stresses[:, 3:] ** 2).sum(axis=1)
    )
