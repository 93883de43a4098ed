"""The case that users write, with the table of every folder of `kinds` and of `waters` to choose from."""

from functools import reduce
from importlib import import_module
from operator import or_
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Tag, model_validator

from wetmodes.case.case import BaseCase, StructureTable
from wetmodes.case.messages import tables_in
from wetmodes.case.table import AnalysisTable, WaterTable, as_choice, key, tagged_by


def _tables(package: str, base: Any, tag: str) -> dict[str, Any]:
    """Of each folder: the class whose key `tag` has the folder's name."""
    folders = [found.name for found in iter_modules(import_module(package).__path__) if found.ispkg]
    return {
        folder: table
        for folder in folders
        for table in vars(import_module(f"{package}.{folder}.table")).values()
        if base in getattr(table, "__mro__", ()) and table.model_fields[tag].default == folder
    }


def _one_of(tables: dict[str, Any], tag: str) -> Any:
    return Annotated[reduce(or_, (Annotated[table, Tag(name)] for name, table in tables.items())), tagged_by(tag)]


STRUCTURES = dict(sorted(_tables("wetmodes.kinds", StructureTable, "kind").items(), key=lambda kind: kind[1].order))
WATERS = _tables("wetmodes.waters", WaterTable, "method")
if TYPE_CHECKING:
    AnyStructure = StructureTable
    AnyWater = WaterTable
else:
    AnyStructure, AnyWater = _one_of(STRUCTURES, "kind"), _one_of(WATERS, "method")


class Case(BaseCase):
    """A sea, a structure, a way to treat the water, and any number of analyses."""

    structure: AnyStructure = key("Structure")
    hydrodynamics: AnyWater | None = key("Hydrodynamics", default=None)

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
        if table is None or not table.waters or not (water or table.has_water(keys)):
            return {**keys, "hydrodynamics": water or None}
        return {**keys, "hydrodynamics": {**water, "method": table.default_water(keys)}}


ANALYSES: dict[str, Any] = {
    name: table
    for name, field in Case.model_fields.items()
    for table in tables_in(field.annotation)
    if issubclass(table, AnalysisTable)
}
