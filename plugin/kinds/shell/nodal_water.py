"""A shell's liquids as dense matrices on the translations of its wetted nodes, which move the plating linearly."""

from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from wetmodes.job import Job
from wetmodes.kinds.shell.liquids import TankLiquid
from wetmodes.kinds.shell.placing import Filling
from wetmodes.kinds.shell.setup import ShellSetup
from wetmodes.kinds.shell.statics import BULK_MODULUS
from wetmodes.kinds.shell.wetting import wetted_plating
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.plating.spaces import Faces
from wetmodes.meshing.shapes import WettedSurface
from wetmodes.solvers.algebra.matrix import Matrix, stacked
from wetmodes.solvers.water.panels.division import divided_water
from wetmodes.solvers.water.panels.following import ORDER, panels_of
from wetmodes.solvers.water.panels.hull import MovingSurface
from wetmodes.solvers.water.panels.panels import Panels
from wetmodes.solvers.water.panels.water import PanelWater
from wetmodes.solvers.waves import frequency
from wetmodes.solvers.wetted import WettedPlating

_MOST = 3000  # motions
_BYTES = 3 * 57 / 2  # of three symmetric matrices as cards, for each pair of motions
_SQUARE = 1e-6  # the cosine below which an axis lies in the plating
_MOST_WAVES, _FEW_WAVES = 8, 3  # along the shell: that are panelled, and that stand for shorter ones
_SLIGHT = 0.1  # of what the wettest mode moves: a mode that moves less hardly feels the water
_DOUBTFUL = 2  # times its goal: an error of the panels that brings a warning


def level_spring(tank: Filling) -> float:
    """The rise of a tank's pressure, for each m³ that its walls sweep."""
    return tank.fluid.weight / tank.space.surface.area if tank.space.surface.area else BULK_MODULUS / tank.space.volume


def wetted_faces(setup: ShellSetup) -> list[tuple[Faces, float, float]]:
    """Of each tank and then of the sea, with the liquid's ρg and its level."""
    placed = setup.placed
    tanks = [(tank.space.faces, tank.fluid.weight, tank.space.level) for tank in placed.tanks]
    return tanks + ([(placed.sea, placed.fluid.weight, 0.0)] if placed.sea else [])


