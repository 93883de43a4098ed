from typing import Literal

from wetmodes.case.table import StructureTable, key


class Frame(StructureTable):
    kind: Literal["frame"] = key("Kind", default="frame")
