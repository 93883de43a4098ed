"""Yago and Endo's mat, scaled in plan and solved with its water as one sparse system, as a runway is.

`solved` starts this file under mpirun, where each rank measures itself.
"""

import json
import os
import resource
import subprocess
import sys
import time

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
SHORTEST = 60  # m, of the waves: a fifth of the mat


def solved(ranks, scale, waves):
    """Its unknowns, the seconds that it took, each rank's peak memory in GB and CPU time, and the deflections."""
    call = ["mpirun", "-n", str(ranks), sys.executable, __file__, str(scale), str(waves)]
    output = subprocess.run(call, env=os.environ | ONE_THREAD | AS_ROOT, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(output.stdout[output.stdout.index("{") :])


def difference(one, other):
    """The largest between two runs' deflections, per unit wave amplitude."""
    return max(abs(a - b) for a, b in zip(one["deflections"], other["deflections"], strict=True))


def main(scale, waves):
    import wetmodes as wm
    from wetmodes.kinds.plate import setup
    from wetmodes.solvers.algebra import ranks
    from wetmodes.solvers.algebra.choice import choose_engine

    setup.MOST_DRY_MODES = 0
    mat = wm.Plate(length=300 * scale, width=60 * scale, thickness=2, young=11.9e9, poisson=0.13, density=256.25)
    wavelengths = [SHORTEST + 10 * i for i in range(waves)]
    choose_engine()
    start = time.process_time()
    results = wm.run(wm.Model(mat, wm.Sea(depth=58.5)).case(waves={"wavelengths": wavelengths, "headings": [30]}))
    usage = resource.getrusage(resource.RUSAGE_SELF)
    with ranks.together():
        usages = ranks.gather("usage", (usage.ru_maxrss / 1e6, time.process_time() - start))
    figures = {
        "unknowns": dict(results.model.listings[0].rows)["Unknowns of the largest system"],
        "seconds": results.seconds["total"],
        "memory": [memory for memory, _ in usages],
        "cpu": [cpu for _, cpu in usages],
        "deflections": abs(results.waves.deflection).ravel().tolist(),
    }
    if ranks.rank() == 0:
        print(json.dumps(figures))


if __name__ == "__main__":
    main(float(sys.argv[1]), int(sys.argv[2]))
