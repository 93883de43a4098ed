"""Prints the case reference, docs/case.md, from the schema."""

from wetmodes.case.schema import keys_of, tag_of
from wetmodes.case.sea import Sea
from wetmodes.case.writing import value_text
from wetmodes.catalogue import ANALYSES, STRUCTURES, WATERS

HEAD = """\
# Case reference

<!-- Made from the schema by `make docs`. -->

A case is a TOML file: a sea, a structure, a way to treat the water, and any number of analyses.
Units are SI, with angles in degrees. Paths are relative to the case file. Choices may be in any letter case.
`--set table.key=value` replaces a value; entries of a list count from 1, as in `structure.joints[1].at=4`.
In Python each table is the class named beside it, or a dictionary, with the same keys.
"""


def section(title, table, level, seen):
    about = " ".join((table.__doc__ or "").split())
    if getattr(table, "analyses", ()):
        about += f" Analyses: {', '.join(table.analyses)}. Methods: {', '.join(table.waters) or 'none'}."
    yield f"{'#' * level} {title}\n\n{about}\n\n| Key | Unit | Default | Meaning |\n| --- | --- | --- | --- |"
    keys = [key for key in keys_of(table) if key != tag_of(table)]
    for key in keys:
        default = "required" if key.required else "" if key.default in (None, ()) else f"`{value_text(key.default)}`"
        notes = [f"{key.label}.", key.help, key.range and f"It must be {key.range}."]
        notes += [key.choices and f"Choices: {', '.join(key.choices)}.", key.kinds and f"For {', '.join(key.kinds)}."]
        yield f"| `{key.name}` | {key.unit} | {default} | {' '.join(filter(None, notes)).replace('|', '&#124;')} |"
    yield ""
    for key in keys:
        for inner in key.tables:
            if inner not in seen:
                seen.add(inner)
                tag = tag_of(inner)
                name = f"Each of `{key.name}`" if key.is_list else f"`{key.name}`"
                yield from section(name + (f' with `{tag.name} = "{tag.choices[0]}"`' if tag else ""), inner, 3, seen)


def reference():
    tables = {"`[sea]`": Sea} | {f'`[structure] kind = "{kind}"`': table for kind, table in STRUCTURES.items()}
    tables |= {f'`[hydrodynamics] method = "{method}"`': table for method, table in WATERS.items()}
    tables |= {f"`[{name}]`": table for name, table in ANALYSES.items()}
    seen = set()
    parts = [line for title, t in tables.items() for line in section(f"{title}: `{t.__name__}`", t, 2, seen)]
    return "\n".join([HEAD, *parts]).rstrip()


if __name__ == "__main__":
    print(reference())
