"""Model B of Watanabe et al. (1995): its wet modes beside the frequencies measured in their tank."""

import wetmodes as wm

MEASURED_HZ = {3: 0.344, 4: 0.398, 5: 0.500, 6: 0.752, 7: 0.870, 8: 1.190}  # their table 5

pontoon = wm.Beam(length=10, width=0.5, thickness=0.038, young=103e6, density=220)
results = wm.run(wm.Model(pontoon, wm.Sea(depth=1.1, density=1000)).case(modes={"count": 8}))
modes = results.modes

print("Model B, 10 m long in 1.1 m of water. Frequencies in Hz.\n")
print("Mode     Dry  Undamped   Damped  Damping ratio  Measured")
for number, (dry, undamped, damped) in enumerate(zip(modes.dry, modes.undamped, modes.damped, strict=True), 1):
    measured = f"{MEASURED_HZ[number]:.3f}" if number in MEASURED_HZ else "-"
    computed = f"{dry.frequency_hz:7.3f} {undamped.frequency_hz:9.3f} {damped.frequency_hz:8.3f}"
    print(f"{number:4} {computed} {damped.damping_ratio:14.3f} {measured:>9}")
solver = {"petsc": "PETSc and SLEPc", "scipy": "SciPy"}[results.engine]
print(f"\nSolved by {solver} in {results.seconds['total']:.1f} s.")
