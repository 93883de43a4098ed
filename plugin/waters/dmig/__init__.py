"""Matrices from a Nastran deck."""
