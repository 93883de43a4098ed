"""A circular column by both methods, against MacCamy and Fuchs: figures 4 and 7 of Fujisawa, Takeda and Okada."""

import numpy as np
from scipy.special import h1vp

import wetmodes as wm

radius, sea = 10, wm.Sea(depth=11.6)
column = wm.Rigid(bodies=[wm.Body(shape="cylinder", radius=radius)])
k = np.array([0.2, 0.5, 1, 1.5, 2, 3]) / radius

exact = 4 * sea.density * sea.gravity * np.tanh(k * sea.depth) / (k**2 * h1vp(1, k * radius))
bem, fem = (wm.Model(column, sea, water).waves(wavenumbers=k).force[:, 0, 0] for water in (wm.Bem(), wm.HybridFem()))

print("  ka   force (MN/m)   error of BEM   of hybrid FEM")
for row in zip(k * radius, abs(exact) / 1e6, abs(bem / exact - 1), abs(fem / exact - 1), strict=True):
    print("{:4.1f} {:14.4f} {:14.1e} {:15.1e}".format(*row))
