"""The water of rigid bodies as WAMIT's files, for OpenFAST and WEC-Sim."""

from hashlib import sha256
from pathlib import Path

import numpy as np
from scipy.linalg import block_diag

from wetmodes import __version__
from wetmodes.case.case import Case
from wetmodes.case.rigid import Rigid
from wetmodes.formats.text import read_text
from wetmodes.formats.wamit import Scales, coefficients_text, excitation_text, restoring_text
from wetmodes.formats.writing import replacing, write_own_file
from wetmodes.journal import Journal
from wetmodes.meshing.errors import InputError
from wetmodes.setups.rigid.bodies import RigidBodies
from wetmodes.setups.rigid.building import set_up
from wetmodes.setups.rigid.geometry import length_scale
from wetmodes.setups.rigid.scene import Scene
from wetmodes.solvers.algebra.engine import choose_engine
from wetmodes.solvers.water.tabulated import Coefficients, Excitation

_SUFFIXES = (".1", ".3", ".hst")
_NOTES = ".wetmodes.txt"  # the files can have no title, so this one says what they are and that they are ours


def export_wamit(case: Case, path: Path) -> list[str]:
    """Write STEM.1, STEM.3 and STEM.hst at the frequencies and headings of [waves]. Returns the warnings."""
    if not isinstance(case.structure, Rigid):
        raise InputError("WAMIT's files are for rigid bodies. Export this structure as DMIG", "structure.kind")
    if case.waves is None:
        raise InputError("it is missing. It gives the periods and headings of WAMIT's files", "waves")
    if case.hydrodynamics and case.hydrodynamics.method == "wamit":
        raise InputError("this water is read from WAMIT's files already. Choose hybrid_fem", "hydrodynamics.method")
    stem = path.with_suffix("") if path.suffix.lower() in _SUFFIXES else path
    _check_ours(stem)
    journal, omegas = Journal(), np.unique(case.waves.water_omegas(case))
    setup = set_up(case.model_copy(update={"modes": None}), choose_engine(), journal, omegas.tolist())
    scales = Scales(len(setup.bodies), length_scale(case.structure.bodies), setup.scene.fluid)
    texts = _texts(setup, omegas.tolist(), sorted(set(case.waves.directions)), scales)
    if ".1" not in texts:
        journal.warn(
            "A body stands on the bed, so there is no added mass and no buoyancy: only the .3 file is written."
        )
    write_own_file(_named(stem, _NOTES), _notes(setup.scene, scales, texts))
    for suffix in _SUFFIXES:
        if suffix not in texts:
            _named(stem, suffix).unlink(missing_ok=True)  # ours, and of other bodies
            continue
        with replacing(_named(stem, suffix)) as draft:
            draft.write_text(texts[suffix], encoding="ascii")
    return journal.warnings


def _texts(setup: RigidBodies, omegas: list[float], headings: list[float], scales: Scales) -> dict[str, str]:
    water, afloat = setup.around.water, not setup.scene.any_on_bed
    loads, inertia = [], []
    for omega in omegas:
        loads.append([water.load(omega, heading) for heading in headings])
        inertia += [water.inertia(omega)] if afloat else []
    texts = {".3": excitation_text(Excitation(np.array(omegas), np.array(headings), np.array(loads)), scales)}
    if afloat:
        table = np.array([water.inertia(0.0), *inertia, water.inertia(np.inf)])
        texts[".1"] = coefficients_text(Coefficients(np.array([0, *omegas, np.inf]), table), scales)
        texts[".hst"] = restoring_text(
            block_diag(*(b.displacement.buoyancy(scales.fluid) for b in setup.bodies)), scales
        )
    return texts


def _named(stem: Path, suffix: str) -> Path:
    return Path(f"{stem}{suffix}")


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()


def _check_ours(stem: Path) -> None:
    notes = read_text(_named(stem, _NOTES)) if _named(stem, _NOTES).exists() else ""
    for suffix in _SUFFIXES:
        if (path := _named(stem, suffix)).exists() and not (notes and _digest(read_text(path)) in notes):
            raise InputError(f"{path}: it exists, and is not as wetmodes wrote it. Choose another name")


def _notes(scene: Scene, scales: Scales, texts: dict[str, str]) -> str:
    lines = [
        f"Written by wetmodes {__version__}, with the files of WAMIT's format beside it.",
        f"ULEN = {scales.length:g} m, density = {scene.fluid.density:g} kg/m3, gravity = {scene.fluid.gravity:g} m/s2, "
        f"depth = {scene.depth:g} m.",
        "The .hst holds buoyancy alone: no weight and no moorings. Phases refer to the wave at x = y = 0.",
    ]
    for body in scene.bodies:
        lines.append(
            f"Body {body.number}: moments and rotations about ({body.centre.real:.9g}, {body.centre.imag:.9g}, 0)."
        )
        if not body.on_bed:
            x, y, z = body.displacement.centroid.round(9) + 0.0
            lines.append(
                f"  Volume {body.displacement.volume:.7g} m3, its centre at ({x:.6g}, {y:.6g}, {z:.6g}) from there."
            )
    return "\n".join([*lines, *(f"SHA-256 of {suffix}: {_digest(text)}" for suffix, text in texts.items()), ""])
