"""Values that are valid, but more likely in a wrong unit. They are warned of, never refused: tank models are odd."""

import math
from collections.abc import Iterator

from wetmodes.case.beam import Beam
from wetmodes.case.case import Case
from wetmodes.case.frame import Frame
from wetmodes.case.plate import Plate
from wetmodes.case.table import Table
from wetmodes.case.tethered_tube import TetheredTube
from wetmodes.solvers.waves import Fluid

STEEL_SOUND = 5200  # m/s: √(E/ρ), which no other common material exceeds by much
_LIGHTEST, _DENSEST = 10, 25_000  # kg/m³: the lightest foams; beyond osmium
_PER_CUBIC_MM = (1e12, 1e9)  # from t/mm³ and kg/mm³
_STIFFEST, _RIGID = 1.2e12, 1e15  # Pa: diamond; beyond the second, or a power of ten, it is meant to be rigid
_AIR = 1.2  # kg/m³
# √(E/ρ) in m/s. Soft foam and rubber have 20 or more; a modulus in MPa leaves any material with less than 10.
_SLOWEST = 10
_HEAVY, _SLOWEST_HEAVY = 2000, 200  # only rubbers are slower, and they are lighter; steel in kPa has 160 m/s
_LIQUIDS, _GRAVITIES = (500, 14_000), (9, 11)
_GYRATIONS = (0.1, 3)  # of a tube, in radii. A factor of 1000 in its mass or inertia changes that 32 times
_BUOYANCIES = (0.002, 100)  # net buoyancy per weight of a tube: from barely afloat to foam with no added mass


def slips_in(case: Case) -> Iterator[str]:
    table = case.structure
    if case.sea:
        yield from _fluid_slips(case.sea.fluid)
    if isinstance(table, TetheredTube):
        yield from _tube_slips(table, (case.sea.gravity if case.sea else 9.81))
    if isinstance(table, Beam | Plate | Frame):
        yield from _section_slips(table, table, "structure.")
        for name in ("segments", "regions"):
            for number, part in enumerate(getattr(table, name, ()), 1):
                yield from _section_slips(part, table, f"structure.{name}[{number}].")


def _fluid_slips(fluid: Fluid) -> Iterator[str]:
    if not _LIQUIDS[0] <= fluid.density <= _LIQUIDS[1]:
        yield f"sea.density is {fluid.density:g} kg/m³, and sea water has 1025. Give it in kg/m³, not t/m³ or g/cm³."
    if not _GRAVITIES[0] <= fluid.gravity <= _GRAVITIES[1]:
        yield f"sea.gravity is {fluid.gravity:g} m/s², and the Earth's is 9.81. Give every value in SI units."


def _section_slips(part: Table, whole: Table, place: str) -> Iterator[str]:
    """A part takes the keys that it lacks from the whole. Each is named where it is written."""

    def value(name: str) -> float:
        return getattr(part, name, None) or getattr(whole, name, None) or 0.0

    def key(name: str) -> str:
        return (place if getattr(part, name, None) else "structure.") + name

    density = value("density")
    # A density far below these is no slip, but the way to make a structure massless.
    if _LIGHTEST / 1000 <= density < _LIGHTEST:
        yield (
            f"{key('density')} is {density:g} kg/m³, lighter than any foam. If that is in t/m³ or g/cm³, give "
            f"{1000 * density:g}."
        )
        density *= 1000
    elif factor := next((f for f in _PER_CUBIC_MM if 1.01e3 < density * f < _DENSEST), 0):
        yield (
            f"{key('density')} is {density:g} kg/m³. If that is in t/mm³ or kg/mm³, give {factor * density:g}, and all "
            "else in SI units too."
        )
        density *= factor
    elif density > _DENSEST:
        yield f"{key('density')} is {density:g} kg/m³, denser than any metal. Give a mass, not a weight in N/m³."
        density /= 9.81
    slowest = _SLOWEST_HEAVY if density > _HEAVY else _SLOWEST
    for name in ("young", "young_y", "shear_modulus"):
        if 0 < (modulus := value(name)) < density * slowest**2:
            yield (
                f"{key(name)} is {modulus:g} Pa, softer than any rubber, foam or other solid of its density. Give it "
                "in Pa, not kPa, MPa or GPa: steel has 210e9."
            )
        elif _STIFFEST < modulus < _RIGID and math.log10(modulus) % 1 > 1e-9:
            yield f"{key(name)} is {modulus:g} Pa, stiffer than diamond. Check its exponent: steel has 210e9."
    name = "mass_per_length" if isinstance(whole, Beam) else "mass_per_area"
    if (stiffness := value("bending_stiffness")) and (mass := value(name)):
        # All of its mass in two flanges of steel gives the shallowest section that is so stiff.
        depth = 2 * math.sqrt(stiffness / mass) / STEEL_SOUND
        if mass / (depth * (whole.width if isinstance(whole, Beam) else 1)) < _AIR:
            yield (
                f"{key(name)} is {mass:g}, and a section as stiff as {key('bending_stiffness')} would then be lighter "
                "than air. Give the mass in kg, not tonnes, and lengths in m."
            )


def _tube_slips(tube: TetheredTube, gravity: float) -> Iterator[str]:
    gyration = math.sqrt(tube.inertia / tube.mass)
    if not _GYRATIONS[0] <= gyration / tube.radius <= _GYRATIONS[1]:
        yield (
            f"structure.inertia and structure.mass give a radius of gyration of {gyration:.3g} m, but structure.radius "
            f"is {tube.radius:g} m. Give them in kg·m², kg and m."
        )
    if not _BUOYANCIES[0] <= (ratio := tube.net_buoyancy / (tube.mass * gravity)) <= _BUOYANCIES[1]:
        yield (
            f"structure.net_buoyancy is {ratio:.3g} times the weight of structure.mass. Give them in N and kg, not kN "
            "or tonnes."
        )
