"""The one road from a case to its results, for the command line, scripts and the Gmsh menu."""

import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from typing import TYPE_CHECKING, Any

from wetmodes import __version__
from wetmodes.case.case import Case
from wetmodes.journal import Journal, ResultWarning
from wetmodes.meshing.errors import InputError
from wetmodes.results.results import Results
from wetmodes.solvers.algebra.engine import Engine, choose_engine

if TYPE_CHECKING:
    from wetmodes.setups.setup import Setup

_SMALL = 1000  # unknowns below which BLAS threads cost more than they gain


def run(case: Case, engine: str = "auto") -> Results:
    """Carry out every analysis of a case. Its warnings are also issued as ResultWarning."""
    results = solve(case, engine, Journal())
    announce(results.warnings)
    return results


def announce(sentences: Sequence[str]) -> None:
    for sentence in sentences:
        warnings.warn(sentence, ResultWarning, stacklevel=4)


def set_up(case: Case, engine: Engine, journal: Journal, omegas: Sequence[float] = ()) -> "Setup":
    """Mesh and assemble the model, for its analyses and for any further frequencies."""
    module = import_module(f"wetmodes.setups.{case.structure.kind}")
    return module.set_up(case, engine, journal, [*case.water_omegas(), *omegas])


def solve(case: Case, engine_name: str, journal: Journal) -> Results:
    if not case.analyses:
        tables = " or ".join(f"[{name}]" for name in case.structure.analyses)
        raise InputError(f"it asks for no analysis. Add {tables}")
    studies = {name: import_module(f"wetmodes.studies.{name}").study for name in case.analyses}
    engine = choose_engine(engine_name)
    setup = set_up(case, engine, journal)
    outcomes = {}
    with blas_threads(setup.structure.size):
        for name, study in studies.items():
            with journal.stage(name):
                outcomes[name] = study(case, setup, engine, journal)
        model = setup.describe()
    return Results(
        version=__version__,
        engine=engine.name,
        case=case.model_dump(mode="json", by_alias=True, exclude_none=True),
        warnings=journal.warnings,
        seconds={**journal.seconds, "total": sum(journal.seconds.values())},
        model=model,
        outcomes=outcomes,
    )


def blas_threads(unknowns: int) -> AbstractContextManager[Any]:
    """NumPy, SciPy and PETSc each bring a pool of threads, which only fight over small matrices."""
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1, "blas") if unknowns < _SMALL else nullcontext()
