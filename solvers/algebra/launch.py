"""Whether a launcher such as mpirun started this process. Without one, nothing of MPI is imported."""

import os
from functools import cache
from typing import Any

from wetmodes.meshing.errors import InputError

HOW_TO_GET_PETSC = (
    "Run `make demo` in a clone on Debian or Ubuntu, or install the conda-forge packages petsc4py, slepc4py and mpi4py"
)
# The variables that hold the rank and the number of ranks under Open MPI, MVAPICH, MPICH and Intel MPI, and Slurm.
_VARIABLES = (
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
    ("PMI_RANK", "PMI_SIZE"),
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
)


@cache
def place() -> tuple[int, int]:
    """This process's rank, and the number of ranks."""
    for rank, size in _VARIABLES:
        shell = rank == "SLURM_PROCID" and "SLURM_PTY_PORT" in os.environ  # of srun --pty, which is one process
        if os.environ.get(rank, "").isdecimal() and os.environ.get(size, "").isdecimal() and not shell:
            return int(os.environ[rank]), int(os.environ[size])
    return 0, 1


@cache
def mpi() -> Any:
    """mpi4py's module, started."""
    ranks = place()[1]
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:  # RuntimeError: it finds no MPI library
        reason = str(error).partition("\n")[0]
        raise InputError(f"{ranks} ranks need PETSc and mpi4py ({reason}). {HOW_TO_GET_PETSC}") from None
    if MPI.COMM_WORLD.size != ranks:
        raise InputError(
            f"{ranks} ranks were started, but MPI sees {MPI.COMM_WORLD.size}. Start them with the mpirun of the MPI "
            "that mpi4py and PETSc were built with, or with srun --mpi=pmix"
        )
    return MPI
