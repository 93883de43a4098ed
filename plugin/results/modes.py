"""Natural modes, as a script sees them."""

from dataclasses import dataclass, field
from pathlib import Path

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Motion
from wetmodes.results.result import Result


@dataclass(frozen=True)
class Mode:
    """A mode that did not converge has None for its numbers."""

    frequency_hz: float | None
    converged: bool
    damping_ratio: float | None = None
    eigenvalue: complex | None = None  # μ = −ζω + iω_d, in 1/s
    shape: Array | None = field(default=None, repr=False)  # over `Modes.dofs`, for exp(−iωt)
    _motion: Motion | None = field(default=None, repr=False)

    def animate(self, path: str | Path) -> None:
        """Write one cycle as a GIF or an MP4."""
        from wetmodes.pictures.animation import animate

        if self._motion is None:
            raise InputError("this mode did not converge, so it has no shape")
        animate(self._motion, Path(path))


class Modes(Result):
    """The modes of each kind that was asked for, by rising frequency."""

    @property
    def dofs(self) -> Array:
        """(n, 2): the grid point and component of each entry of a shape."""
        return self.arrays["dofs"]

    @property
    def points(self) -> Array:
        """(n, 3): where each of those grid points is."""
        return self.arrays["points"]

    @property
    def dry(self) -> list[Mode]:
        return self._of_kind("dry")

    @property
    def undamped(self) -> list[Mode]:
        return self._of_kind("undamped")

    @property
    def damped(self) -> list[Mode]:
        return self._of_kind("damped")

    @property
    def resonances(self) -> list[Mode]:
        return self._of_kind("resonances")

    @property
    def in_air(self) -> list[Mode]:
        return self._of_kind("in_air")

    def _of_kind(self, kind: str) -> list[Mode]:
        if kind not in self.data:
            raise AttributeError(f"{kind} modes were not computed. Add {kind!r} to kinds")
        motions = {motion.name: motion for motion in self.motions}
        return [
            Mode(**record, shape=self.arrays.get(f"{kind}_{n}"), _motion=motions.get(f"{kind}_{n}"))
            for n, record in enumerate(self.data[kind], 1)
        ]
