"""A stability chart of 200 × 200 points against SciPy's solve_ivp at each point, of which a sample is timed.

The baseline is solve_ivp at its best: DOP853, the whole fundamental matrix in one call, and the loosest tolerance that
gives the multipliers to 1e-6. Both run on one thread.
"""

import numpy as np
from scipy.integrate import solve_ivp
from threadpoolctl import threadpool_limits
from timing import timed, verdict

from wetmodes.solvers.analyses.floquet import chart_multipliers
from wetmodes.solvers.analyses.parametric import ParametricSystem
from wetmodes.solvers.structures.tethered_tube import LATERAL, Tube

TUBE = Tube(10, 14.33e6, 1.296e9, 175.4e6, 50, 5e8, np.radians(10), np.radians(60), (0.002, 0.006, 0))
MASS, DAMPING, STIFFNESS, PULSATION = (
    matrix[LATERAL] for matrix in (TUBE.mass_matrix, TUBE.damping, TUBE.stiffness, TUBE.pulsation)
)
SAMPLE = 200


def state_matrix(stiffness, damping, velocity):
    return np.block([[np.zeros((2, 2)), velocity * np.eye(2)], [-np.linalg.solve(MASS, np.c_[stiffness, damping])]])


STEADY, PULSING = state_matrix(STIFFNESS, DAMPING, 1), state_matrix(PULSATION, 0 * DAMPING, 0)


def plain(amplitude, omega, tolerance):
    def rate(t, state):
        return ((STEADY + amplitude * np.cos(omega * t) * PULSING) @ state.reshape(4, 4)).ravel()

    solution = solve_ivp(rate, (0, 2 * np.pi / omega), np.eye(4).ravel(), "DOP853", rtol=tolerance, atol=tolerance)
    return np.linalg.eigvals(solution.y[:, -1].reshape(4, 4))


def difference(ours, theirs):
    return abs(ours[:, :, None] - np.array(theirs)[:, None, :]).min(axis=1).max()


def chart():
    system = ParametricSystem.of(MASS, DAMPING, STIFFNESS, PULSATION)
    amplitudes, omegas = np.linspace(0, 0.5, 200), np.geomspace(0.5 * system.omegas[0], 2.7 * system.omegas[1], 200)
    first, _ = timed(lambda: chart_multipliers(system, amplitudes[:1], omegas[:1]))
    ours, values = timed(lambda: chart_multipliers(system, amplitudes, omegas), 5)
    rows, columns = np.random.default_rng(0).integers(200, size=(2, SAMPLE))
    points = list(zip(amplitudes[rows], omegas[columns], strict=True))
    for tolerance in 10.0 ** -np.arange(5, 13):
        seconds, expected = timed(lambda tolerance=tolerance: [plain(*point, tolerance) for point in points], 3)
        if (error := difference(values[rows, columns], expected)) < 1e-6:
            break
    whole = seconds / SAMPLE * values[..., 0].size
    text = f"A chart of 200 × 200 points: {ours:.2f} s against {whole:.0f} s, {whole / ours:.0f} times as fast"
    verdict(f"{text} (target 200); loading or compiling the kernel took {first:.1f} s, once", whole / ours >= 200)
    closest = difference(values[rows, columns], [plain(*point, 1e-12) for point in points])
    text = f"The multipliers differ by {error:.0e} at that baseline's tolerance of {tolerance:g} (target 1e-6)"
    verdict(f"{text}, and by {closest:.0e} at 1e-12", max(error, closest) < 1e-6)


if __name__ == "__main__":
    print("Tethered tube")
    with threadpool_limits(1):
        chart()
