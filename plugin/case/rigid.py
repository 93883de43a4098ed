from typing import Literal

from wetmodes.case.table import StructureTable, key


class Rigid(StructureTable):
    kind: Literal["rigid"] = key("Kind", default="rigid")
