"""Natural modes, as a script sees them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Motion, Variable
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
    name: str | None = None  # such as "heave" or "first vertical bending", if it is mostly that

    @property
    def period(self) -> float | None:
        """In s. That of a free motion is infinite."""
        return None if self.frequency_hz is None else 1 / self.frequency_hz if self.frequency_hz else np.inf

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

    @property
    def sloshing(self) -> list[Mode]:
        """Of the liquid in tanks whose walls are held. They have no `shape`, and their `name` is the tank's."""
        return self._of_kind("sloshing")

    def _labelled(self) -> Sequence[Variable]:
        count = max(map(len, self.data.values()))
        table = [[*self._of_kind(kind), *[Mode(None, False)] * count][:count] for kind in self.data]
        dims, lost = ["kind", "mode"], np.full(len(self.dofs), np.nan)

        def column(key: str, unit: str) -> Variable:
            return Variable(key, dims, np.array([[getattr(mode, key) for mode in row] for row in table], float), unit)

        return [
            Variable("kind", dims[:1], list(self.data), is_coordinate=True),
            Variable("mode", dims[1:], list(range(1, count + 1)), is_coordinate=True),
            Variable("name", dims, [[mode.name or "" for mode in row] for row in table], is_coordinate=True),
            *(column(*pair) for pair in (("period", "s"), ("frequency_hz", "Hz"), ("damping_ratio", "1"))),
            Variable(
                "mode_shape",
                [*dims, "dof"],
                [[lost if m.shape is None else m.shape for m in row] for row in table],
                "m, rad",
            ),
            *(
                Variable(key, ["dof"], v, is_coordinate=True)
                for key, v in zip(("grid", "component"), self.dofs.T, strict=True)
            ),
            *(
                Variable(axis, ["dof"], v, "m", is_coordinate=True)
                for axis, v in zip("xyz", self.points.T, strict=True)
            ),
        ]

    def _of_kind(self, kind: str) -> list[Mode]:
        if kind not in self.data:
            raise AttributeError(f"{kind} modes were not computed. Add {kind!r} to kinds")
        motions = {motion.name: motion for motion in self.motions}
        return [
            Mode(
                **{key: v for key, v in record.items() if key != "period"},
                shape=self.arrays.get(f"{kind}_{n}"),
                _motion=motions.get(f"{kind}_{n}"),
            )
            for n, record in enumerate(self.data[kind], 1)
        ]
