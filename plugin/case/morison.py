from typing import Literal

from wetmodes.case.hydrodynamics import WaterTable
from wetmodes.case.table import key


class Morison(WaterTable):
    method: Literal["morison"] = key("Method", default="morison")
