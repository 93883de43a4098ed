"""The case: one typed description for files, scripts and the Gmsh panel."""
