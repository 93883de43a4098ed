from typing import Literal

from wetmodes.case.table import StructureTable, key


class TetheredTube(StructureTable):
    kind: Literal["tethered_tube"] = key("Kind", default="tethered_tube")
