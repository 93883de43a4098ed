"""Geometry in, meshes out: the only code that builds with Gmsh."""
