"""[hydrodynamics] method = "dmig" """

from typing import Literal

from wetmodes.case.table import File, WaterTable, key


class Dmig(WaterTable):
    """Added mass and damping from a Nastran deck or punch file, placed by grid point and component."""

    needs_sea = False
    has_waves = False
    by_grid_points = True

    method: Literal["dmig"] = key("Method", default="dmig")
    file: File = key("File", "", "A deck or a punch file.")
    added_mass: str = key("Added mass matrix", "", "Its DMIG name.", "MADD")
    damping: str | None = key("Damping matrix", "", "Its DMIG name; without it the water does not damp.", None)
