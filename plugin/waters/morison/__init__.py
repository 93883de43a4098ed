"""Morison's equation."""
