"""Finite-element models of shells, beams, masses, springs and links."""
