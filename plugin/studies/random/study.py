"""[random]"""

from wetmodes.case.case import BaseCase
from wetmodes.journal import Journal
from wetmodes.kinds.frame.model import FrameSetup
from wetmodes.kinds.frame.random import frame_response
from wetmodes.results.random import RandomResponse
from wetmodes.setup import Setup
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.studies.random.floating import floating_response


def study(case: BaseCase, setup: Setup, engine: Engine, journal: Journal) -> RandomResponse:
    assert case.random
    if isinstance(setup, FrameSetup):
        return frame_response(case.random, setup, journal)
    return floating_response(case, setup, engine, journal)
