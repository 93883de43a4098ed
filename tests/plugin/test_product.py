"""What holds for every kind of structure, and for files as people save them."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wetmodes as wm
from wetmodes.case.messages import tables_in
from wetmodes.catalogue import ANALYSES, STRUCTURES, WATERS, Case
from wetmodes.cli import TEMPLATES, main
from wetmodes.menu.plots import plots_script
from wetmodes.menu.views import result_views

KINDS = [kind for kind in STRUCTURES if kind != "nastran"]  # its example needs a deck
CASE = TEMPLATES["beam"].read_text()


@pytest.mark.parametrize("kind", KINDS)
def test_every_example_runs_without_a_warning_and_can_be_shown(kind, tmp_path, monkeypatch):
    folder = tmp_path / "浮体 の 解析"
    folder.mkdir()
    monkeypatch.chdir(folder)
    assert main(["new", kind]) == main(["run", f"{kind}.toml", "--no-pictures"]) == 0
    results = wm.load(f"{kind}_results")
    assert results.warnings == []
    outcomes = [results.model, *results.outcomes.values()]
    assert all(check.passed for outcome in outcomes for check in outcome.checks)
    for exhibits in (lambda o: o.listings, lambda o: [*o.charts, *o.motions]):
        names = [exhibit.name for outcome in outcomes for exhibit in exhibits(outcome)]
        assert len(set(names)) == len(names)  # they name files
    assert 'Merge "data.pos"' in result_views(results.model, results.outcomes, tmp_path).read_text()
    assert "SP(" in plots_script(outcomes) and "{nan}" not in plots_script(outcomes)


def test_a_new_case_brings_its_drawing_and_keeps_one_that_is_there(tmp_path):
    assert main(["new", "shell", "-o", str(tmp_path / "a.toml")]) == 0
    drawing = wm.read_case(tmp_path / "a.toml").structure.file
    assert drawing.parent == tmp_path and "Box" in drawing.read_text()
    drawing.write_text("// mine")
    assert main(["new", "shell", "-o", str(tmp_path / "b.toml")]) == 0
    assert drawing.read_text() == "// mine"


def test_every_table_of_a_case_is_a_public_class():
    def nested(table):
        return [
            table,
            *(t for f in table.model_fields.values() for inner in tables_in(f.annotation) for t in nested(inner)),
        ]

    tables = set(nested(Case))
    assert tables >= {*STRUCTURES.values(), *WATERS.values(), *ANALYSES.values()}
    assert [table for table in tables if getattr(wm, table.__name__, None) is not table] == []


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "comment"), [("utf-8-sig", "é波"), ("utf-16", "é波"), ("cp932", "浮体の模型"), ("cp1252", "Modèle")]
)
def test_a_case_means_the_same_however_it_was_saved(tmp_path, encoding, comment, newline):
    text = f"# {comment}\n" + CASE.replace('"beam"', '"BEAM"').replace('"dry"', '"Dry"')
    (tmp_path / "A.TOML").write_bytes(text.replace("\n", newline).encode(encoding))
    assert wm.read_case(tmp_path / "A.TOML") == wm.read_case(TEMPLATES["beam"])


def test_a_windows_path_works_or_says_how_to_write_it(tmp_path):
    def read(path):
        (tmp_path / "case.toml").write_text(f'[structure]\nkind = "nastran"\nfile = {path}\n')
        return wm.read_case(tmp_path / "case.toml").structure.file

    assert read(r"'decks\new.bdf'") == tmp_path / "decks/new.bdf"
    for escaped in (r'"decks\new.bdf"', r'"decks\model.bdf"'):
        with pytest.raises(wm.InputError, match="single quotes"):
            read(escaped)


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(
    kind=st.sampled_from(list(STRUCTURES)),
    place=st.floats(0, 1),
    length=st.integers(0, 6),
    patch=st.sampled_from(
        ["", "0", "-", "e99", "e-99", "[", "]", '"', "nan", "inf", "true", "{}", "[]", ",", "\n", "."]
    ),
)
def test_a_damaged_case_is_read_or_refused(tmp_path_factory, kind, place, length, patch):
    lines = (line.split("#")[0].strip() for line in TEMPLATES[kind].read_text().splitlines())
    text = "\n".join(filter(None, lines))
    cut, path = int(place * len(text)), tmp_path_factory.getbasetemp() / "damaged.toml"
    path.write_text(text[:cut] + patch + text[cut + length :])
    try:
        assert isinstance(wm.read_case(path), wm.Case)
    except wm.InputError as error:
        assert "damaged.toml" in str(error) and "\n" not in str(error)


@pytest.mark.parametrize("folder", sorted((Path(__file__).parent / "format_1").iterdir()), ids=lambda path: path.name)
def test_a_folder_of_format_1_still_opens_whole(folder, tmp_path):
    """These folders are never remade: they stand for those that users keep."""
    stored, results = json.loads((folder / "results.json").read_text()), wm.load(folder)
    assert wm.Case(**results.case).structure.kind == folder.name and str(results)
    results.save(tmp_path, pictures=False)
    saved = json.loads((tmp_path / "results.json").read_text())
    assert all(saved[name] == stored[name] for name in results.case if name in ANALYSES)
    assert saved["files"].keys() >= stored["files"].keys()
