"""Curves by Matplotlib, fields by PyVista, and the report."""
