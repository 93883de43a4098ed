"""The comparisons of Yoshihara et al.: a tower of 100 m with a deck of 250 t, in two depths, with and without
diagonals, and with few modes. Their members are not published: these give a first mode near their 0.945 rad/s.
"""

import sys
import warnings

import wetmodes as wm

# Keeping too few modes is the point here, and maxima are not shown.
warnings.filterwarnings("ignore", "The load reaches|Drag makes", wm.ResultWarning)


def tower(depth, braced=False):
    nodes = [[x, 20 * floor - depth] for floor in range(6) for x in (0, 20)]
    between = [[n, n + 2] for n in range(1, 11)] + [[n, n + 1] for n in range(3, 13, 2)]
    between += [[n, n + 3] for n in range(1, 11, 2)] if braced else []
    frame = wm.Frame(
        nodes=nodes,
        members=[{"between": between, "diameter": 1.0, "wall": 0.02, "flooded": True}],
        fixed=[1, 2],
        masses=[{"node": node, "mass": 125e3} for node in (11, 12)],
        young=206e9,
        density=7850,
        mass_matrix="lumped",
    )
    return wm.Model(frame, wm.Sea(depth=depth), wm.Morison(cm=2, cd=1))


variants = {
    "Depth 90 m": (tower(90), None),
    "  with 1 mode": (tower(90), 1),
    "  with 2 modes": (tower(90), 2),
    "Depth 70 m": (tower(70), None),
    "Depth 90 m, braced": (tower(90, braced=True), None),
}
winds = [15, 30] if "--quick" in sys.argv else [15, 20, 25, 30]
quake = {"kind": "kanai_tajimi", "omega": 15, "damping_ratio": 0.6, "intensity": 0.005}

print("Standard deviation of the deck's sway in m, with the share of drag in it")
print(f"{'':20}{'Mode 1 (rad/s)':>15}" + "".join(f"{f'Wind {wind} m/s':>16}" for wind in winds) + f"{'Earthquake':>12}")
for name, (model, modes) in variants.items():
    seas = [model.random(spectrum={"kind": "pierson_moskowitz", "wind": wind}, modes=modes) for wind in winds]
    cells = "".join(f"{sea.std[0, 0]:10.4f} ({sea.drag_share[0, 0]:3.0%})" for sea in seas)
    print(f"{name:20}{seas[0].mode_omegas[0]:15.3f}{cells}{model.random(ground=quake, modes=modes).std[0, 0]:12.4f}")
