"""The natural frequencies of a flexible pontoon, beside those measured in a tank: Model B of Watanabe et al. (1995)."""

import wetmodes as wm

MEASURED_HZ = {3: 0.344, 4: 0.398, 5: 0.500, 6: 0.752, 7: 0.870, 8: 1.190}  # their table 5

pontoon = wm.Beam(length=10, width=0.5, thickness=0.038, young=103e6, density=220)
results = wm.run(wm.Model(pontoon, wm.Sea(depth=1.1, density=1000)).case(modes={"count": 8}))
modes = results.modes

print("""A foam pontoon, 10 m long and 38 mm thick, floats in a tank 1.1 m deep. It is a 1:100 model
of a floating runway (Model B of Watanabe et al., 1995). These are its natural frequencies.

                               Dry    Wet  Measured  Wet against  Damping
Mode                          (Hz)   (Hz)      (Hz)     measured    ratio""")
for number, (dry, wet, damped) in enumerate(zip(modes.dry, modes.undamped, modes.damped, strict=True), 1):
    tank = MEASURED_HZ.get(number)
    measured, gap = (f"{tank:.3f}", f"{wet.frequency_hz / tank - 1:+.0%}") if tank else ("-", "-")
    computed = f"{dry.frequency_hz:6.3f} {wet.frequency_hz:6.3f}"
    print(f"{number} {wet.name:25} {computed} {measured:>9} {gap:>12} {damped.damping_ratio:8.2f}")
solver = {"petsc": "PETSc and SLEPc", "scipy": "SciPy"}[results.engine]
print(f"""
Dry: on buoyancy springs alone. Wet: with the water's added mass too, which makes it far lower.
The damping ratio is that of the waves which the pontoon radiates.

The first three bending modes come out well above the measurements. So did the experimenters' own
calculation; they ascribe it to viscous damping, which linear wave theory leaves out. A separate
solver of that theory agrees with the wet frequencies to 0.02 %: see docs/validation.md.

Solved by {solver} in {results.seconds["total"]:.1f} s. For a case of your own: wetmodes new beam""")
