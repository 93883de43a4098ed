"""[hydrodynamics] method = "bem" """

from typing import Literal

from wetmodes.case.table import WaterTable, key


class Bem(WaterTable):
    """Potential flow by boundary elements."""

    method: Literal["bem"] = key("Method", default="bem")
    refinement: float = key("Refinement", "", "Divides the size of the water's panels.", 1.0, ge=0.1, le=20)
