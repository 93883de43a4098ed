"""A finite-element model over its independent motions."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from wetmodes.meshing.errors import InputError
from wetmodes.meshing.hulls.panels import areas, unit, vector_areas
from wetmodes.meshing.mesh import Array, Mesh
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.structures.shells.assembly import Assembly
from wetmodes.solvers.structures.shells.freedom import Freedom
from wetmodes.solvers.structures.shells.model import ShellModel, Springs
from wetmodes.solvers.structures.shells.surface import Plating
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.wetted import transfer


def mass_and_centre(points: Array, mass: sparse.csr_array) -> tuple[float, Array]:
    motions = transfer(points - points.mean(axis=0)).reshape(-1, 6)
    terms = motions.T @ (mass @ motions)
    if terms[2, 2] <= 0:
        raise InputError("the model has no mass. Give its materials a density", "structure.file")
    return float(terms[2, 2]), points.mean(axis=0) + np.array([terms[1, 5], terms[2, 3], terms[0, 4]]) / terms[2, 2]


class ElasticModel:
    """Matrices whose names begin with `whole` are over all the motions of all nodes."""

    def __init__(self, model: ShellModel) -> None:
        self.model, self.assembly = model, Assembly(model)
        self.whole_stiffness, self.whole_mass = self.assembly.stiffness.to_sparse(), self.assembly.mass.to_sparse()
        self.whole_grounding = self.assembly.grounding.to_sparse()
        self.total_mass, self.centre = mass_and_centre(model.points, self.whole_mass)
        stiffness = self.whole_stiffness + self.whole_grounding if self.whole_grounding.nnz else self.whole_stiffness
        self.freedom = Freedom(model, stiffness, self.whole_mass)
        self.mapping = self.freedom.mapping
        self.stiffness, self.mass = self.reduced(stiffness), self.reduced(self.whole_mass)
        self.size = float(np.ptp(model.points, axis=0).max()) or 1.0

    def reduced(self, whole: sparse.csr_array) -> sparse.csr_array:
        return (
            whole if self.mapping.shape[0] == self.mapping.shape[1] else self.mapping.T.tocsr() @ whole @ self.mapping
        )

    @cached_property
    def movable(self) -> tuple[Array, Array]:
        """The rigid motions that nothing but springs resist; and their parts of the six about the centre of gravity."""
        freedom, springs = self.freedom, self.model.springs
        if (grounded := springs.nodes[:, 1] < 0).any():
            loose = replace(self.model, springs=Springs(springs.nodes[~grounded], springs.stiffness[~grounded]))
            try:
                freedom = Freedom(loose, self.whole_stiffness + self.whole_grounding, self.whole_mass)
            except InputError:  # it is several pieces, each on its own springs
                freedom = self.freedom
        amounts = transfer(self.centre) @ freedom.rigid_amounts
        turn = np.linalg.inv(amounts) if amounts.shape[1] == 6 else np.eye(amounts.shape[1])
        return freedom.rigid @ turn, amounts @ turn

    @cached_property
    def plating(self) -> Plating:
        return Plating(self.model)

    @cached_property
    def mesh(self) -> Mesh:
        """Of its plating; else of its beams, or its nodes."""
        model = self.model
        kinds = (
            (model.shells.nodes, "quad"),
            (model.beams.nodes, "line"),
            (np.arange(len(model.points))[:, None], "vertex"),
        )
        return next(Mesh(model.points, cells, name) for cells, name in kinds if len(cells))

    def sagging(self, shapes: Array) -> tuple[Array, Array]:
        """For each shape, the share of its kinetic energy that is in the plating's sag between the nodes, and the
        element that has the most of that. The share is about (kh)⁴ / 120 for bending waves k on elements h."""
        shells = self.model.shells
        corners, cells = self.model.points[shells.nodes], np.arange(len(shells.nodes))
        middles = np.where(
            (shells.nodes[:, 2] == shells.nodes[:, 3])[:, None], corners[:, :3].mean(axis=1), corners.mean(axis=1)
        )
        moving = self.plating.normal_motion(middles, cells, unit(vector_areas(corners)))
        sags = moving @ ((self.mapping @ shapes) * (np.arange(moving.shape[1]) % 6 > 2)[:, None])
        energies = 8 / 15 * (shells.mass * areas(corners))[:, None] * sags**2
        return energies.sum(axis=0) / np.einsum("ij,ij->j", shapes, self.mass @ shapes), energies.argmax(axis=0)

    def structure(self, damping_ratio: float) -> Structure:
        """In air."""
        (nodes, components), none = np.divmod(self.freedom.kept, 6), Matrix(len(self.freedom.kept))
        stiffness, mass = Matrix.of_sparse(self.stiffness), Matrix.of_sparse(self.mass)
        loss = 2 * damping_ratio * stiffness
        return Structure(self.mesh, self.model.grids, nodes, components + 1, stiffness, none, mass, none, loss)
