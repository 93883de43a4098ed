"""Imports run one way, and structures, waters and analyses do not know each other."""

import ast
import re
from functools import cache
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = {"meshing": "wetmodes.meshing", "solvers": "wetmodes.solvers", "plugin": "wetmodes"}


def imports(folder):
    """Every file of a layer, with the full dotted name of each thing that it imports, at any depth."""
    for path in sorted((ROOT / folder).rglob("*.py")):
        package = ".".join([PACKAGES[folder], *path.relative_to(ROOT / folder).parent.parts])
        file = path.relative_to(ROOT).as_posix()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((file, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from ((file, f"{module}.{alias.name}") for alias in node.names)


def within(name, *packages):
    return any(f"{name}.".startswith(f"{package}.") for package in packages)


@pytest.mark.parametrize(("folder", "allowed"), [("meshing", ["meshing"]), ("solvers", ["solvers", "meshing"])])
def test_no_layer_imports_one_above_it(folder, allowed):
    ours = [(file, name) for file, name in imports(folder) if within(name, "wetmodes")]
    assert ours
    assert [(file, name) for file, name in ours if not within(name, *map(PACKAGES.get, allowed))] == []


def test_only_the_algebra_knows_the_engine():
    files = {file for folder in PACKAGES for file, name in imports(folder) if within(name, "petsc4py", "slepc4py")}
    assert {Path(file).parent.as_posix() for file in files} == {"solvers/algebra"}


def module_of(file):
    top, *rest = Path(file).with_suffix("").parts
    return ".".join([PACKAGES[top], *rest]).removesuffix(".__init__")


@cache
def edges():
    """(importer, imported) modules of ours, with imports inside functions and those for annotations alone."""
    modules = {module_of(path.relative_to(ROOT)) for top in PACKAGES for path in (ROOT / top).rglob("*.py")}
    pairs = ((module_of(file), name) for top in PACKAGES for file, name in imports(top) if within(name, "wetmodes"))
    return {(source, name if name in modules else name.rpartition(".")[0]) for source, name in pairs}


@pytest.mark.parametrize("depth", [2, 3, 4, 5])
def test_imports_have_no_circles_among_folders_or_files(depth):
    graph = {}
    for pair in edges():
        source, target = (".".join(name.split(".")[:depth]) for name in pair)
        graph.setdefault(source, set()).update({target} - {source})
    assert len(list(TopologicalSorter(graph).static_order())) > 20  # it raises CycleError, which names the circle


ANY_STRUCTURE = "wetmodes.solvers.structures.structure"
KINDS = [f"wetmodes.kinds.{path.parent.name}" for path in (ROOT / "plugin/kinds").glob("*/table.py")]
STRUCTURES = ["wetmodes.kinds", "wetmodes.solvers.structures"]
METHODS = [f"wetmodes.waters.{path.parent.name}" for path in (ROOT / "plugin/waters").glob("*/table.py")]
# Given matrices in computed water are a shell with another stiffness and mass.
BORROWED = {
    "wetmodes.kinds.nastran": [
        f"wetmodes.kinds.shell.{name}" for name in ("responses", "setup", "still_water", "table")
    ]
}


@pytest.mark.parametrize(
    ("importers", "unknown", "known"),
    [
        (["wetmodes.solvers.water", *METHODS], STRUCTURES, []),
        (["wetmodes.solvers.analyses", "wetmodes.waters"], STRUCTURES, [ANY_STRUCTURE]),
        (["wetmodes.solvers.structures"], ["wetmodes.solvers.water", "wetmodes.solvers.analyses"], []),
        (["wetmodes.studies", "wetmodes.setup"], [*STRUCTURES, *METHODS], [ANY_STRUCTURE]),
        (["wetmodes.case", "wetmodes.results", "wetmodes.pictures", "wetmodes.menu"], [*KINDS, *METHODS], []),
        *(([kind], sorted(set(KINDS) - {kind}), BORROWED.get(kind, [])) for kind in KINDS),
    ],
)
def test_structures_waters_and_analyses_do_not_know_each_other(importers, unknown, known):
    own = [(source, target) for source, target in edges() if within(source, *importers)]
    assert own
    assert [(source, target) for source, target in own if within(target, *unknown) and target not in known] == []


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [("studies", r"\.kind\b|\b(cast|getattr|hasattr)\(|isinstance\(setup"), ("waters", r"\bcase\.structure\b")],
)
def test_nothing_asks_a_structure_what_it_is(folder, forbidden):
    texts = {path: path.read_text(encoding="utf-8") for path in (ROOT / "plugin" / folder).rglob("*.py")}
    assert texts and [name for name, text in texts.items() if re.search(forbidden, text)] == []
