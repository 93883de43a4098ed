"""The panel's fields spell the case that they were filled from."""

from pathlib import Path

import pytest

from wetmodes.case.writing import value_text
from wetmodes.kinds import TEMPLATES
from wetmodes.menu.form import Form
from wetmodes.menu.panel import _example, _kind_drawn
from wetmodes.reading import case_from, parse_value, read_keys

EXAMPLES = Path(__file__).parents[3] / "examples"
CASES = [*TEMPLATES.values(), *sorted(EXAMPLES.rglob("*.toml"))]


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


def test_a_shell_starts_on_its_own_drawing_or_on_the_users(tmp_path):
    assert case_from(_example("shell"), tmp_path).structure.file.is_file()
    tank = EXAMPLES / "shell/tank.geo"
    shell = case_from(_example(_kind_drawn(tank), str(tank)), tmp_path).structure
    assert (shell.kind, shell.file, shell.element_size) == ("shell", tank, None)
    (tmp_path / "box.geo").write_text('SetFactory("OpenCASCADE");\nBox(1) = {0, 0, -1, 4, 3, 2};\n')
    assert _kind_drawn(tmp_path / "box.geo") == "rigid"


@pytest.mark.parametrize("value", [0.1 + 0.2, 1.03e8, 1e-7, float("inf"), 'a "b" \\ 波', [{"at": [1, 2.5]}], True])
def test_values_survive_their_text(value):
    assert parse_value(value_text(value)) == value
