"""Yago and Endo's mat, 300 x 60 m at full scale, against their tank tests in head seas.

The measured figures are from K. Yago and H. Endo, "On the hydroelastic response of box-shaped floating structure with
shallow draft", J. Soc. Naval Architects of Japan 180 (1996), as digitised in oriolcg/MonolithicFEMVLFS.jl.
"""

import sys

import wetmodes as wm

PLACES = {"up-wave end": -150, "middle": 0, "down-wave end": 150}
MEASURED = {120: (0.80, 0.14, 0.20), 240: (1.09, 0.55, 1.00)}  # deflection per wave amplitude, by wavelength in m

mat = wm.Plate(length=300, width=60, thickness=2, young=11.9e9, poisson=0.13, density=256.25)
waves = wm.Model(mat, wm.Sea(depth=58.5)).waves(wavelengths=list(MEASURED), points=[[x, 0] for x in PLACES.values()])

print(waves)
print("Wavelength  Place          Computed  Measured")
for (wavelength, measured), computed in zip(MEASURED.items(), abs(waves.deflection), strict=True):
    for place, ours, theirs in zip(PLACES, computed, measured, strict=True):
        print(f"{wavelength:8} m  {place:14}{ours:9.2f}{theirs:10.2f}")

waves.plot("mat.png")
if "--quick" not in sys.argv:
    waves.animate("mat.gif")
