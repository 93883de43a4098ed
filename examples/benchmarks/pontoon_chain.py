"""The pontoon as a user would solve it without us: dry modes from CalculiX, as generalised modes in Capytaine."""

import os
import re
import subprocess

import capytaine as cpt
import numpy as np
from pontoon import BEAM, CENTRE, DENSITY, DRAFT, LENGTH, MASS, SEA, THICKNESS
from scipy import linalg
from scipy.interpolate import CubicSpline, griddata
from scipy.optimize import brentq

RIGID = 6
HEAD_SEAS = [0, 2, 4, 6]  # surge, heave, pitch and first vertical bending: summed loads need no more
OSCILLATORS = [[1, 3], [2, 6], [0, 4]]  # roll with sway, heave with bending, pitch with surge
IN_WAVES = sorted({*HEAD_SEAS, 1, 3})


def run_calculix(deck):
    call, one_thread = ["ccx", deck.stem], os.environ | {"OMP_NUM_THREADS": "1"}
    subprocess.run(call, cwd=deck.parent, env=one_thread, stdout=subprocess.DEVNULL, check=True)


def read_modes(deck):
    """The elastic modes' ω², and their mass-normalised shapes as (node, mode, axis)."""
    head, *blocks = re.split(r" displacements \(vx.*\n", deck.with_suffix(".dat").read_text())
    squares = np.array(re.findall(r"^ +\d+ +(\S+) +\S+ +\S+ +\S+ *$", head, re.MULTILINE)[: len(blocks)], float)
    shapes = [np.array(block.split("E I G")[0].split(), float).reshape(-1, 4)[:, 1:] for block in blocks[RIGID:]]
    return squares[RIGID:], np.stack(shapes, axis=1)


def panels(along, across, down):
    """A quarter of the wetted hull with so many panels, finer toward the bilge and the ends, mirrored twice."""
    x, y, z = (np.linspace(0, 1, n + 1) for n in (along, across, down))
    x, y, z = (s + grading * (np.sin(np.pi / 2 * s) - s) for s, grading in ((x, 0.5), (y, 0.9), (z, 0.9)))
    x, y, z = LENGTH / 2 * x, BEAM / 2 * y, -DRAFT * z[::-1]
    quads = []
    for sheet in [(x, y[:, None], -DRAFT), (LENGTH / 2, y[:, None], z), (x, BEAM / 2, z[:, None])]:
        p = np.stack(np.broadcast_arrays(*sheet), axis=-1)
        quads.append(np.stack([p[:-1, :-1], p[1:, :-1], p[1:, 1:], p[:-1, 1:]], axis=2).reshape(-1, 3))
    points, faces = np.unique(np.concatenate(quads), axis=0, return_inverse=True)
    half = cpt.ReflectionSymmetricMesh(cpt.Mesh(points, faces.reshape(-1, 4)), plane="yOz")
    return cpt.ReflectionSymmetricMesh(half, plane="xOz")


def motions(points, elastic):
    """As (point, motion, axis): the rigid ones, the elastic ones, and last the fore body's turn about midship.

    The work of any loads in that last one is their bending moment.
    """
    turns = np.cross(np.eye(3), (points - CENTRE)[:, None])
    hinge = turns[:, [1]] * (points[:, 0] > 0)[:, None, None]
    return np.concatenate([np.broadcast_to(np.eye(3), turns.shape), turns, elastic, hinge], axis=1)


def mass_matrix(points, cells, shapes):
    """By Gauss's rule on the elements' corners. The elastic modes keep the unit mass that CalculiX gave them."""
    line = 0.5 + np.array([[1, -1], [-1, 1]]) / np.sqrt(12)
    shares, corners = np.kron(line, line)[:, [0, 2, 3, 1]], points[cells[:, :4]]
    areas = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 3] - corners[:, 0]), axis=1)
    elastic = np.einsum("gc,ecma->egma", shares, shapes[cells[:, :4]]).reshape(-1, *shapes.shape[1:])
    moved = motions((shares @ corners).reshape(-1, 3), elastic)
    weighted = moved * np.repeat(DENSITY * THICKNESS * areas / 4, 4)[:, None, None]
    mass = np.tensordot(weighted, moved, ([0, 2], [0, 2]))
    mass[:-1, :-1] = linalg.block_diag(mass[:RIGID, :RIGID], np.eye(shapes.shape[1]))
    return mass


