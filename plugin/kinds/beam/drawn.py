"""A beam from the user's drawing: lines along x, or the faces of a section."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from wetmodes.journal import Journal
from wetmodes.kinds.beam.limits import HYDROSTATIC_ERROR, pitch_limit
from wetmodes.kinds.beam.stepped import beam_section, default_lengths
from wetmodes.kinds.beam.table import MOST_ELEMENTS, Beam, CrossSection
from wetmodes.meshing.connectivity import components, edges_of
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.files import GEOMETRY, read_drawing
from wetmodes.meshing.mesh import Array, Mesh, in_vertical_plane
from wetmodes.meshing.outline import area, boundary_loop, centroid, counterclockwise
from wetmodes.solvers.structures.beam import BeamProperties
from wetmodes.solvers.structures.beam_resolution import Spans
from wetmodes.solvers.structures.membrane import MembraneProperties, MembraneSection
from wetmodes.solvers.structures.section import Section

_MOST_MEMBRANES = 200_000


class _Drawn(ABC):
    """Geometry is meshed coarsely to learn its spans, then as finely as they demand. A mesh is taken as it is."""

    stations: Array
    properties: BeamProperties
    _sizes: Array  # the longest element of each span

    def __init__(self, beam: Beam) -> None:
        assert beam.file
        self._beam, self._file = beam, beam.file
        self._take(1e22)

    @abstractmethod
    def _take(self, size: float) -> None:
        """Read the drawing, with elements up to this size."""

    def element_lengths(self, spans: Spans, bending: Array) -> Array:
        if self._file.suffix.lower() in GEOMETRY:
            self._take(float(default_lengths(self._beam, spans, bending).min()))
        return self._sizes

    def _fault(self, problem: str) -> InputError:
        return InputError(f"{self._file}: {problem}", "structure.file")

    def _parts(self, mesh: Mesh) -> tuple[list[tuple[CrossSection, str]], Array]:
        """The beam's own section and its regions, each with its place in the case, and which of them each cell has."""
        parts: list[tuple[CrossSection, str]] = [(self._beam, "structure.")]
        which = np.zeros(len(mesh.cells), int)
        for number, region in enumerate(self._beam.regions, 1):
            place = f"structure.regions[{number}]."
            if region.group not in mesh.groups:
                named = ", ".join(mesh.groups) or "none"
                raise InputError(
                    f"the drawing has no physical group {region.group!r}. It has: {named}", place + "group"
                )
            which[mesh.groups[region.group]] = len(parts)
            parts.append((region, place))
        return parts, which


class DrawnAxis(_Drawn):
    """The physical group `beam`, or else every line."""

    def _take(self, size: float) -> None:
        drawing = read_drawing(self._file, 1, {"Mesh.MeshSizeMax": size})
        mesh = drawing.mesh("line", "beam")
        if not len(mesh.cells):
            raise self._fault('it has no lines. For the faces of a section, set element = "membrane"')
        extent = np.ptp(mesh.points, axis=0)
        if extent[1:].max() > 1e-6 * extent[0]:
            raise self._fault(
                'its lines must lie on one line along x. For the faces of a section, set element = "membrane"'
            )
        ends = np.sort(mesh.points[mesh.cells, 0], axis=1)
        order = np.argsort(ends[:, 0])
        ends = ends[order]
        if (broken := np.flatnonzero(abs(ends[1:, 0] - ends[:-1, 1]) > 1e-9 * extent[0])).size:
            raise self._fault(f"its lines leave a gap or overlap at x = {ends[broken[0], 1]:g} m")
        if len(ends) > MOST_ELEMENTS:
            raise self._fault(f"it has {len(ends)} elements, and the limit is {MOST_ELEMENTS}")
        nodes = x = np.append(ends[:, 0], ends[-1, 1])
        for joint in self._beam.joints:
            if not x[0] < joint.at < x[-1]:
                raise InputError(f"each joint must lie between {x[0]:g} and {x[-1]:g} m", "structure.joints")
            x = x if abs(x - joint.at).min() < 1e-6 * extent[0] else np.sort(np.append(x, joint.at))
        parts, which = self._parts(mesh)
        which = which[order][np.searchsorted(nodes, (x[:-1] + x[1:]) / 2) - 1]
        sections = {index: self._beam.section_of(*parts[index]) for index in np.unique(which)}
        stiffness, mass = np.array([sections[index] for index in which]).T
        firsts = np.flatnonzero(np.diff(which, prepend=-1))
        self._x, self._elements = x, BeamProperties(stiffness, mass)
        self.stations, self.properties = np.append(x[firsts], x[-1]), BeamProperties(stiffness[firsts], mass[firsts])
        self._sizes = np.maximum.reduceat(np.diff(x), firsts)

    def section(self, spans: Spans, sizes: Array, journal: Journal) -> Section:
        with journal.stage("assembly"):
            return beam_section(self._beam, self._x, self._elements, spans)


