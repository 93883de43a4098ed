"""What all tables of a case share: their keys' units and help, and how values are checked."""

from collections.abc import Sequence
from inspect import Parameter, Signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self, get_args, get_origin
from unicodedata import normalize

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from wetmodes.case.messages import input_error
from wetmodes.meshing.errors import InputError

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)

MOST_FREQUENCIES = 10_000
LARGEST = 1e30  # no quantity in SI comes near these, and their powers stay finite
SMALLEST = 1e-30


def key(
    title: str, unit: str = "", help: str = "", default: Any = ..., kinds: Sequence[str] = (), **limits: Any
) -> Any:
    """A key with its label in words, its unit and its help, which the panel and the reference page show.

    `kinds` names the structures that it applies to, where that is not all.
    """
    return Field(
        default, title=title, description=help, json_schema_extra={"unit": unit, "kinds": " ".join(kinds)}, **limits
    )


class _TableClass(ModelMetaclass):
    @property
    def __signature__(cls: Any) -> Signature:
        """For help(). Pydantic has none until a table is first used, and then one full of validators."""
        defaults = {name: Parameter.empty if f.is_required() else f.default for name, f in cls.model_fields.items()}
        return Signature([Parameter(name, Parameter.KEYWORD_ONLY, default=value) for name, value in defaults.items()])

    @__signature__.setter
    def __signature__(cls, theirs: object) -> None: ...

    def __call__(cls, *args: Any, **keys: Any) -> Any:
        try:
            return super().__call__(*args, **keys)
        except ValidationError as error:
            raise input_error(error, cls, keys) from None


class Table(BaseModel, metaclass=_TableClass):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _as_people_write(cls, keys: Any) -> Any:
        if not isinstance(keys, dict):
            return keys
        fields = cls.model_fields
        return {name: _tidy(name, v, fields[name].annotation) if name in fields else v for name, v in keys.items()}

    def given(self, *names: str) -> list[str]:
        """Those of the named keys that have a value."""
        return [name for name in names if getattr(self, name) is not None]


class WaterTable(Table):
    method: Any

    needs_sea: ClassVar[bool] = True
    has_waves: ClassVar[bool] = True
    by_grid_points: ClassVar[bool] = False  # in place of a wetted surface


class AnalysisTable(Table):
    """`studies/NAME/study.py` carries it out, or `kinds/KIND/NAME/study.py` if only one kind has it."""


def as_choice(value: object) -> str:
    """A choice in any letter case, and in the full-width letters of a Japanese keyboard."""
    return normalize("NFKC", str(value)).strip().lower()


def mentions(annotation: Any, wanted: Any) -> bool:
    """Whether a type, or a form such as Literal, occurs anywhere in an annotation."""
    found = annotation is wanted or get_origin(annotation) is wanted
    return found or any(mentions(part, wanted) for part in get_args(annotation))


def _tidy(name: str, value: Any, annotation: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return [_tidy(name, item, annotation) for item in value]
    if isinstance(value, str) and mentions(annotation, Literal):
        return as_choice(value)
    if isinstance(value, bool) and not mentions(annotation, bool):
        return str(value).lower()  # or it would pass for 0 or 1
    if isinstance(value, int | float) and LARGEST < abs(value) < float("inf"):
        raise ValueError(f"{name} is beyond {LARGEST:g}. Check its exponent and its unit")
    if isinstance(value, float) and 0 < abs(value) < SMALLEST:
        return 0.0
    return value


def tagged_by(name: str) -> Discriminator:
    """Chooses among tables by one of their keys, in any letter case. Each member of the union carries a Tag."""

    def tag(table: Any) -> str | None:
        value = table.get(name) if isinstance(table, dict) else getattr(table, name, None)
        return None if value is None else as_choice(value)

    tag.__name__ = name  # messages name the key by it
    return Discriminator(tag)


def _beside_the_case(path: Path, info: ValidationInfo) -> Path:
    if any(character < " " for character in str(path)):
        raise ValueError("a backslash in this path was read as an escape. Write it with / or in 'single quotes'")
    folder = Path((info.context or {}).get("folder", ""))
    typed, forward = folder / path.expanduser(), folder / Path(str(path).replace("\\", "/")).expanduser()
    try:
        return (typed if typed.exists() else forward).resolve()
    except OSError as error:
        raise ValueError(f"this path cannot be used ({error.strerror})") from None


File = Annotated[Path, AfterValidator(_beside_the_case)]


class Range(Table):
    """Evenly spaced values, both ends included."""

    model_config = ConfigDict(populate_by_name=True)

    start: float = Field(alias="from", title="From")
    stop: float = Field(alias="to", title="To")
    count: int = key("Count", ge=1, le=MOST_FREQUENCIES)

    if TYPE_CHECKING:

        def __init__(self, *, start: float, stop: float, count: int) -> None: ...


Values = Annotated[
    Annotated[Sequence[float], Field(min_length=1, max_length=MOST_FREQUENCIES), Tag("list")]
    | Annotated[Range, Tag("range")],
    Discriminator(lambda given: "range" if isinstance(given, dict | Range) else "list"),
]


# With `nodes` a number from 1; with `file` the name or number of a physical group of points.
Node = Annotated[
    Annotated[int, Tag("number")] | Annotated[str, Tag("name")],
    Discriminator(lambda given: "name" if isinstance(given, str) else "number"),
]
Point = Annotated[
    Annotated[int, Tag("number")]
    | Annotated[float, Tag("x")]
    | Annotated[tuple[float, ...], Field(min_length=2, max_length=3), Tag("xy")]
    | Annotated[str, Tag("name")],
    Discriminator(lambda given: {list: "xy", tuple: "xy", str: "name", int: "number"}.get(type(given), "x")),
]


class Cut(Table):
    """A plane at which to give the load of the part ahead on the part behind, in the sea's axes."""

    at: tuple[float, float, float] = key("Point", "m", "In the plane. Moments are about it.")
    normal: tuple[float, float, float] = key("Normal", "", "It points ahead.", (1.0, 0.0, 0.0))

    @model_validator(mode="after")
    def _directed(self) -> Self:
        if not any(self.normal):
            raise InputError("it has no direction. Give one such as [1, 0, 0]", "normal")
        return self


def listed(values: Sequence[float] | Range) -> list[float]:
    return np.linspace(values.start, values.stop, values.count).tolist() if isinstance(values, Range) else list(values)
