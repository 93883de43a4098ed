"""Boundary elements, under a section or round columns."""
