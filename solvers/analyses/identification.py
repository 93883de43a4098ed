"""Two linear stand-ins for a nonlinear run: with identified modal damping, and with the drag linearised."""

import numpy as np
from scipy.optimize import brentq

from wetmodes.meshing.mesh import Array
from wetmodes.solvers.analyses.history import DragLaw, Stepper
from wetmodes.solvers.analyses.stepping import oscillator
from wetmodes.solvers.water.morison import linearised_drag

SETTLED = 0.005  # relative change of the linearised drag in an iteration
_ITERATIONS = 12
_LEAST_EFFECT = 0.05  # of doubled damping on the variance; with less, the mode follows its load statically
_LEAST_ENERGY = 1e-8  # of the strongest mode's; with less, the load does not reach the mode
_LEAST_PROBE = 0.01  # damping ratio added to try the effect


def identify(stepper: Stepper, coordinates: Array, first: int) -> tuple[Array, Array]:
    """Damping ratios that match each mode's variance in the nonlinear run from the step `first` on, and their readings.

    The linear modes are uncoupled, and their load keeps the drag |w| w of the water alone. A ratio is NaN where
    the motion does not determine one, and the linear model then keeps the structure's.
    """
    model, step, law = stepper.model, stepper.loading.step, DragLaw(relative=False)
    loads = np.vstack([block.modal_loads for block in stepper.blocks(law, model.damping_ratios)])
    variances = coordinates[first:].var(axis=0)
    energies = model.omegas**2 * variances
    ratios = np.full(len(variances), np.nan)
    for j in np.flatnonzero(energies > _LEAST_ENERGY * energies.max()):
        load = np.ascontiguousarray(loads[:, j])
        ratios[j] = _matching_ratio(model.omegas[j], model.damping_ratios[j], step, load, first, variances[j])
    used = np.where(np.isnan(ratios), model.damping_ratios, ratios)
    return ratios, np.vstack([block.readings for block in stepper.blocks(law, used)])


def _matching_ratio(omega: float, structural: float, step: float, load: Array, first: int, target: float) -> float:
    def variance(ratio: float) -> float:
        return float(oscillator(omega, ratio, step, load)[first:].var())

    most = variance(structural)
    if variance(structural + max(structural, _LEAST_PROBE)) >= (1 - _LEAST_EFFECT) * most or variance(1) > target:
        return np.nan
    if most <= target:
        return structural if most > (1 - _LEAST_EFFECT) * target else np.nan  # no damping adds motion
    return float(brentq(lambda ratio: variance(ratio) - target, structural, 1, xtol=1e-7))


def classically_linearised(stepper: Stepper, first: int) -> tuple[Array, float]:
    """The readings with √(8/π) σ r for |r| r, iterated on the run's own σ, and the drag's last relative change."""
    model, current = stepper.model, stepper.loading.current.reshape(stepper.model.points.shape)
    law, change = DragLaw(), 0.0
    for _ in range(_ITERATIONS):
        readings, covariance = _run(stepper, law, first)
        if not model.points.drag.any():
            break
        force, slope = (model.points.drag * part for part in linearised_drag(current, covariance))
        change = 1.0 if law.slope is None else float(abs(slope - law.slope).max() / abs(slope).max())
        if change < SETTLED:
            break
        law = DragLaw(slope=slope, offset=(force - (slope * current).sum(axis=1)).ravel())
    return readings, change


def _run(stepper: Stepper, law: DragLaw, first: int) -> tuple[Array, Array]:
    """The readings, and the covariance of the relative velocity about the current."""
    shape, readings = stepper.model.points.shape, []
    products = np.zeros((shape[0], *shape))
    for block in stepper.blocks(law, stepper.model.damping_ratios):
        readings.append(block.readings)
        if block.relative.size:
            r = (block.relative[max(first - block.rows.start, 0) :] - stepper.loading.current).reshape(-1, *shape)
            products += np.einsum("tip,tjp->ijp", r, r)
    return np.vstack(readings), products / (stepper.loading.count - first)
