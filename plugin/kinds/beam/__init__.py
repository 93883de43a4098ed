"""A floating beam."""
