"""What a still liquid does to the plating that it touches: a load, and a stiffness."""

from functools import cached_property

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.plating.spaces import Faces
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.structures.shells.surface import Plating
from wetmodes.solvers.wetted import translations

_U, _V = (0.5 + np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]]) / np.sqrt(12))[:, :, None]  # Gauss's points
_CORNER_U, _CORNER_V = np.array([[0, 1, 1, 0], [0, 0, 1, 1]])
_ALONG_U, _ALONG_V = np.where(_CORNER_U, _U, 1 - _U), np.where(_CORNER_V, _V, 1 - _V)
_SHAPES, _BY_U, _BY_V = _ALONG_U * _ALONG_V, (2 * _CORNER_U - 1) * _ALONG_V, _ALONG_U * (2 * _CORNER_V - 1)


class Hydrostatics:
    """Over all the model's motions. Faces move bilinearly, so that a faceted tube under pressure does not bend."""

    def __init__(self, plating: Plating, faces: Faces, weight: float, level: float) -> None:
        """`weight` is ρg. A sheet has the same pressure on both its sides, and feels nothing."""
        own = ~faces.thin & (faces.cells >= 0)
        self.weight, self._corners = weight, faces.corners[own]
        self._moving = plating.motion(self._corners.reshape(-1, 3), np.repeat(faces.cells[own], 4))
        self._moving.data[abs(self._moving.data) < 1e-13] = 0  # most corners are nodes
        self._moving.eliminate_zeros()
        self._tangents = _BY_U @ self._corners, _BY_V @ self._corners
        self._normals = np.cross(*self._tangents) / 4  # n dS, into the liquid
        self._pressures = weight * (level - self._corners[..., 2] @ _SHAPES.T)
        points, cells = (_SHAPES @ self._corners).reshape(-1, 3), np.repeat(faces.cells[own], 4)
        self._sweeping = plating.normal_motion(points, cells, self._normals.reshape(-1, 3))

    def _forces(self, pressures: Array) -> Array:
        """Of a change of pressure. It acts on the sag between nodes as a wave's does, which it may have to cancel."""
        return -(self._sweeping.T @ pressures.ravel())

    @cached_property
    def load(self) -> Array:
        return -(self._moving.T @ (_SHAPES.T @ (self._pressures[..., None] * self._normals)).ravel())

    @cached_property
    def swept(self) -> Array:
        """The volume that each motion pushes into the liquid."""
        return -self._forces(np.ones(self._pressures.shape))

    def resistance(self, centre: Array) -> Array:
        """(motions, 6): to rigid motions about a point, from the change of depth. The rest turns with the body."""
        rises = translations(_SHAPES @ self._corners - centre)[:, :, 2]
        return np.column_stack([self._forces(self.weight * rise) for rise in np.moveaxis(rises, -1, 0)])

    def stiffness(self, turning: bool) -> sparse.csr_array:
        """The symmetric part, of the change of depth and perhaps of the faces' turning and stretching."""
        blocks = np.zeros((len(self._corners), 4, 3, 4, 3))
        blocks[..., 2] = -self.weight * np.einsum("qa,qb,nqi->naib", _SHAPES, _SHAPES, self._normals, optimize=True)
        for slopes, tangent in ((_BY_U, self._tangents[1]), (_BY_V, -self._tangents[0])) if turning else ():
            # translations(t)[..., 3:] is the matrix of u ↦ u × t.
            crossed = self._pressures[..., None, None] / 4 * translations(tangent)[..., 3:]
            blocks += np.einsum("qa,qb,nqij->naibj", _SHAPES, slopes, crossed, optimize=True)
        blocks, size = blocks.reshape(-1, 12, 12), self._moving.shape[0]
        own = Matrix.of_elements(size, np.arange(size).reshape(-1, 12), (blocks + blocks.transpose(0, 2, 1)) / 2)
        return self._moving.T @ own.to_sparse() @ self._moving
