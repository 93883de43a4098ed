"""[hydrodynamics] method = "morison" """

from typing import Literal

from wetmodes.case.table import WaterTable, key


class Morison(WaterTable):
    """Inertia and drag on slender tubes, up to the still water level."""

    method: Literal["morison"] = key("Method", default="morison")
    cm: float = key("Inertia coefficient", "", "One more than the added mass coefficient.", 2.0, ge=1, le=10)
    cd: float = key("Drag coefficient", default=1.0, ge=0, le=10)
    current: float = key("Current", "m/s", "Steady, at the surface. It acts through the drag.", 0.0, ge=0, le=20)
    current_heading: float = key("Current heading", "°", "0 flows toward +x, 90 toward +y.", 0.0)
    current_exponent: float = key(
        "Current profile", "", "The power of 1 + z/depth: 0 is uniform, 0.143 a tidal current.", 0.0, ge=0, le=10
    )
