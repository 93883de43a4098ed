import numpy as np
import pytest


@pytest.fixture
def box():
    """The quadrilaterals of a box, as (n, 4, 3) corners: bottom, four sides and top."""

    def faces(low, high):
        (x, y, z), (far_x, far_y, far_z) = low, high
        floor = np.array([[x, y, z], [far_x, y, z], [far_x, far_y, z], [x, far_y, z]], float)
        roof = floor + np.array([0, 0, far_z - z])
        sides = [[floor[i - 1], floor[i], roof[i], roof[i - 1]] for i in range(4)]
        return np.array([floor[::-1], *sides, roof])

    return faces


@pytest.fixture
def gdf():
    """The text of a .gdf file."""

    def text(panels, symmetry="0 0", scales="1 9.81"):
        corners = "\n".join(" ".join(f"{x:.6f}" for x in corner) for corner in np.reshape(panels, (-1, 3)))
        return f"A hull\n{scales}  ULEN GRAV\n{symmetry}  ISX ISY\n{len(panels)}\n{corners}\n"

    return text
