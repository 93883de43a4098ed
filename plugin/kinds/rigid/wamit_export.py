"""The water of rigid bodies as WAMIT's files, for OpenFAST."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from wetmodes.case.case import BaseCase
from wetmodes.formats.motions import NamedBody, NamedMotions
from wetmodes.job import Job
from wetmodes.journal import Journal
from wetmodes.kinds.rigid.floats import float_of
from wetmodes.kinds.rigid.setup import RigidSetup, set_up
from wetmodes.kinds.rigid.table import Rigid
from wetmodes.meshing.errors import InputError
from wetmodes.solvers.algebra.choice import choose_engine
from wetmodes.waters.wamit.export import check_ours, exported_waves, write_files
from wetmodes.waters.wamit.run import length_scale


def export_wamit(case: BaseCase, path: Path) -> list[str]:
    """Write STEM.1, STEM.3 and STEM.hst at the frequencies and headings of [waves]. Returns the warnings."""
    assert isinstance(case.structure, Rigid)
    if case.hydrodynamics and case.hydrodynamics.method == "wamit":
        raise InputError("this water is read from WAMIT's files already. Choose panels", "hydrodynamics.method")
    check_ours(path)
    motions = named_motions(set_up_for_export(case, journal := Journal()), case.structure)
    write_files(path, motions, exported_waves(case), journal, length_scale(case.structure.bodies))
    return journal.warnings


def set_up_for_export(case: BaseCase, journal: Journal) -> RigidSetup:
    omegas = exported_waves(case)[0]
    return set_up(
        Job(case.model_copy(update={"modes": None}), choose_engine(), journal, case.hydrodynamics, omegas, ())
    )


def named_motions(setup: RigidSetup, table: Rigid) -> NamedMotions:
    """Of every body. One that is held has its centre of gravity on z = 0, unless it is given."""
    fleet, bodies = setup.fleet, []
    for index, (keys, body) in enumerate(zip(table.bodies, fleet.bodies, strict=True)):
        body = body if fleet.wetted.is_finite else replace(body, has_hull=False)  # an endless column has no volume
        held = keys.model_copy(update={"centre_of_gravity": keys.centre_of_gravity or (0, 0, 0)})
        afloat = fleet.floats.get(index) or float_of(held, body, fleet.fluid)
        matrices = afloat.matrices(fleet.fluid.gravity)
        bodies.append(NamedBody([body.shape], body.centre, body.displacement, afloat.centre_of_gravity, matrices))
    wetted = replace(fleet.wetted, amounts=np.eye(len(fleet.wetted.amounts)))
    return NamedMotions(bodies, wetted, setup.water.whole, fleet.fluid, setup.water.radiates)
