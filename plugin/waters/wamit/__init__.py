"""Coefficients that a panel code has written."""