def on_panels(points, shapes, centres):
    found = np.full((len(centres), *shapes.shape[1:]), np.nan)
    for axis, level in [(0, -LENGTH / 2), (0, LENGTH / 2), (1, -BEAM / 2), (1, BEAM / 2), (2, -DRAFT)]:
        nodes, wet = (np.isclose(p[:, axis], level) for p in (points, centres))
        known, sought = (np.delete(p, axis, axis=1) for p in (points[nodes], centres[wet]))
        found[wet] = griddata(known, shapes[nodes], sought, "cubic")
    return found


class Chain:
    """Its matrices have a row and a column for each of the `motions`."""

    def __init__(self, solver, pontoon, squares, shapes, divisions):
        (points, cells), self.solver, self.mesh = pontoon.mesh, solver, panels(*divisions)
        self.motions = motions(self.mesh.faces_centers, on_panels(points, shapes, self.mesh.faces_centers))
        self.mass = mass_matrix(points, cells, shapes)
        # The generalised forces of a unit pressure on each panel.
        self.work = -np.einsum("pma,pa,p->mp", self.motions, self.mesh.faces_normals, self.mesh.faces_areas)
        weight = SEA.density * SEA.gravity
        self.stiffness = weight * self.work @ self.motions[..., 2] + np.diag(np.r_[np.zeros(RIGID), squares, 0])
        self.stiffness[:, [3, 4]] += SEA.gravity * self.mass[:, [1, 0]] * [1, -1]  # the weight, in the hull's axes
        for axis, (width, length) in enumerate([(BEAM, LENGTH), (LENGTH, BEAM)], 3):  # roll and pitch, exactly
            self.stiffness[axis, axis] = weight * length * width**3 / 12 - MASS * SEA.gravity * (CENTRE[2] + DRAFT / 2)

    def _body(self, chosen):
        return cpt.FloatingBody(self.mesh, {str(n): self.motions[:, n] for n in chosen})

    def _pressure(self, problem):
        return self.solver.solve(problem, _check_wavelength=False).pressure

    def _inertia(self, omega, bodies):
        """The columns of the mass and the complex added mass for bodies of one motion each, by its number."""
        water = {"omega": omega, "rho": SEA.density, "g": SEA.gravity}
        problems = [cpt.RadiationProblem(body=body, radiating_dof=str(n), **water) for n, body in bodies.items()]
        added = [np.asarray(self._pressure(problem) / problem.omega**2) for problem in problems]
        return self.mass[:, list(bodies)] + self.work @ np.transpose(added)

    def elastic_omegas(self, count):
        """Far above the waves, so with the added mass of infinite frequency."""
        inertia = self._inertia(np.inf, {n: self._body([n]) for n in range(len(self.mass) - 1)})
        return np.sort(np.sqrt(abs(linalg.eigvals(self.stiffness[:-1, :-1], inertia[:-1].real))))[RIGID:count]

    def sweep(self, omegas):
        """The natural frequencies of roll, heave and pitch, and the sum of the moments on the fore body."""
        bodies, moments = {n: self._body([n]) for n in IN_WAVES}, []
        inertias = np.zeros((len(omegas), *self.mass.shape), complex)
        for omega, inertia in zip(omegas, inertias, strict=True):
            inertia[:, IN_WAVES] = self._inertia(omega, bodies)
            dynamic = (self.stiffness - omega**2 * inertia)[:, HEAD_SEAS]
            wave = cpt.DiffractionProblem(body=bodies[0], omega=omega, rho=SEA.density, g=SEA.gravity)
            incident = cpt.bem.airy_waves.airy_waves_pressure(self.mesh.faces_centers, wave)
            load = self.work @ (incident + self._pressure(wave))
            moments.append(load[-1] - dynamic[-1] @ np.linalg.solve(dynamic[HEAD_SEAS], load[HEAD_SEAS]))
        inertia_at = CubicSpline(omegas, inertias.real)

        def determinant(omega, pair):
            return np.linalg.det((self.stiffness - omega**2 * inertia_at(omega))[np.ix_(pair, pair)])

        return np.sort([brentq(determinant, *omegas[[0, -1]], (pair,)) for pair in OSCILLATORS]), np.array(moments)
