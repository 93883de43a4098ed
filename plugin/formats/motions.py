"""A water over named motions, as other programs take it: six rigid ones for each body, and then its modes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.shapes import Shape
from wetmodes.solvers.structures.rigid import BodyMatrices, Displacement
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.water.combined import CombinedWater
from wetmodes.solvers.water.tabulated import Coefficients, Excitation
from wetmodes.solvers.water.water import Water
from wetmodes.solvers.waves import Fluid
from wetmodes.solvers.wetted import WettedHulls

ExportedWaves = tuple[list[float], list[float]]  # frequencies and headings, both rising


@dataclass(frozen=True)
class NamedBody:
    shapes: Sequence[Shape]  # that the sea wets
    centre: complex  # on z = 0: the rotations are about it, and the other points are measured from it
    displacement: Displacement
    centre_of_gravity: Array
    matrices: BodyMatrices

    @property
    def modes(self) -> int:
        return len(self.matrices.inertia) - 6


@dataclass(frozen=True)
class NamedMotions:
    bodies: Sequence[NamedBody]
    wetted: WettedHulls  # whose degrees of freedom are these motions
    water: Water  # likewise
    fluid: Fluid
    radiates: bool = True  # or the water gives only loads

    @classmethod
    def of_shapes(
        cls, structure: Structure, water: Water, shapes: Array, centre: complex, displaced: Displacement, fluid: Fluid
    ) -> "NamedMotions":
        """Any structure as one body. `shapes` are columns over its degrees of freedom, as `water` is: unit rigid
        motions about `centre`, then modes that are orthogonal to them in mass. `displaced` is about `centre` too."""
        wetted = structure.wetted
        assert isinstance(wetted, WettedHulls)
        inertia, restoring, stiffness, damping = (
            shapes.T @ (matrix @ shapes).real
            for matrix in (structure.mass, structure.springs, structure.stiffness, structure.damping)
        )
        buoyancy = restoring.copy()
        buoyancy[:6, :6] = displaced.buoyancy(fluid)
        gravity_centre = inertia[[1, 2, 0], [5, 3, 4]] / inertia[0, 0]
        matrices = BodyMatrices(inertia, buoyancy, restoring, stiffness, damping)
        body = NamedBody(wetted.shapes, centre, displaced, gravity_centre, matrices)
        return cls([body], replace(wetted, amounts=wetted.amounts @ shapes), CombinedWater(water, shapes), fluid)

    def matrix(self, name: str) -> Array:
        """One of `BodyMatrices`, over all the motions."""
        return block_diag(*(vars(body.matrices)[name] for body in self.bodies))

    def tables(self, waves: ExportedWaves, limits: bool) -> tuple[Coefficients | None, Excitation]:
        """With `limits`, also at zero and infinite frequency."""
        (omegas, headings), water, loads = waves, self.water, []
        added_mass: dict[float, Array] = {}
        for omega in omegas:
            loads.append([water.load(omega, heading) for heading in headings])
            added_mass |= {omega: water.complex_added_mass(omega)} if self.radiates else {}
        if self.radiates and limits:
            added_mass = {0.0: water.complex_added_mass(0.0), **added_mass, np.inf: water.complex_added_mass(np.inf)}
        coefficients = Coefficients(np.array([*added_mass]), np.array([*added_mass.values()])) if added_mass else None
        return coefficients, Excitation(np.array(omegas), np.array(headings, float), np.array(loads))
