"""Solves a square net of unit springs and masses, distributed although it is small. Each rank writes what it saw."""

import json
import sys
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from wetmodes.solvers.algebra import machines, matrix, ranks
from wetmodes.solvers.algebra.choice import choose_engine
from wetmodes.solvers.algebra.eigen import lowest_modes, root_like
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.errors import SolveError

SIDE = 31
matrix.LARGE = 100
size = SIDE**2
nodes = np.arange(size).reshape(SIDE, SIDE)
springs = np.vstack([np.column_stack([n[:-1].ravel(), n[1:].ravel()]) for n in (nodes, nodes.T)])
computed = []


def spring_matrices(chosen):
    computed.extend(range(len(springs))[chosen])
    return np.tile([[1.0, -1], [-1, 1]], (len(springs[chosen]), 1, 1))


def diagonal(values):
    return Matrix.of_elements(size, np.arange(size)[:, None], values[:, None, None])


def residual(system, loads, symmetric):
    with engine.factorised(system, symmetric) as solve:
        return abs(system @ solve(loads) - loads).max()


with ranks.in_step():
    engine = choose_engine()
    from wetmodes.solvers.algebra.petsc_workspace import Workspace

    threadpool_limits(1)
    stiffness, mass = Matrix.of_own_elements(size, springs, spring_matrices), diagonal(np.ones(size))
    with Workspace([stiffness]) as work:
        seen = {"rows": work.mats[0].getOwnershipRange(), "cores": machines.own_cores()}
    loads = np.random.default_rng(0).random((size, 3))
    lopsided = Matrix.of_entries(size, np.array([3]), np.array([size - 5]), np.array([0.5j]))
    seen["residuals"] = [
        residual(stiffness - 0.3 * mass, (1 + 2j) * loads, True),
        residual(stiffness - (0.3 + 0.1j) * mass, (1 + 2j) * loads[:, 0], True),
        residual(stiffness + mass + lopsided, loads, False),
    ]
    try:
        engine.solve(diagonal(np.arange(size) * 1.0), loads)
    except SolveError as error:
        seen["singular"] = str(error)
    seen["computed"] = list(computed)
    squares, shapes = lowest_modes(engine, stiffness, mass, 4)
    rate = root_like(engine, [stiffness, 0.01 * mass, mass], -0.005 + 0.143j, shapes[:, 3], 1)[0]
    seen |= {"squares": squares.tolist(), "rate": [rate.real, rate.imag]}
    first = ranks.rank() == 0
    with engine.factorised(stiffness + mass) as solve, ranks.alone():
        if first:
            seen["alone"] = abs((stiffness + mass) @ solve(loads) - loads).max()
Path(sys.argv[1], f"{ranks.rank()}.json").write_text(json.dumps(seen))
