"""Yago and Endo's mat in head and oblique seas at 20 periods, to 2 % of the wave amplitude, against Capytaine.

Capytaine gets its best: two planes of symmetry, panels graded toward the edges, Gauss quadrature, the direct
method, the Fortran Prony decomposition, its tables cached, and the plate's dry modes for nothing, no more
of them than the accuracy needs. Each tool takes the first of its ever finer meshes that is within 2 % of our
converged solution. Our time is that of a whole run: meshes, dry modes, moments and fields.
Both run on one thread, and CPU time is measured.
"""

import logging
import time
import warnings

import capytaine as cpt
import numpy as np
from threadpoolctl import threadpool_limits
from timing import verdict

import wetmodes as wm
from wetmodes.journal import Journal
from wetmodes.running import set_up
from wetmodes.solvers.algebra.choice import choose_engine
from wetmodes.solvers.algebra.eigen import lowest_modes

MAT = {"length": 300, "width": 60, "thickness": 2, "young": 11.9e9, "poisson": 0.13, "density": 256.25}
SEA, DRAFT = wm.Sea(depth=58.5), 0.5
PERIODS, HEADINGS = np.linspace(6.2, 15.1, 20), [0, 30]  # the waves of the tank tests: 0.2 to 1 lengths of the mat
POINTS = np.array([[x, y] for x in np.linspace(-150, 150, 9) for y in (-30, 0, 30)])
TOLERANCE, DRY_MODES = 0.02, 20
ALONG, GRADING = 5, 0.3  # of Capytaine's panels: the best of those tried


def cpu_time(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def ours(refinement, **keys):
    model = wm.Model(wm.Plate(**MAT, **keys), SEA, wm.HybridFem(refinement=refinement))
    return model.waves(periods=PERIODS, headings=HEADINGS, points=POINTS).deflection


def panels(across):
    """A quarter of the hull with `across` panels over its half width, mirrored twice."""
    shares = (np.linspace(0, 1, n + 1) for n in (round(ALONG * across), across))
    x, y = (half * (s + GRADING * (np.sin(np.pi / 2 * s) - s)) for half, s in zip((150, 30), shares, strict=True))
    z = np.array([-DRAFT, 0])
    sheets = [(x, y[:, None], -DRAFT), (150, y[:, None], z), (x, 30, z[:, None])]
    vertices, faces = np.empty((0, 3)), []
    for sheet in sheets:
        points = np.stack(np.broadcast_arrays(*sheet), axis=-1)
        index = len(vertices) + np.arange(points.size // 3).reshape(points.shape[:2])
        faces += np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], -1).reshape(-1, 4).tolist()
        vertices = np.vstack([vertices, points.reshape(-1, 3)])
    half = cpt.ReflectionSymmetricMesh(cpt.Mesh(vertices, faces), plane="yOz")
    return cpt.ReflectionSymmetricMesh(half, plane="xOz").with_quadrature("Gauss-Legendre 2")


def theirs(solver, body, squares, at_points):
    """The modes are mass-normalised, and their frequencies include the buoyancy springs."""
    deflections, water = [], {"body": body, "water_depth": SEA.depth, "rho": SEA.density, "g": SEA.gravity}

    def forces(problem):
        return np.array(list(solver.solve(problem, keep_details=False, _check_wavelength=False).forces.values()))

    for omega in 2 * np.pi / PERIODS:
        radiation = np.array([forces(cpt.RadiationProblem(omega=omega, radiating_dof=n, **water)) for n in body.dofs])
        for heading in np.radians(HEADINGS):
            problem = cpt.DiffractionProblem(omega=omega, wave_direction=heading, **water)
            load = forces(problem) + list(cpt.bem.airy_waves.froude_krylov_force(problem).values())
            deflections.append(at_points @ np.linalg.solve(np.diag(squares - omega**2) - radiation.T, load))
    return np.array(deflections)


def capytaine_runs():
    engine = choose_engine()
    case = wm.Model(wm.Plate(**MAT, element_size=7.5), SEA).case(modes={"count": DRY_MODES, "kinds": ["dry"]})
    setup = set_up(case, engine, Journal())
    structure = setup.structure
    squares, shapes = lowest_modes(engine, structure.stiffness + structure.springs, structure.mass, DRY_MODES)
    green = cpt.Delhommeau(finite_depth_prony_decomposition_method="fortran")
    solver = cpt.BEMSolver(green_function=green, method="direct")
    for across in (5, 6, 7, 8):
        mesh = panels(across)
        lifts = setup.plate.deflection_at(mesh.faces_centers[:, :2]) @ shapes
        body = cpt.FloatingBody(mesh, {f"mode {n}": np.outer(lift, [0, 0, 1]) for n, lift in enumerate(lifts.T)})
        at_points = setup.plate.deflection_at(POINTS) @ shapes
        yield f"Capytaine, {mesh.nb_faces} panels", *cpu_time(lambda: theirs(solver, body, squares, at_points))  # noqa: B023


def our_runs():
    for refinement in (0.45, 0.5, 0.55, 0.6, 0.7, 1):
        yield f"wetmodes, refinement {refinement}", *cpu_time(lambda: ours(refinement))  # noqa: B023


def time_to_tolerance(runs, converged):
    for title, seconds, deflections in runs:
        error = abs(deflections - converged).max()
        print(f"        {title}: {seconds:.2f} s, largest error {error:.4f}", flush=True)
        if error <= TOLERANCE:
            break
    return seconds, error


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", wm.ResultWarning)
    with threadpool_limits(1):
        converged = ours(1.2, element_size=5)
        (fast, error), (slow, their_error) = (time_to_tolerance(r(), converged) for r in (our_runs, capytaine_runs))
    text = f"The mat in 40 waves: {fast:.2f} s to {error:.3f}, Capytaine {slow:.1f} s to {their_error:.3f}"
    verdict(f"{text}: {slow / fast:.1f} times as fast (target 10)", slow / fast >= 10 and error <= TOLERANCE)
