"""[structure] kind = "buoy" """

from typing import Literal

from wetmodes.case.case import StructureTable
from wetmodes.case.table import key


class Buoy(StructureTable):
    """An upright cylinder that only heaves, against a spring."""

    waters = ("hybrid_fem", "panels")
    analyses = ("modes", "waves", "random")

    kind: Literal["buoy"] = key("Kind", default="buoy")
    radius: float = key("Radius", "m", gt=0)
    draft: float = key("Draft", "m", gt=0)
    spring: float = key("Spring", "N/m", "Between the buoy and its guide.", 0.0, ge=0)
