"""The faces of a model that a liquid wets, as that liquid sees them."""

import numpy as np
from scipy import sparse

from wetmodes.meshing.mesh import Array
from wetmodes.meshing.plating.panelling import coarse_panels
from wetmodes.meshing.plating.spaces import Faces
from wetmodes.meshing.shapes import WettedSurface
from wetmodes.solvers.structures.shells.elastic import ElasticModel
from wetmodes.solvers.water.panels.panels import Panels
from wetmodes.solvers.wetted import Samples, WettedPlating


def wetted_plating(elastic: ElasticModel, faces: Faces, depth: float, level: float = 0) -> WettedPlating:
    """With z from the liquid's level. A face that is no element stands still."""
    up, panels = np.array([0, 0, level]), Panels(faces.corners, faces.thin)
    cells, real = np.maximum(faces.cells, 0), (faces.cells >= 0).astype(float)
    points, shares = panels.samples(2)
    points, normals = points.reshape(-1, 3), np.repeat(panels.normals, 4, axis=0)
    normal = elastic.plating.normal_motion(points, np.repeat(cells, 4), normals * np.repeat(real, 4)[:, None])
    samples = Samples(points - up, normals, (shares * panels.areas[:, None]).ravel(), normal @ elastic.mapping)

    def motion(points: Array) -> sparse.csr_array:
        under = panels.nearest(points + up)[0]
        moving = sparse.diags_array(np.repeat(real[under], 3)) @ elastic.plating.motion(points + up, cells[under])
        return moving @ elastic.mapping

    corners, thin = coarse_panels(faces)
    return WettedPlating(WettedSurface(corners - up, thin, np.zeros(len(thin), int)), depth, samples, motion)
