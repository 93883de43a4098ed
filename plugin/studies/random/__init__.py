"""[random]"""

from wetmodes.case.case import Case
from wetmodes.journal import Journal
from wetmodes.results.random import RandomResponse
from wetmodes.setups.frame.standing import StandingFrame
from wetmodes.setups.setup import Setup
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.studies.random.floating import floating_response
from wetmodes.studies.random.frame import frame_response


def study(case: Case, setup: Setup, engine: Engine, journal: Journal) -> RandomResponse:
    assert case.random
    if isinstance(setup, StandingFrame):
        return frame_response(case.random, setup, journal)
    return floating_response(case, setup, engine, journal)
