"""The floating beam against the plain way: a fresh BEM at every frequency, and dense eigensolves of the full model.

The baselines reach into private modules, to use the very same mesh and integrals. All run on one BLAS thread.
"""

import json
import tempfile
from pathlib import Path

import numpy as np
from scipy import linalg
from scipy.optimize import brentq
from threadpoolctl import threadpool_limits
from timing import command, timed, verdict

import wetmodes as wm
from wetmodes.journal import Journal
from wetmodes.running import set_up
from wetmodes.solvers.algebra.choice import choose_engine
from wetmodes.solvers.analyses.coupled import Coupled
from wetmodes.solvers.water.section_bem import SectionBem

MODEL = wm.Model(
    wm.Beam(length=10, width=0.5, thickness=0.038, young=103e6, density=220), wm.Sea(depth=1.1, density=1000)
)


def fresh_system(setup):
    boundary = setup.water.coefficients.boundary
    margin = -boundary.nodes.real.min()
    return Coupled.of(setup.structure, SectionBem(setup.section, boundary, margin, setup.water.coefficients.fluid))


def sweep():
    case = MODEL.case(waves={"frequencies_hz": {"from": 0.1, "to": 1.2, "count": 200}})
    setup = set_up(case, choose_engine(), Journal())

    def afresh():
        deflections = []
        for omega in case.wave_omegas():
            system = fresh_system(setup)
            load = system.spread(system.water.load(omega, 0))
            shape = np.linalg.solve(system.dynamic_stiffness(omega).to_dense(), load)
            deflections.append(setup.section.deflection(shape, np.linspace(0, 10, 11)))
        return np.array(deflections)

    def water_matrices(fresh):
        system = fresh_system(setup)
        for omega in case.wave_omegas():
            system = fresh_system(setup) if fresh else system
            last = system.water.complex_added_mass(omega), system.water.load(omega, 0)
        return last

    (ours, _), (plain, _) = timed(lambda: water_matrices(False), 3), timed(lambda: water_matrices(True), 2)
    text = f"Added mass, damping and load at 200 frequencies: {ours:.2f} s against {plain:.1f} s afresh"
    verdict(f"{text}, {plain / ours:.0f} times as fast (target 20)", plain / ours >= 20)
    (ours, results), (plain, deflections) = timed(lambda: wm.run(case), 3), timed(afresh)
    difference = abs(results.waves.deflection - deflections).max()
    text = f"A whole run of them, with mesh, forces and fields: {ours:.2f} s against {plain:.1f} s for deflections"
    verdict(
        f"{text}, {plain / ours:.0f} times as fast (target 20); they differ by {difference:.0e}", plain / ours >= 20
    )


def modes():
    case = MODEL.case(modes={"count": 8, "kinds": ["undamped", "damped"]})
    setup = set_up(case, choose_engine(), Journal())

    def frequencies(omega, damped):
        stiffness, damping, mass = (matrix.to_dense() for matrix in fresh_system(setup).quadratic(omega))
        if not damped:
            return linalg.eigvalsh(mass, stiffness)[::-1] ** -0.5
        n = len(mass)
        state = np.vstack([np.eye(n, 2 * n, n), -np.linalg.solve(mass, np.hstack([stiffness, damping]))])
        return np.sort(np.linalg.eigvals(state).imag)[n:]

    def plain_mode(index, damped, guess):
        # The baseline is handed a bracket round the answer, which ours has to find.
        return brentq(lambda omega: frequencies(omega, damped)[index] - omega, 0.8 * guess, 1.25 * guess, rtol=1e-6)

    ours, results = timed(lambda: wm.run(case), 3)
    found = [2 * np.pi * mode.frequency_hz for mode in results.modes.undamped + results.modes.damped]
    plain, expected = timed(lambda: [plain_mode(i % 8, i >= 8, guess) for i, guess in enumerate(found)])
    difference = abs(np.array(found) / expected - 1).max()
    text = f"8 + 8 wet modes: {ours:.2f} s against {plain:.1f} s, {plain / ours:.1f} times as fast (target 5)"
    verdict(f"{text}; they differ by {difference:.0e}", plain / ours >= 5 and difference < 1e-5)


def whole_command_and_growth(folder):
    case = folder / "model_b.toml"
    command("new", "beam", "-o", case)
    case.write_text(case.read_text().split("[waves]")[0])
    seconds = min(command("run", case, "--no-pictures")[0] for _ in range(3))
    verdict(f"The whole command for model B's modes: {seconds:.1f} s (target about 3)", seconds < 3.3)
    runs = []
    for elements in (100, 1000):
        _, memory = command("run", case, "--no-pictures", "--set", f"structure.elements={elements}")
        runs.append(json.loads((folder / "model_b_results/results.json").read_text())["seconds"]["total"])
    text = f"100 to 1000 elements: {runs[0]:.2f} s to {runs[1]:.1f} s, {runs[1] / runs[0]:.0f} times (target 100)"
    verdict(f"{text}; {memory:.2f} GB (target 2)", runs[1] / runs[0] <= 100 and memory < 2)


if __name__ == "__main__":
    print(f"Floating beam, engine {wm.run(MODEL.case(modes={'count': 1})).engine}")
    with threadpool_limits(1):
        sweep()
        modes()
    with tempfile.TemporaryDirectory() as scratch:
        whole_command_and_growth(Path(scratch))
