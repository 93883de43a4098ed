"""Legs half a wavelength apart are pushed opposite ways: at 20 m that is 1.24 rad/s, beside the tower's first mode."""

from pathlib import Path

import numpy as np

import wetmodes as wm

tower = wm.read_case(Path(__file__).with_name("tower.toml"))
model = wm.Model(tower.structure, tower.sea, tower.hydrodynamics)
response = model.random(spectrum={"kind": "pierson_moskowitz", "wind": 15})

omegas, force = response.wave_force_omegas, response.wave_force
weakest = np.argmin(np.where((omegas > 0.5) & (omegas < 1.7), force, np.inf))
print(f"The wave force falls to {force[weakest] / force.max():.1%} of its peak at {omegas[weakest]:.2f} rad/s.")
print(f"Half a wavelength is 20 m at {np.sqrt(tower.sea.gravity * np.pi / 20):.2f} rad/s.")
print(f"The first mode is at {response.mode_omegas[0]:.2f} rad/s.")
response.plot("load_cancellation.png")
