import json
import re
import subprocess
import sys

import pytest

import wetmodes
from wetmodes.kinds import TEMPLATES

BEAM = ["modes.count=4", 'modes.kinds=["dry", "damped", "resonances"]', "waves.frequencies_hz=[0.3, 0.5, 0.7, 0.9]"]
PLATE = """
sea = { depth = 10 }
structure = { kind = "plate", length = 40, width = 20, bending_stiffness = 1e8, mass_per_area = 500 }
modes = { count = 5, kinds = ["dry"] }
waves = { periods = [8, 10], headings = [30] }
"""


def command(kind, folder, *settings):
    sets = [word for setting in settings for word in ("--set", setting)]
    return ["run", TEMPLATES[kind], "-o", folder, "--no-pictures", *sets]


def numbers(node):
    if isinstance(node, dict | list):
        return [n for item in (node.values() if isinstance(node, dict) else node) for n in numbers(item)]
    return [] if isinstance(node, str) else [node]


def messages(done):
    assert "Traceback" not in done.stderr
    return [line for line in done.stderr.splitlines() if line.startswith("wetmodes:")]


def test_a_beam_is_the_same_on_one_two_and_three_petsc_ranks(mpirun, tmp_path):
    for ranks in (1, 2, 3):
        done = mpirun(ranks, "-m", "wetmodes", *command("beam", tmp_path / str(ranks), *BEAM))
        assert done.returncode == 0, done.stderr
        assert done.stdout.count("Natural periods") == done.stdout.count("Solved by") == 1
    one, *others = (json.loads((tmp_path / name / "results.json").read_text()) for name in "123")
    for other in others:
        assert other["files"].keys() == one["files"].keys()
        for name in ("modes", "waves"):
            assert numbers(other[name]) == pytest.approx(numbers(one[name]), rel=1e-9, abs=1e-9)
    motions = wetmodes.load(tmp_path / "3").waves.motions
    assert len({id(motion.parts["water"].mesh.points) for motion in motions}) == 1  # a mesh is still stored once


def test_bad_input_that_only_the_first_rank_sees_gets_one_message(mpirun, tmp_path):
    (tmp_path / "results.json").write_text("the user's own")
    done = mpirun(2, "-m", "wetmodes", *command("beam", tmp_path))
    assert done.returncode == 2
    assert len(messages(done)) == 1 and "not a file that wetmodes wrote" in done.stderr


def test_ranks_that_fail_end_one_that_is_stuck_with_one_message(mpirun, tmp_path):
    done = mpirun(3, "programs/stuck.py", *command("beam", tmp_path))
    assert done.returncode == 1
    assert len(messages(done)) == 1 and "ran out of memory" in done.stderr


@pytest.mark.parametrize("missing", ["petsc4py", "mpi4py"])
def test_several_ranks_without_the_libraries_are_told_how_to_get_them(mpirun, tmp_path, missing):
    program = f"import sys; sys.modules['{missing}'] = None; from wetmodes.cli import main; sys.exit(main())"
    done = mpirun(2, "-c", program, *command("beam", tmp_path))
    assert done.returncode == 2
    assert len(messages(done)) == 1 and "conda-forge" in done.stderr


def test_another_command_is_carried_out_once(mpirun, tmp_path):
    done = mpirun(2, "-m", "wetmodes", "export", TEMPLATES["beam"], "--dmig", tmp_path / "b.bdf", "--at-hz", 0.5)
    assert (done.returncode, done.stdout.count("Wrote")) == (0, 1), done.stderr


def test_without_mpirun_mpi_is_not_imported(tmp_path):
    program = "import sys; from wetmodes.cli import main; sys.exit(main() or 'mpi4py' in sys.modules)"
    arguments = [*command("beam", tmp_path, "modes.count=1", "waves.frequencies_hz=[0.3]"), "--engine", "scipy"]
    assert subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True).returncode == 0


def test_a_distributed_plate_is_the_same_on_one_two_and_three_petsc_ranks(mpirun, tmp_path):
    case, found = tmp_path / "plate.toml", []
    case.write_text(PLATE)
    for ranks in (1, 2, 3):
        arguments = ["programs/plate.py", "run", case, "-o", tmp_path, "--no-pictures"]
        done = mpirun(ranks, *arguments, WETMODES_DISTRIBUTE_FROM="0", PETSC_OPTIONS="-harmonic_mat_mumps_icntl_4 2")
        assert done.returncode == 0, done.stderr
        assert set(re.findall(r"#MPI =\s*(\d+)", done.stdout)) == {str(ranks)}  # as MUMPS itself tells
        found.append(wetmodes.load(tmp_path))
    for other in found[1:]:
        assert other.waves.deflection == pytest.approx(found[0].waves.deflection, abs=1e-8)
        assert numbers(other.modes.data) == pytest.approx(numbers(found[0].modes.data), rel=1e-7)
