"""The structure of a floating beam, meshed as finely as its analyses demand."""

from dataclasses import dataclass

import numpy as np

from wetmodes.journal import Journal
from wetmodes.kinds.beam.table import MOST_ELEMENTS, Beam
from wetmodes.kinds.theory import refuse_rounding
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.structures.beam import axis_nodes, side_mesh
from wetmodes.outcome import Check
from wetmodes.solvers.structures.beam import BeamProperties, BeamSection
from wetmodes.solvers.structures.beam_resolution import Spans
from wetmodes.solvers.structures.membrane import MembraneProperties, MembraneSection
from wetmodes.solvers.structures.section import Section


@dataclass(frozen=True)
class _Rule:
    """Elements in a wavelength of the bending: for an error near 1e-4 by default, and near 1e-2 at the least."""

    default: float
    least: float
    along: int  # elements in the whole length, at the least


_RULES = {"beam": _Rule(16, 5, 32), "membrane": _Rule(80, 20, 100)}
_LAYERS = 2  # of membranes: bending needs one, and holding the mid-thickness a node there
_MOST_FOR_EDGES = 400  # elements spent on the short disturbances at the ends of a very soft beam


class SteppedBeam:
    """A beam given by its keys: uniform spans between stations, which are its ends, steps and joints."""

    def __init__(self, beam: Beam) -> None:
        self._beam = beam
        lengths, stiffness, mass = np.array(beam.pieces()).T
        stations = ends = np.concatenate([[0], np.cumsum(lengths)])
        for joint in beam.joints:
            if abs(stations - joint.at).min() > 1e-9 * ends[-1]:
                stations = np.sort(np.append(stations, joint.at))
        piece = np.searchsorted(ends, (stations[:-1] + stations[1:]) / 2) - 1
        self.stations, self.properties = stations, BeamProperties(stiffness[piece], mass[piece])

    def element_lengths(self, spans: Spans, bending: Array) -> Array:
        return default_lengths(self._beam, spans, bending)

    def section(self, spans: Spans, sizes: Array, journal: Journal) -> Section:
        beam, counts = self._beam, np.rint(spans.lengths / sizes).astype(int)
        if beam.element == "membrane":
            assert beam.thickness
            with journal.stage("mesh"):
                mesh = side_mesh(self.stations[-1], beam.thickness, counts[0], _LAYERS)
            material = (np.full(len(mesh.cells), value) for value in (beam.young, beam.poisson, beam.density))
            with journal.stage("assembly"):
                return MembraneSection(mesh, MembraneProperties(*material), beam.width, spans.fluid, beam.damping_ratio)
        with journal.stage("mesh"):
            x = axis_nodes(self.stations, counts.tolist())
        stiffness, mass = self.properties.bending_stiffness, self.properties.mass_per_length
        with journal.stage("assembly"):
            return beam_section(beam, x, BeamProperties(np.repeat(stiffness, counts), np.repeat(mass, counts)), spans)


def default_lengths(beam: Beam, spans: Spans, bending: Array) -> Array:
    """The length of the elements in each span."""
    rule, total = _RULES[beam.element], spans.lengths.sum()
    if beam.elements:
        return spans.lengths / _apportioned(beam.elements, spans.lengths)
    edges = np.minimum(rule.default / 8 * spans.edge_wavenumbers(), _MOST_FOR_EDGES / total)
    density = np.maximum(np.maximum(rule.default * bending / (2 * np.pi), edges), rule.along / total)
    counts = np.ceil(density * spans.lengths - 1e-9)
    if counts.sum() > MOST_ELEMENTS:
        counts = _apportioned(MOST_ELEMENTS, counts)
    return spans.lengths / counts


def beam_section(beam: Beam, x: Array, properties: BeamProperties, spans: Spans) -> BeamSection:
    springs = spans.fluid.weight * beam.width * (x[-1] - x[0])
    joints = {int(abs(x - joint.at).argmin()): joint.rotational_stiffness for joint in beam.joints}
    if len(joints) < len(beam.joints) or {0, len(x) - 1} & joints.keys():
        raise InputError("a joint is too near another, or an end", "structure.joints")
    terms = 24 * properties.bending_stiffness / np.diff(x) ** 3
    rounding = np.finfo(float).eps / 2 * (np.linalg.norm(terms) + sum(joints.values()) / np.diff(x).min() ** 2)
    rigid = f"at {1e3 * springs * (x[-1] - x[0]) ** 3:.1e} N·m² this beam is already rigid"
    refuse_rounding(rounding / springs, f"Use fewer elements, no very short segment, or less stiffness: {rigid}")
    return BeamSection(x, properties, joints, beam.width, spans.fluid, beam.damping_ratio)


def _apportioned(total: int, weights: Array) -> Array:
    """Whole shares in proportion, at least one each."""
    counts = np.maximum(np.floor(total * weights / weights.sum()), 1)
    while counts.sum() < total:
        counts[np.argmax(weights / counts)] += 1
    return counts


def resolution_check(element: str, sizes: Array, bending: Array, length: float, journal: Journal) -> Check:
    least = _RULES[element].least
    size = np.pi / max(bending.max(), 1e-3 / length) / least
    mend = f"Elements of {size:.3g} m would do (elements = {np.ceil(length / size):.0f})"
    return journal.resolution("beam", 2 * np.pi / max((sizes * bending).max(), 1e-3), least, mend)
