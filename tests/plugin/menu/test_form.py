"""The panel's fields spell the case that they were filled from."""

from pathlib import Path

import pytest

from wetmodes.case.writing import value_text
from wetmodes.kinds import TEMPLATES
from wetmodes.menu.form import Form
from wetmodes.reading import case_from, parse_value, read_keys

CASES = [*TEMPLATES.values(), *sorted((Path(__file__).parents[3] / "examples").rglob("*.toml"))]


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_a_case_survives_the_panel(path):
    keys = read_keys(path)
    kind = keys["structure"]["kind"]
    filled = Form(kind, keys, {})
    held = {field.name: field.value for field in filled.fields}
    assert len(held) == len(filled.fields)
    assert all(field.label[0].isupper() and "_" not in field.label for field in filled.fields)
    expected = case_from(keys, path.parent).model_dump(mode="json")
    assert case_from(Form(kind, {}, held).keys, path.parent).model_dump(mode="json") == expected


@pytest.mark.parametrize("value", [0.1 + 0.2, 1.03e8, 1e-7, float("inf"), 'a "b" \\ 波', [{"at": [1, 2.5]}], True])
def test_values_survive_their_text(value):
    assert parse_value(value_text(value)) == value
