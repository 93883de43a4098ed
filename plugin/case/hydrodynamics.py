"""[hydrodynamics]: the ways to treat the water."""

from typing import ClassVar, Literal

from wetmodes.case.table import File, Table, key


class WaterTable(Table):
    needs_sea: ClassVar[bool] = True
    has_waves: ClassVar[bool] = True


class Bem(WaterTable):
    """Potential flow by boundary elements."""

    method: Literal["bem"] = key("Method", default="bem")
    refinement: float = key("Refinement", "", "Divides the size of the water's panels.", 1.0, ge=0.1, le=20)


class HybridFem(WaterTable):
    """Potential flow by finite elements round the structure, and a series for the open sea."""

    method: Literal["hybrid_fem"] = key("Method", default="hybrid_fem")
    refinement: float = key("Refinement", "", "Divides the size of the water's elements.", 1.0, ge=0.1, le=20)


class Panels(WaterTable):
    """Potential flow by panels on the wetted surface alone, which need not be watertight."""

    method: Literal["panels"] = key("Method", default="panels")
    refinement: float = key(
        "Refinement", "", "Panels are divided until the error is about 1 % over its square.", 1.0, ge=0.1, le=20
    )
    divide: bool = key(
        "Divide", "", "False keeps the file's panels and meets them at their centroids, as other panel codes do.", True
    )


class AutoWater(WaterTable):
    """Panels, or the hybrid FEM where panels cannot take the case. The results name the one that was used."""

    method: Literal["auto"] = key("Method", default="auto")
    refinement: float = key("Refinement", "", "That of the method that is used.", 1.0, ge=0.1, le=20)


class Dmig(WaterTable):
    """Added mass and damping from a Nastran deck or punch file, placed by grid point and component."""

    needs_sea = False
    has_waves = False

    method: Literal["dmig"] = key("Method", default="dmig")
    file: File = key("File", "", "A deck or a punch file.")
    added_mass: str = key("Added mass matrix", "", "Its DMIG name.", "MADD")
    damping: str | None = key("Damping matrix", "", "Its DMIG name; without it the water does not damp.", None)
