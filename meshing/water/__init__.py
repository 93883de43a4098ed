"""Meshes of the water: its boundary in a section or round columns, and its volume."""
