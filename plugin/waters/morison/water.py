"""Morison's water round slender strips."""

from wetmodes.job import Job
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.kinematics import Ocean
from wetmodes.solvers.water.morison import LoadPoints, MorisonWater, load_points
from wetmodes.solvers.wetted import WettedStrips
from wetmodes.waters.morison.table import Morison
from wetmodes.waters.water import WaterModel


def immerse(job: Job, wetted: WettedStrips) -> WaterModel:
    return StripWater(job, wetted)


class StripWater(WaterModel):
    coefficients: MorisonWater

    def __init__(self, job: Job, wetted: WettedStrips) -> None:
        assert isinstance(job.method, Morison)
        self.wetted, self.table, self.ocean = wetted, job.method, Ocean(job.sea.fluid, job.sea.up_wave_depth())
        super().__init__(MorisonWater(wetted, self.ocean, self.table.cm))

    def load_points(self, highest_omega: float) -> LoadPoints:
        return load_points(self.wetted, self.ocean, self.table.cm, self.table.cd, highest_omega)

    def current(self, points: LoadPoints) -> Array:
        """Its velocity normal to the strips."""
        table = self.table
        return points.normal(
            self.ocean.current(table.current, table.current_heading, table.current_exponent, points.positions)
        )
