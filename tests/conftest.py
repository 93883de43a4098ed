import os

import pytest

from wetmodes.meshing.errors import InputError
from wetmodes.solvers.algebra.engine import choose_engine


@pytest.fixture(scope="session", params=["petsc", "scipy"])
def engine(request):
    """The name of each engine. Where WETMODES_REQUIRE_PETSC is set, a missing PETSc fails instead of skipping."""
    try:
        choose_engine(request.param)
    except InputError as error:
        if os.environ.get("WETMODES_REQUIRE_PETSC"):
            raise
        pytest.skip(str(error))
    return request.param
