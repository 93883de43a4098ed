"""Hulls as they come: from the loose panels of a file to the surface that the sea touches."""

from wetmodes.meshing.hulls.contact import wetted_surface
from wetmodes.meshing.hulls.mending import wetted_hull

__all__ = ["wetted_hull", "wetted_surface"]
