"""The panel method."""
