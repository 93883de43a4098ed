"""A structure and its water, both given as matrices."""

from collections.abc import Sequence

from wetmodes.case.case import BaseCase
from wetmodes.formats.dmig import read_structure
from wetmodes.journal import Journal
from wetmodes.kinds.nastran.table import Nastran
from wetmodes.setup import Setup, given_water
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.water.water import GivenWater
from wetmodes.waters.dmig.table import Dmig


def set_up(case: BaseCase, engine: Engine, journal: Journal, omegas: Sequence[float]) -> Setup:
    table = case.structure
    assert isinstance(table, Nastran)
    with journal.stage("assembly"):
        structure, warnings = read_structure(table.file, table.stiffness, table.mass, table.damping)
        journal.warn(warnings)
        if isinstance(case.hydrodynamics, Dmig):
            return Setup(structure, given_water(case.hydrodynamics, structure, journal))
    if case.modes and set(case.modes.kinds) != {"dry"}:
        journal.warn("There is no [hydrodynamics], so the wet modes have no added mass and no radiation damping.")
    return Setup(structure, GivenWater.none())
