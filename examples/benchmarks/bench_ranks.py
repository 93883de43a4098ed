"""Two ranks against one, each with one BLAS thread: a sweep that is shared out, and one solve that is distributed."""

import shutil
from importlib.util import find_spec

from mat_on_ranks import difference, solved
from timing import verdict

WAVES = 16


def sweep():
    one, two = (solved(ranks, scale=1, waves=WAVES) for ranks in (1, 2))
    gain = one["seconds"] / two["seconds"]
    verdict(
        f"the mat, factorised at each of {WAVES} frequencies ({one['unknowns']:,} unknowns): {one['seconds']:.1f} s on "
        f"one rank, {two['seconds']:.1f} s on two: {gain:.2f} times as fast (target 1.6)",
        gain >= 1.6 and difference(one, two) < 1e-6,
    )


def one_solve():
    one, two = (solved(ranks, scale=2, waves=1) for ranks in (1, 2))
    verdict(
        f"one solve of {one['unknowns']:,} unknowns: {one['seconds']:.1f} s and {one['memory'][0]:.2f} GB on one rank, "
        f"{two['seconds']:.1f} s and {max(two['memory']):.2f} GB a rank on two, which differ by "
        f"{difference(one, two):.0e} (long_growth.py has other sizes)",
        max(two["memory"]) < one["memory"][0] and difference(one, two) < 1e-6,
    )


if __name__ == "__main__":
    if shutil.which("mpirun") and find_spec("mpi4py") and find_spec("petsc4py"):
        sweep()
        one_solve()
    else:
        verdict("several ranks: not measured, for lack of mpirun, mpi4py or petsc4py", False)
