"""Which keywords are read, which do no harm, and the refusal of all others."""

from collections import Counter

from wetmodes.formats.abaqus.cards import KEY, Card, plain
from wetmodes.meshing.errors import InputError

# Each element's family and its number of nodes.
ELEMENTS = {
    name: (family, count)
    for family, count, names in (
        ("shell", 3, "S3 S3R S3RS STRI3"),
        ("shell", 4, "S4 S4R S4R5 S4RS S4RSW"),
        ("shell", 6, "S6 STRI65"),
        ("shell", 8, "S8 S8R S8R5"),
        ("beam", 2, "B31 B31R B31H B33 B33H"),
        ("beam", 3, "B32 B32R B32H"),
        ("truss", 2, "T3D2 T3D2H"),
        ("mass", 1, "MASS"),
        ("inertia", 1, "ROTARYI"),
        ("spring", 1, "SPRING1"),
        ("spring", 2, "SPRING2 SPRINGA"),
    )
    for name in names.split()
}

_SHELL = "ELSET MATERIAL COMPOSITE SYMMETRIC OFFSET ORIENTATION DENSITY LAYUP POISSON CONTROLS TEMPERATURE"
_BEAM = "ELSET MATERIAL SECTION OFFSET1 OFFSET2 POISSON TEMPERATURE LUMPED"
# The options of each that are understood, or that leave the linear stiffness and the mass as they are.
_READ = {
    "PART": "NAME",
    "ENDPART": "",
    "ASSEMBLY": "NAME",
    "ENDASSEMBLY": "",
    "INSTANCE": "NAME PART",
    "ENDINSTANCE": "",
    "NODE": "NSET SYSTEM=R",
    "ELEMENT": "ELSET " + " ".join(f"TYPE={name}" for name in ELEMENTS),
    "NSET": "NSET ELSET GENERATE INSTANCE INTERNAL UNSORTED",
    "ELSET": "ELSET GENERATE INSTANCE INTERNAL UNSORTED",
    "SHELLSECTION": _SHELL + " SECTIONINTEGRATION",
    "SHELLGENERALSECTION": _SHELL + " ZERO",
    "BEAMSECTION": _BEAM,
    "BEAMGENERALSECTION": _BEAM + " DENSITY ZERO",
    "CENTROID": "",
    "SHEARCENTER": "",
    "SOLIDSECTION": "ELSET MATERIAL ORIENTATION CONTROLS",
    "ORIENTATION": "NAME DEFINITION=COORDINATES SYSTEM=RECTANGULAR SYSTEM=R SYSTEM=CYLINDRICAL SYSTEM=C",
    "MATERIAL": "NAME",
    "ELASTIC": "TYPE MODULI",
    "DENSITY": "",
    "MASS": "ELSET TYPE=ISOTROPIC ALPHA COMPOSITE",
    "ROTARYINERTIA": "ELSET ORIENTATION ALPHA COMPOSITE",
    "NONSTRUCTURALMASS": "ELSET UNITS DISTRIBUTION=MASSPROPORTIONAL DISTRIBUTION=VOLUMEPROPORTIONAL",
    "SPRING": "ELSET ORIENTATION",
    "BOUNDARY": "OP=NEW OP=MOD TYPE AMPLITUDE FIXED",
    "TRANSFORM": "NSET TYPE=R TYPE=C",
    "EQUATION": "",
    "MPC": "",
    "RIGIDBODY": "REFNODE ROTNODE NSET TIENSET PINNSET ELSET POSITION=INPUT ISOTHERMAL",
    "COUPLING": "CONSTRAINTNAME REFNODE SURFACE ORIENTATION",
    "KINEMATIC": "",
    "DISTRIBUTING": "WEIGHTINGMETHOD=UNIFORM COUPLING=CONTINUUM ROTATIONALCOUPLING=CONTINUUM",
}
_PARENTS = {
    "ELASTIC": "MATERIAL",
    "DENSITY": "MATERIAL",
    "CENTROID": "BEAMGENERALSECTION",
    "SHEARCENTER": "BEAMGENERALSECTION",
    "KINEMATIC": "COUPLING",
    "DISTRIBUTING": "COUPLING",
}
_HARMLESS = plain(
    """heading, preprint, restart, step, end step, static, dynamic, frequency, buckle, modal dynamic, complex frequency,
    steady state dynamics, random response, response spectrum, select eigenmodes, no analysis, controls,
    solver controls, section controls, bulk viscosity, time points, amplitude, base motion, load case, end load case,
    cload, dload, dsload, temperature, cflux, dflux, film, radiate, inertia relief, physical constants,
    initial conditions, output, node output, element output, energy output, contact output, node print, el print,
    energy print, section print, contact print, node file, el file, energy file, contact file, modal print,
    modal file, modal output, file format, print, monitor, section points, expansion, conductivity, specific heat,
    plastic, damping, modal damping, global damping"""
).split(",")


def model_cards(cards: list[Card], warnings: list[str]) -> list[Card]:
    """Those that describe the model as its first step has it, each with those that belong to it as its children."""
    _refuse_unknown(cards)
    kept: list[Card] = []
    steps, renewed = 0, False
    for card in cards:
        steps += card.name == "STEP"
        if "DAMPING" in card.name or "ALPHA" in card.options:
            warnings.append("The deck's damping is not read. Give it in the case")
        if card.name == "INITIALCONDITIONS" and card.options.get("TYPE") == "STRESS":
            warnings.append("The deck's initial stresses are not read")
        if card.name == "BOUNDARY" and steps > 1:
            warnings.append("*BOUNDARY after the first step is not read")
        elif card.name in _PARENTS:
            if not kept or kept[-1].name != _PARENTS[card.name]:
                raise card.error("does not follow the keyword that it belongs to. Move it there")
            kept[-1].children.append(card)
        elif card.name in _READ or card.name == "SURFACE":
            if card.options.get("OP") == "NEW" and steps and not renewed:
                kept, renewed = [old for old in kept if old.name != "BOUNDARY"], True
            kept.append(card)
    return kept


def _refuse_unknown(cards: list[Card]) -> None:
    counts: Counter[str] = Counter()
    places: dict[str, str] = {}
    for card in cards:
        if card.name in (*_HARMLESS, "SURFACE") or (card.name == "SYSTEM" and not card.rows):
            continue
        known = _READ.get(card.name, "").split()
        odd = [f"{k}={v}".rstrip("=") for k, v in card.options.items() if k not in known and f"{k}={v}" not in known]
        if card.name not in _READ or odd:
            name = ", ".join([f"*{card.title}", *(odd if card.name in _READ else [])])
            counts[name] += len(card.rows) if card.name == "ELEMENT" else 1
            places.setdefault(name, card.place)
    if counts:
        told = "; ".join(f"{name} ({count}, from {places[name]})" for name, count in counts.items())
        raise InputError(
            f"the deck has what is not read, and may carry stiffness, mass or constraint: {told}. "
            "Remove it, or model it with shells, beams, springs, masses and couplings",
            KEY,
        )
