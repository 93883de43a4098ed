"""Where constant panels fall short: by how much Green's identity, met at each centroid, is missed beside it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.batches import batches
from wetmodes.solvers.water.panels import threads
from wetmodes.solvers.water.panels.rankine import probes
from wetmodes.solvers.water.panels.water import PanelWater

HEADING = 35.0  # of the trial waves: oblique, so that it stirs every class of symmetry
_SLIGHT = 0.05  # a motion that stirs less water than this share of another's is judged beside that one
_OF_SHEETS = 0.02  # makes the squared jumps between a sheet's panels the size of its error, as measured on discs
_OUTLIER, _FINEST = 10, 1e-4  # times the indicator of the worst panels; and of the body's size, that is never cut
_TRIFLE = 0.01  # of the inertia: less damping moves nothing. That of a plate's modes is judged beside all of it


@dataclass(frozen=True)
class Trial:
    """A water at a few frequencies of its band."""

    omegas: Array
    added_mass: Array  # (frequencies, motions): the diagonal, per unit density
    loads: Array  # (frequencies, motions)
    radiated: Array  # z: (classes, rank, frequencies, motions)
    squares: Array  # ∫ |motion|² dS
    trifle: float

    @classmethod
    def of(cls, water: PanelWater, omegas: Sequence[float], judged: int | None, loaded: bool = True) -> "Trial":
        found = [(water.solution(omega), water.load(omega, HEADING) * loaded) for omega in omegas]
        added_mass = np.array([solution.added_mass.diagonal()[:judged] for solution, _ in found])
        radiated = np.stack([solution.radiated[..., :judged] for solution, _ in found], axis=2)
        loads, sizes = np.array([load[:judged] for _, load in found]), water.identity.motion_sizes[:judged]
        return cls(np.array(omegas), added_mass, loads, radiated, sizes, 1 if judged else _TRIFLE)

    def scales(self, values: Array, power: float) -> Array:
        """The peak of each motion's values, which go as this power of its size, or that floor."""
        peaks, sizes = abs(values).max(axis=0), np.maximum(self.squares, 1e-300) ** (power / 2)
        return np.maximum(peaks, _SLIGHT ** (power / 2) * sizes * (peaks / sizes).max()) + 1e-300

    def difference(self, other: "Trial") -> float:
        """The greatest, as a share of its peak, in any motion's a(ω), damping and load."""
        damping = [trial.added_mass.imag * trial.omegas[:, None] for trial in (self, other)]
        floor = self.trifle * self.omegas.max() * self.scales(self.added_mass, 2)
        terms = [
            abs(self.added_mass - other.added_mass) / self.scales(self.added_mass, 2),
            abs(damping[0] - damping[1]) / np.maximum(self.scales(damping[0], 2), floor),
            abs(self.loads - other.loads) / self.scales(self.loads, 1),
        ]
        return float(np.max(terms))


def indicators(water: PanelWater, trial: Trial) -> Array:
    """(panels, 2, motions): about the share of a(ω) that is lost for want of a cut along u, and along v."""
    identity, panels, (count, motions) = water.identity, water.panels, trial.added_mass.shape
    amounts = np.tile(np.eye(len(water.dofs), motions), count)
    z = np.ascontiguousarray(trial.radiated.reshape(*trial.radiated.shape[:2], -1))
    unknowns = water.system.unknowns(z, amounts).astype(np.complex64)
    points = identity.rows[: len(panels), None, None, :3] + panels.spans[:, :, None] * [[0.25], [-0.25]]
    rows = probes(points.reshape(-1, 3), np.repeat(panels.normals * panels.thin[:, None], 4, axis=0))
    read = np.empty((len(z), len(rows), z.shape[2]), np.complex64)

    def rankine_part(chosen: slice, of_unknowns: Array, of_sources: Array) -> None:
        read[:, chosen] = (of_unknowns @ unknowns.view(np.float32)).view(np.complex64) - of_sources @ amounts

    def wave_part(chosen: slice) -> None:
        read[:, chosen] += (skeleton.kernel(rows[chosen], skeleton.probes) @ coefficients).view(complex)

    identity.on_panels(rows, np.repeat(np.arange(len(panels)), 4), rankine_part)
    skeleton = water.waves.rows
    coefficients = np.array([skeleton.coefficients(own.view(float)) for own in z])
    threads.side_by_side(wave_part, batches(len(rows), 256), identity.threads)

    shape = (len(z), len(panels), 1, count, motions)
    potential = unknowns[:, : len(panels)].reshape(shape)
    speed = identity.speeds[:, : len(panels), None, None, :motions]
    thin, areas, lengths = panels.thin[:, None, None, None], panels.areas, np.linalg.norm(panels.spans, axis=2)
    lengths = lengths[..., None, None]
    ahead, behind = np.moveaxis(read.reshape(len(z), len(panels), 2, 2, count, motions), 3, 0) / (2 * np.pi)
    # A wall's identity gives its potential, and a sheet's twice its normal velocity.
    bulge, tilt = abs((ahead + behind) / 2 - np.where(thin, 2 * speed, potential)), abs(ahead - behind) / 2
    scales = trial.scales(trial.added_mass, 2) / len(z)
    girth = np.einsum("n,cnkfm->fm", areas, abs(potential) ** 2) / scales + 1e-300
    adjoint = 2 * np.pi * abs(water.system.adjoint[:, : len(panels), None, None, :motions])
    walls = bulge * np.maximum(abs(speed) + 4 * tilt / lengths, adjoint) + tilt**2 / girth
    sheets = _OF_SHEETS * lengths * (bulge**2 + tilt**2)
    lost = areas[:, None, None] * np.where(thin, sheets, walls).sum(axis=0).max(axis=2) / scales
    # A sliver at a bad joint can miss the identity without bound, and yet move no water.
    worst = lost.max(axis=(1, 2))
    return np.minimum(lost, _OUTLIER * np.quantile(worst, 0.98)) * (lengths[..., 0] > _FINEST * panels.size)
