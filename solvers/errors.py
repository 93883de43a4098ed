"""The error of a solve that failed on valid input."""


class SolveError(RuntimeError):
    """A solve failed although the input was valid."""
