"""The buoy in its water."""

import numpy as np

from wetmodes.meshing.mesh import Mesh
from wetmodes.meshing.shapes import Circle, Prism
from wetmodes.setup import Setup
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.responses import Response
from wetmodes.solvers.structures.structure import Structure
from wetmodes.solvers.wetted import WettedHulls
from wetmodes.waters.immersion import water_round


def set_up(job):
    buoy, sea = job.case.structure, job.sea
    area, hull = np.pi * buoy.radius**2, Prism(Circle(0j, buoy.radius), bottom=-buoy.draft)
    structure = Structure(
        mesh=Mesh(np.zeros((1, 3)), np.array([[0]]), "vertex"),
        grids=np.array([1]),
        nodes=np.array([0]),
        components=np.array([3]),
        stiffness=Matrix.of_dense(np.array([[buoy.spring]])),
        springs=Matrix.of_dense(np.array([[sea.fluid.weight * area]])),
        mass=Matrix.of_dense(np.array([[sea.density * area * buoy.draft]])),
        damping=Matrix(1),
        loss=Matrix(1),
        wetted=WettedHulls.rigid([hull], [0j], sea.depth, amounts=np.eye(6)[:, [2]]),
        responses=lambda points, key: [
            Response("heave", "m", lambda wave: wave.motion),
            Response("spring_force", "N", lambda wave: buoy.spring * wave.motion),
        ],
        patterns=lambda: {"heave": np.ones(1)},
    )
    return Setup(structure, water_round(job, structure))
