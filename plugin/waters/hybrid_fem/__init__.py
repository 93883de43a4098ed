"""Finite elements, with a series for the open sea."""
