"""A folder for each method: `table.py` has its keys, and `water.py` puts a wetted surface in it."""
