"""[structure] kind = "nastran" """

from typing import Literal

from wetmodes.case.case import BaseCase, StructureTable
from wetmodes.case.table import File, key
from wetmodes.meshing.errors import InputError


class Nastran(StructureTable):
    """A structure given by its matrices, with any buoyancy springs already in the stiffness."""

    waters = ("dmig",)
    needs_water = False
    analyses = ("modes",)
    order = 5

    kind: Literal["nastran"] = key("Kind", default="nastran")
    file: File = key("File", "", "A deck or a punch file.")
    stiffness: str = key("Stiffness matrix", "", "Its DMIG name.", "KAAX")
    mass: str = key("Mass matrix", "", "Its DMIG name.", "MAAX")
    damping: str | None = key("Damping matrix", "", "The DMIG name of a viscous damping.", None)

    def check(self, case: BaseCase) -> None:
        if case.modes and "in_air" in case.modes.kinds:
            raise InputError("the buoyancy springs cannot be taken out of a given matrix. Use dry", "modes.kinds")
