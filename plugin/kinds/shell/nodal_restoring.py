"""A shell's restoring stiffness as plain matrices, for a solver that knows nothing of its rigid motions."""

import numpy as np
from scipy import sparse

from wetmodes.kinds.shell.nodal_water import NodalWater, level_spring, wetted_faces
from wetmodes.kinds.shell.setup import ShellSetup
from wetmodes.solvers.structures.shells.hydrostatics import Hydrostatics


def restoring(setup: ShellSetup, nodal: NodalWater, prestress: bool) -> sparse.csr_array:
    """Over all motions of all nodes, in the axes of `nodal`.

    Dense terms on the wetted nodes mend it, so that each rigid motion meets just what it does in our own solve. The
    weight's part of that acts on all the mass: they carry it as a force and a moment.
    """
    elastic, (motions, amounts), back = setup.elastic, setup.elastic.movable, nodal.spread.T
    rigid, terms = nodal.of(motions), np.zeros((len(nodal.dofs),) * 2)
    forces, stresses = np.zeros(rigid.shape), setup.system.assembled - elastic.stiffness
    springs = [*map(level_spring, setup.placed.tanks), 0]
    for (faces, weight, level), spring in zip(wetted_faces(setup), springs, strict=False):
        liquid = Hydrostatics(elastic.plating, faces, weight, level)
        swept, sinking = back @ liquid.swept, liquid.stiffness(False)
        terms += (back @ sinking @ nodal.spread).toarray() + spring * np.outer(swept, swept)
        forces += back @ liquid.resistance(elastic.centre) @ amounts + spring * np.outer(swept, swept @ rigid)
        stresses = stresses - elastic.reduced(sinking)
    stresses = stresses * float(prestress)
    kept = nodal.turn[elastic.freedom.kept]  # gives the independent motions
    if rigid.size:
        whole, weighted = elastic.mapping @ motions, sum(nodal.areas, np.zeros(len(rigid)))[:, None] * rigid
        exact = motions.T @ (setup.system @ motions) - whole.T @ (elastic.whole_grounding @ whole)
        fitting = weighted @ np.linalg.pinv(rigid.T @ weighted, 1e-13)  # its transpose finds the rigid amounts
        turned = stresses @ motions
        forces -= (kept.T @ turned)[nodal.dofs]
        missing = forces + fitting @ (exact - motions.T @ turned - rigid.T @ forces) - terms @ rigid
        terms += (2 * missing - fitting @ (rigid.T @ missing)) @ fitting.T
    terms *= abs(terms) > 1e-15 * abs(terms).max(initial=0)
    total = nodal.among_all(terms) + kept.T @ stresses @ kept
    return sparse.csr_array((total + total.T) / 2)
