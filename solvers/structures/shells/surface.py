"""Motions and stresses at any points of the shell elements, as rows over all the motions of the nodes."""

from functools import cached_property

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.matrix import sparse_rows, stacked
from wetmodes.solvers.batches import batches
from wetmodes.solvers.structures.shells.facets import Facets, by_corners, motions_of, shapes
from wetmodes.solvers.structures.shells.model import ShellModel
from wetmodes.solvers.structures.shells.shell_element import ShellElements

_BATCH = 8192  # points or elements
_SMOOTH = np.cos(np.radians(25))  # between normals. At a sharper fold the stress may jump
_LEAST_SPREAD = 0.03  # variance of neighbours' centres, in element widths squared, from which they tell a gradient
_FIRST, _SECOND = [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]  # the axes of each stress


class Plating:
    def __init__(self, model: ShellModel) -> None:
        self.model, self.size, count = model, 6 * len(model.points), len(model.shells.nodes)
        self._nodes, self._three = model.shells.nodes, model.shells.nodes[:, 2] == model.shells.nodes[:, 3]
        self._centres, self._normals = np.zeros((count, 3)), np.zeros((count, 3))
        self._natural = np.zeros((count, 2, 3))  # from a step in space to one on the unit shape, at the centre
        self._taper = np.zeros((count, 2))  # the term in the product of the two natural coordinates
        self._sag = np.zeros((count, 4, 3))  # the deflection amid each side, for the rotation of its end less its start
        for corners, cells in by_corners(model).items():
            facets = Facets(model, cells, corners)
            facets.check(model)
            self._centres[cells], self._normals[cells] = facets.centre, facets.normal
            self._natural[cells] = facets.mapping(facets.middle)[0][:, 0].swapaxes(1, 2) @ facets.axes[:, :2]
            self._sag[cells, :corners] = -np.einsum("eiij->eij", facets.sag) @ facets.axes[:, :2]
            if corners == 4:
                self._taper[cells] = np.einsum("eij,ej->ei", self._natural[cells], [1, -1, 1, -1] @ facets.points)

    def motion(self, points: Array, cells: Array) -> sparse.csr_array:
        """(3 points, motions): along x, y and z. A point off its element moves as if on a rigid arm."""
        return self._along(points, cells, np.broadcast_to(np.eye(3), (len(points), 3, 3)))

    def normal_motion(self, points: Array, cells: Array, normals: Array) -> sparse.csr_array:
        return self._along(points, cells, normals[:, None])

    def stress(self, points: Array, cells: Array) -> sparse.csr_array:
        """(6 points, motions): the membrane stress (xx, yy, zz, xy, yz, zx), in the model's axes."""
        corners = 4 * cells[:, None] + np.arange(4)
        between = sparse_rows(corners, self._shapes(points, cells)[0], 4 * len(self._nodes))
        return sparse.kron(between @ self._recovery, sparse.eye_array(6), "csr") @ self.centre_stress

    @cached_property
    def centre_stress(self) -> sparse.csr_array:
        """(6 elements, motions)."""
        values = np.zeros((len(self._nodes), 6, 24))
        for corners, cells in by_corners(self.model).items():
            for batch in batches(len(cells), _BATCH):
                elements = ShellElements(self.model, cells[batch], corners)
                x, y = elements.axes[:, 0], elements.axes[:, 1]
                xx, yy, xy, yx = (a[:, _FIRST] * b[:, _SECOND] for a, b in ((x, x), (y, y), (x, y), (y, x)))
                thickness = self.model.shells.thickness[cells[batch], None, None]
                turn = np.stack([xx, yy, xy + yx], axis=2) / np.where(thickness > 0, thickness, np.inf)
                values[cells[batch], :, : 6 * corners] = turn @ elements.membrane_forces()
        return stacked(values, motions_of(self._nodes), self.size)

    def _shapes(self, points: Array, cells: Array) -> tuple[Array, Array]:
        """(points, 4) each: the functions of corners and of sides, at the foot of each point within its element."""
        straight = np.einsum("pij,pj->pi", self._natural[cells], points - self._centres[cells])
        at, taper = straight.clip(-0.5, 0.5), self._taper[cells]
        for _ in range(4):  # Newton's method on at + taper · r s = straight
            miss = at + taper * at[:, :1] * at[:, 1:] - straight
            slope = 1 + taper[:, 0] * at[:, 1] + taper[:, 1] * at[:, 0]
            product = (miss[:, 0] * at[:, 1] + miss[:, 1] * at[:, 0]) / np.maximum(slope, 0.05)
            at = (at - miss + taper * product[:, None]).clip(-0.5, 0.5)
        values, three = shapes(4, at + 0.5), self._three[cells]
        inside = shapes(3, straight[three] + 1 / 3)[:, :3].clip(0)
        values[three] = 0
        values[np.ix_(three, [0, 1, 2, 4, 5, 6])] = shapes(3, inside[:, 1:] / inside.sum(axis=1, keepdims=True))
        return values[:, :4], values[:, 4:]

    def _along(self, points: Array, cells: Array, directions: Array) -> sparse.csr_array:
        """A row for each of the (points, k, 3) directions."""
        pieces = [sparse.csr_array((0, self.size))]
        for batch in batches(len(points), _BATCH):
            own, towards = cells[batch], directions[batch]
            nodes, (linear, parabolas) = self._nodes[own], self._shapes(points[batch], own)
            arms = points[batch, None] - linear[:, None] @ self.model.points[nodes]
            rows = linear[:, None, :, None] * np.concatenate([towards, np.cross(arms, towards)], axis=2)[:, :, None]
            sag, three = parabolas[..., None] * self._sag[own], self._three[own]
            bow = np.roll(sag, 1, axis=1) - sag
            bow[three, 0], bow[three, 3] = bow[three, 0] + bow[three, 3], 0  # a triangle's third side ends at its first
            rows[..., 3:] += (towards @ self._normals[own, :, None])[..., None] * bow[:, None]
            pieces.append(stacked(rows.reshape(len(own), -1, 24), motions_of(nodes).astype(np.int32), self.size))
        return sparse.vstack(pieces, "csr")

    @cached_property
    def _recovery(self) -> sparse.csr_array:
        """(4 elements, elements): from values at the centres to each element's corners, exact for a linear field.

        The mean round a node belongs to the mean of those centres, which at an edge or a fold is far from the node.
        The gradient among the element's neighbours carries it the rest of the way.
        """
        count, shells = len(self._nodes), self.model.shells
        distinct = np.where(self._three[:, None] & (np.arange(4) == 3), -1, self._nodes)
        incidence = sparse_rows(distinct, np.ones((count, 4)), len(self.model.points))
        pairs = sparse.csr_array(incidence.T)[self._nodes.ravel()].tocoo()
        corner, other = pairs.row, pairs.col
        own, stretch = corner // 4, shells.stiffness[:, 0, 0] + shells.stiffness[:, 1, 1]
        alike = abs((self._normals[own] * self._normals[other]).sum(axis=1)) > _SMOOTH
        for value in (shells.thickness, stretch):
            alike &= np.isclose(value[own], value[other], rtol=1e-3, atol=0)
        corner, other = corner[alike], other[alike]
        mean = sparse.csr_array((1 / np.bincount(corner)[corner], (corner, other)), shape=(4 * count, count))
        rest = (self.model.points[self._nodes.ravel()] - mean @ self._centres).reshape(
            count, 4, 3
        ) @ self._natural.swapaxes(1, 2)
        return mean + stacked(rest, np.arange(2 * count).reshape(count, 2), 2 * count) @ self._gradient(
            corner // 4, other
        )

    def _gradient(self, own: Array, other: Array) -> sparse.csr_array:
        """(2 elements, elements): along each one's natural coordinates, by least squares over these pairs."""
        count = len(self._nodes)
        weights = 1 / np.bincount(own)[own]
        mean = sparse.csr_array((weights, (own, np.arange(len(own)))), shape=(count, len(own)))
        centres = self._centres[other]
        steps = np.einsum("pij,pj->pi", self._natural[own], centres - (mean @ centres)[own])
        spread, axes = np.linalg.eigh((mean @ (steps[:, :, None] * steps[:, None]).reshape(-1, 4)).reshape(-1, 2, 2))
        inverse = axes / np.where(spread > _LEAST_SPREAD, spread, np.inf)[:, None] @ axes.swapaxes(1, 2)
        terms = np.einsum("pij,pj->pi", inverse[own], steps) * weights[:, None]
        places = (2 * own[:, None] + np.arange(2)).ravel(), np.repeat(other, 2)
        return sparse.csr_array((terms.ravel(), places), shape=(2 * count, count))
