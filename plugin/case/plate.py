from typing import Literal

from wetmodes.case.table import StructureTable, key


class Plate(StructureTable):
    kind: Literal["plate"] = key("Kind", default="plate")
