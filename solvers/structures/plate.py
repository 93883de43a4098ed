"""A Kirchhoff plate that floats."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy import linalg, sparse

from wetmodes.meshing.connectivity import components, number_edges, with_middles
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.meshing.structures.plate import footprint
from wetmodes.solvers.algebra.matrix import Matrix, sparse_rows
from wetmodes.solvers.batches import batches
from wetmodes.solvers.structures.clough_tocher import Triangles, monomials, quadrature
from wetmodes.solvers.structures.structure import Structure

_BATCH = 2000  # points whose moments are fitted at once
_SMOOTH = 0.1  # tan of half the turn up to which a hinge is a curve. As a polygon it would lock at every node
_LOCKED = 1e4  # × rigidity / side: a stiffer spring in a hinge would add only rounding
_ALONG_SIDE = np.array([[10, 5, 10], [5, 10, 10], [10, 10, 16]]) / 30  # ∫ θ², from θ at the ends and its bulge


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
    """Its corner nodes have components 3, 4 and 5; the middle of each side has one scalar, and so has each kink."""

    def __init__(self, mesh: Mesh, sections: Sections, hinges: Array | None = None) -> None:
        """`hinges`: for each side from `number_edges`, its spring in N·m/rad per metre, or inf if it has no hinge."""
        self.mesh, self.sections, self._corners = with_middles(mesh), sections, len(mesh.points)
        ends, of_cells = number_edges(mesh.cells)
        along = np.diff(mesh.points[ends, :2], axis=1)[:, 0]
        normals = along[:, ::-1] * [1, -1] / np.linalg.norm(along, axis=1, keepdims=True)
        self.elements = Triangles(mesh.points[mesh.cells, :2], normals[of_cells])
        at_corners = (3 * mesh.cells[:, :, None] + np.arange(3)).reshape(-1, 9)
        self.dofs = np.hstack([at_corners, 3 * self._corners + of_cells])
        self.size = 3 * self._corners + len(ends)
        self.outline, self._sectors = footprint(mesh), mesh.cells
        self._ties, self._hinge_springs = sparse.eye_array(self.size, format="csr"), list[Matrix]()
        if hinges is not None and np.isfinite(hinges).any():
            self._hinge(hinges, ends, of_cells, along, normals)

    def _hinge(self, springs: Array, ends: Array, of_cells: Array, along: Array, normals: Array) -> None:
        """Hinges part the triangles round a node into sectors, and all but the first get slopes of their own in `dofs`.

        `_ties` gives those from a shape: the node's slopes, plus kinks that leave the slope along each hinge alone.
        """
        cut, cells, nodes, size = np.flatnonzero(np.isfinite(springs)), self._sectors, self._corners, self.size
        twins, beyond = len(ends) + np.arange(len(cut)), cells > np.roll(cells, -1, axis=1)
        of_cells = np.where(beyond & np.isin(of_cells, cut), len(ends) + np.searchsorted(cut, of_cells), of_cells)
        starts = 2 * of_cells + beyond  # each corner joins the start of one side to the end of another
        sectors = components(2 * twins[-1] + 2, starts.ravel(), np.roll(starts ^ 1, 1, axis=1).ravel())
        keys = np.vstack([ends, ends[cut]]).ravel() * len(sectors) + sectors
        keys, sectors = np.unique(keys, return_inverse=True)
        owners = keys // len(sectors)
        later = np.diff(owners, prepend=-1) == 0
        slopes = np.where(later, size + len(cut) + 2 * np.cumsum(later) - 2, 3 * owners + 1)[sectors, None] + [0, 1]
        self.dofs[:, [1, 2, 4, 5, 7, 8]], self.dofs[:, 9:] = slopes[starts].reshape(-1, 6), 3 * nodes + of_cells
        origins = np.r_[:size, 3 * nodes + cut, (3 * owners[later, None] + [1, 2]).ravel()]
        pairs, lengths = slopes.reshape(-1, 2, 2), np.linalg.norm(along[cut], axis=1)

        def jumps(ways: Array) -> sparse.csr_array:
            """Of the slope in a direction, at both ends of each side."""
            weights = np.repeat(ways[:, ::-1] * [1, -1], 2, axis=0)
            here, there = (sparse_rows(pairs[side].reshape(-1, 2), weights, len(origins)) for side in (cut, twins))
            return there - here

        tears, blocks = jumps(along[cut] / lengths[:, None]), [np.eye(size, 0), sparse.eye_array(len(cut))]
        for node in np.unique(owners[later]):
            own = size + len(cut) + np.flatnonzero(np.repeat(owners[later], 2) == node)
            tear = tears[np.flatnonzero(ends[cut] == node)][:, own].toarray()
            blocks.append(linalg.null_space(tear, _SMOOTH if len(own) == 2 else None))
        kinks = sparse.block_diag(blocks, format="csr")
        self._ties = sparse.hstack(
            [sparse_rows(origins[:, None], np.ones((len(origins), 1)), size), kinks], format="csr"
        )
        self._sectors, self.size = sectors[starts], self._ties.shape[1]
        places = np.r_[nodes + cut, np.repeat(np.unique(owners[later]), [block.shape[1] for block in blocks[2:]])]
        self.mesh = replace(self.mesh, points=np.vstack([self.mesh.points, self.mesh.points[places.astype(int)]]))
        across = jumps(normals[cut]) @ self._ties
        turns = sparse.vstack([across[::2], across[1::2], sparse.eye_array(len(cut), self.size, k=size)])
        rates = sparse.diags_array(np.minimum(springs[cut] * lengths, _LOCKED * self.sections.rigidity.max()))
        self._hinge_springs = [Matrix.of_sparse(turns.T @ sparse.kron(_ALONG_SIDE, rates) @ turns)]

    def structure(self, weight: float, damping_ratio: float, moored_at: Array, moorings: Array) -> Structure:
        """On water of `weight` N/m³, and on vertical springs at some points."""
        rigidity, masses = self.sections.rigidity[self.sections.of_cells], self.sections.mass[self.sections.of_cells]

        def assembled(values_of: Callable[[slice], Array]) -> Matrix:
            parted = Matrix.of_own_elements(self._ties.shape[0], self.dofs, values_of)
            return parted.transformed(self._ties) if self._hinge_springs else parted

        stiffness = sum(self._hinge_springs, assembled(lambda own: self.elements[own].stiffness(rigidity[own])))
        mass = assembled(lambda own: masses[own, None, None] * self.elements[own].overlap())
        lift = self.deflection_at(moored_at)
        springs = weight * assembled(lambda own: self.elements[own].overlap())
        springs += Matrix.of_sparse(lift.T @ (moorings[:, None] * lift))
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
        return sparse_rows(self.dofs[cells], self.elements.deflections(cells, at), self._ties.shape[0]) @ self._ties

    def moments_at(self, points: Array, cells: Array | None = None) -> sparse.csr_array:
        """The matrix from a shape to Mx, My and Mxy per metre, three rows for each point (x, y) in its cell.

        An element's own moments ripple about the true ones. A cubic fitted to those of the element and of its
        neighbours of the same section, short of any hinge, is several times nearer.
        """
        cells = self.locate(points)[0] if cells is None else cells
        rows = [self._fitted_moments(points[some], cells[some]) for some in batches(len(points), _BATCH)]
        return sparse.vstack(rows, format="csr") @ self._ties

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
        shape = 3 * len(cells), self._ties.shape[0]
        return sparse.csr_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=shape)

    @cached_property
    def _split_corners(self) -> tuple[Array, Array]:
        """The corners counted anew in each section and past each hinge: a place in `cells` of each, and those cells."""
        keys = self.sections.of_cells[:, None] * self.size + self._sectors
        _, places, cells = np.unique(keys, return_index=True, return_inverse=True)
        return places, cells.reshape(keys.shape)

    @cached_property
    def _neighbours(self) -> sparse.csr_array:
        places, cells = self._split_corners
        incidence = sparse_rows(cells, np.ones(cells.shape), len(places))
        return sparse.csr_array(incidence @ incidence.T)

    @cached_property
    def field(self) -> Field:
        places, cells = self._split_corners
        nodes = self.mesh.cells[:, :3].ravel()[places]
        mesh = Mesh(self.mesh.points[nodes], cells, "triangle", self.mesh.groups)
        return Field(mesh, 3 * nodes, self.moments_at(mesh.points[:, :2], places // 3))
