"""A finite-element model from a Nastran deck."""
