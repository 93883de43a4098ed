"""The choice of an engine."""

import sys

from wetmodes.meshing.errors import InputError
from wetmodes.solvers.algebra import ranks
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.algebra.launch import HOW_TO_GET_PETSC, mpi, place
from wetmodes.solvers.algebra.meetings import MEETINGS


def choose_engine(name: str = "auto") -> Engine:
    if name not in ("auto", "petsc", "scipy"):
        raise InputError(f"there is no engine {name!r}. Choose auto, petsc or scipy")
    if name == "scipy" and ranks.count() > 1:
        raise InputError(f"the SciPy engine runs on one process. Leave out mpirun, or use PETSc. {HOW_TO_GET_PETSC}")
    if name != "scipy":
        try:
            return _petsc()
        except (ImportError, ValueError) as error:  # ValueError: built for another NumPy
            if name == "petsc" or ranks.count() > 1:
                why = "the PETSc engine" if name == "petsc" else f"{ranks.count()} ranks need PETSc, which"
                raise InputError(f"{why} does not import ({error}). {HOW_TO_GET_PETSC}") from None
    from wetmodes.solvers.algebra.scipy import ScipyEngine

    return ScipyEngine()


@ranks.together()
def _petsc() -> Engine:
    if place()[1] > 1:
        import petsc4py

        # PETSc starts on all ranks at once, unless one of them is on its own or has started it already.
        started = ranks.gather("PETSc", "petsc4py.PETSc" in sys.modules)
        if "petsc4py.PETSc" not in sys.modules:
            petsc4py.init(comm=mpi().COMM_SELF if any(started) or ranks.count() == 1 else mpi().COMM_WORLD)
    from wetmodes.solvers.algebra.petsc import PetscEngine

    MEETINGS.leave_at_exit()
    return PetscEngine()
