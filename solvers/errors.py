"""The errors of a solve that failed on valid input, and of one that would not fit."""

from wetmodes.meshing.errors import InputError


class SolveError(RuntimeError):
    """A solve failed although the input was valid."""


class TooLargeError(InputError):
    """The model would not fit in the memory."""
