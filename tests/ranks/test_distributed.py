import json
import os

import numpy as np
import pytest

SIDE = 31


@pytest.fixture(scope="module", params=[2, 3])
def petsc_ranks(request, mpirun, tmp_path_factory):
    """What each rank saw of the net."""
    folder = tmp_path_factory.mktemp("membrane")
    done = mpirun(request.param, "programs/membrane.py", folder)
    assert done.returncode == 0, done.stderr
    return [json.loads((folder / f"{rank}.json").read_text()) for rank in range(request.param)]


def test_each_petsc_rank_computes_and_owns_only_its_share(petsc_ranks):
    springs = 2 * SIDE * (SIDE - 1)
    assert [i for seen in petsc_ranks for i in seen["computed"]] == list(range(springs))
    assert [i for seen in petsc_ranks for i in range(*seen["rows"])] == list(range(SIDE**2))
    for seen in petsc_ranks:
        assert abs(len(seen["computed"]) - springs / len(petsc_ranks)) < 1
        assert abs(len(range(*seen["rows"])) - SIDE**2 / len(petsc_ranks)) < 1


def test_petsc_ranks_solve_together_and_then_alone(petsc_ranks):
    assert max(*petsc_ranks[0]["residuals"], petsc_ranks[0]["alone"]) < 1e-9
    assert all("singular" in seen["singular"] for seen in petsc_ranks)


def test_petsc_ranks_find_the_modes_of_the_net_and_agree_to_the_last_bit(petsc_ranks):
    square, first = 4 * np.sin(np.pi / (2 * SIDE)) ** 2, petsc_ranks[0]
    assert first["squares"] == pytest.approx([0, square, square, 2 * square], abs=1e-12)
    assert first["rate"] == pytest.approx([-0.005, np.sqrt(2 * square - 0.005**2)])
    assert all(seen[key] == first[key] for seen in petsc_ranks for key in ("squares", "rate", "residuals"))


def test_petsc_ranks_take_no_more_threads_than_there_are_cores(petsc_ranks):
    assert sum(seen["cores"] for seen in petsc_ranks) <= max(os.cpu_count(), len(petsc_ranks))
