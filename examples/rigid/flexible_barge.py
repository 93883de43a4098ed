"""Writes flexible_barge.vtu in the current folder: a box that bends in the first three modes of a free uniform beam.

Your own modes would come from a finite-element program, as the same point arrays.
"""

import meshio
import numpy as np

LENGTH, BEAM, DRAFT, HEIGHT = 120, 20, 3, 6
MASS, EI = 1025 * LENGTH * BEAM * DRAFT, 6e10
ROOTS = np.array([4.730041, 7.853205, 10.995608])  # of cos r cosh r = 1

stations = np.linspace(-LENGTH / 2, LENGTH / 2, 41)
section = np.array([[-BEAM / 2, HEIGHT], [-BEAM / 2, 0], [BEAM / 2, 0], [BEAM / 2, HEIGHT]])  # z from the keel
points = np.array([[x, y, z] for x in stations for y, z in section])
nodes = np.arange(len(points)).reshape(-1, 4)
turned = np.roll(nodes, -1, axis=1)
girth = np.stack([nodes[:-1], turned[:-1], turned[1:], nodes[1:]], axis=-1).reshape(-1, 4)
quads = np.vstack([girth, nodes[0, ::-1], nodes[-1]])

modes = {}
for number, root in enumerate(ROOTS, 1):
    s = root * (points[:, 0] / LENGTH + 0.5)
    share = (np.cosh(root) - np.cos(root)) / (np.sinh(root) - np.sin(root))
    rise = (np.cosh(s) + np.cos(s) - share * (np.sinh(s) + np.sin(s))) / 2  # 1 at the ends, with a mean square of 1/4
    modes[f"mode_{number}"] = np.outer(rise, [0, 0, 1])

meshio.write_points_cells("flexible_barge.vtu", points, [("quad", quads)], point_data=modes)
print("frequencies_hz =", (ROOTS**2 * np.sqrt(EI / MASS / LENGTH**3) / (2 * np.pi)).round(4).tolist())
print("modal_masses =", [MASS / 4] * len(ROOTS))
