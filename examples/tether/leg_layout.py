"""The sum resonance over leg angle, attachment angle and damping: figures 2 and 3 of Sato et al.

The paper gives the tube's radii. The rest is assumed: 100 m of concrete on legs of 50 m. It writes leg_layout.png.
"""

import sys
import warnings
from itertools import product

from matplotlib.figure import Figure

import wetmodes as wm

QUICK = "--quick" in sys.argv
ATTACHMENTS = [45] if QUICK else [60, 45]
LEG_ANGLES = [0, 10] if QUICK else [0, 10, 15]
DAMPING = [(0, 0), (0.01, 0.03)] if QUICK else [(0, 0), (0.01, 0.03), (0.03, 0.01)]
TUBE = {"radius": 10, "mass": 14.33e6, "inertia": 1.296e9, "net_buoyancy": 175.4e6}
LEGS = {"leg_length": 50, "leg_axial_stiffness": 5e8, "leg_model": "simplified"}


warnings.filterwarnings("ignore", r"Region (1\+1|2\+2)")  # the simple resonances are not drawn here
figure = Figure(figsize=(3.4 * len(DAMPING), 3.2 * len(ATTACHMENTS)), layout="constrained")
panels = figure.subplots(len(ATTACHMENTS), len(DAMPING), sharex=True, sharey=True, squeeze=False)
print("attachment  damping       legs   opens at μ   unstable ω / (ω1 + ω2) at μ = 0.5")
for axes, (attachment, damping) in zip(panels.flat, product(ATTACHMENTS, DAMPING), strict=True):
    for number, angle in enumerate(LEG_ANGLES):
        tube = wm.TetheredTube(**TUBE, **LEGS, leg_angle=angle, attachment_angle=attachment, damping_ratios=damping)
        stability = wm.Model(tube).stability(amplitudes=[0.5])
        region, centre = stability.regions["1+2"], sum(stability.omegas)
        exact, estimate = next(chart for chart in stability.charts if chart.name == "region_1_2").series[:2]
        axes.plot(exact.x, exact.y / centre, f"C{number}", label=f"α = {angle}°")
        axes.plot(exact.x, exact.y_high / centre, f"C{number}")
        axes.plot(estimate.x, estimate.y / centre, f"C{number}--", linewidth=0.8)
        band = " to ".join(f"{edge / centre:.4f}" for edge in region.floquet[0])
        print(f"{attachment:9}°  {damping!s:12} {angle:4}°   {region.threshold:10.4f}   {band}")
    axes.set(title=f"β = {attachment}°, h = {damping}", xlabel="μ = T0 / (2 Tp)", ylabel="ω / (ω1 + ω2)")
    axes.label_outer()
panels[0, 0].legend()
figure.suptitle("Unstable between the lines: Floquet (solid), multiple scales (dashed)")
figure.savefig("leg_layout.png", dpi=110)
