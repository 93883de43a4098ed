from typing import Literal

from wetmodes.case.hydrodynamics import WaterTable
from wetmodes.case.table import key


class Wamit(WaterTable):
    method: Literal["wamit"] = key("Method", default="wamit")
