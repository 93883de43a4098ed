"""[hydrodynamics] method = "hybrid_fem" """

from typing import Literal

from wetmodes.case.table import WaterTable, key


class HybridFem(WaterTable):
    """Potential flow by finite elements round the structure, and a series for the open sea."""

    method: Literal["hybrid_fem"] = key("Method", default="hybrid_fem")
    refinement: float = key("Refinement", "", "Divides the size of the water's elements.", 1.0, ge=0.1, le=20)
