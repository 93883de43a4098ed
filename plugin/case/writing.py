"""A case as the text of a file."""

from typing import Any

import tomli_w


def case_text(keys: dict[str, Any]) -> str:
    """TOML with a line for each key, as people write cases."""
    lines = []
    for name, table in keys.items():
        lines += [f"[{name}]", *(f"{key} = {value_text(value)}" for key, value in table.items() if value != []), ""]
    return "\n".join(lines)


def value_text(value: Any) -> str:
    """One value on one line. tomli-w, which spreads lists over many, writes the scalars."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {value_text(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(value_text, value)) + "]"
    if isinstance(value, float) and float(f"{value:g}") == value:
        return f"{value:g}".replace("e+0", "e").replace("e+", "e")
    return tomli_w.dumps({"value": value}).removeprefix("value = ").strip()
