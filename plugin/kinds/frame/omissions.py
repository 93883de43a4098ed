"""What shear, rotary inertia and steady axial loads, which a frame leaves out, would do to its modes.

Each is an energy of the computed shape, so it is right to first order and needs no second model.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from wetmodes.kinds.frame.model import FrameSetup
from wetmodes.kinds.theory import MOST_ERROR
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.analyses.modes import NaturalMode
from wetmodes.solvers.structures.frame import MeshedFrame
from wetmodes.solvers.structures.tubes import Tubes
from wetmodes.solvers.water.morison import wet_extent


def omissions(setup: FrameSetup, modes: Sequence[NaturalMode], engine: Engine) -> Iterator[str]:
    frame = setup.frame
    thick, loaded = frequency_errors(setup, modes, engine)
    if (beyond := np.flatnonzero(thick > MOST_ERROR)).size:
        first, worst = beyond[0], thick.argmax()
        later = f", and mode {worst + 1} about {thick[worst]:.0%}" if worst != first else ""
        yield (
            "The members are too stocky for beams without shear deformation and rotary inertia: the frequency of mode "
            f"{first + 1} is about {thick[first]:.0%} too high{later}."
        )
    worst = abs(loaded).argmax()
    if loaded.min() <= -1:
        yield (
            "The frame would buckle under its weight and buoyancy, which are left out. Check structure.young, the "
            f"masses, and that its size of {frame.skeleton.size:g} m is in m."
        )
    elif abs(change := np.sqrt(1 + loaded[worst]) - 1) > MOST_ERROR:
        yield (
            "Weight and buoyancy are left out, but their axial load in the members would "
            f"{'raise' if change > 0 else 'lower'} the frequency of mode {worst + 1} by about {abs(change):.0%}."
        )


def frequency_errors(setup: FrameSetup, modes: Sequence[NaturalMode], engine: Engine) -> tuple[Array, Array]:
    """For each mode: how much too high it is for want of shear and rotary inertia; and Δω²/ω² from axial loads."""
    frame, tubes = setup.frame, setup.frame.tubes
    local = frame.on_nodal(np.broadcast_to(np.eye(12), frame.stiffnesses.shape)) @ frame.nodal
    with engine.factorised(setup.structure.stiffness, symmetric=True) as solve:
        sag = (local @ solve(frame.nodal.T @ _steady_loads(setup)).real).reshape(-1, 12)
    tension = np.einsum("ej,ej->e", frame.stiffnesses[:, 6], sag)
    compliance = frame.lengths / (_shear_area(tubes) * tubes.shear_modulus)
    thick, loaded = [], []
    for mode in modes:
        ends = (local @ mode.shape.real).reshape(-1, 12)
        forces = np.einsum("eij,ej->ei", frame.stiffnesses, ends)
        strain, slopes = np.vdot(ends, forces), _squared_slopes(frame, ends)
        shear = compliance @ (forces[:, 1:3] ** 2).sum(axis=1)
        rotary = mode.omega.real**2 * tubes.density * tubes.second_moment @ slopes
        thick.append(np.sqrt(1 + (shear + rotary) / strain) - 1)
        loaded.append(tension @ slopes / strain)
    return np.array(thick), np.array(loaded)


def _shear_area(tubes: Tubes) -> Array:
    """Cowper's, for a hollow circle."""
    bore, nu = (1 - 2 * tubes.wall / tubes.diameter) ** 2, tubes.poisson
    return tubes.area * 6 * (1 + nu) / (7 + 6 * nu + (20 + 12 * nu) * bore / (1 + bore) ** 2)


def _squared_slopes(frame: MeshedFrame, ends: Array) -> Array:
    """∫ w′² along each element, in both planes."""
    chord = (ends[:, 7:9] - ends[:, 1:3]) / frame.lengths[:, None]
    first, last = ends[:, [5, 4]] * [1, -1] - chord, ends[:, [11, 10]] * [1, -1] - chord
    return frame.lengths * (chord**2 + (2 * first**2 - first * last + 2 * last**2) / 15).sum(axis=1)


def _steady_loads(setup: FrameSetup) -> Array:
    """Weight less buoyancy, on the nodal values. A flooded tube is buoyed by its wall alone."""
    frame, tubes, fluid = setup.frame, setup.frame.tubes, setup.water.ocean.fluid
    wet = np.diff(wet_extent(setup.water.wetted, setup.water.ocean.depth))[:, 0]
    displaced = wet * np.where(tubes.flooded, tubes.area, tubes.displaced)
    masses = (tubes.density * tubes.area - fluid.density * displaced) * frame.lengths
    loads = np.zeros((len(frame.mesh.points), 6))
    loads[: len(frame.skeleton.masses), 2] = frame.skeleton.masses
    np.add.at(loads[:, 2], frame.mesh.cells, masses[:, None] / 2)
    return -fluid.gravity * loads.ravel()
