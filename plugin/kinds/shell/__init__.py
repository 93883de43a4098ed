"""A structure of shells and beams, drawn in Gmsh or given as a finite-element deck."""
