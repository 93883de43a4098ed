"""Case files."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from wetmodes.case.messages import input_error
from wetmodes.catalogue import Case
from wetmodes.formats.text import read_text
from wetmodes.meshing.errors import InputError

_LARGEST_CASE = 10_000_000  # bytes
_HINTS = {
    r"=\s*[-+]?\d+,\d": "Write a decimal point, not a comma",
    r'"[^"]*\\': "Write a path with forward slashes, or in 'single quotes'",
    r"[“”‘’＝\u3000\u00a0]": "Retype its quotes, spaces and signs as plain ASCII",
    r"=\s*[-+]?(\.\d|\d+\.(?!\d))": "A number needs a digit on both sides of its point",
    r"=\s*[-+]?[\d.]+(e[-+]?\d+)?\s*[a-df-zA-DF-Z]": "Give the plain number, in SI units",
    r"=\s*[A-Za-z]": 'Put text in "quotes"; true and false are in lower case',
}


def read_case(path: str | Path, settings: Iterable[str] = ()) -> Case:
    """The case in a TOML file. Each setting, `table.key=value`, replaces a value of the file."""
    path = Path(path)
    keys = read_keys(path)
    for setting in settings:
        _apply(setting, keys)
    with blaming(path):
        return case_from(keys, path.parent)


def read_keys(path: Path) -> dict[str, Any]:
    text = read_text(path, _LARGEST_CASE)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: its brackets nest too deeply") from None
    except ValueError as error:
        found = re.search(r" \(at line (\d+)", str(error))
        if not found:
            raise InputError(f"{path}: not valid TOML: {error}") from None
        line = text.split("\n")[int(found[1]) - 1].strip()
        hint = next((hint for pattern, hint in _HINTS.items() if re.search(pattern, line)), str(error)[: found.start()])
        raise InputError(f"{path}, line {found[1]}: cannot read `{line[:80]}`. {hint}") from None


def case_from(keys: dict[str, Any], folder: Path) -> Case:
    """Paths among the keys are relative to `folder`."""
    try:
        return Case.model_validate(keys, context={"folder": folder})
    except ValidationError as error:
        raise input_error(error, Case, keys) from None


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Name the case file in the message of any bad input."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_value(text: str) -> Any:
    """A value as TOML writes it; bare words are text."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.strip()


def _apply(setting: str, keys: dict[str, Any]) -> None:
    place, equals, text = setting.partition("=")
    steps = re.findall(r"[^.\[\]\s]+", place)
    if not equals or len(steps) < 2:
        raise InputError(f"--set {setting}: write it as table.key=value")
    holder: Any = keys
    for depth, step in enumerate(steps, 1):
        index: int | str = step
        if isinstance(holder, list) and step.isdecimal() and 1 <= int(step) <= len(holder):
            index = int(step) - 1
        elif not isinstance(holder, dict):
            raise InputError(f"--set {setting}: there is no {step} in {steps[depth - 2]}. Entries count from [1]")
        if depth == len(steps):
            holder[index] = parse_value(text)
        else:
            holder = holder.setdefault(index, {}) if isinstance(holder, dict) else holder[int(index)]
