"""Analyses of any structure in any water."""
