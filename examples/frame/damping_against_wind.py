"""The table of Watanabe et al. (1992): identified damping against the wind, without and with an earthquake.

The record is synthetic. Give your own as `python damping_against_wind.py RECORD`.
"""

import sys
from pathlib import Path

import numpy as np

import wetmodes as wm

quick = "--quick" in sys.argv
tower = wm.read_case(Path(__file__).with_name("tower.toml"))
model = wm.Model(tower.structure, tower.sea, tower.hydrodynamics)


def synthetic_record(path, step=0.02, seconds=120, peak=2.0):
    """Noise through Kanai and Tajimi's firm soil, which swells and dies away."""
    times = np.arange(0, seconds, step)
    r = 2 * np.pi * np.fft.rfftfreq(len(times), step) / 15
    soil = (1 + 1.2j * r) / (1 - r**2 + 1.2j * r) * r**2 / (r**2 + 0.004)
    shaking = np.fft.irfft(soil * np.fft.rfft(np.random.default_rng(1).standard_normal(len(times))))
    shaking *= times * np.exp(-times / 25)
    table = np.column_stack([times, peak * shaking / abs(shaking).max()])
    np.savetxt(path, table, "%.6g", ",", header="time (s),acceleration (m/s2)", comments="")
    return path


record = next((word for word in sys.argv[1:] if word != "--quick"), None) or synthetic_record("synthetic_quake.csv")
paper = {15: (0.0270, 0.0289), 20: (0.0243, 0.0349), 25: (0.0343, 0.0398), 30: (0.0479, 0.0446)}

print("Damping ratios of modes 1 to 3, averaged over the seeds that determine them")
print(f"{'Wind (m/s)':>10} | {'Waves':^20} | {'paper':^6} | {'With an earthquake':^20} | {'paper':^6}")
for wind in [15, 30] if quick else paper:
    row = f"{wind:10}"
    for ground, printed in zip([None, {"file": record, "start": 20}], paper[wind], strict=True):
        sea = {"kind": "pierson_moskowitz", "wind": wind}
        runs = [
            model.simulate(
                duration=163.84, step=0.02, ramp=10, spectrum=sea, seed=seed, ground=ground, identify_damping=True
            )
            for seed in ([1] if quick else [1, 2, 3])
        ]
        ratios = np.ma.masked_invalid([run.identified_damping[:3] for run in runs]).mean(axis=0)
        row += " | " + " ".join(f"{ratio:.4f}" if ratio else "     -" for ratio in ratios) + f" | {printed:.4f}"
    print(row)
