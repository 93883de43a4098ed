"""The open sea beyond a vertical closure of a section, as a series of depth eigenfunctions."""

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.waves import depth_profile, depth_profile_norm, depth_wavenumbers


class OpenEnd:
    """At one frequency, for a closure whose nodes rise through the heights `z` from the bed to the surface."""

    def __init__(self, z: Array, omega: complex, gravity: float, evanescent: int) -> None:
        self._depth = depth = -float(z[0])
        self.k = depth_wavenumbers(omega, depth, gravity, evanescent)
        profiles = depth_profile(self.k[:, None], z, depth)
        self._at_surface = profiles[:, -1]
        # A profile has f'' = k² f, f' = 0 on the bed and f' = νf at the surface: integrate each hat by parts twice.
        slopes = [np.zeros((len(self.k), 1)), np.diff(profiles) / np.diff(z), omega**2 / gravity * profiles[:, -1:]]
        self._overlaps = np.diff(np.hstack(slopes)) / self.k[:, None] ** 2
        self._amplitudes = self._overlaps / depth_profile_norm(self.k, depth)[:, None]

    def impedance(self) -> Array:
        """Maps the nodal potential to minus the outward flux of waves that leave."""
        return self._overlaps.T @ (-1j * self.k[:, None] * self._amplitudes)

    def incoming_flux(self) -> Array:
        """The load of a wave that comes in with unit elevation at the closure."""
        return -2j * self.k[0] * self._overlaps[0] / self._at_surface[0]

    def elevation(self, potential: Array) -> complex:
        """Of the travelling waves, in and out together, at the closure."""
        return complex(self._amplitudes[0] @ potential * self._at_surface[0])

    def beyond(self, potential: Array, incoming: complex, distance: Array, z: Array) -> Array:
        """The potential at distances outside the closure, where a wave comes in with elevation `incoming`."""
        profiles = depth_profile(self.k, z[:, None], self._depth)
        leaving = (profiles * np.exp(1j * self.k * distance[:, None])) @ (self._amplitudes @ potential)
        return leaving - 2j * incoming * np.sin(self.k[0] * distance) * profiles[:, 0] / self._at_surface[0]
