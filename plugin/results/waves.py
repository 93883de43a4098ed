"""Response to regular waves, as a script sees it."""

from pathlib import Path

import numpy as np

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.results.result import Result


class Waves(Result):
    """Each key of `waves[i]` in results.json is an attribute: an array whose first axis is i.

    So `waves.deflection[i, point]` is complex, per unit wave amplitude, at `waves.omega[i]` and `waves.heading[i]`.
    """

    def __len__(self) -> int:
        return len(self.data)

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_") or "data" not in vars(self):
            raise AttributeError(name)
        if name in self.arrays:
            return self.arrays[name]
        if name not in self.data[0]:
            raise AttributeError(f"these waves have no {name}, but {', '.join([*self.data[0], *self.arrays])}")
        return np.array([wave[name] for wave in self.data])

    def animate(self, path: str | Path, index: int = 0) -> None:
        """Write one period of wave `index` as a GIF or an MP4."""
        from wetmodes.pictures.animation import animate

        name = f"wave_{range(len(self))[index] + 1}"
        motion = next((motion for motion in self.motions if motion.name == name), None)
        if motion is None:
            raise InputError("a long sweep keeps the fields of some waves only. Run this wave by itself")
        animate(motion, Path(path))
