import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

# As root, on more ranks than cores, and on shared memory alone.
OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_btl": "self,vader",
}


@pytest.fixture(scope="session")
def mpirun():
    """Runs Python on some ranks. A hang fails the test."""
    if not (shutil.which("mpirun") and find_spec("mpi4py") and find_spec("petsc4py")):
        assert not os.environ.get("WETMODES_REQUIRE_PETSC"), "mpirun, mpi4py or petsc4py is missing"
        pytest.skip("several ranks need mpirun, mpi4py and petsc4py")

    def run(ranks, *arguments, **variables):
        call = ["mpirun", "-n", str(ranks), sys.executable, *map(str, arguments)]
        environment = os.environ | OPEN_MPI | variables
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL}
        with subprocess.Popen(call, cwd=Path(__file__).parent, env=environment, text=True, **pipes) as process:
            try:
                out, errors = process.communicate(timeout=300)
            finally:
                process.terminate()
        return subprocess.CompletedProcess(call, process.returncode, out, errors)

    return run