class DrawnSection(_Drawn):
    """The physical group `beam`, or else every face: in the x–z plane, or in the x–y plane with y up."""

    def _take(self, size: float) -> None:
        mesh = self._quadrilaterals(size)
        points = mesh.points[:, 0] + 1j * mesh.points[:, 2]
        self._mesh = mesh = replace(mesh, cells=counterclockwise(points, mesh.cells))
        self._check_cells(points, mesh.cells)
        parts, which = self._parts(mesh)
        materials = {index: self._beam.material_of(*parts[index]) for index in np.unique(which)}
        young, density = np.array([materials[index] for index in which]).T
        self._material = MembraneProperties(young, np.full(len(young), self._beam.poisson), density)
        # The uniform beam that is most like it, from which the meshes take their sizes.
        corners, length, width = points[mesh.cells], np.ptp(points.real), self._beam.width
        areas, heights = area(corners), centroid(corners).imag
        arms = heights - np.average(heights, weights=young * areas)
        stiffness = young * areas @ (arms**2 + np.ptp(corners.imag, axis=1) ** 2 / 12)
        self.stations = np.array([points.real.min(), points.real.max()])
        self.properties = BeamProperties(
            *(np.array([width * total / length]) for total in (stiffness, density @ areas))
        )
        self._sizes = np.array([np.ptp(corners.real, axis=1).max()])
        self._enclosed = float(area(points[boundary_loop(points, mesh.cells)]))

    def _quadrilaterals(self, size: float) -> Mesh:
        options = {"Mesh.MeshSizeMax": size, "Mesh.RecombineAll": 1}
        drawing = read_drawing(self._file, 2, options)
        if len(drawing.mesh("triangle", "beam").cells) and self._file.suffix.lower() in GEOMETRY:
            drawing = read_drawing(
                self._file, 2, {**options, "Mesh.MeshSizeMax": 2 * size, "Mesh.SubdivisionAlgorithm": 1}
            )
        mesh = drawing.mesh("quad", "beam")
        if len(drawing.mesh("triangle", "beam").cells) or not len(mesh.cells):
            raise self._fault("a section must be all quadrilaterals, since triangles lock in bending. Recombine it")
        if len(mesh.cells) > _MOST_MEMBRANES:
            raise self._fault(f"it has {len(mesh.cells)} elements, and the limit is {_MOST_MEMBRANES}")
        extent = np.ptp(mesh.points, axis=0)
        if extent[1:].min() > 1e-6 * extent[0]:
            raise self._fault("a section must lie in the x–z plane, or in the x–y plane with y up")
        return replace(mesh, points=in_vertical_plane(mesh.points[:, 0], mesh.points[:, 1 + extent[1:].argmax()]))

    def _check_cells(self, points: Array, cells: Array) -> None:
        sides = np.roll(points[cells], -1, axis=1) - points[cells]
        turns = (sides.conj() * np.roll(sides, -1, axis=1)).imag
        if (folded := np.flatnonzero((turns < -1e-9 * abs(sides) ** 2).any(axis=1) | (turns.sum(axis=1) <= 0))).size:
            raise self._fault(f"the element at x = {points[cells[folded[0], 0]].real:g} m is not convex. Remesh it")
        if (pieces := components(len(points), *edges_of(cells)[0].T).max() + 1) > 1:
            raise self._fault(
                f"it is in {pieces} pieces that share no nodes. Join them with Coherence or BooleanFragments"
            )

    def section(self, spans: Spans, sizes: Array, journal: Journal) -> Section:
        beam, fluid, length = self._beam, spans.fluid, float(spans.lengths[0])
        displaced = float(spans.mass[0]) * length / fluid.density
        if displaced > 0.999 * self._enclosed:
            mean = displaced / self._enclosed * fluid.density
            raise InputError(f"with a mean density of {mean:.4g} kg/m³ the section sinks", "structure.density")
        with journal.stage("assembly"):
            section = MembraneSection(self._mesh, self._material, beam.width, fluid, beam.damping_ratio)
        if len(section.hull) > MOST_ELEMENTS + 100:
            raise self._fault(f"{len(section.hull)} of its edges are wetted, and the limit is {MOST_ELEMENTS}")
        radius = abs(section.hull[-1] - section.hull[0]) ** 3 / 12 / displaced  # metacentric
        journal.warn(pitch_limit(section.offset.imag, radius))
        if (trim := abs(section.offset.real) / radius * length / 2) > 10 * HYDROSTATIC_ERROR * displaced / length:
            journal.warn(f"The section would trim by {trim:.2g} m at its ends, but is solved level, as it was drawn.")
        return section
