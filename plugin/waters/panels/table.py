"""[hydrodynamics] method = "panels" """

from typing import Literal

from wetmodes.case.table import WaterTable, key


class Panels(WaterTable):
    """Potential flow by panels on the wetted surface alone, which need not be watertight."""

    method: Literal["panels"] = key("Method", default="panels")
    refinement: float = key(
        "Refinement", "", "Panels are divided until the error is about 1 % over its square.", 1.0, ge=0.1, le=20
    )
    divide: bool = key(
        "Divide", "", "False keeps the file's panels and meets them at their centroids, as other panel codes do.", True
    )
