"""A drawing's mesh, refined until its frequencies in air settle.

A frequency errs by a/s² + b/c², for refinements s along straight directions and c along curved ones. Three coarse
meshes give a and b, and so the cheapest mesh that will do; what that one then changes tests the estimate.
"""

from typing import NamedTuple

import numpy as np

from wetmodes.journal import Journal
from wetmodes.kinds.shell.drawing import drawn_model
from wetmodes.kinds.shell.table import Shell
from wetmodes.meshing.files import GEOMETRY
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Check
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.analyses.modes import NaturalMode, natural_modes
from wetmodes.solvers.structures.shells.assembly import Assembly
from wetmodes.solvers.structures.shells.freedom import Freedom
from wetmodes.solvers.structures.shells.model import ShellModel

TOLERANCE, MOST_UNKNOWNS = 0.004, 150_000
_AIM = 0.7  # of the tolerance, so that one jump is mostly enough
_FEWEST_MODES, _MOST_JUMPS = 4, 3
_PRECISION = 1e-15  # of the stiffness terms
_FACTORS = np.stack(np.meshgrid(*[2 ** np.linspace(0, 5, 41)] * 2), axis=-1).reshape(-1, 2)
_TITLE = "Estimated error of the frequencies in air"


class _Trial(NamedTuple):
    model: ShellModel
    modes: list[NaturalMode]
    omegas: Array  # of the elastic modes
    refinement: Array


def converged_model(
    table: Shell, count: int, engine: Engine, journal: Journal
) -> tuple[ShellModel, list[Check], list[NaturalMode] | None]:
    """With its modes in air, if they were solved: the rigid ones, then `count` or more, on the independent motions."""
    model, count = drawn_model(table, table.element_size), max(count, _FEWEST_MODES)
    if table.element_size or table.file.suffix.lower() not in GEOMETRY:
        return model, [], None
    if _unknowns(model) > MOST_UNKNOWNS / 2:
        journal.warn(
            f"The drawing's coarsest mesh has {_unknowns(model):,} unknowns, too many to refine, so its error is not "
            "known. Compare two values of structure.element_size."
        )
        return model, [], None
    first = _solved(model, (1, 1), count, engine)
    probes = []
    for refinement in ((2, 1), (1, 2)):
        finer = drawn_model(table, None, refinement)
        is_same = np.array_equal(finer.points, model.points)
        probes.append(first if is_same else _solved(finer, refinement, count, engine))
    if all(probe is first for probe in probes):  # the file meshes itself
        return model, [], first.modes
    slopes = 4 / 3 * np.array([_changes(first, probe) for probe in probes])
    growth = np.log2([_unknowns(probe.model) / _unknowns(model) for probe in probes]).clip(0)
    costs = _unknowns(model) * (_FACTORS**growth).prod(axis=1)
    best = min(probes, key=lambda probe: _errors(slopes, probe.refinement))
    for _ in range(_MOST_JUMPS):
        error, errors = float(_errors(slopes, best.refinement)), _errors(slopes, _FACTORS)
        # The cheapest that is fine enough, or else the finest within reach.
        chosen = np.lexsort([costs, errors.clip(_AIM * TOLERANCE), costs > MOST_UNKNOWNS])[0]
        if error <= TOLERANCE or errors[chosen] > 0.9 * error:
            break
        refinement = tuple(_FACTORS[chosen].tolist())
        best = _solved(drawn_model(table, None, refinement), refinement, count, engine)
        expected = ((1 - best.refinement**-2.0) @ slopes).max()
        slopes = slopes * max(1, _changes(first, best).max() / expected)
    error = float(_errors(slopes, best.refinement))
    warning = (
        f"The shell's frequencies in air may be {100 * error:.2g} % out: its mesh was refined no further than "
        f"{_unknowns(best.model):,} unknowns. Ask for fewer modes, or give structure.element_size."
    )
    return best.model, [journal.at_most(_TITLE, error, TOLERANCE, warning)], best.modes


def _solved(model: ShellModel, refinement: tuple[float, float], count: int, engine: Engine) -> _Trial:
    assembly = Assembly(model)
    stiffness, mass = assembly.stiffness + assembly.grounding, assembly.mass
    freedom = Freedom(model, stiffness.to_sparse(), mass.to_sparse())
    rigid, mapping = freedom.rigid.shape[1], freedom.mapping
    modes = natural_modes(engine, stiffness.transformed(mapping), mass.transformed(mapping), rigid + count, _PRECISION)
    omegas = np.array([mode.omega.real for mode in modes[rigid:]])
    return _Trial(model, modes, np.pad(omegas, (0, count - len(omegas)), "edge"), np.array(refinement, float))


def _unknowns(model: ShellModel) -> int:
    return 6 * len(model.points) - len(model.held)


def _changes(coarse: _Trial, fine: _Trial) -> Array:
    """Relative, of each frequency. Zero for a part that is loose."""
    return abs(coarse.omegas - fine.omegas) / np.where(fine.omegas > 0, fine.omegas, np.inf)


def _errors(slopes: Array, refinements: Array) -> Array:
    """The greatest among the modes."""
    return (refinements**-2.0 @ slopes).max(axis=-1)
