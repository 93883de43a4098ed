"""The consistent units in which decks are written, and a model's way from them to SI."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from wetmodes.solvers.structures.shells.model import ShellModel, Tie


@dataclass(frozen=True)
class Units:
    """In metres and kilograms. Time is in seconds."""

    length: float
    mass: float

    @property
    def force(self) -> float:
        return self.mass * self.length


UNITS = {"SI": Units(1.0, 1.0), "mm-t-s": Units(1e-3, 1e3), "in-lbf-s": Units(0.0254, 4.4482216152605 / 0.0254)}

# From a laboratory model to a floating runway, and from a stiff foam to a carbide.
_USUAL = {"size": (0.02, 2e3, "m"), "modulus": (5e7, 2e12, "Pa"), "density": (20.0, 1e5, "kg/m³")}


def in_si(model: ShellModel, units: str) -> ShellModel:
    """Of a model whose numbers are all in `units`."""
    length, mass, force = UNITS[units].length, UNITS[units].mass, UNITS[units].force
    shells, beams, masses, springs = model.shells, model.beams, model.masses, model.springs
    per_motion = np.repeat([1 / length, 1.0], 3)  # from SI motions to the deck's
    work, both = force * length, np.tile(per_motion, 2)
    per_strain = np.repeat([1.0, length], 3)  # a curvature is per length
    every = sparse.diags_array(np.tile(per_motion, len(model.points)), format="csr")
    return replace(
        model,
        points=model.points * length,
        shells=replace(
            shells,
            stiffness=shells.stiffness * np.outer(per_strain, per_strain) * force / length,
            shear=shells.shear * (force / length),
            thickness=shells.thickness * length,
            mass=shells.mass * (mass / length**2),
            offset=shells.offset * length,
        ),
        beams=replace(
            beams,
            offsets=beams.offsets * length,
            young=beams.young * (force / length**2),
            shear_modulus=beams.shear_modulus * (force / length**2),
            area=beams.area * length**2,
            moments=beams.moments * length**4,
            torsion=beams.torsion * length**4,
            shear_areas=beams.shear_areas * length**2,
            shear_centre=beams.shear_centre * length,
            mass=beams.mass * (mass / length),
        ),
        masses=replace(masses, mass=masses.mass * mass, offsets=masses.offsets * length, inertia=masses.inertia * work),
        springs=replace(springs, stiffness=springs.stiffness * np.outer(both, both) * work),
        ties=tuple(Tie(tie.nodes, tie.terms * per_motion) for tie in model.ties),
        given=model.given and (every @ model.given[0] @ every * work, every @ model.given[1] @ every * work),
    )


def unit_warnings(model: ShellModel, units: str) -> list[str]:
    """Of a model already in SI: one, if its size or its usual material is not that of a structure."""
    found = _measures(model)
    if not (odd := _odd(found)):
        return []
    likely = []
    for name, other in UNITS.items():
        length, mass = other.length / UNITS[units].length, other.mass / UNITS[units].mass
        factors = {"size": length, "modulus": mass / length, "density": mass / length**3}
        if not _odd({key: value * factors[key] for key, value in found.items()}):
            likely.append(f'units = "{name}"')
    told = " and ".join(f"a {key} of {found[key]:.3g} {_USUAL[key][2]}" for key in odd)
    mend = f"It looks like {' or '.join(likely)}." if likely else "Check `units`, and that the deck's are consistent."
    return [f'With units = "{units}" the deck has {told}, which is unusual. {mend}']


def _measures(model: ShellModel) -> dict[str, float]:
    """Medians, as a few elements are often made rigid or massless on purpose."""
    shells, beams = model.shells, model.beams
    real = shells.stiffness.any(axis=(1, 2))
    bulk = np.r_[shells.thickness[real], beams.area]
    stretch = np.r_[shells.stiffness[real, 0, 0], beams.young * beams.area]
    values = {
        "size": np.ptp(model.points, axis=0).max(keepdims=True),
        "modulus": stretch[bulk > 0] / bulk[bulk > 0],
        "density": np.r_[shells.mass[real], beams.mass][bulk > 0] / bulk[bulk > 0],
    }
    return {key: float(np.median(value[value > 0])) for key, value in values.items() if (value > 0).any()}


def _odd(measures: dict[str, float]) -> list[str]:
    return [key for key, value in measures.items() if not _USUAL[key][0] <= value <= _USUAL[key][1]]
