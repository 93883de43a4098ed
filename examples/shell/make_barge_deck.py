"""Writes barge.bdf here: the barge of barge.geo and barge.toml, with one element across each panel."""

from itertools import product
from pathlib import Path

import numpy as np

STEPS, LAST = np.array([2, 1.25, 1.25]), np.array([48, 8, 3])  # the lattice along x, y and z
BAY, HOLD, MIDDLE = 2, 12, 4  # steps between web frames, between bulkheads, and to the centreline
PLATING, DECK, BULKHEAD, LONGITUDINAL, FRAME, BAR = range(1, 7)
SHELLS = {PLATING: (0.018, 0.0), DECK: (0.018, 1200.0), BULKHEAD: (0.012, 0.0)}  # thickness, cargo
BARS = {LONGITUDINAL: (0.3, 0.01, 0.12, 0.015), FRAME: (0.6, 0.012, 0.25, 0.02), BAR: (0.3, 0.015, 0, 0)}
AXES = np.eye(3, dtype=int)
grids: dict[tuple[int, ...], int] = {}
cards: list[str] = []


def card(*fields):
    words = [f"{field:#.5g}".upper() if isinstance(field, float) else str(field) for field in fields]
    words = [word.rstrip("0") if "." in word and "E" not in word else word for word in words]
    cards.append(",".join(words[:9]) + ("\n," + ",".join(words[9:]) if words[9:] else ""))


def grid(at):
    if tuple(at) not in grids:
        grids[tuple(at)] = len(grids) + 1
        card("GRID", len(grids), "", *((at - LAST * [0.5, 0.5, 0]) * STEPS))
    return grids[tuple(at)]


def plate(at, normal):
    """The property of the plating that passes through a point of the lattice, square to an axis."""
    if at[normal] in (0, LAST[normal]):
        return DECK if normal == 2 and at[2] else PLATING
    return BULKHEAD if (normal == 0 and at[0] % HOLD == 0) or (normal == 1 and at[1] == MIDDLE) else None


def tee(height, web, width, flange):
    """Its area, second moments and torsion constant, and the height of its centroid."""
    areas, levels = np.array([height * web, width * flange]), np.array([height / 2, height + flange / 2])
    centroid = areas @ levels / areas.sum()
    upright = areas @ ((levels - centroid) ** 2 + np.array([height, flange]) ** 2 / 12)
    sideways = areas @ np.array([web, width]) ** 2 / 12
    return areas.sum(), upright, sideways, (height * web**3 + width * flange**3) / 3, centroid


card("MAT1", 1, "2.1+11", "", 0.3, 7850.0)
for number, (thickness, cargo) in SHELLS.items():
    card("PSHELL", number, 1, thickness, 1, "", 1, "", cargo)
for number, sizes in BARS.items():
    card("PBAR", number, 1, *tee(*sizes)[:4])

elements = 0
for at in map(np.array, product(*map(range, LAST + 1))):
    for axis in range(3):
        one, other = AXES[axis - 2], AXES[axis - 1]
        if plate(at, axis) and (at + one + other <= LAST).all():
            elements += 1
            card("CQUAD4", elements, plate(at, axis), *map(grid, (at, at + one, at + one + other, at + other)))
        if axis and at[0] % BAY:
            continue
        # A stiffener runs along each other line of the lattice that lies in just one plate.
        normals = [normal for normal in range(3) if normal != axis and plate(at, normal)]
        if len(normals) != 1 or at[axis] == LAST[axis] or (normals == [0] and axis == 1):
            continue
        normal, elements = normals[0], elements + 1
        kind = BAR if normal == 0 or plate(at, normal) == BULKHEAD else FRAME if axis else LONGITUDINAL
        web = AXES[normal] * (-1.0 if at[normal] else 1.0) + 0.0
        offset = web * (SHELLS[PLATING][0] / 2 + tee(*BARS[kind])[4])
        offsets = [] if kind == BAR else ["", "", "", *[part or "" for part in offset] * 2]
        card("CBAR", elements, kind, grid(at), grid(at + AXES[axis]), *web, *offsets)

head = ["$ A stiffened steel barge with cargo on deck, in SI units.", "SOL 103", "CEND", "BEGIN BULK"]
Path("barge.bdf").write_text("\n".join([*head, *sorted(cards, key=lambda text: text.split(",")[0]), "ENDDATA", ""]))
print(f"Wrote barge.bdf: {len(grids)} grid points and {elements} elements")
