"""Panels, or else the hybrid FEM."""
