"""Response to a random sea or ground motion, as a script sees it."""

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.results.result import Result


class NamedResult(Result):
    """Each key of its entry in results.json, and each of its arrays, is an attribute. Null becomes NaN."""

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_") or "data" not in vars(self):
            raise AttributeError(name)
        if name in self.arrays:
            return self.arrays[name]
        if name not in self.data:
            raise AttributeError(f"these results have no {name}, but {', '.join([*self.data, *self.arrays])}")
        value = self.data[name]
        return np.array(value, float) if isinstance(value, list | np.ndarray) else value


class RandomResponse(NamedResult):
    """`std[point]` and `expected_max[point]` are [x, y, z]. `spectra[i, response]` is at `omegas[i]`."""
