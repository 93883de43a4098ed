"""[hydrodynamics] method = "wamit" """

from typing import Literal

from wetmodes.case.hydrodynamics import WaterTable
from wetmodes.case.table import File, key


class Wamit(WaterTable):
    """Added mass, damping, wave loads and hydrostatics from WAMIT's numeric output."""

    method: Literal["wamit"] = key("Method", default="wamit")
    file: File = key("File", "", "The .1 file, with the .3 and .hst of the same name beside it.")
    length_scale: float | None = key(
        "Length scale", "m", "WAMIT's ULEN; by default that of the first body's .gdf file, else 1.", None, gt=0
    )
