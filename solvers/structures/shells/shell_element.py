"""A flat shell of three or four nodes.

Bending is Katili's (1993) discrete Kirchhoff–Mindlin plate. The quadrilateral's membrane has Wilson's incompatible
modes, in the form of Taylor et al. (1976). Rotation about the normal is tied to the membrane's own, after Hughes and
Brezzi (1989).
"""

from functools import cached_property

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.structures.shells.facets import Facets, gauss, shapes, slopes

_RIGID_SHEAR = 1e10  # times D / area, stands for a thin plate's
# The modulus of drilling is the membrane's in shear, but at most these times D / area: more would lock a thin curved
# shell. A quadrilateral's mean slip is only one condition for each node, and so can be held harder.
_DRILL, _MEAN_DRILL = 30, 1000


class ShellElements(Facets):
    """Matrices are over the motions of the nodes. Fields are over those of the corners, in the facet's axes."""

    def stiffness(self) -> Array:
        return self.carried.swapaxes(1, 2) @ self._own_stiffness() @ self.carried

    def mass(self) -> Array:
        """Consistent, so that rigid motions are exact, with a term in the stretch that cancels the error in h²."""
        n, (at, weights) = self.corners, gauss(self.corners, 3)
        values, areas = shapes(n, at), weights * self.mapping(at)[1]
        overlap = (areas @ (values[:, :, None] * values[:, None]).reshape(len(at), -1)).reshape(-1, 2 * n, 2 * n)
        linear, own = overlap[:, :n, :n], self._deflection.swapaxes(1, 2) @ overlap @ self._deflection
        rotary = (self.bends * self.shells.thickness[self.cells] ** 2 / 12)[:, None, None]
        for motion, factor in ((0, 1), (1, 1), (3, rotary), (4, rotary)):
            own[:, motion::6, motion::6] += factor * linear
        half_lumped = (linear.sum(axis=2)[:, None] * np.eye(n) - linear) / 2
        for motion, arm in ((0, -self.plan[..., 1]), (1, self.plan[..., 0])):
            stretch = np.eye(6 * n)[motion::6] - arm[..., None] * self.mean_rotation[:, 2:]
            own += stretch.swapaxes(1, 2) @ half_lumped @ stretch
        return self.shells.mass[self.cells, None, None] * (self.carried.swapaxes(1, 2) @ own @ self.carried)

    def membrane_forces(self) -> Array:
        """(elements, 3, motions): (xx, yy, xy) at the centre, in N/m."""
        strains = self._strains(self.middle)[:, 0, :6, : 6 * self.corners]
        return self.shells.stiffness[self.cells, :3] @ strains @ self.carried

    def geometric(self, motions: Array) -> Array:
        """The stiffness of the membrane forces that these (elements, motions) cause."""
        n, (at, weights) = self.corners, gauss(self.corners, 2)
        forces = (self.membrane_forces() @ motions[..., None])[:, [[0, 2], [2, 1]], 0]
        inverse, ratio = self.mapping(at)
        gradients = inverse @ slopes(n, at)
        pull = _integral(gradients, forces[:, None] @ gradients, weights * ratio)
        own = self._deflection.swapaxes(1, 2) @ pull @ self._deflection
        for motion in (0, 1):
            own[:, motion::6, motion::6] += pull[:, :n, :n]
        return self.carried.swapaxes(1, 2) @ own @ self.carried

    def rotation(self) -> Array:
        """(elements, 3, motions): that of the element as a whole, in the model's axes."""
        return self.axes.swapaxes(1, 2) @ self.mean_rotation @ self.carried

    def _own_stiffness(self) -> Array:
        size, (at, weights) = 6 * self.corners, gauss(self.corners, 2)
        strains, areas = self._strains(at), weights * self.mapping(at)[1]
        moduli = np.zeros((len(areas), 9, 9))
        moduli[:, :6, :6], moduli[:, 6:8, 6:8] = self.shells.stiffness[self.cells], self._shear
        moduli[:, 8, 8] = self._drilling(_DRILL)
        whole = _integral(strains, moduli[:, None] @ strains, areas)
        if self.corners == 3:
            return whole
        slip = (areas[:, None] @ strains[:, :, 8])[:, 0]
        whole += (
            ((self._drilling(_MEAN_DRILL) - moduli[:, 8, 8]) / self.area)[:, None, None]
            * slip[:, :, None]
            * slip[:, None]
        )
        inner, coupling = whole[:, size:, size:], whole[:, size:, :size]
        floor = 1e-14 * np.trace(inner, axis1=1, axis2=2) + 1e-100  # for a sheet that is slack in some direction
        return whole[:, :size, :size] - coupling.swapaxes(1, 2) @ np.linalg.solve(
            inner + floor[:, None, None] * np.eye(4), coupling
        )

    def _strains(self, at: Array) -> Array:
        """(elements, points, 9, motions and incompatible modes): stretch, curvature, shear, and slip in drilling."""
        n, (inverse, ratio) = self.corners, self.mapping(at)
        values, natural = shapes(n, at), slopes(n, at)
        gradients = inverse @ natural
        x, y = gradients[:, :, 0, :n], gradients[:, :, 1, :n]
        strains = np.zeros((*ratio.shape, 9, 6 * n + 4 * (n == 4)))
        u, v, _, about_x, about_y, about_z = (strains[..., motion : 6 * n : 6] for motion in range(6))
        _stretch(u, v, x, y)
        about_y[:, :, 3], about_x[:, :, 4], about_y[:, :, 5], about_x[:, :, 5] = x, -y, y, -x
        about_z[:, :, 8] = values[:, :n]
        if n == 4:  # with the centre's mapping, so that a uniform stress does no work on them
            modes = self.mapping(self.middle)[0] * (at - 0.5)[:, None] / ratio[..., None, None]
            modes *= self.area[:, None, None, None]
            _stretch(strains[..., 24:26], strains[..., 26:], modes[:, :, 0], modes[:, :, 1])
        # Each side's mismatch of slope and rotation is shared between a parabola of rotation and a shear strain.
        lengths, tangents, share, mismatch = self._sides
        x, y, cos, sin = (
            gradients[:, :, 0, n:],
            gradients[:, :, 1, n:],
            tangents[:, None, :, 0],
            tangents[:, None, :, 1],
        )
        curvature = np.stack([x * cos, y * sin, y * cos + x * sin], axis=2) * (-1.5 * share / lengths)[:, None, None]
        first, second = values[:, None, :n], np.roll(values[:, None, :n], -1, axis=2)
        along = first * np.roll(natural[..., :n], -1, axis=2) - second * natural[..., :n]
        shear = inverse @ (along / (first + second) if n == 4 else along) * (1 - share)[:, None, None]
        strains[:, :, 3:8, : 6 * n] += np.concatenate([curvature, shear], axis=2) @ mismatch[:, None]
        return strains

    @cached_property
    def _sides(self) -> tuple[Array, Array, Array, Array]:
        """Lengths, tangents, the share of bending in each side's flexibility, and ∫(slope + rotation) along it."""
        n, lengths = self.corners, np.linalg.norm(self.sides, axis=2)
        tangents = self.sides / lengths[..., None]
        bent = tangents[..., [0, 1, 0]] * tangents[..., [0, 1, 1]] * [1, 1, 2]
        bending = 12 * (bent @ self._rigidity * bent).sum(axis=2)
        shear = (tangents @ self._shear * tangents).sum(axis=2) * lengths**2
        first, second, mismatch = np.eye(n), np.roll(np.eye(n), 1, axis=1), np.zeros((len(lengths), n, 6 * n))
        mismatch[..., 2::6] = second - first
        mismatch[..., 3::6] = -self.sides[..., 1:] * (first + second) / 2
        mismatch[..., 4::6] = self.sides[..., :1] * (first + second) / 2
        return lengths, tangents, (shear + 1e-100) / (shear + bending + 1e-100), mismatch

    @cached_property
    def _rigidity(self) -> Array:
        return self.shells.stiffness[self.cells, 3:, 3:]

    @cached_property
    def _bending(self) -> Array:
        """D / area, in N/m."""
        return (self._rigidity[:, 0, 0] + self._rigidity[:, 1, 1]) / (2 * self.area)

    @cached_property
    def _shear(self) -> Array:
        given = self.shells.shear[self.cells]
        return np.where(np.isfinite(given), given, _RIGID_SHEAR * self._bending[:, None, None] * np.eye(2))

    def _drilling(self, most: float) -> Array:
        return np.minimum(self.shells.stiffness[self.cells, 2, 2], most * self._bending)

    @cached_property
    def _deflection(self) -> Array:
        """(elements, 2 corners, motions): the factors of `shapes` in the deflection."""
        n = self.corners
        factors = np.zeros((len(self.cells), 2 * n, n, 6))
        factors[:, :n, :, 2], factors[:, n:, :, 3:5] = np.eye(n), self.sag
        return factors.reshape(-1, 2 * n, 6 * n)


def _stretch(u: Array, v: Array, x: Array, y: Array) -> None:
    """Fills the columns of translations `u` and `v`, whose shapes have the slopes `x` and `y`."""
    u[:, :, 0], v[:, :, 1], u[:, :, 2], v[:, :, 2], u[:, :, 8], v[:, :, 8] = x, y, y, x, y / 2, -x / 2


def _integral(left: Array, right: Array, weights: Array) -> Array:
    """Σ weight · leftᵀ right over the points, of (elements, points, rows, columns)."""
    shape = len(left), -1, left.shape[-1]
    return left.reshape(shape).swapaxes(1, 2) @ (right * weights[..., None, None]).reshape(shape)
