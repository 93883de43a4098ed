"""Each layer imports only those below it."""

import ast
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
