"""Rigid bodies in the hybrid FEM's water."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from wetmodes.journal import Journal
from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Shape
from wetmodes.meshing.water.basin import Basin
from wetmodes.outcome import Check, Listing, Motion, Outcome, Part
from wetmodes.solvers.algebra.engine import Engine
from wetmodes.solvers.water.hybrid.elements import face_points
from wetmodes.solvers.water.hybrid.resolution import open_sea
from wetmodes.solvers.water.hybrid.water import HybridWater, head_probe
from wetmodes.solvers.waves import Fluid, wavenumber
from wetmodes.waters.hybrid_fem.hull_mesh import PER_WAVE, mesh_water
from wetmodes.waters.hybrid_fem.view import WaterView, outlined

_FEWEST_PER_WAVE = 3.5  # elements, below which errors pass a few per cent


def hybrid_water(
    shapes: Sequence[Shape],
    centres: Sequence[complex],
    depth: float,
    fluid: Fluid,
    omegas: Sequence[float],
    refinement: float,
    engine: Engine,
    journal: Journal,
) -> "HybridBodies":
    """The water for frequencies from the least to the greatest of `omegas`."""
    with journal.stage("meshing"):
        basin = mesh_water(shapes, depth, fluid.gravity, omegas, refinement)
    with journal.stage("assembly"):
        sea = open_sea(basin, max(omegas), fluid.gravity, refinement)
        bodies = HybridBodies(HybridWater(basin, sea, rigid_loads(basin, centres), max(omegas), fluid, engine))
    if bodies.per_wave < _FEWEST_PER_WAVE:
        journal.warn(
            f"The water has only {bodies.per_wave:.2g} elements along the shortest wave, so results at the highest "
            f"frequencies may be several per cent out. Refinement 1 gives about {PER_WAVE}."
        )
    return bodies


def rigid_loads(basin: Basin, centres: Sequence[complex]) -> sparse.csc_array:
    """G of the six motions of each body, about its centre on z = 0."""
    wetted = face_points(basin.whole(basin.wetted))
    owners = np.repeat(basin.owners.ravel(), len(wetted.points) // basin.owners.size)
    arms = wetted.points - np.array([[centre.real, centre.imag, 0] for centre in centres])[owners]
    values = np.hstack([wetted.normals, np.cross(arms, wetted.normals)])
    columns = 6 * owners[:, None] + np.arange(6)
    motions = sparse.csr_array(
        (values.ravel(), columns.ravel(), 6 * np.arange(len(arms) + 1)), (len(arms), 6 * len(centres))
    )
    return sparse.csc_array(wetted.shapes.T @ motions)


class HybridBodies:
    """A `RigidWater`."""

    def __init__(self, water: HybridWater) -> None:
        self.water, self._basin = water, water.basin
        self.unknowns = len(water.basin.volume.points)  # of the largest system that is factorised
        self._k = float(wavenumber(water.omega, water.basin.depth, water.fluid.gravity))

    @property
    def per_wave(self) -> float:
        """Elements along the shortest wave, where the free surface is coarsest."""
        basin = self._basin
        corners = basin.volume.points[basin.surface[:, : basin.surface.shape[1] // 2]]
        return float(
            2 * np.pi / self._k / np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=-1).mean(axis=1).max()
        )

    @cached_property
    def _view(self) -> WaterView:
        return WaterView(self._basin, self.water.sectors, self.water.fluid, self._k)

    def parts(self, omega: float, motion: Array, heading: float | None) -> dict[str, Part]:
        return self._view.parts(self.water.flow(omega, motion, heading))

    def probe(self, points: Array) -> Callable[[float, Array, float | None], Array]:
        head = head_probe(self._basin, self.water.sectors, points)
        return lambda omega, motion, heading: self.water.fluid.weight * head(self.water.flow(omega, motion, heading))

    def describe(self) -> Outcome:
        basin, sea = self._basin, self.water.sea
        kind = "Twenty-node hexahedra" if basin.face_type == "quad8" else "Ten-node tetrahedra"
        facts = [
            (kind, len(basin.volume.cells) * len(basin.flips)),
            ("Planes of symmetry", len(basin.mirrors)),
            ("Unknowns of each class of symmetry", self.unknowns),
            ("Outer radius (m)", basin.outer.radius),
            ("Meshed depth (m)", basin.depth),
            ("Highest Fourier order", sea.highest_order),
            ("Depth functions", sea.size),
        ]
        faces = {"structure": basin.wetted, "surface": basin.surface}
        parts = {name: Part(outlined(basin.whole(cells))) for name, cells in faces.items()}
        demand = f"at least {_FEWEST_PER_WAVE}"
        check = Check("Elements along the shortest wave", self.per_wave, demand, self.per_wave >= _FEWEST_PER_WAVE)
        return Outcome(
            listings=[Listing("model", "Model", ["Quantity", "Value"], facts)],
            motions=[Motion("mesh", "Mesh", 0, parts)],
            checks=[check],
        )
