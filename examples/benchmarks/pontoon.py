"""A concrete box with bulkheads, afloat in deep water: its meshes, and their decks for CalculiX and for wetmodes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

import wetmodes as wm

LENGTH, BEAM, HEIGHT, BAYS = 120, 10, 6, 11  # an odd number of bays keeps bulkheads out of the midship cut
THICKNESS, YOUNG, POISSON, DENSITY = 0.25, 35e9, 0.2, 2500
SEA = wm.Sea(depth=np.inf)
MASS = DENSITY * THICKNESS * (2 * LENGTH * (BEAM + HEIGHT) + (BAYS + 1) * BEAM * HEIGHT)
DRAFT = MASS / (SEA.density * LENGTH * BEAM)
CENTRE = np.array([0, 0, HEIGHT / 2 - DRAFT])  # of gravity, and of the midship section; the water line is z = 0

# The nodes of an element in its own plane, in half sides: corners, then the middles of the sides.
_NODES = np.array([[0, 0], [2, 0], [2, 2], [0, 2], [1, 0], [2, 1], [1, 2], [0, 1]])


@dataclass(frozen=True)
class Pontoon:
    """By its elements along one bay, across the beam and up the side."""

    along: int
    across: int
    up: int
    element: str = "S4"

    @classmethod
    def of_size(cls, dofs):
        """Of nearly square elements, with about so many degrees of freedom."""
        side = np.sqrt(6 * MASS / (DENSITY * THICKNESS) / dofs)
        across, up = (max(round(length / side), 1) for length in (BEAM, HEIGHT))
        along = (dofs / 6 - (BAYS + 1) * (across - 1) * (up - 1)) / (2 * BAYS * (across + up))
        return cls(max(round(along), 1), across, up)

    @cached_property
    def mesh(self):
        """The points, and the nodes of each element."""
        last = 2 * np.array([BAYS * self.along, self.across, self.up])
        planes = [range(0, last[0] + 1, 2 * self.along), (0, last[1]), (0, last[2])]
        nodes, sheets = _NODES[: 4 if self.element == "S4" else 8], []
        for normal, levels in enumerate(planes):
            axes = [(normal + 1) % 3, (normal + 2) % 3]
            origins = np.mgrid[: last[axes[0]] : 2, : last[axes[1]] : 2].reshape(2, -1).T
            for level in levels:
                sheet = np.full((len(origins), len(nodes), 3), level)
                sheet[..., axes] = origins[:, None] + nodes
                sheets.append(sheet)
        lattice, cells = np.unique(np.concatenate(sheets).reshape(-1, 3), axis=0, return_inverse=True)
        return CENTRE + (lattice / last - 0.5) * [LENGTH, BEAM, HEIGHT], cells.reshape(-1, len(nodes))

    @property
    def dofs(self):
        return 6 * len(self.mesh[0])

    def write(self, path, modes=0):
        """With `modes`, it ends in the step that has CalculiX find and print so many."""
        points, cells = self.mesh
        lines = ["*NODE, NSET=NALL"]
        lines += [f"{n}, {x:.9f}, {y:.9f}, {z:.9f}" for n, (x, y, z) in enumerate(points.tolist(), 1)]
        lines += [f"*ELEMENT, TYPE={self.element}, ELSET=HULL"]
        lines += [", ".join(map(str, [n, *nodes])) for n, nodes in enumerate((cells + 1).tolist(), 1)]
        lines += ["*MATERIAL, NAME=CONCRETE", "*ELASTIC", f"{YOUNG:.6e}, {POISSON}", "*DENSITY", f"{DENSITY:.1f}"]
        lines += ["*SHELL SECTION, ELSET=HULL, MATERIAL=CONCRETE", f"{THICKNESS}"]
        if modes:
            lines += ["*STEP", "*FREQUENCY", f"{modes}", "*NODE PRINT, NSET=NALL", "U", "*END STEP"]
        path.write_text("\n".join(lines) + "\n")
        return path


def afloat(deck, **water):
    return wm.Model(wm.Shell(file=deck, units="SI", draft="auto"), SEA, wm.Panels(**water))
