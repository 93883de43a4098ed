"""A Kirchhoff plate that floats."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import shapely
from scipy import sparse

from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.meshing.structures.plate import footprint, sides, with_middles
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.structures.clough_tocher import Triangles, monomials, quadrature
from wetmodes.solvers.structures.structure import Structure

_BATCH = 2000  # points whose moments are fitted at once


@dataclass(frozen=True)
class Sections:
    """The sections of a plate, and which of them each element has."""

    rigidity: Array  # (sections, 3, 3), N·m: from (wxx, wyy, 2 wxy) to (Mx, My, Mxy), positive in sagging
    mass: Array  # (sections,), kg/m²
    of_cells: Array


@dataclass(frozen=True)
class Field:
    """The deflection and the moments over the whole plate, at the points of a mesh of plain triangles."""

    mesh: Mesh
    deflections: Array  # the degree of freedom at each point
    moments: sparse.csr_array  # as of `moments_at`


class BendingPlate:
    """Its corner nodes have components 3, 4 and 5; the middle of each side has one scalar."""

    def __init__(self, mesh: Mesh, sections: Sections) -> None:
        self.mesh, self.sections, self._corners = with_middles(mesh), sections, len(mesh.points)
        ends, of_cells = sides(mesh.cells)
        along = np.diff(mesh.points[ends, :2], axis=1)[:, 0]
        normals = along[:, ::-1] * [1, -1] / np.linalg.norm(along, axis=1, keepdims=True)
        self.elements = Triangles(mesh.points[mesh.cells, :2], normals[of_cells])
        at_corners = (3 * mesh.cells[:, :, None] + np.arange(3)).reshape(-1, 9)
        self.dofs = np.hstack([at_corners, 3 * self._corners + of_cells])
        self.size = 3 * self._corners + len(ends)
        self.outline = footprint(mesh)

    def structure(self, weight: float, damping_ratio: float, moored_at: Array, moorings: Array) -> Structure:
        """On water of `weight` N/m³, and on vertical springs at some points."""
        rigidity, masses = self.sections.rigidity[self.sections.of_cells], self.sections.mass[self.sections.of_cells]
        assembled = partial(Matrix.of_own_elements, self.size, self.dofs)
        stiffness = assembled(lambda own: self.elements[own].stiffness(rigidity[own]))
        mass = assembled(lambda own: masses[own, None, None] * self.elements[own].overlap())
        cells, at = self.locate(moored_at)
        lift = self.elements.deflections(cells, at)
        springs = weight * assembled(lambda own: self.elements[own].overlap())
        springs += Matrix.of_elements(self.size, self.dofs[cells], np.einsum("n,ni,nj->nij", moorings, lift, lift))
        grids, corners = np.arange(len(self.mesh.points)), self._corners
        nodes = np.concatenate([np.repeat(grids[:corners], 3), grids[corners:]])
        components = np.concatenate([np.tile([3, 4, 5], corners), np.zeros(len(grids) - corners, int)])
        loss = 2 * damping_ratio * stiffness
        return Structure(self.mesh, grids + 1, nodes, components, stiffness, springs, mass, Matrix(self.size), loss)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.polygons(self.elements.corners))

    def locate(self, points: Array) -> tuple[Array, Array]:
        """The element nearest to each point (x, y), and the point's place in it."""
        spots, cells = shapely.points(points), np.full(len(points), -1)
        inside, found = self._tree.query(spots, "intersects")
        cells[inside] = found
        cells[cells < 0] = self._tree.nearest(spots[cells < 0])
        return cells, self.elements.natural(cells, points)

    def deflection_at(self, points: Array) -> sparse.csr_array:
        """The matrix from a shape to its deflection at points (x, y)."""
        cells, at = self.locate(points)
        return _rows(self.elements.deflections(cells, at), self.dofs[cells], self.size)

    def moments_at(self, points: Array, cells: Array | None = None) -> sparse.csr_array:
        """The matrix from a shape to Mx, My and Mxy per metre, three rows for each point (x, y) in its cell.

        An element's own moments ripple about the true ones. A cubic fitted to those of the element and of its
        neighbours of the same section is several times nearer.
        """
        cells = self.locate(points)[0] if cells is None else cells
        batches = [slice(first, first + _BATCH) for first in range(0, len(points), _BATCH)]
        return sparse.csr_array(sparse.vstack([self._fitted_moments(points[b], cells[b]) for b in batches]))

    def _fitted_moments(self, points: Array, cells: Array) -> sparse.csr_array:
        elements, patches, (at, weights) = self.elements, self._neighbours[cells], quadrature(4)
        owners, members = np.repeat(np.arange(len(cells)), np.diff(patches.indptr)), patches.indices
        corners = elements.natural(np.repeat(cells[owners], 3), elements.corners[members].reshape(-1, 2))
        samples = np.column_stack([1 - at.sum(axis=1), at]) @ corners.reshape(-1, 3, 2)
        terms = monomials(samples.reshape(-1, 2)).reshape(len(members), len(at), -1)
        weighted = terms * np.outer(elements.areas[members], weights)[:, :, None]
        normal = np.add.reduceat(weighted.transpose(0, 2, 1) @ terms, patches.indptr[:-1])
        fit = np.linalg.solve(normal, monomials(elements.natural(cells, points))[:, :, None])
        rigidity = self.sections.rigidity[self.sections.of_cells[members]]
        values = rigidity @ elements.curvatures(members, at, (weighted @ fit[owners])[:, :, 0])
        rows, columns = np.broadcast_arrays(3 * owners[:, None, None] + np.arange(3)[:, None], self.dofs[members, None])
        return sparse.csr_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=(3 * len(cells), self.size))

    @cached_property
    def _split_corners(self) -> tuple[Array, Array]:
        """The corners counted anew in each section, where moments jump: a place in `cells` of each, and those cells."""
        keys = self.sections.of_cells[:, None] * self._corners + self.mesh.cells[:, :3]
        _, places, cells = np.unique(keys, return_index=True, return_inverse=True)
        return places, cells.reshape(keys.shape)

    @cached_property
    def _neighbours(self) -> sparse.csr_array:
        places, cells = self._split_corners
        incidence = _rows(np.ones(cells.shape), cells, len(places))
        return sparse.csr_array(incidence @ incidence.T)

    @cached_property
    def field(self) -> Field:
        places, cells = self._split_corners
        nodes = self.mesh.cells[:, :3].ravel()[places]
        mesh = Mesh(self.mesh.points[nodes], cells, "triangle", self.mesh.groups)
        return Field(mesh, 3 * nodes, self.moments_at(mesh.points[:, :2], places // 3))


def _rows(values: Array, columns: Array, size: int) -> sparse.csr_array:
    starts = values.shape[1] * np.arange(len(values) + 1)
    return sparse.csr_array((values.ravel(), columns.ravel(), starts), shape=(len(values), size))
