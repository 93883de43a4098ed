"""A gravity platform with a plan like a flower, after figure 6 of Fujisawa, Takeda and Okada, drawn in Gmsh."""

import gmsh
import numpy as np

import wetmodes as wm

angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
rim = (20 + 3 * np.cos(6 * angles)) * np.exp(1j * angles)

gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
gmsh.option.setNumber("Mesh.MeshSizeMax", 1)
points = [gmsh.model.occ.addPoint(point.real, point.imag, 0) for point in rim]
gmsh.model.occ.addSpline([*points, points[0]])
gmsh.model.occ.synchronize()
gmsh.model.mesh.generate(1)
platform = wm.Rigid(bodies=[wm.Body(shape="prism", file=wm.gmsh_model())])
gmsh.finalize()

waves = wm.Model(platform, wm.Sea(depth=10)).waves(periods=[6, 8, 10, 12, 16], headings=[0, 30])
print(waves)
