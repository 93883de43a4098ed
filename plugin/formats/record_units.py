"""The unit of a record's acceleration, from its header or its key. None is ever guessed."""

import re
from pathlib import Path

from wetmodes.meshing.errors import InputError

_UNITS = {"g": 9.80665, "gal": 0.01, "m/s2": 1.0, "cm/s2": 0.01, "mm/s2": 0.001, "in/s2": 0.0254, "ft/s2": 0.3048}
_LENGTH, _SECOND = r"(mm|cm|m|in|ft)", r"s(?:ec)?"
_SQUARED = rf"{_LENGTH} ?(?:/ ?\(?{_SECOND} ?(?:(?:\^|\*\*)? ?2|[/*]? ?{_SECOND})|[ ·*.]{_SECOND} ?\^? ?-2)"
# A lone g is a unit only where it is set off as one.
_UNIT = re.compile(
    rf"(?<![a-zμ])(?:{_SQUARED}|(gal)s?)(?![a-z0-9])"
    r"|(?:[(\[/|,;\t]|^|\bin\b|\bunits? ?(?:of\b|[:=])) *(g)(?:'?s)? *(?=[)\]|,;.\t\"]|$)"
)
_FACTOR = re.compile(r"[x×*] ?10|10 ?(?:\^|\*\*|-)|1e[-+]?\d|%\s*g\b|[(\[] *[\d./]+ *(?:[mc]?m/s|gal|g\b)|/ ?10")
_OTHER_QUANTITY = re.compile(rf"[(\[|] *(?:{_LENGTH}(?:/{_SECOND})?|mg|mgal|kine|counts?) *(?:[)\]]|$)")


def unit_size(path: Path, stated: str | None, given: str | None) -> float:
    """In m/s²."""
    choices = ", ".join(_UNITS)
    named = unit_in(path, given.strip().replace("²", "2")) if given is not None else stated
    if given is not None and not (named and _UNIT.fullmatch(given.strip().replace("²", "2").lower())):
        raise InputError(f"the unit {given!r} is not known. Choose from: {choices}")
    if named is None:
        raise InputError(f"{path} does not say in what unit the acceleration is. Give unit, one of: {choices}")
    if stated and _UNITS[stated] != _UNITS[named]:
        raise InputError(f"{path} says that it is in {stated}, but unit is {given}. Leave unit out, or mend the header")
    return _UNITS[named]


def unit_in(path: Path, text: str) -> str | None:
    """The unit of acceleration that a heading names. One that follows a number belongs to that number."""
    text = text.lower().strip()
    matches = [m for m in _UNIT.finditer(text) if m[3] or not re.search(r"\d *$", text[: m.start()])]
    units = {f"{m[1]}/s2" if m[1] else m[2] or m[3] for m in matches}
    if len({_UNITS[unit] for unit in units}) > 1:
        raise InputError(f"{path}: {text[:60]!r} names several units. Keep only that of the acceleration")
    return min(units, default=None)


def refuse_other_quantity(path: Path, heading: str) -> None:
    if _FACTOR.search(heading.lower()) or (not unit_in(path, heading) and _OTHER_QUANTITY.search(heading.lower())):
        raise InputError(f"{path}: {heading[:60]!r} is not an acceleration in a plain unit, such as g, gal or m/s2")
