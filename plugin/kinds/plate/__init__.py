"""A floating plate."""
