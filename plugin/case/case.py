"""A whole case, and the tables of all structures, waters and analyses."""

from typing import Annotated, Any, Self

from pydantic import Tag, model_validator

from wetmodes.case.beam import Beam
from wetmodes.case.frame import Frame
from wetmodes.case.hydrodynamics import AutoWater, Bem, Dmig, HybridFem, Panels
from wetmodes.case.messages import tables_in
from wetmodes.case.modes import ModesAnalysis
from wetmodes.case.morison import Morison
from wetmodes.case.nastran import Nastran
from wetmodes.case.plate import Plate
from wetmodes.case.random import RandomAnalysis
from wetmodes.case.rigid import Rigid
from wetmodes.case.sea import Sea
from wetmodes.case.simulate import SimulateAnalysis
from wetmodes.case.stability import StabilityAnalysis
from wetmodes.case.table import AnalysisTable, Table, as_choice, key, tagged_by
from wetmodes.case.tethered_tube import TetheredTube
from wetmodes.case.wamit import Wamit
from wetmodes.case.waves import WavesAnalysis
from wetmodes.meshing.errors import InputError

# fmt: off
AnyStructure = Annotated[
    Annotated[Beam, Tag("beam")]
    | Annotated[Plate, Tag("plate")]
    | Annotated[Rigid, Tag("rigid")]
    | Annotated[Frame, Tag("frame")]
    | Annotated[TetheredTube, Tag("tethered_tube")]
    | Annotated[Nastran, Tag("nastran")],
    tagged_by("kind"),
]
AnyWater = Annotated[
    Annotated[Bem, Tag("bem")]
    | Annotated[HybridFem, Tag("hybrid_fem")]
    | Annotated[Panels, Tag("panels")]
    | Annotated[AutoWater, Tag("auto")]
    | Annotated[Morison, Tag("morison")]
    | Annotated[Dmig, Tag("dmig")]
    | Annotated[Wamit, Tag("wamit")],
    tagged_by("method"),
]
# fmt: on


class Case(Table):
    """A sea, a structure, a way to treat the water, and any number of analyses."""

    sea: Sea | None = key("Sea", default=None)
    structure: AnyStructure = key("Structure")
    hydrodynamics: AnyWater | None = key("Hydrodynamics", default=None)
    modes: ModesAnalysis | None = key("Modes", default=None)
    waves: WavesAnalysis | None = key("Regular waves", default=None)
    random: RandomAnalysis | None = key("Random response", default=None)
    simulate: SimulateAnalysis | None = key("Time history", default=None)
    stability: StabilityAnalysis | None = key("Stability", default=None)

    @model_validator(mode="before")
    @classmethod
    def _with_default_water(cls, keys: Any) -> Any:
        if not isinstance(keys, dict):
            return keys
        structure, water = keys.get("structure"), keys.get("hydrodynamics") or {}
        if not isinstance(water, dict) or "method" in water:
            return keys
        kind = structure.get("kind") if isinstance(structure, dict) else getattr(structure, "kind", None)
        table = STRUCTURES.get(as_choice(kind))
        if table is None or not table.waters or not (water or table.needs_water):
            return {**keys, "hydrodynamics": water or None}
        return {**keys, "hydrodynamics": {**water, "method": table.default_water(keys)}}

    @model_validator(mode="after")
    def _pairings(self) -> Self:
        structure, water = self.structure, self.hydrodynamics
        if water and water.method not in structure.waters:
            takes = f"Choose {' or '.join(structure.waters)}" if structure.waters else "Leave [hydrodynamics] out"
            raise InputError(f"{water.method} does not go with kind {structure.kind}. {takes}", "hydrodynamics.method")
        if water and water.needs_sea and self.sea is None:
            raise InputError(f"it is missing. Method {water.method} needs a [sea] with its depth", "sea")
        if self.sea and self.sea.bed and structure.kind != "beam":
            raise InputError("only a beam takes an uneven bed. Give depth", "sea.bed")
        for name in self.analyses:
            if name not in structure.analyses:
                takes = ", ".join(f"[{other}]" for other in structure.analyses)
                raise InputError(f"this analysis does not go with kind {structure.kind}, which takes {takes}", name)
            if name != "modes" and water and not water.has_waves:
                raise InputError(f"method {water.method} brings no wave load. Choose {structure.waters[0]}", name)
        if self.waves and self.waves.second_order and structure.kind != "rigid":
            raise InputError("only columns on the bed have second-order forces", "waves.second_order")
        structure.check(self)
        self.water_omegas()
        return self

    @property
    def analyses(self) -> dict[str, AnalysisTable]:
        return {name: table for name, table in self if isinstance(table, AnalysisTable)}

    def water_omegas(self) -> list[float]:
        """Every frequency, or bound on frequencies, at which an analysis asks for the water."""
        return [omega for table in self.analyses.values() for omega in table.water_omegas(self)]


STRUCTURES: dict[str, Any] = {table.model_fields["kind"].default: table for table in tables_in(AnyStructure)}
WATERS: dict[str, Any] = {table.model_fields["method"].default: table for table in tables_in(AnyWater)}
ANALYSES: dict[str, Any] = {
    name: table
    for name, field in Case.model_fields.items()
    for table in tables_in(field.annotation)
    if issubclass(table, AnalysisTable)
}
