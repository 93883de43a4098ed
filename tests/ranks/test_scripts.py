import json
from types import SimpleNamespace

import pytest

import wetmodes as wm


@pytest.fixture(scope="module")
def script(mpirun, tmp_path_factory):
    folder = tmp_path_factory.mktemp("script")
    done = mpirun(2, "programs/script.py", folder)
    assert (folder / "1.json").exists(), done.stderr
    seen = [json.loads((folder / f"{rank}.json").read_text()) for rank in range(2)]
    return SimpleNamespace(folder=folder, done=done, seen=seen)


def test_a_sweep_is_shared_out_and_all_get_all_of_it(script):
    for seen in script.seen:
        assert seen["workers"] == [0, 1, 0, 1, 0]
        assert seen["warnings"] == [f"step {i}" for i in range(5)]
        assert seen["until"] == [0, 1, 2]


@pytest.mark.parametrize(
    ("trouble", "words"),
    [
        ("failure", "ZeroDivisionError"),
        ("stray", "rank 0 came for another, but rank 1 for one thing"),
        ("cases", "with the same case"),
        ("scipy", "InputError: the SciPy engine runs on one process"),
    ],
)
def test_every_rank_raises_the_error_of_any(script, trouble, words):
    assert words in script.seen[0][trouble] == script.seen[1][trouble]


def test_after_errors_all_get_the_results_and_one_saves_them(script):
    assert [path.name for path in script.folder.glob("saved*")] == ["saved_by_0"]
    saved = abs(wm.load(script.folder / "saved_by_0").waves.deflection).ravel().tolist()
    assert script.seen[0]["deflection"] == script.seen[1]["deflection"] == saved


def test_a_rank_alone_solves_a_case_of_its_own(script):
    assert [seen["own"] for seen in script.seen] == [None, 11]


def test_a_rank_does_not_wait_for_one_that_has_ended(script):
    assert script.done.returncode == 1 and script.done.stderr.count("rank 1 ended while the others went on") == 1


def test_a_script_that_fails_on_one_petsc_rank_ends_on_all(mpirun):
    program = """
import wetmodes as wm
model = wm.Model(wm.Beam(length=10, bending_stiffness=1e4, mass_per_length=20), wm.Sea(depth=2))
for divisor in (1 - wm.rank(), 1):
    model.modes(3, kinds=["dry"])
    1 / divisor
"""
    done = mpirun(2, "-c", program)
    assert done.returncode and "ZeroDivisionError" in done.stderr and "rank 1 ended" in done.stderr
