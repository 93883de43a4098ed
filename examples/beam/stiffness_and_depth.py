"""How stiffness (models A, B and C) and depth move the wet frequencies: figures 5 and 7 of Watanabe et al. (1995)."""

import wetmodes as wm

THICKNESS = {"A": 0.076, "B": 0.038, "C": 0.019}  # m

print("Undamped frequencies of modes 1 to 8, in Hz")
for name, depth in [("A", 1.1), ("B", 1.1), ("C", 1.1), ("B", 0.2), ("B", 0.5), ("B", 2.0)]:
    pontoon = wm.Beam(length=10, width=0.5, thickness=THICKNESS[name], young=103e6, density=220)
    modes = wm.Model(pontoon, wm.Sea(depth=depth, density=1000)).modes(8, kinds=["undamped"])
    print(f"Model {name} in {depth} m:", *(f"{mode.frequency_hz:.4f}" for mode in modes.undamped))
