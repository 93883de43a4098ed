"""A four-legged jacket with battered legs and X braces, in an oblique storm with a current."""

import sys

import wetmodes as wm


def jacket(bays=4, depth=80.0, deck=16.0):
    """Each bay has 4 legs, 4 level braces and 16 half diagonals."""
    nodes, legs, braces = [], [], []

    def corner(level, i):
        return 4 * level + i % 4 + 1

    for level in range(bays + 1):
        half = 20 - 10 * level / bays
        z = -depth + (depth + deck) * level / bays
        nodes += [[x * half, y * half, z] for x, y in [(1, 1), (-1, 1), (-1, -1), (1, -1)]]
    for level in range(bays):
        for i in range(4):
            face = [corner(level + up, i + side) for up in (0, 1) for side in (0, 1)]
            nodes.append([sum(nodes[n - 1][axis] for n in face) / 4 for axis in range(3)])
            legs.append([face[0], face[2]])
            braces += [face[2:], *([n, len(nodes)] for n in face)]
    top = [corner(bays, i) for i in range(4)]
    frame = wm.Frame(
        nodes=nodes,
        members=[
            {"between": legs, "diameter": 1.8, "wall": 0.04, "flooded": True},
            {"between": braces, "diameter": 0.9, "wall": 0.02},
        ],
        fixed=[1, 2, 3, 4],
        rigid_links=[top],
        masses=[{"node": node, "mass": 2e6} for node in top],
        young=206e9,
        density=7850,
    )
    return wm.Model(frame, wm.Sea(depth=depth), wm.Morison(cm=2, cd=1, current=0.5, current_heading=30))


if __name__ == "__main__":
    quick = "--quick" in sys.argv
    model, sea = jacket(2 if quick else 4), {"kind": "jonswap", "hs": 10, "tp": 13}
    print(model.modes(6))
    print(model.random(spectrum=sea, heading=30))
    storm = model.simulate(spectrum=sea, heading=30, seed=1, duration=100 if quick else 1200, step=0.02, ramp=30)
    print(storm)
    if not quick:
        storm.animate("jacket.gif")
