"""Beams against membranes, and mesh size: table 2 of Watanabe et al. (1995), with the added mass of 0.35 Hz."""

import wetmodes as wm

tank = wm.Sea(depth=1.1, density=1000)
print("Undamped frequencies of modes 1 to 8, in Hz")
for element, elements in [("membrane", 25), ("membrane", 100), ("beam", 25), ("beam", 100), ("beam", 200)]:
    pontoon = wm.Beam(
        length=10, width=0.5, thickness=0.038, young=103e6, density=220, element=element, elements=elements
    )
    modes = wm.Model(pontoon, tank).modes(8, kinds=["undamped"], added_mass_at_hz=0.35)
    print(f"{elements:4} {element:9}", *(f"{mode.frequency_hz:.4f}" for mode in modes.undamped))
