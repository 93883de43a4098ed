"""The meshed water inside the outer cylinder, as a value."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wetmodes.meshing.mesh import Array, Mesh, raised
from wetmodes.meshing.shapes import Circle
from wetmodes.meshing.symmetry import Symmetry
from wetmodes.meshing.water.quadratic import TURNED_OVER


@dataclass(frozen=True)
class Basin:
    """One sector of the water, which its mirrors repeat. Faces have their normals out of the water.

    The nodes of the whole water are those of each image of the sector in turn: images share no nodes.
    """

    volume: Mesh  # hexahedron20 or tetra10
    surface: Array  # the faces of the free surface
    wall: Array  # the faces on the outer cylinder
    wetted: Array  # the faces on bodies
    owners: Array  # (images, wetted faces): the body of each
    outer: Circle
    levels: Array  # z of the wall's element edges, from 0 down to the bed
    mirrors: tuple[int, ...] = ()  # the axes (0: x, 1: y) whose reversal about the centre changes nothing

    @property
    def depth(self) -> float:
        return float(-self.levels[-1])

    @property
    def face_type(self) -> str:
        return "quad8" if self.volume.cell_type == "hexahedron20" else "triangle6"

    @cached_property
    def symmetry(self) -> Symmetry:
        return Symmetry(self.mirrors, raised(self.outer.centre, 0))

    @property
    def flips(self) -> Array:
        return self.symmetry.flips

    def sector(self, faces: Array) -> Mesh:
        return Mesh(self.volume.points, faces, self.face_type)

    def whole(self, faces: Array) -> Mesh:
        """Faces with all their images, on the nodes of the whole water."""
        points = self.symmetry.images(self.volume.points)
        turned = faces[:, TURNED_OVER[self.face_type]]
        cells = [(faces if flip.prod() > 0 else turned) + i * points.shape[1] for i, flip in enumerate(self.flips)]
        return Mesh(points.reshape(-1, 3), np.concatenate(cells), self.face_type)
