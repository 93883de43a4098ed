"""Hulls as they come: from the loose panels of a file to the surface that the sea touches."""