class NodalWater:
    """In SI units. Its motions are the `components`, from 1 to 3, of `nodes`."""

    def __init__(self, job: Job, setup: ShellSetup, own_axes: bool) -> None:
        """With `own_axes` they are along the axes that the file gives each node, and else along the sea's."""
        self._job, self._setup, model = job, setup, setup.elastic.model
        count, self._faces = len(model.points), wetted_faces(setup)
        axes = model.axes if own_axes and model.axes is not None else np.tile(np.eye(3), (count, 1, 1))
        self.turn = stacked(axes.repeat(2, axis=0), np.arange(6 * count).reshape(-1, 3), 6 * count)  # to the sea's axes
        used = np.zeros((count, 3), bool)
        for faces, _, _ in self._faces:
            nodes = model.shells.nodes[faces.cells[real := faces.cells >= 0]]
            across = abs(np.einsum("ni,ncij->ncj", faces.normals[real], axes[nodes]))
            rising = abs(axes[nodes, 2]) * ~faces.thin[real, None, None]  # which changes the still pressure
            np.logical_or.at(used, nodes, across + rising > _SQUARE)
        if (size := int(used.sum())) > _MOST:
            raise InputError(
                f"its {used.any(axis=1).sum():,} wetted nodes have {size:,} motions, and the water's matrices over "
                f"them are dense: as DMIG they would take up to {_BYTES * size**2 / 1e9:.3g} GB. The most is "
                f"{_MOST:,} motions. Export a coarser model, or its modes with --netcdf",
                "structure.file",
            )
        self.nodes, self.components = np.nonzero(used) + np.array([[0], [1]])
        self.dofs = 6 * self.nodes + self.components - 1
        self.spread = sparse.csr_array(self.turn[:, self.dofs])  # from these motions to all those of the model
        loose = copy(setup.elastic)
        loose.mapping = self.spread  # supports and links are for the deck to apply
        depths = [np.inf] * len(setup.placed.tanks) + [setup.placed.depth]
        self._wetted = [
            wetted_plating(loose, faces, depth, level)
            for (faces, _, level), depth in zip(self._faces, depths, strict=False)
        ]

    @cached_property
    def areas(self) -> list[Array]:
        """Of each liquid, that each motion pushes. Zero for one that slides along the plating."""
        areas = [abs(wetted.samples.motion).T @ wetted.samples.areas for wetted in self._wetted]
        return [own * (own > _SQUARE * own.mean()) for own in areas]

    def added_mass(self, omega: float, modes: Array) -> Array:
        """Complex. The sea's panels are divided until they serve these columns of the independent motions."""
        total, tanks = np.zeros((len(self.nodes),) * 2, complex), self._setup.placed.tanks
        refinement = getattr(self._job.method, "refinement", 1.0)
        for number, (wetted, areas) in enumerate(zip(self._wetted, self.areas, strict=True)):
            own, panels = np.flatnonzero(areas), self._fine(wetted, *self._faces[number][::2])
            wetted = replace(wetted, surface=WettedSurface(panels.corners, panels.thin, np.zeros(len(panels), int)))
            if number < len(tanks):
                shapes = np.pad(np.eye(len(areas))[:, own], ((0, 0), (1, 0)))  # a still one asks for no more panels
                tank = TankLiquid(self._job, tanks[number], replace(wetted, telling=1), shapes, refinement)
                total[np.ix_(own, own)] += tank.water.complex_added_mass(omega)[1:, 1:]
            else:
                total[np.ix_(own, own)] += self._of_sea(wetted, own, omega, self.of(modes), refinement)
        return (total + total.T) / 2

    def of(self, shapes: Array) -> Array:
        """From the independent motions to these."""
        return self.spread.T @ (self._setup.elastic.mapping @ shapes)

    def among_all(self, terms: Array) -> sparse.csr_array:
        """A matrix on these motions as one on all six of every node."""
        return Matrix.of_block(self.turn.shape[0], self.dofs, terms).to_sparse()

    def missed(self, shapes: Array) -> float:
        """The greatest share of ∫ (normal motion)² dS that is lost without the nodes' rotations."""
        elastic, squares = self._setup.elastic, np.zeros((2, shapes.shape[1]))
        shapes = shapes / np.sqrt((shapes * (elastic.mass @ shapes)).sum(axis=0))
        for wetted, (faces, _, level) in zip(self._wetted, self._faces, strict=True):
            bowing, flat = wetted_plating(elastic, faces, wetted.depth, level).samples, wetted.samples
            squares += flat.areas @ np.array([bowing.motion @ shapes, flat.motion @ self.of(shapes)]) ** 2
        return float(np.max((squares[0] - squares[1]) / np.maximum(squares[0], _SLIGHT * squares[0].max() + 1e-300)))

    def _fine(self, wetted: WettedPlating, faces: Faces, level: float) -> Panels:
        """No longer than the elements under them, so that each node has some of its own."""
        model, wet = self._setup.elastic.model, Panels(faces.corners - [0, 0, level], faces.thin)
        corners = model.points[model.shells.nodes[faces.cells]]
        sides = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
        sides[faces.cells < 0] = np.inf
        return panels_of(wetted).limited(lambda panels: sides[wet.nearest(panels.centroids)[0]])

    def _of_sea(self, wetted: WettedPlating, own: Array, omega: float, modes: Array, refinement: float) -> Array:
        fluid, journal = self._setup.placed.fluid, self._job.journal
        length = np.ptp(wetted.surface.corners[..., :2], axis=(0, 1)).max()
        few, most = frequency(2 * np.pi / length * np.array([_FEW_WAVES, _MOST_WAVES]), wetted.depth, fluid.gravity)
        band = [omega if omega <= most else float(few)]
        if omega > most:
            journal.warn(
                f"Above {most / (2 * np.pi):.3g} Hz the waves are too short to panel. The added mass is near its limit "
                "there, but the sea's small radiation damping is only extrapolated."
            )
        moving = MovingSurface(wetted.surface, lambda points, _: wetted.moved(points, modes), ORDER)
        division = divided_water(moving, wetted.depth, fluid, band, refinement, judged=modes.shape[1])
        if division.error > _DOUBTFUL * division.goal:
            journal.warn(f"The panels leave an error of about {division.error:.1%}. Raise hydrodynamics.refinement.")
        panels = division.water.panels
        del division

        def motions(points: Array, _: Array) -> Array:
            return wetted.motion(points)[:, own].toarray().reshape(len(points), 3, -1)

        surface = MovingSurface(wetted.surface, motions, ORDER)
        return PanelWater(surface, panels, wetted.depth, fluid, np.array(band), plate=True).complex_added_mass(omega)
