"""Who gets the cores."""

import pytest
import scipy.linalg  # noqa: F401, so that its pool is there to be limited
from threadpoolctl import threadpool_info, threadpool_limits

from wetmodes.solvers.algebra import machines
from wetmodes.solvers.water.panels import threads


def blas(_=None):
    return max(pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas")


@pytest.mark.parametrize(
    ("setting", "limit", "cores", "for_blas", "for_panels"),
    [("", 2, 2, 1, 2), ("", 2, 1, 1, 1), ("", 1, 2, 1, 1), ("1", 1, 2, 1, 1), ("2", 2, 4, 2, 2), ("2", 2, 1, 1, 1)],
)
def test_blas_has_one_thread_unless_asked_and_panels_keep_the_cores(
    monkeypatch, setting, limit, cores, for_blas, for_panels
):
    for name in machines._THREAD_SETTINGS:
        monkeypatch.setenv(name, setting)
    threads._pools.cache_clear()
    with threadpool_limits(limit):
        with machines.sharing(cores):
            assert (blas(), threads.allowed()) == (for_blas, for_panels)
            assert threads.side_by_side(blas, range(1), for_panels) == [for_panels]
            assert threads.side_by_side(blas, range(2), for_panels) == [1, 1]
            assert blas() == for_blas
        assert blas() == limit
