"""Meshes of beams, plates and frames."""
