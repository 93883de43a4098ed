"""What the pictures of a frame show besides its tubes."""

import numpy as np

from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Part
from wetmodes.solvers.structures.frame import MeshedFrame


def marked(frame: MeshedFrame, displacement: Array | None = None) -> Part:
    """The skeleton's nodes are the first of the mesh. Members are numbered only at rest."""
    skeleton = frame.skeleton
    marks = {"Supports": skeleton.fixed[:, None], "Point masses": np.argwhere(skeleton.masses)}
    # Short of the middle, where braces cross.
    places = np.array([0.6, 0.4]) @ skeleton.points[skeleton.members] if displacement is None else None
    return Part(frame.mesh, displacement, marks=marks | {"Rigid links": skeleton.links}, numbered=places)
