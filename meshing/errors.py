"""The error that every layer raises for input that the user must mend."""


class InputError(ValueError):
    """Bad input. The message says what is wrong and how to mend it; `key` is the case key at fault, if one is."""

    def __init__(self, problem: str, key: str = "") -> None:
        super().__init__(f"{key}: {problem}" if key else problem)
        self.problem, self.key = problem, key
