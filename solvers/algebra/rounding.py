"""What the digits of a written matrix leave open."""

from dataclasses import dataclass

import numpy as np

from wetmodes.meshing.mesh import Array

_DEVIATIONS = 3  # standard deviations that an error is taken to stay within


@dataclass(frozen=True, eq=False)
class Rounding:
    """The terms that were rounded. Those of one size were rounded alike, as along a uniform mesh, so their errors
    add up; those of different sizes have independent errors, spread evenly over a unit of the last digit.
    """

    rows: Array
    columns: Array
    values: Array
    half_units: Array

    def doubts(self, shapes: Array) -> Array:
        """For each column x, how far the rounding may well have moved xᴴ K x."""
        sizes = np.unique(abs(self.values), return_inverse=True)[1]
        steps = np.sign(self.values) * self.half_units

        def doubt(x: Array) -> float:
            reaches = np.bincount(sizes, steps * (x[self.rows].conj() * x[self.columns]).real)
            return float(min(_DEVIATIONS * np.linalg.norm(reaches) / np.sqrt(3), abs(reaches).sum()))

        return np.array([doubt(shape) for shape in shapes.T])


Precision = float | Rounding  # of computed terms, relative; or of those read from a file
