"""The water of rigid bodies as WAMIT's files, for OpenFAST."""

from pathlib import Path

import numpy as np
from scipy.linalg import block_diag

from wetmodes.case.case import BaseCase
from wetmodes.formats.text import read_text
from wetmodes.formats.writing import replacing, write_own_file
from wetmodes.job import Job
from wetmodes.journal import Journal
from wetmodes.kinds.rigid.fleet import Fleet
from wetmodes.kinds.rigid.setup import set_up
from wetmodes.kinds.rigid.table import Rigid
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.choice import choose_engine
from wetmodes.solvers.water.tabulated import Coefficients, Excitation
from wetmodes.version import __version__
from wetmodes.waters.wamit.files import NOTES, Scales, coefficients_text, digest, excitation_text, restoring_text
from wetmodes.waters.wamit.run import length_scale

_SUFFIXES = (".1", ".3", ".hst")


def export_wamit(case: BaseCase, path: Path) -> list[str]:
    """Write STEM.1, STEM.3 and STEM.hst at the frequencies and headings of [waves]. Returns the warnings."""
    assert isinstance(case.structure, Rigid)
    if case.hydrodynamics and case.hydrodynamics.method == "wamit":
        raise InputError("this water is read from WAMIT's files already. Choose panels", "hydrodynamics.method")
    stem = path.with_suffix("") if path.suffix.lower() in _SUFFIXES else path
    _check_ours(stem)
    fleet, coefficients, excitation = solved_tables(case, journal := Journal(), limits=True)
    scales = Scales(len(fleet.bodies), length_scale(case.structure.bodies), fleet.fluid)
    texts = {".3": excitation_text(excitation, scales)}
    if coefficients:
        buoyancy = block_diag(*(body.displacement.buoyancy(fleet.fluid) for body in fleet.bodies))
        texts |= {".1": coefficients_text(coefficients, scales), ".hst": restoring_text(buoyancy, scales)}
    else:
        journal.warn(
            "This water gives no added mass of bodies on the bed, so only the .3 file is written. Method panels "
            "gives it, in finite depth."
        )
    write_own_file(_named(stem, NOTES), _notes(fleet, scales, texts))
    for suffix in _SUFFIXES:
        if suffix not in texts:
            _named(stem, suffix).unlink(missing_ok=True)  # ours, and of other bodies
            continue
        with replacing(_named(stem, suffix)) as draft:
            draft.write_text(texts[suffix], encoding="ascii")
    return journal.warnings


def solved_tables(case: BaseCase, journal: Journal, limits: bool) -> tuple[Fleet, Coefficients | None, Excitation]:
    """At the frequencies and headings of [waves], both rising; with `limits`, also at zero and infinite frequency."""
    if case.waves is None:
        raise InputError("it is missing. It gives the periods and headings to export", "waves")
    omegas, headings = np.unique(case.wave_omegas()).tolist(), sorted(set(case.waves.directions))
    setup = set_up(
        Job(case.model_copy(update={"modes": None}), choose_engine(), journal, case.hydrodynamics, omegas, ())
    )
    water, radiating = setup.water.whole, setup.water.radiates
    loads = []
    added_mass: dict[float, Array] = {}
    for omega in omegas:
        loads.append([water.load(omega, heading) for heading in headings])
        added_mass |= {omega: water.complex_added_mass(omega)} if radiating else {}
    if radiating and limits:
        added_mass = {0.0: water.complex_added_mass(0.0), **added_mass, np.inf: water.complex_added_mass(np.inf)}
    coefficients = Coefficients(np.array([*added_mass]), np.array([*added_mass.values()])) if radiating else None
    return setup.fleet, coefficients, Excitation(np.array(omegas), np.array(headings, float), np.array(loads))


def _named(stem: Path, suffix: str) -> Path:
    return Path(f"{stem}{suffix}")


def _check_ours(stem: Path) -> None:
    notes = read_text(_named(stem, NOTES)) if _named(stem, NOTES).exists() else ""
    for suffix in _SUFFIXES:
        if (path := _named(stem, suffix)).exists() and not (notes and digest(read_text(path)) in notes):
            raise InputError(f"{path}: it exists, and is not as wetmodes wrote it. Choose another name")


def _notes(fleet: Fleet, scales: Scales, texts: dict[str, str]) -> str:
    lines = [
        f"Written by wetmodes {__version__}, with the files of WAMIT's format beside it.",
        f"ULEN = {scales.length:g} m, density = {fleet.fluid.density:g} kg/m3, gravity = {fleet.fluid.gravity:g} m/s2, "
        f"depth = {fleet.depth:g} m.",
        "The .hst holds buoyancy alone: no weight and no moorings. Phases refer to the wave at x = y = 0.",
    ]
    for body in fleet.bodies:
        lines.append(
            f"Body {body.number}: moments and rotations about ({body.centre.real:.9g}, {body.centre.imag:.9g}, 0)."
        )
        if fleet.wetted.is_finite:
            x, y, z = body.displacement.centroid.round(9) + 0.0
            lines.append(
                f"  Volume {body.displacement.volume:.7g} m3, its centre at ({x:.6g}, {y:.6g}, {z:.6g}) from there."
            )
    return "\n".join([*lines, *(f"SHA-256 of {suffix}: {digest(text)}" for suffix, text in texts.items()), ""])
