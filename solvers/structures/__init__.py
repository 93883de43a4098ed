"""Structures: their matrices, and how their wetted surface moves."""
