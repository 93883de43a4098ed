"""[hydrodynamics] method = "auto" """

from typing import Literal

from wetmodes.case.table import WaterTable, key


class AutoWater(WaterTable):
    """Panels, or the hybrid FEM where panels cannot take the case. The results name the one that was used."""

    method: Literal["auto"] = key("Method", default="auto")
    refinement: float = key("Refinement", "", "That of the method that is used.", 1.0, ge=0.1, le=20)
