"""The structure of a floating plate, meshed as finely as its analyses demand."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from wetmodes.case.modes import ModesAnalysis
from wetmodes.journal import Journal
from wetmodes.kinds.plate.table import Plate
from wetmodes.kinds.theory import refuse_rounding
from wetmodes.meshing.connectivity import number_edges, with_middles
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.files import GEOMETRY
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.meshing.structures.plate import (
    ON_A_LINE,
    cell_areas,
    drawn_plate,
    footprint,
    quartered,
    rectangle,
    side_lengths,
)
from wetmodes.outcome import Check
from wetmodes.solvers.structures.plate import BendingPlate, Sections
from wetmodes.solvers.structures.plate_resolution import PlateParts
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.waves import Fluid, wavenumber

MOST_ELEMENTS = 500_000
# Elements in a wavelength. With 12, moments are within 2 % of their peak; with 8, frequencies are within 1e-3.
_IN_BENDING_WAVE, _IN_MODE, _IN_SEA_WAVE, _LEAST = 12, 8, 5, 4
_MOST_FOR_EDGES = 4000  # elements spent on the width of a narrow plate, or on the edges of a very soft one
_OVERSIZE = 1.4  # Gmsh's longest elements, per size asked of it
_OUTSIDE = 1e-3  # of the plate's extent: a point on a curved edge lies this far off its straight sides


class PlatePlan:
    """The plan of a plate and its sections, on a first mesh."""

    def __init__(self, plate: Plate, depth: float, fluid: Fluid) -> None:
        self._plate, decks = plate, plate.decks()
        self._rigidity = np.array([[[d.dx, d.coupling, 0], [d.coupling, d.dy, 0], [0, 0, d.twisting]] for d in decks])
        self._mass = np.array([deck.mass for deck in decks])
        self._first, self._lines = self._mesh(None)
        used, of_cells = np.unique(self._sections(self._first), return_inverse=True)
        areas, self.outline = np.bincount(of_cells, cell_areas(self._first)), footprint(self._first)
        self._near, lines = ON_A_LINE * np.sqrt(areas.sum()), shapely.union_all(self._lines)
        self._hinges(self._first, self._lines)
        pieces = shapely.get_num_geometries([self.outline, self.outline - lines.buffer(2 * self._near)])
        hinged = (lines & self.outline).length, int(pieces[1] - pieces[0])
        self.parts = PlateParts(
            areas, self.outline.length, self._rigidity[used], self._mass[used], depth, fluid, *hinged
        )

    def _mesh(self, size: float | None) -> tuple[Mesh, list[shapely.Geometry]]:
        """With the line of each hinge, whose curves are as straight as that mesh's sides."""
        plate, curves = self._plate, dict[str, Array]()
        if plate.file:
            mesh, curves = drawn_plate(plate.file, size)
        else:
            assert plate.length and plate.width
            ends = [end for hinge in plate.hinges for end in hinge.between or ()]
            mesh = rectangle(plate.length, plate.width, size or max(plate.length, plate.width), ends)
        for number, hinge in enumerate(plate.hinges, 1):
            if not hinge.between and str(hinge.group) not in curves:
                known = f"It has {', '.join(curves)}" if curves else "Draw one in a file, or give between"
                raise InputError(
                    f"the plate has no physical curve {hinge.group!r}. {known}", f"structure.hinges[{number}].group"
                )
        return mesh, [
            shapely.multilinestrings([h.between] if h.between else curves[str(h.group)]) for h in plate.hinges
        ]

    def _hinges(self, mesh: Mesh, lines: Sequence[shapely.Geometry]) -> Array | None:
        """The spring on each side of the mesh: inf where it has no hinge."""
        if not lines:
            return None
        ends, of_cells = number_edges(mesh.cells)
        edges, inner = shapely.linestrings(mesh.points[ends, :2]), np.bincount(of_cells.ravel()) == 2
        tree, springs, outline = shapely.STRtree(edges), np.full(len(ends), np.inf), footprint(mesh)
        for number, (hinge, line) in enumerate(zip(self._plate.hinges, lines, strict=True), 1):
            on = tree.query(line.buffer(self._near), "covers")
            missed = (line & outline) - shapely.multilinestrings(edges[on]).buffer(2 * self._near)
            key, on = f"structure.hinges[{number}].{'between' if hinge.between else 'group'}", on[inner[on]]
            if missed.length:
                advice = "Draw it as a curve that parts the surfaces, with BooleanFragments"
                advice = advice if self._plate.file else "Lay it along x or y, or draw the plate with it in a file"
                raise InputError(f"the sides of the plate's elements do not follow it. {advice}", key)
            if not len(on):
                raise InputError("no length of it lies inside the plate. Check its position", key)
            if np.isfinite(springs[on]).any():
                raise InputError("it runs along an earlier hinge. Keep one", key)
            springs[on] = hinge.rotational_stiffness
        return springs

    def parted(self, area: shapely.Geometry) -> list[shapely.Polygon]:
        """At its hinges."""
        pieces = shapely.get_parts(shapely.polygonize([shapely.union_all([area.boundary, *self._lines])]))
        return [piece for piece in pieces if area.contains(piece.representative_point())]

    def slit_warnings(self) -> list[str]:
        lines = [*self._lines, self.outline.boundary]
        return [
            f"Hinge {number} ends inside the plate, at {list(end)}, so the plate cannot fold there. The origin of a "
            "rectangle is at its middle."
            for number, hinge in enumerate(self._plate.hinges, 1)
            for end in hinge.between or ()
            if shapely.contains_xy(self.outline, *end)
            and shapely.distance(lines[: number - 1] + lines[number:], shapely.Point(end)).min() > self._near
        ]

    def _sections(self, mesh: Mesh) -> Array:
        of_cells = np.zeros(len(mesh.cells), int)
        for number, region in enumerate(self._plate.regions, 1):
            members, key = mesh.groups.get(str(region.group)), f"structure.regions[{number}].group"
            if members is None:
                known = f"It has {', '.join(mesh.groups)}" if mesh.groups else "Add a Physical Surface of that name"
                raise InputError(f"no part of the plate is in a physical surface {region.group!r}. {known}", key)
            if other := of_cells[members].max():
                raise InputError(f"it overlaps {self._plate.regions[other - 1].group!r}. Keep regions apart", key)
            of_cells[members] = number
        return of_cells

    def bending_wavenumbers(self, modes: ModesAnalysis | None, omega: float) -> tuple[float, float]:
        """The highest in the modes, and in waves up to `omega`."""
        parts = self.parts
        return parts.wavenumber_of_mode(modes.count) if modes else 0, parts.wet_wavenumber(omega) if omega else 0

    def element_size(self, modes: ModesAnalysis | None, omega: float) -> float:
        parts, (in_modes, in_waves) = self.parts, self.bending_wavenumbers(modes, omega)
        in_sea = float(wavenumber(omega, parts.depth, parts.fluid.gravity)) if omega else 0
        waves = max(_IN_MODE * in_modes, _IN_BENDING_WAVE * in_waves) / (2 * np.pi)
        details = max(2 * parts.perimeter / parts.area, parts.edge_wavenumber(), _IN_SEA_WAVE * in_sea / (2 * np.pi))
        return self._plate.element_size or 1 / max(waves, min(details, np.sqrt(_MOST_FOR_EDGES / 2 / parts.area)))

    def meshed(self, size: float) -> BendingPlate:
        """A mesh from a file is kept, and its triangles quartered for as long as they are too large."""
        plate, mesh, lines = self._plate, self._first, self._lines
        self._check_count(2 * max(self.parts.area / size**2, self.parts.perimeter / size), size)
        if not plate.file or (plate.file.suffix.lower() in GEOMETRY and coarseness(mesh) > size):
            mesh, lines = self._mesh(size)
        while plate.file and coarseness(mesh) > _OVERSIZE * size:
            self._check_count(4 * len(mesh.cells), size)
            mesh = quartered(with_middles(mesh))
        self._check_count(len(mesh.cells), size)
        return BendingPlate(mesh, Sections(self._rigidity, self._mass, self._sections(mesh)), self._hinges(mesh, lines))

    def _check_count(self, count: float, size: float) -> None:
        if count > MOST_ELEMENTS:
            raise InputError(
                f"at a size of {size:.3g} m it takes {count:.2g} elements, and the limit is {MOST_ELEMENTS}. Check the "
                "units, ask for longer waves or fewer modes, or coarsen the mesh (element_size)",
                "structure",
            )

    def structure(self, plate: BendingPlate) -> Structure:
        moorings, parts = self._plate.moorings, self.parts
        places = plate_points([mooring.at for mooring in moorings], plate, "structure.moorings")
        stiffness = np.array([mooring.stiffness for mooring in moorings])
        return plate.structure(parts.fluid.weight, self._plate.damping_ratio, places, stiffness)

    def edge_warnings(self, plate: BendingPlate) -> list[str]:
        fading = 1 / self.parts.edge_wavenumber()
        if coarseness(plate.mesh) <= _OVERSIZE * fading:
            return []
        return [
            f"The plate's bending changes within {fading:.2g} m of an edge or a mooring, which is less than an "
            "element. Moments there are rough unless element_size is about that."
        ]

    def check_rounding(self, plate: BendingPlate) -> None:
        parts, areas = self.parts, plate.elements.areas
        heights = 2 * areas / side_lengths(plate.mesh).max(axis=1)
        terms = 100 * self._rigidity.max(axis=(1, 2))[plate.sections.of_cells] * areas / heights**4
        springs = parts.fluid.weight * parts.area
        rigid = f"at {springs * np.ptp(plate.mesh.points, axis=0).max() ** 4 / parts.area:.1e} N·m it is already rigid"
        refuse_rounding(np.finfo(float).eps * terms.sum() / springs, f"Use larger elements or less stiffness: {rigid}")


