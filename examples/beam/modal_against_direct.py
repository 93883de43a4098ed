"""One damping ratio for each mode misses the response at the ends: figures 9 and 10 of Watanabe et al. (1995)."""

import warnings

import numpy as np

import wetmodes as wm

warnings.simplefilter("ignore", wm.ResultWarning)  # the warning is the very point of this example

pontoon = wm.Beam(length=10, width=0.5, thickness=0.038, young=103e6, density=220)
model = wm.Model(pontoon, wm.Sea(depth=1.1, density=1000))
x = np.linspace(0, 10, 11)

print("Deflection per wave amplitude at 0.9 Hz")
print(f"{'x (m)':24}", *(f"{place:5.0f}" for place in x))
for method, modes in [("direct", None), ("modal", 10), ("modal", 30), ("modal_diagonal", 10), ("modal_diagonal", 30)]:
    waves = model.waves(frequencies_hz=[0.9], points=x, method=method, modes=modes)
    label = f"{method}, {modes} modes" if modes else method
    print(f"{label:24}", *(f"{value:5.3f}" for value in abs(waves.deflection[0])))
