"""A structure that is given by its matrices."""