def coarseness(mesh: Mesh) -> float:
    """The size of the largest triangle, as its second longest side: the longest may be the diagonal of a square."""
    return float(np.median(side_lengths(mesh), axis=1).max())


def resolution_check(plate: BendingPlate, bending: float, journal: Journal) -> Check:
    per_wavelength = 2 * np.pi / max(coarseness(plate.mesh) * bending, 1e-3)
    mend = f"Set element_size to {2 * np.pi / max(bending, 1e-30) / _IN_MODE:.3g} m, or leave it out"
    return journal.resolution("plate", per_wavelength, _LEAST, mend)


def plate_points(given: Sequence[Any], plate: BendingPlate, key: str) -> Array:
    """(n, 2): points that have to lie on the plate."""
    for point in given:
        if np.shape(point) != (2,):
            raise InputError(f"{point} is not a point of a plate. Give each as [x, y]", key)
    points, (left, front, right, back) = np.array(given, float).reshape(-1, 2), plate.outline.bounds
    off = shapely.distance(plate.outline, shapely.points(points)) > _OUTSIDE * min(right - left, back - front)
    for x, y in points[off]:
        raise InputError(
            f"[{x:g}, {y:g}] is not on the plate, which lies within x = {left:g} to {right:g} m and y = {front:g} to "
            f"{back:g} m. Move it onto the plate, clear of any hole",
            key,
        )
    return points
