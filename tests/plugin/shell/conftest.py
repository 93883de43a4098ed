from itertools import count, product

import numpy as np
import pytest


@pytest.fixture(scope="session")
def box_deck(tmp_path_factory):
    """Writes a box as a deck, centred on the z axis. The node at the corner (i, j, k) of its cells is 1kkjjii."""
    folder, numbers = tmp_path_factory.mktemp("boxes"), count()

    def write(size, cells, thickness, young, density, *cards, keel=0.0, faces="xXyYzZ", bending=1.0, poisson=0.0):
        """A capital is the face at the upper end of an axis. `bending` multiplies the plating's own stiffness.

        The bottom's property is 2, and is that of the rest unless the cards give it.
        """
        grids, quads = {}, []
        for face in faces:
            axis = "xyz".index(face.lower())
            u, v = (axis + 1) % 3, (axis + 2) % 3
            for i, j in product(range(cells[u]), range(cells[v])):
                corners = np.full((4, 3), cells[axis] * face.isupper())
                corners[:, u], corners[:, v] = [i, i + 1, i + 1, i], [j, j, j + 1, j + 1]
                nodes = 1_000_000 + corners @ [1, 100, 10_000]
                grids |= zip(nodes, (corners / cells - [0.5, 0.5, 0]) * size + [0, 0, keel], strict=True)
                quads.append(f"CQUAD4,{1001 + len(quads)},{1 + (face == 'z')},{','.join(map(str, nodes))}")
        lines = [f"GRID,{grid},,{x:.9f},{y:.9f},{z:.9f}" for grid, (x, y, z) in grids.items()]
        own = any(card.startswith("PSHELL,2") for card in cards)
        lines += [f"PSHELL,{number},1,{thickness:.9f},1,{bending:.3f},1" for number in (1, 2)[: 2 - own]]
        lines += [f"MAT1,1,{young:.9e},,{poisson:.3f},{density:.9e}", *quads, *cards]
        path = folder / f"box_{next(numbers)}.bdf"
        held = ["SPC = 1"] * any(card.startswith("SPC") for card in cards)
        path.write_text("\n".join(["SOL 103", "CEND", *held, "BEGIN BULK", *lines, "ENDDATA", ""]))
        return path

    return write
