"""A finite-element model as plain arrays in SI units, whatever file it came from.

Node i has the motions 6i to 6i + 5: along x, y and z, then about them, all in the model's one set of axes.
"""

# ruff: noqa: RUF009 # since _none makes a field

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from wetmodes.meshing.connectivity import number_edges
from wetmodes.meshing.hulls.panels import unit, vector_areas
from wetmodes.meshing.mesh import Array


def _none(*shape: int, dtype: type = float) -> Any:
    return field(default_factory=lambda: np.empty((0, *shape), dtype))


@dataclass(frozen=True)
class Shells:
    nodes: Array = _none(4, dtype=int)  # a triangle repeats its last. The normal follows the right hand
    numbers: Array = _none(dtype=int)  # as the user knows them
    stiffness: Array = _none(6, 6)  # [[A, B], [B, D]] about the middle surface, on (xx, yy, xy) of the material
    shear: Array = _none(2, 2)  # transverse, on (xz, yz), in N/m with the shear factor in it. inf: a thin plate
    thickness: Array = _none()
    mass: Array = _none()  # kg/m², with any that is not structural
    direction: Array = _none(3)  # its projection on the element is the material's x. Zero: the first side
    offset: Array = _none()  # of the middle surface from the nodes, along the normal

    @classmethod
    def isotropic(
        cls, nodes: Array, numbers: Array, thickness: Array, young: Array, poisson: Array, density: Array
    ) -> "Shells":
        """Each property has a value for every element."""
        stiffness, plane = np.zeros((len(nodes), 6, 6)), plane_stress(young, poisson)
        stiffness[:, :3, :3] = plane * thickness[:, None, None]
        stiffness[:, 3:, 3:] = plane * thickness[:, None, None] ** 3 / 12
        shear = (5 / 6 * plane[:, 2, 2] * thickness)[:, None, None] * np.eye(2)
        zeros = np.zeros((len(nodes), 3))
        return cls(nodes, numbers, stiffness, shear, thickness, density * thickness, zeros, zeros[:, 0])


def plane_stress(young: Array, poisson: Array) -> Array:
    """(..., 3, 3): from the strains (xx, yy, γxy) of an isotropic sheet to its stresses."""
    nu = np.asarray(poisson, float)[..., None, None]
    terms = np.diag([1, 1, 0.5]) + nu * np.array([[0, 1, 0], [1, 0, 0], [0, 0, -0.5]])
    return np.asarray(young)[..., None, None] / (1 - nu**2) * terms


@dataclass(frozen=True)
class Beams:
    """Straight and uniform. Its x runs from the first centroid to the second. A rod has no second moments."""

    nodes: Array = _none(2, dtype=int)
    numbers: Array = _none(dtype=int)
    y_axis: Array = _none(3)  # any vector in its plane of x and y. Zero where that does not matter
    offsets: Array = _none(2, 3)  # from each node to the centroid
    young: Array = _none()
    shear_modulus: Array = _none()
    area: Array = _none()
    moments: Array = _none(2, 2)  # [[∫y², ∫yz], [∫yz, ∫z²]] dA about the centroid
    torsion: Array = _none()  # Saint-Venant's constant
    shear_areas: Array = _none(2)  # for forces along y and z. inf: no shear strain
    shear_centre: Array = _none(2)  # (y, z) from the centroid
    mass: Array = _none()  # kg/m, with any that is not structural
    pins: Array = _none(12, dtype=bool)  # the end forces, in its own axes, that are released


@dataclass(frozen=True)
class Masses:
    nodes: Array = _none(dtype=int)
    mass: Array = _none()
    offsets: Array = _none(3)  # from the node to its centre
    inertia: Array = _none(3, 3)  # the tensor, about that centre


@dataclass(frozen=True)
class Springs:
    """Between two nodes, or to the ground."""

    nodes: Array = _none(2, dtype=int)  # −1 is the ground, and comes second
    stiffness: Array = _none(12, 12)  # on the motions of both


@dataclass(frozen=True)
class Tie:
    """Σ terms[i, j] · (the six motions of nodes[j]) = 0, for each row i. It takes freedom from nodes[0].

    With one node, it is a support.
    """

    nodes: Array
    terms: Array  # (rows, nodes, 6)


@dataclass(frozen=True)
class ShellModel:
    points: Array  # (nodes, 3)
    grids: Array  # the user's number of each node
    shells: Shells = field(default_factory=Shells)
    beams: Beams = field(default_factory=Beams)
    masses: Masses = field(default_factory=Masses)
    springs: Springs = field(default_factory=Springs)
    held: Array = _none(dtype=int)  # motions that are zero
    ties: tuple[Tie, ...] = ()
    axes: Array | None = None  # (nodes, 3, 3): as columns, those in which the user's file counts each node's motions
    given: tuple[sparse.csr_array, sparse.csr_array] | None = None  # a further stiffness and mass, over all motions

    def moved(self, turn: Array, shift: Array) -> "ShellModel":
        """Each point x goes to turn @ x + shift. Only a model with nothing `held` may be turned."""
        six, twelve = np.kron(np.eye(2), turn), np.kron(np.eye(4), turn)
        shells, beams, masses, springs = self.shells, self.beams, self.masses, self.springs
        every = sparse.kron(sparse.eye_array(2 * len(self.points)), turn, "csr")
        return replace(
            self,
            points=self.points @ turn.T + shift,
            shells=replace(shells, direction=shells.direction @ turn.T),
            beams=replace(beams, y_axis=beams.y_axis @ turn.T, offsets=beams.offsets @ turn.T),
            masses=replace(masses, offsets=masses.offsets @ turn.T, inertia=turn @ masses.inertia @ turn.T),
            springs=replace(springs, stiffness=twelve @ springs.stiffness @ twelve.T),
            ties=tuple(Tie(tie.nodes, tie.terms @ six.T) for tie in self.ties),
            axes=turn @ (np.tile(np.eye(3), (len(self.points), 1, 1)) if self.axes is None else self.axes),
            given=self.given and (every @ self.given[0] @ every.T, every @ self.given[1] @ every.T),
        )

    @cached_property
    def sag_shares(self) -> Array:
        """(shells, 4): how freely each side may sag between its nodes, from 0 to 1.

        A fold, or the hoops of a curved shell, hold a long side straight. Flat elements do not know that, so mass or
        pressure on such a sag would bring false modes.
        """
        corners, stiffness = self.points[self.shells.nodes], self.shells.stiffness
        areas, sides = vector_areas(corners), np.roll(corners, -1, axis=1) - corners
        normals, edges = unit(areas), number_edges(self.shells.nodes)[1]
        spread = np.zeros((edges.max(initial=0) + 1, 3, 3))
        np.add.at(spread, edges, (normals[:, :, None] * normals[:, None])[:, None])
        folds = np.bincount(edges.ravel())[edges] - np.einsum("ei,esij,ej->es", normals, spread[edges], normals)  # sin²
        stretch, bending = (stiffness[:, i, i] + stiffness[:, i + 1, i + 1] for i in (0, 3))
        # The energies of a parabola: in hoops of the radius width / angle, and in bending.
        hoops = 8 / 15 * stretch[:, None] * folds.clip(0) * (sides**2).sum(axis=2) ** 3
        flexure = 64 * (bending * (areas**2).sum(axis=1))[:, None]
        return flexure / (flexure + hoops + 1e-300)

    def place(self, node: int) -> str:
        x, y, z = self.points[node].round(6) + 0.0
        return f"node {self.grids[node]}, at [{x:.4g}, {y:.4g}, {z:.4g}]"
